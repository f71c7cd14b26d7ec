#pragma once

#include <span>
#include <vector>

#include "model/place_index.hpp"
#include "model/shipment_sizes.hpp"

namespace echelon {

/// The tariffs of one leg: which of them a pair of sites takes, and what they ask for one shipment.
class RateCard {
 public:
  /// What one mode offers between two sites. Many pairs have the same.
  struct Offer {
    int mode;
    int first_band;
    int bands;
    int surcharge;     ///< Or kNone.
    double lead_time;  ///< Of the chart, or kUnknown.

    auto operator<=>(const Offer&) const = default;  // NOLINT(modernize-use-nullptr): no pointer is compared
  };
  struct Bill {
    double price = 0;
    double co2_per_km = 0;
    double lead_time = kUnknown;
  };

  RateCard(std::vector<Tariff> tariffs, std::vector<TariffZone> chart, std::vector<Surcharge> surcharges);

  /// One for each mode that goes there.
  void find_offers(const SitePlaces& from, const SitePlaces& to, double km, std::vector<Offer>& offers) const;
  [[nodiscard]] Bill bill(const Offer& offer, const ShipmentSize& order) const;

 private:
  /// The rows that differ only in their weight.
  struct Scale {
    int origin;
    int destination;
    int zone;
    double max_distance;
    int first_band;
    int bands;
  };
  struct Mode {
    int mode;
    PlaceIndex<Scale> scales;  ///< Those of the same ends are sorted by zone and distance.
  };

  void add_mode(std::span<Tariff> rows);

  std::vector<Tariff> bands_;  ///< Scale by scale, the lightest first. Each has its mode's `weight_per_volume`.
  std::vector<Mode> modes_;
  PlaceIndex<TariffZone> chart_;
  PlaceIndex<Surcharge> surcharges_;
};

}  // namespace echelon
