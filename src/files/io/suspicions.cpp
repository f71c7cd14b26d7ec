#include "files/io/suspicions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/changes.hpp"
#include "model/distance_unit.hpp"
#include "model/freight.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kPlacesCompared = 100;

template <class Named>
void find_twins(const std::vector<Named>& all, const char* kind, std::vector<std::string>& found) {
  std::unordered_map<std::string, const std::string*> seen;
  std::string example;
  int twins = 0;
  for (const Named& one : all) {
    const auto [entry, fresh] = seen.try_emplace(keyword(one.name), &one.name);
    if (!fresh && twins++ == 0) example = quote(*entry->second) + " and " + quote(one.name);
  }
  if (twins > 0)
    found.push_back(fmt::format("the {} {} differ only by case, accents or spacing, and count as two ({} in all)", kind,
                                example, counted(twins, "such name")));
}

template <class Site>
std::vector<Location> some_places(const std::vector<Site>& sites) {
  std::vector<Location> places;
  for (int at = 0; at < count(sites); at += 1 + count(sites) / kPlacesCompared) {
    if (sites[at].location) places.push_back(*sites[at].location);
  }
  return places;
}

double usual_distance(const Network& network, const std::vector<Location>& from, const std::vector<Location>& to,
                      bool swapped) {
  std::vector<double> nearest(from.size(), kInfinity);
  for (int at = 0; at < count(from); ++at) {
    const Location place = swapped ? Location{from[at].longitude, from[at].latitude} : from[at];
    for (const Location& other : to) nearest[at] = std::min(nearest[at], straight_km(network, place, other));
  }
  std::ranges::sort(nearest);
  return nearest[nearest.size() / 2];
}

void find_swap(const Network& network, std::vector<std::string>& found) {
  constexpr double kFarKm = 300;
  constexpr double kMuchNearer = 3;
  const std::vector<Location> customers = some_places(network.customers);
  for (const auto& [table, places] :
       {std::pair("dcs", some_places(network.dcs)), std::pair("plants", some_places(network.plants)),
        std::pair("suppliers", some_places(network.suppliers))}) {
    if (places.empty() || customers.empty() || network.planar) continue;
    const double given = usual_distance(network, places, customers, false);
    const double swapped = usual_distance(network, places, customers, true);
    if (given > kFarKm && given > kMuchNearer * swapped)
      found.push_back(
          fmt::format("latitude and longitude may be swapped in the {} or the customers table: their sites are {:.0f} "
                      "km apart, and would be {:.0f}",
                      table, given, swapped));
  }
}

struct PlacedSite {
  std::string name;  ///< With its kind.
  Location location;
  bool may_be_far;  ///< Plants and suppliers are often overseas.
};

std::vector<PlacedSite> placed_sites(const Network& network) {
  std::vector<PlacedSite> sites;
  const auto add = [&](const auto& all, const char* kind, bool may_be_far) {
    for (const auto& site : all) {
      if (site.location) sites.push_back({fmt::format("{} {}", kind, quote(site.name)), *site.location, may_be_far});
    }
  };
  add(network.customers, "customer", false);
  add(network.dcs, "DC", false);
  add(network.plants, "plant", true);
  add(network.suppliers, "supplier", true);
  return sites;
}

