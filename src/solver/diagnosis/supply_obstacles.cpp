#include <fmt/format.h>

#include <algorithm>

#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

/// Why none of the plants with a production row for the product can deliver it.
std::string why_not_made(const Network& network, const Upstream& upstream, int product) {
  std::vector<std::string> reasons;
  for (const Production& row : network.production) {
    if (row.product != product) continue;
    std::string reason = network.plants[row.plant].capacity == 0 ? "has no capacity" : "has no lane for it to any DC";
    for (const Amount& part : upstream.recipe[product]) {
      const auto brings_it = [&](const Offer& offer) {
        return offer.plant == row.plant && offer.material == part.item;
      };
      if (std::ranges::none_of(upstream.offers, brings_it))
        reason = "has no supplier of material " + quote(network.materials[part.item].name);
    }
    reasons.push_back("plant " + quote(network.plants[row.plant].name) + " " + reason);
  }
  return reasons.empty() ? "no plant makes it: add a row to the production table" : listed(reasons);
}

}  // namespace

Findings supply_obstacles(const Network& network, const Problem& problem) {
  Findings found;
  if (!problem.has_plants()) return found;
  const Upstream& upstream = problem.upstream;
  const Reach reach(problem);
  const std::vector<double> demand = total_demand(problem);
  const std::vector<int> dcs = indices(count(network.dcs));
  double use = 0;
  std::vector<double> needed(upstream.materials);
  for (int product = 0; product < upstream.products; ++product) {
    use += demand[product] * upstream.capacity_use[product];
    for (const Amount& part : upstream.recipe[product]) needed[part.item] += demand[product] * part.quantity;
    if (demand[product] == 0 || std::ranges::any_of(dcs, [&](int dc) { return reach.is_supplied(dc, product); }))
      continue;
    found.push_back(fmt::format("product {} has a demand of {}, but {}", quote(network.products[product].name),
                                readable(demand[product]), why_not_made(network, upstream, product)));
  }
  if (const double capacity = sum(upstream.plant_capacity); clearly_above(use, capacity)) {
    found.push_back(fmt::format("the demand takes a plant capacity of {}, but the plants have {} in all: {} is missing",
                                readable(use), readable(capacity), readable(use - capacity)));
  }
  std::vector<double> offered(upstream.materials);
  for (const Supply& row : network.supply) offered[row.material] += row.capacity;
  for (int material = 0; material < upstream.materials; ++material) {
    if (!clearly_above(needed[material], offered[material])) continue;
    found.push_back(fmt::format("the demand takes {} of material {}, but the suppliers offer {} in all: {} is missing",
                                readable(needed[material]), quote(network.materials[material].name),
                                readable(offered[material]), readable(needed[material] - offered[material])));
  }
  return found;
}

}  // namespace echelon
