#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "model/deadline.hpp"
#include "model/rate_card.hpp"

namespace echelon {

/// What tariffs make of all a customer's shipments from one origin, per unit of weight.
struct RatedLane {
  double unit_cost = kInfinity;  ///< Infinite if no mode goes there.
  double co2 = 0;
  /// Of the slowest shipment. One that no mode brings in time takes the fastest, so that this shows what is lacking.
  double lead_time = kUnknown;
  double distance = kUnknown;
  int mode = 0;  ///< The unnamed one, unless all shipments take the same.
};

/// The lanes that the tariffs of a leg give. It keeps nothing of the network, and any thread may use it.
class RatedLanes {
 public:
  struct End {
    SitePlaces places;
    std::optional<Location> location;
    double max_lead_time = kUnlimited;
    std::vector<std::pair<int, double>> roads{};  ///< Of a customer: origins, rising, and their distances.

    bool operator==(const End&) const = default;
  };
  /// All that a rating depends on.
  struct Terms {
    std::vector<Tariff> tariffs;
    std::vector<TariffZone> chart;
    std::vector<Surcharge> surcharges;
    ShipmentSizes sizes;
    bool planar;
    double circuity;
    bool rates_all_pairs;  ///< Or only those with a road.
    std::vector<End> origins{};
    std::vector<End> customers{};
    // A shipment takes the mode with the least sum of its price and its CO2, at these weights.
    double weight_of_price = 1;
    double weight_of_co2 = 0;

    bool operator==(const Terms&) const = default;
  };
  /// The part of a lane's weight that goes by one mode, and what it adds to the lane's unit cost.
  struct ModeShare {
    double weight = 0;
    double cost = 0;
  };

  /// Networks with the same freight share it.
  static std::shared_ptr<const RatedLanes> of(const Network& network, LegKind kind);
  explicit RatedLanes(Terms terms);
  ~RatedLanes();
  RatedLanes(const RatedLanes&) = delete;
  RatedLanes& operator=(const RatedLanes&) = delete;

  [[nodiscard]] const Terms& terms() const { return terms_; }

  /// Without the leg's `tariff_factor`. Until `rate_all` has run, each call rates the customer's shipments anew.
  [[nodiscard]] RatedLane lane(int origin, int customer) const {
    const Table* table = tables_[customer].load(std::memory_order_acquire);
    if (table == nullptr) return rate_one(origin, customer, nullptr);
    return lane_of(table->quotes[table->quote_of[origin]], table->km[origin]);
  }
  [[nodiscard]] bool has_offer(int origin, int customer) const;
  [[nodiscard]] std::map<int, ModeShare> modes(int origin, int customer) const;
  /// Throws OutOfTime.
  void rate_all(int threads, const Deadline& deadline) const;

 private:
  using Offers = std::vector<RateCard::Offer>;
  struct Quote {
    double unit_cost = kInfinity;
    double co2_per_km = 0;
    double lead_time = kUnknown;
    int mode = 0;
  };
  /// Of one customer. Most origins have the same offers as another, and so the same quote.
  struct Table {
    std::vector<Quote> quotes;
    std::vector<int> quote_of;  ///< By origin, like the next.
    std::vector<double> km;
  };

  static RatedLane lane_of(const Quote& quote, double km) {
    return {quote.unit_cost, km > 0 ? quote.co2_per_km * km : 0, quote.lead_time, km, quote.mode};
  }
  /// Returns the distance.
  double find_offers(int origin, int customer, Offers& offers) const;
  [[nodiscard]] Quote quote(const Offers& offers, int customer, double km, std::map<int, ModeShare>* shares) const;
  [[nodiscard]] Quote remembered_quote(const Offers& offers, int customer, double km) const;
  [[nodiscard]] RatedLane rate_one(int origin, int customer, std::map<int, ModeShare>* shares) const;
  [[nodiscard]] Table rate_from_all(int customer) const;

  Terms terms_;
  RateCard card_;
  mutable std::vector<std::atomic<const Table*>> tables_;  ///< By customer.
  mutable std::mutex mutex_;
  mutable std::map<std::pair<Offers, double>, Quote> quotes_of_usual_mix_;  ///< By the offers and the days allowed.
};

}  // namespace echelon