template <class Value>
double quantile(const std::vector<PlacedSite>& sites, double share, const Value& value_of) {
  std::vector<double> values;
  values.reserve(sites.size());
  for (const PlacedSite& site : sites) values.push_back(value_of(site));
  const auto at = values.begin() + static_cast<int>(share * (count(values) - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

/// A geocoder that fails gives 0, 0, or a namesake on another continent. A lost minus sign does as much.
void find_strays(const Network& network, std::vector<std::string>& found) {
  constexpr double kRadiiOfFar = 3.5;
  constexpr double kLeastFarKm = 500;
  const std::vector<PlacedSite> sites = network.planar ? std::vector<PlacedSite>{} : placed_sites(network);
  if (count(sites) < 2) return;
  const Location middle{quantile(sites, 0.5, [](const PlacedSite& site) { return site.location.latitude; }),
                        quantile(sites, 0.5, [](const PlacedSite& site) { return site.location.longitude; })};
  const auto km_off = [&](const PlacedSite& site) { return straight_km(network, middle, site.location); };
  const double far = std::max(kLeastFarKm, kRadiiOfFar * quantile(sites, 0.75, km_off));
  const bool is_priced_by_places = std::ranges::any_of(
      kLegs, [&](LegKind leg) { return !leg_of(network, leg).rates.empty() || prices_by_location(network, leg); });
  std::vector<std::string> at_zero;
  std::vector<std::string> far_off;
  for (const PlacedSite& site : sites) {
    const double north = site.location.latitude;
    const double east = site.location.longitude;
    const auto is_near = [&](const Location& place) { return kRadiiOfFar * straight_km(network, middle, place) < far; };
    const auto looks_mistyped = [&] {
      return is_near({north, -east}) || is_near({-north, east}) || is_near({east, north});
    };
    const bool is_far = count(sites) > 3 && km_off(site) > far;
    if (north == 0 && east == 0) {
      if (is_far && is_priced_by_places)
        throw InputError(site.name +
                         " stands at 0, 0, in the sea and far from the other sites, which often means that an address "
                         "was not found. Give its place, or 0.0001 if it is there");
      at_zero.push_back(site.name);
    } else if (is_far && (!site.may_be_far || looks_mistyped())) {
      far_off.push_back(fmt::format(
          "{} ({})", site.name,
          readable_distance(network, std::round(km_off(site) / km_per_unit(network)) * km_per_unit(network))));
    }
  }
  if (!at_zero.empty())
    found.push_back(
        fmt::format("0, 0 is in the sea, and often means that an address was not found. It is the place of {}",
                    listed(at_zero, 5)));
  if (!far_off.empty())
    found.push_back(fmt::format("these lie far from the middle of the other sites, so check their coordinates: {}",
                                listed(far_off, 5)));
}

/// A road is rarely twice as long as the straight line, and never shorter.
void find_odd_distances(const Network& network, LegKind kind, std::vector<std::string>& found) {
  constexpr int kLanesCompared = 100'000;
  constexpr double kLeastKm = 20;
  const std::vector<Lane>& lanes = leg_of(network, kind).lanes;
  std::vector<std::pair<double, const Lane*>> ratios;
  for (std::size_t at = 0; at < lanes.size(); at += 1 + lanes.size() / kLanesCompared) {
    const Lane& lane = lanes[at];
    if (lane.distance == kUnknown) continue;
    const std::optional<Location>& from = origin_location(network, kind, lane.origin);
    const std::optional<Location>& to = destination_location(network, kind, lane.destination);
    const double straight = from && to ? straight_km(network, *from, *to) : 0;
    if (straight > kLeastKm) ratios.emplace_back(lane.distance / straight, &lane);
  }
  if (ratios.empty()) return;
  std::ranges::sort(ratios);
  const double usual = ratios[ratios.size() / 2].first;
  if (usual < 0.95 || usual > 1.9) {
    const char* guess = usual > 300  ? "metres"
                        : usual > 20 ? "seconds"
                        : usual > 1  ? "both ways, or km taken for miles"
                                     : "miles, or times";
    found.push_back(
        fmt::format("the distances of the {} leg are about {:.3g} times what the coordinates give. Are they {}? Put "
                    "their unit in the header, or give a scale in a mapping",
                    leg_word(kind), usual, guess));
    return;
  }
  for (const auto& [ratio, lane] : {ratios.front(), ratios.back()}) {
    if (ratio > 0.7 && ratio < 8) continue;
    found.push_back(fmt::format(
        "the lane from {} to {} has a distance of {}, which is {:.3g} times what the coordinates give",
        quote(origin_name(network, kind, lane->origin)), quote(destination_name(network, kind, lane->destination)),
        readable_distance(network, lane->distance), ratio));
  }
}

/// A remark under the list of products reads as one more.
void find_idle_products(const Network& network, std::vector<std::string>& found) {
  std::vector<bool> is_named(network.products.size());
  for (const Demand& row : network.demand) is_named[row.product] = true;
  for (const Production& row : network.production) is_named[row.product] = true;
  std::vector<std::string> idle;
  for (int product = 0; product < count(is_named); ++product) {
    if (!is_named[product]) idle.push_back(quote(network.products[product].name));
  }
  if (!idle.empty())
    found.push_back(fmt::format("the products table lists {}, which nobody demands or makes", listed(idle, 5)));
}

/// Rules that the tables give, but that can change nothing.
void find_idle_rules(const Network& network, std::vector<std::string>& found) {
  const auto stores = [&](int site) { return storage_at(network, site) > 0; };
  if (!has_storage(network) && std::ranges::any_of(indices(site_count(network)), stores))
    found.emplace_back("sites have storage, but nothing can be kept without several periods, and plants or transfers");
  if (network.cycle && !has_storage(network))
    found.emplace_back("cycle is set, but nothing can be kept, so it changes nothing");
  if (network.assignments == AssignmentKind::kFixed && !fixes_assignments(network))
    found.emplace_back("assignments are fixed, which changes nothing without several periods");
  if (limits_volume(network) && std::ranges::count(network.products, 0.0, &Product::volume) == count(network.products))
    found.emplace_back("DCs have a volume_capacity, but no product has a volume, so it never binds");
  const bool has_years = network.years > 1 || (count(network.periods) > 1 && network.design == DesignKind::kEvolving);
  if (network.discount_rate > 0 && !has_years)
    found.emplace_back("there is a discount_rate, but only one year; the setting years gives more");
}

}  // namespace

std::vector<std::string> suspicions(const Network& network) {
  std::vector<std::string> found;
  find_twins(network.suppliers, "suppliers", found);
  find_twins(network.plants, "plants", found);
  find_twins(network.dcs, "DCs", found);
  find_twins(network.customers, "customers", found);
  find_twins(network.products, "products", found);
  find_twins(network.materials, "materials", found);
  find_twins(network.groups, "groups", found);
  find_twins(network.periods, "periods", found);
  find_idle_products(network, found);
  find_idle_rules(network, found);
  find_swap(network, found);
  find_strays(network, found);
  for (const LegKind leg : kLegs) find_odd_distances(network, leg, found);
  const auto exists = [](const auto& site) { return site.existing; };
  const auto costs_to_close = [](const auto& site) { return site.closing_cost > 0; };
  if (network.periods.empty() && std::ranges::any_of(network.dcs, costs_to_close) &&
      std::ranges::none_of(network.dcs, exists))
    found.emplace_back("DCs have a closing_cost, but none is marked as existing, so it is never paid");
  if (has_carbon_rule(network) && !has_co2(network))
    found.emplace_back("there is a carbon_price or a max_co2, but no table gives any co2 or co2_per_km");
  return found;
}

}  // namespace echelon
