#include "engine/plants/two_stage.hpp"

#include <algorithm>

#include "core/supply/prices.hpp"

namespace echelon {

bool TwoStage::suits(const Problem& problem) {
  const Distribution& distribution = problem.distribution;
  const Upstream& upstream = problem.upstream;
  if (!distribution.split || !problem.has_plants() || !(upstream.has_choice() || problem.limits.has_stock()) ||
      distribution.units() == 0)
    return false;
  const auto unlimited = [](double capacity) { return capacity == kInfinity; };
  const bool shares_capacity = upstream.products > 1 && !(distribution.is_uncapacitated() &&
                                                          std::ranges::all_of(upstream.plant_capacity, unlimited));
  return !shares_capacity && problem.limits.levels == 0 && upstream.unsupplied_site == kNone &&
         sum(distribution.min_load) == 0 && std::ranges::all_of(upstream.source_capacity, unlimited) &&
         std::ranges::all_of(problem.demand, [](const auto& wanted) { return count(wanted) == 1; });
}

TwoStage::TwoStage(const Problem& problem)
    : sites(problem.distribution.sites()),
      fixed_cost(problem.distribution.fixed_cost),
      status(problem.distribution.status),
      quotas(problem.distribution.quotas),
      products(problem.upstream.products) {
  const Distribution& distribution = problem.distribution;
  const Upstream& upstream = problem.upstream;
  fixed_cost.insert(fixed_cost.end(), upstream.plant_fixed_cost.begin(), upstream.plant_fixed_cost.end());
  status.insert(status.end(), upstream.plant_status.begin(), upstream.plant_status.end());
  quotas.set_of.resize(facilities(), count(quotas.sets));
  quotas.sets.push_back({.most = upstream.most_plants});
  for (int unit = 0; unit < distribution.units(); ++unit) {
    const Amount& want = problem.demand[unit].front();
    products[want.item].units.push_back(unit);
    products[want.item].demand.push_back(want.quantity);
  }
  const Matrix inputs = input_costs(upstream, zero_prices(problem));
  for (int item = 0; item < count(products); ++item) {
    Product& product = products[item];
    if (product.demand.empty()) continue;
    product.total_demand = sum(product.demand);
    const double weight = distribution.load[product.units.front()] / product.demand.front();
    const auto in_units = [&](double capacity, double per_unit) {
      return per_unit > 0 ? std::min(product.total_demand, capacity / per_unit) : product.total_demand;
    };
    product.outbound.reset(sites, count(product.demand));
    product.inbound.reset(upstream.plants, sites);
    for (int site = 0; site < sites; ++site) {
      for (int at = 0; at < count(product.demand); ++at)
        product.outbound[site][at] = problem.outbound[site][product.units[at]] / product.demand[at];
      for (int plant = 0; plant < upstream.plants; ++plant)
        product.inbound[plant][site] = upstream.inbound_costs(site, item)[plant] + inputs[item][plant];
      const int limit = problem.limits.has_stock() ? problem.limits.stock[site][item] : kNone;
      product.capacity.push_back(std::min(in_units(distribution.capacity[site], weight),
                                          limit == kNone ? kInfinity : problem.limits.most[limit]));
    }
    for (int plant = 0; plant < upstream.plants; ++plant)
      product.capacity.push_back(std::min(in_units(upstream.plant_capacity[plant], upstream.capacity_use[item]),
                                          upstream.line_limit(plant, item)));
  }
  std::erase_if(products, [](const Product& product) { return product.demand.empty(); });
}

}  // namespace echelon
