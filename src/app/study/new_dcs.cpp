#include "app/study/new_dcs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/names.hpp"
#include "files/places/gazetteer.hpp"
#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// With few DCs open, most pairs of a candidate and a customer have to be looked at.
constexpr double kMostPairs = 2.5e7;
constexpr int kFewestCandidates = 500;

/// Each next place is that of the customer whose load is farthest from all earlier ones.
std::vector<int> covering_places(const Network& network, int wanted) {
  const std::vector<double> loads = customer_loads(at_mean_demand(network));
  std::vector<double> pull(loads.size(), kInfinity);
  std::vector<int> chosen{static_cast<int>(std::ranges::max_element(loads) - loads.begin())};
  while (count(chosen) < wanted) {
    const Location& last = *network.customers[chosen.back()].location;
    const double squeeze = network.planar ? 1 : std::cos(last.latitude * std::numbers::pi / 180);
    for (int at = 0; at < count(loads); ++at) {
      const Location& place = *network.customers[at].location;
      const double north = place.latitude - last.latitude;
      const double east = (place.longitude - last.longitude) * squeeze;
      pull[at] = std::min(pull[at], loads[at] * std::sqrt(north * north + east * east));
    }
    const auto next = std::ranges::max_element(pull);
    if (*next == 0) break;
    chosen.push_back(static_cast<int>(next - pull.begin()));
  }
  std::ranges::sort(chosen);
  return chosen;
}

/// For sites at these customers' places: the nearest town, and the customer too where several share that.
std::vector<std::string> site_names(const Network& network, const std::vector<int>& customers) {
  std::vector<Location> places;
  places.reserve(customers.size());
  for (const int at : customers) places.push_back(network.customers[at].location.value_or(Location{}));
  const std::vector<const Place*> towns =
      network.planar ? std::vector<const Place*>(places.size()) : nearest_towns(places);
  std::vector<std::string> names;
  std::map<std::string, int> uses;
  for (int at = 0; at < count(customers); ++at) {
    const std::string& own = network.customers[customers[at]].name;
    const bool has_towns_name = towns[at] != nullptr && place_key(own).starts_with(place_key(towns[at]->name));
    ++uses[names.emplace_back(towns[at] == nullptr || has_towns_name ? own : towns[at]->name)];
  }
  for (int at = 0; at < count(customers); ++at) {
    const std::string& own = network.customers[customers[at]].name;
    if (uses[names[at]] == 1 || names[at] == own) continue;
    while (uses[names[at]] > 0) names[at] += " (" + own + ")";
    ++uses[names[at]];
  }
  return names;
}

void require_rates_to_new_sites(const Network& network) {
  const std::string cause = network.dcs.empty() ? "without a dcs table" : "for DCs anywhere";
  if (network.dcs.empty() && has_transfers(network))
    throw InputError("without a dcs table there are no tiers, so remove the transfer leg");
  if ((network.customer_leg.rates.empty() && network.customer_leg.tariffs.empty()) ||
      (!network.plants.empty() && network.plant_leg.rates.empty()))
    throw InputError(cause + ", the customer leg needs tariffs or a row in the rates table" +
                     (network.plants.empty() ? "" : ", and the plant leg such a row"));
  for (const LegKind leg : {LegKind::kCustomer, LegKind::kPlant, LegKind::kTransfer}) {
    if (!leg_of(network, leg).lanes.empty() && !rates_apply(network, leg))
      throw InputError(
          fmt::format("{}, the {} leg needs rates beside its lanes, and the setting unlisted_lanes=rates, since a new "
                      "DC has no lanes",
                      cause, leg_word(leg)));
  }
  for (const Customer& site : network.customers) {
    if (!site.location)
      throw InputError(cause + ", every customer needs coordinates, and " + quote(site.name) + " has none");
  }
}

/// Sums of what some lanes cost as listed, and of what the rates make of them.
struct PriceComparison {
  double listed = 0;
  double rated = 0;
  double differences = 0;

  void add(double weight, double as_listed, double as_rated) {
    listed += weight * as_listed;
    rated += weight * as_rated;
    differences += weight * std::abs(as_rated - as_listed);
  }
  /// Roads wind, so single lanes may differ more than their sum.
  [[nodiscard]] bool agrees() const {
    constexpr double kMostBias = 0.05;
    constexpr double kMostScatter = 0.2;
    return std::abs(rated - listed) <= kMostBias * listed && differences <= kMostScatter * listed;
  }
};

