#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

bool can_buy(const Problem& problem, int plant, int material) {
  const auto node = std::ranges::find_if(problem.legend.nodes, [&](const NodeMeaning& one) {
    return one.kind == NodeMeaning::Kind::kMaterialAtPlant && one.owner == plant && one.item == material;
  });
  return problem.upstream.arcs_into(static_cast<int>(node - problem.legend.nodes.begin())) > 0;
}

/// Why none of the plants with a production row for the product can deliver it.
std::string why_not_made(const Network& network, const Problem& problem, int product) {
  if (network.plants.empty()) return "without plants it must come from a DC of tier 1, and there is none";
  std::vector<std::string> reasons;
  for (const Production& row : network.production) {
    if (row.product != product) continue;
    std::string reason = network.plants[row.plant].capacity == 0 || row.capacity == 0 ? "has no capacity"
                                                                                      : "has no lane for it to any DC";
    if (network.max_co2 == 0 && row.co2 > 0) reason = "would emit CO2 in making it";
    if (network.plants[row.plant].status == DcStatus::kClosed) reason = "must be closed";
    for (const Ingredient& part : network.bom) {
      if (part.product == product && part.quantity > 0 && !can_buy(problem, row.plant, part.material))
        reason = "has no supplier of material " + quote(network.materials[part.material].name);
    }
    reasons.push_back("plant " + quote(network.plants[row.plant].name) + " " + reason);
  }
  return reasons.empty() ? "no plant makes it: add a row to the production table" : listed(reasons);
}

double most_plant_capacity(const Network& network, int most) {
  std::vector<Plant> plants = network.plants;
  std::erase_if(plants, [](const Plant& plant) { return plant.status == DcStatus::kClosed; });
  std::ranges::sort(plants, std::greater{},
                    [](const Plant& plant) { return std::pair(plant.status == DcStatus::kOpen, plant.capacity); });
  double capacity = 0;
  for (int at = 0; at < std::min(most, count(plants)); ++at) capacity += plants[at].capacity;
  return capacity;
}

}  // namespace

Findings supply_obstacles(const Network& network, const Problem& problem) {
  Findings found;
  if (!problem.has_upstream()) return found;
  const Upstream& upstream = problem.upstream;
  const Reach reach(problem);
  std::vector<double> demand(problem.products());
  const std::vector<bool> must = must_be_served(problem);
  for (int customer = 0; customer < count(must); ++customer) {
    for (const Amount& want : problem.demand[customer]) demand[want.item] += must[customer] ? want.quantity : 0;
  }
  std::vector<double> makeable(problem.products(), network.plants.empty() ? kInfinity : 0);
  for (const Production& row : network.production)
    makeable[row.product] += network.plants[row.plant].status == DcStatus::kClosed ? 0 : row.capacity;
  std::vector<int> dcs = indices(problem.distribution.sites());
  std::erase(dcs, upstream.unsupplied_site);
  double use = 0;
  std::vector<double> needed(network.materials.size());
  for (const Ingredient& part : network.bom) needed[part.material] += demand[part.product] * part.quantity;
  for (int product = 0; product < problem.products(); ++product) {
    use += demand[product] * upstream.capacity_use[product];
    if (demand[product] == 0) continue;
    const std::string opening = fmt::format("product {} has a demand of {}, but ",
                                            quote(network.products[product].name), readable(demand[product]));
    if (std::ranges::none_of(dcs, [&](int dc) { return reach.is_supplied(dc, product); })) {
      found.push_back(opening + why_not_made(network, problem, product));
    } else if (exceeds(demand[product], makeable[product])) {
      found.push_back(opening + "the plants' capacities for it add up to " + readable(makeable[product]));
    }
  }
  if (network.plants.empty()) return found;
  if (const double capacity = most_plant_capacity(network, count(network.plants)); exceeds(use, capacity)) {
    found.push_back(fmt::format("the demand takes a plant capacity of {}, but the plants have {} in all: {} is missing",
                                readable(use), readable(capacity), readable(use - capacity)));
  } else if (const double most = most_plant_capacity(network, problem.facilities.most_gates()); exceeds(use, most)) {
    found.push_back(
        fmt::format("the demand takes a plant capacity of {}, but with max_open_plants at {} there is at most {}",
                    readable(use), problem.facilities.most_gates(), readable(most)));
  }
  std::vector<double> offered(count(network.materials));
  for (const Supply& row : network.supply) offered[row.material] += row.capacity;
  for (int material = 0; material < count(network.materials); ++material) {
    if (!exceeds(needed[material], offered[material])) continue;
    found.push_back(fmt::format("the demand takes {} of material {}, but the suppliers offer {} in all: {} is missing",
                                readable(needed[material]), quote(network.materials[material].name),
                                readable(offered[material]), readable(needed[material] - offered[material])));
  }
  return found;
}

}  // namespace echelon
