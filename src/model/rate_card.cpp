#include "model/rate_card.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace echelon {
namespace {

/// A weight is a sum or a quotient, whose last digits must not put it in the next band.
constexpr double kBandEdge = 1e-9;

auto scale_key(const Tariff& row) {
  return std::tuple(row.mode, row.origin, row.destination, row.zone, row.max_distance);
}

double asked_for(const Tariff& band, double weight) {
  return std::max(band.price + band.unit_cost * weight, band.min_charge);
}

}  // namespace

RateCard::RateCard(std::vector<Tariff> tariffs, std::vector<TariffZone> chart, std::vector<Surcharge> surcharges)
    : bands_(std::move(tariffs)), chart_(std::move(chart)), surcharges_(std::move(surcharges)) {
  std::ranges::stable_sort(bands_, {}, [](const Tariff& row) { return std::pair(scale_key(row), row.max_weight); });
  for (int first = 0; first < count(bands_);) {
    const int rows = count(rows_with(bands_, &Tariff::mode, bands_[first].mode));
    add_mode(std::span(bands_).subspan(first, rows));
    first += rows;
  }
}

void RateCard::add_mode(std::span<Tariff> rows) {
  const double weight_per_volume = std::ranges::max(rows, {}, &Tariff::weight_per_volume).weight_per_volume;
  std::vector<Scale> scales;
  for (Tariff& row : rows) {
    row.weight_per_volume = weight_per_volume;
    if (scales.empty() || scale_key(row) != scale_key(bands_[scales.back().first_band]))
      scales.push_back(
          {row.origin, row.destination, row.zone, row.max_distance, static_cast<int>(&row - bands_.data()), 0});
    ++scales.back().bands;
  }
  modes_.push_back({rows.front().mode, PlaceIndex(std::move(scales))});
}

void RateCard::find_offers(const SitePlaces& from, const SitePlaces& to, double km, std::vector<Offer>& offers) const {
  offers.clear();
  for (const Mode& own : modes_) {
    const TariffZone* charted = chart_.closest(from, to, &TariffZone::mode, own.mode);
    const Scale* scale = own.scales.closest(from, to, [&](std::span<const Scale> scales) {
      const auto shortest_in = [&](int zone) {
        const auto reach = [](const Scale& one) { return std::pair(one.zone, one.max_distance); };
        const auto found = std::ranges::lower_bound(scales, std::pair(zone, km), {}, reach);
        return found == scales.end() || found->zone != zone ? nullptr : &*found;
      };
      const Scale* of_zone = charted == nullptr ? nullptr : shortest_in(charted->zone);
      return of_zone != nullptr ? of_zone : shortest_in(kAbsent);
    });
    if (scale == nullptr) continue;
    const Surcharge* surcharge = surcharges_.closest(from, to, &Surcharge::mode, own.mode);
    offers.push_back({own.mode, scale->first_band, scale->bands,
                      surcharge == nullptr ? kNone : static_cast<int>(surcharge - surcharges_.rows().data()),
                      scale->zone == kAbsent || charted == nullptr ? kUnknown : charted->lead_time});
  }
}

RateCard::Bill RateCard::bill(const Offer& offer, const ShipmentSize& order) const {
  const Tariff* lightest = bands_.data() + offer.first_band;
  const Tariff* heaviest = lightest + offer.bands - 1;
  const double billed = std::max(order.weight, order.volume * lightest->weight_per_volume);
  const double full =
      billed > heaviest->max_weight ? std::ceil(billed / heaviest->max_weight * (1 - kBandEdge)) - 1 : 0;
  const double rest = full > 0 ? billed - full * heaviest->max_weight : billed;
  const Tariff* band = std::partition_point(lightest, heaviest,
                                            [&](const Tariff& one) { return one.max_weight * (1 + kBandEdge) < rest; });
  Bill bill{asked_for(*band, rest), rest * band->co2_per_km, band->lead_time};
  if (full > 0) {
    bill.price += full * asked_for(*heaviest, heaviest->max_weight);
    bill.co2_per_km += full * heaviest->max_weight * heaviest->co2_per_km;
    bill.lead_time = std::max(bill.lead_time, heaviest->lead_time);
  }
  // What is billed for its volume emits by its weight.
  if (billed > order.weight) bill.co2_per_km *= order.weight / billed;
  if (offer.lead_time != kUnknown) bill.lead_time = offer.lead_time;
  if (offer.surcharge == kNone) return bill;
  const Surcharge& extra = surcharges_.rows()[offer.surcharge];
  bill.price += extra.share * bill.price + extra.unit_cost * billed + extra.shipment_cost;
  return bill;
}

}  // namespace echelon
