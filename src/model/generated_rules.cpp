#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "model/freight.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"

namespace echelon {
namespace {

void add_sizes(Network& network) {
  for (Dc& dc : network.dcs) {
    for (const auto& [name, scale] : {std::pair("small", 0.5), std::pair("medium", 1.0), std::pair("large", 2.0)})
      dc.sizes.push_back({.name = name,
                          .fixed_cost = std::round(dc.fixed_cost * (0.25 + 0.75 * scale)),
                          .capacity = std::ceil(dc.capacity * scale),
                          .min_throughput = std::floor(dc.min_throughput * scale),
                          .handling_cost = dc.handling_cost});
    dc = {.name = dc.name, .location = dc.location, .sizes = dc.sizes};
  }
}

void add_groups(Network& network) {
  const int dcs = count(network.dcs);
  std::vector<int> south_first = indices(dcs);
  std::ranges::stable_sort(south_first, {}, [&](int dc) { return network.dcs[dc].location->latitude; });
  for (const char* name : {"south", "centre", "north"})
    network.groups.push_back({.name = name, .min_open = dcs >= 6 ? 1 : 0, .max_open = 2 + dcs / 10});
  for (int at = 0; at < dcs; ++at) network.dcs[south_first[at]].group = 3 * at / dcs;
}

/// The distance within which a third of the DCs would reach nine tenths of the load, asked for four fifths of it.
void add_service_level(Network& network) {
  const std::vector<double> loads = customer_loads(network);
  std::vector<std::pair<double, double>> trips;
  for (int at = 0; at < count(loads); ++at) {
    double nearest = kInfinity;
    for (int dc = 0; dc < count(network.dcs); dc += 3)
      nearest = std::min(nearest, straight_km(network, *network.dcs[dc].location, *network.customers[at].location));
    trips.emplace_back(nearest * network.customer_leg.rates.front().circuity, loads[at]);
  }
  std::ranges::sort(trips);
  double left = 0.9 * sum(loads);
  network.service_levels = {
      {std::ceil(std::ranges::find_if(trips, [&](const auto& trip) { return (left -= trip.second) <= 0; })->first),
       0.8}};
}

void add_product_capacities(Network& network) {
  std::vector<double> demand(network.products.size());
  std::vector<int> makers(network.products.size());
  for (const Demand& row : network.demand) demand[row.product] += row.quantity;
  for (const Production& row : network.production) ++makers[row.product];
  for (Production& row : network.production) row.capacity = std::ceil(1.6 * demand[row.product] / makers[row.product]);
  for (int dc = 0; dc < count(network.dcs); dc += 2)
    network.dc_products.push_back({dc, 0, std::ceil(3 * demand[0] / count(network.dcs))});
}

}  // namespace

const std::vector<std::string>& generated_rule_names() {
  static const std::vector<std::string> names{"sizes", "groups", "min-open",      "by-product",      "direct",
                                              "unmet", "levels", "plant-opening", "product-capacity"};
  return names;
}

void add_generated_rule(Network& network, GeneratedRule rule, std::uint64_t seed) {
  Random random(combine(seed, static_cast<int>(rule)));
  if (network.plants.empty() && (rule == GeneratedRule::kDirect || rule == GeneratedRule::kPlantOpening))
    throw InputError("the rule " + generated_rule_names()[static_cast<int>(rule)] + " needs plants");
  switch (rule) {
    case GeneratedRule::kSizes:
      return add_sizes(network);
    case GeneratedRule::kGroups:
      return add_groups(network);
    case GeneratedRule::kLevels:
      return add_service_level(network);
    case GeneratedRule::kProductCapacity:
      return add_product_capacities(network);
    case GeneratedRule::kMinOpen:
      network.min_open_dcs = 2 * count(network.dcs) / 5;
      return;
    case GeneratedRule::kByProduct:
      network.source_by = SourceBy::kProduct;
      return;
    case GeneratedRule::kDirect:
      network.direct_leg.rates = {
          {.cost_per_km = 0.024, .base_cost = 4, .circuity = 1.25, .km_per_day = 450, .mode = 1}};
      return;
    case GeneratedRule::kUnmet:
      for (Customer& site : network.customers)
        site.unmet_cost = random.chance(0.5) ? std::optional(std::round(random.uniform(15, 30))) : std::nullopt;
      return;
    case GeneratedRule::kPlantOpening:
      for (Plant& plant : network.plants) {
        plant.fixed_cost = std::round(plant.capacity * random.uniform(0.8, 1.6));
        plant.capacity *= 2;
      }
  }
}

}  // namespace echelon