/// A new DC would else win or lose by how it is priced, and not by where it stands. The long lanes outweigh the short
/// in a sum, so the cheapest lane to each destination is compared by itself too.
void require_agreement(const Network& network, LegKind kind) {
  if (leg_of(network, kind).lanes.empty()) return;
  Network by_rates = at_mean_demand(network);
  const Network by_lanes = by_rates;
  leg_of(by_rates, kind).lanes.clear();
  leg_of(by_rates, kind).details.clear();
  leg_of(by_rates, kind).charges.clear();
  const Freight lanes(by_lanes, kind);
  const Freight rates(by_rates, kind);
  const std::vector<double> loads = customer_loads(by_lanes);
  PriceComparison all;
  PriceComparison cheapest;
  for (int to = 0; to < destination_count(network, kind); ++to) {
    const double weight = kind == LegKind::kCustomer ? loads[to] : 1;
    std::optional<std::pair<double, double>> least;
    for (const int from : lanes.listed_origins(to)) {
      const Freight::Link listed = lanes.link(from, to);
      const Freight::Link rated = rates.link(from, to);
      std::pair<double, double> prices;
      for (int item = 0; item < (listed.by_weight_only() ? 1 : count(network.products)); ++item) {
        const int priced = listed.by_weight_only() ? kAnyItem : item;
        if (listed.ship(priced).price + rated.ship(priced).price == kInfinity) continue;
        prices = {prices.first + listed.ship(priced).price, prices.second + rated.ship(priced).price};
      }
      all.add(weight, prices.first, prices.second);
      if (prices.first + prices.second > 0) least = std::min(least.value_or(prices), prices);
    }
    if (least) cheapest.add(weight, least->first, least->second);
  }
  if (all.agrees() && cheapest.agrees()) return;
  const PriceComparison& worst = all.agrees() ? cheapest : all;
  throw InputError(fmt::format(
      "new DCs are priced by the rates of the {} leg, and the others by its lanes, but the two do not agree: where the "
      "listed lanes cost {}, the rates give {}, and lane by lane they differ by {}. Fit the rate's base_cost, "
      "cost_per_km and circuity to the lanes, or remove the lanes so that all DCs are priced alike",
      leg_word(kind), readable(worst.listed), readable(worst.rated), readable(worst.differences)));
}

/// The new DCs are the last. A card or a chart may know only the sites of today.
void check_card_for_new_dcs(const Network& network, int new_dcs, const OnAssumption& assume) {
  const Freight freight(network, LegKind::kCustomer);
  if (freight.rated() == nullptr) return;
  int unpriced = 0;
  for (int dc = count(network.dcs) - new_dcs; dc < count(network.dcs); ++dc) {
    int customer = 0;
    while (customer < count(network.customers) && !freight.rated()->has_offer(dc, customer)) ++customer;
    unpriced += customer == count(network.customers) ? 1 : 0;
  }
  if (unpriced == new_dcs)
    throw InputError(
        "the tariffs price no lane from a new DC; their origins must be areas or countries, or be left empty");
  if (unpriced > 0)
    assume(
        fmt::format("the tariffs price no lane from {} of the {} new places", readable(unpriced), readable(new_dcs)));
  std::set<std::string> origins;
  const auto note_origins = [&](const auto& rows) {
    for (const auto& row : rows) origins.insert(row.origin == kAbsent ? "" : network.places[row.origin]);
  };
  note_origins(network.customer_leg.tariffs);
  note_origins(network.tariff_zones);
  if (std::ranges::any_of(network.dcs, [&](const Dc& dc) { return origins.contains(dc.name); }))
    assume("some tariffs or zones are for single DCs; a new DC has those of its area and country");
}

/// What each new DC is, but for its name and place.
Dc pattern_of_new_dcs(const Network& network, const std::string& like) {
  Dc pattern;
  if (like.empty()) {
    for (const Dc& dc : network.dcs) pattern.tier = std::max(pattern.tier, dc.tier);
    return pattern;
  }
  Names names("DC", "dcs", network.dcs);
  const int at = names.find_loosely(like);
  if (at == kNone) throw InputError("like: " + names.unknown(like, names.size()));
  pattern = network.dcs[at];
  pattern.status = DcStatus::kOptional;
  pattern.group = pattern.existing_size = kAbsent;
  pattern.existing = false;
  return pattern;
}

}  // namespace

void add_candidates(Network& network, const NewDcs& wanted, const OnAssumption& assume) {
  if (!wanted.like.empty() && !wanted.anywhere) throw InputError("like is for new DCs, so it needs anywhere");
  if (!network.dcs.empty() && !wanted.anywhere) return;
  require_rates_to_new_sites(network);
  for (const LegKind leg : {LegKind::kCustomer, LegKind::kPlant, LegKind::kTransfer}) require_agreement(network, leg);
  if (wanted.like.empty())
    assume(network.dcs.empty()
               ? "a new DC is free of rent and handling, and has no limit, so the savings are before what the DCs cost"
               : "a new DC is free of rent and handling, and has no limit; --like DC gives it the figures of one of "
                 "the table");
  Dc pattern = pattern_of_new_dcs(network, wanted.like);
  std::set<std::string> taken;
  for (const Dc& dc : network.dcs) taken.insert(dc.name);
  taken.insert(network.places.begin(), network.places.end());
  const int customers = count(network.customers);
  const int most = std::max(kFewestCandidates, static_cast<int>(kMostPairs / customers));
  const std::vector<int> chosen = most >= customers ? indices(customers) : covering_places(network, most);
  const std::vector<std::string> names = site_names(network, chosen);
  for (int at = 0; at < count(chosen); ++at) {
    pattern.name = names[at];
    // It must not take the rows that are meant for a site or an area of that name.
    while (!taken.insert(pattern.name).second) pattern.name += " (new)";
    const Customer& host = network.customers[chosen[at]];
    pattern.location = host.location;
    pattern.area = host.area;
    pattern.country = host.country;
    network.dcs.push_back(pattern);
  }
  validate(network);
  check_card_for_new_dcs(network, count(chosen), assume);
  if (count(chosen) < customers)
    assume(
        fmt::format("the candidates are the {} places that best cover the load, and the bounds hold for those; a dcs "
                    "table can name others",
                    readable(count(chosen))));
}

}  // namespace echelon
