#include "files/io/suspicions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/freight.hpp"
#include "model/rules.hpp"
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

}  // namespace

bool has_idle_carbon_rule(const Network& network) { return has_carbon_rule(network) && !has_co2(network); }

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
  find_swap(network, found);
  const auto exists = [](const auto& site) { return site.existing; };
  const auto costs_to_close = [](const auto& site) { return site.closing_cost > 0; };
  if (network.periods.empty() && std::ranges::any_of(network.dcs, costs_to_close) &&
      std::ranges::none_of(network.dcs, exists))
    found.emplace_back("DCs have a closing_cost, but none is marked as existing, so it is never paid");
  if (has_idle_carbon_rule(network)) found.emplace_back(kIdleCarbonRule);
  return found;
}

}  // namespace echelon
