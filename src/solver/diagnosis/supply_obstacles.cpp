#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "model/periods.hpp"
#include "model/storage.hpp"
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

/// What must be served over some periods, against what can be made and bought in them.
struct Balance {
  Balance(const Network& network, const Problem& problem)
      : demand(problem.products()),
        makeable(problem.products(), network.plants.empty() ? kInfinity : 0),
        offered(network.materials.size()),
        capacity(most_plant_capacity(network, count(network.plants))),
        capacity_within_count(most_plant_capacity(network, problem.facilities.most_gates())) {
    const std::vector<bool> must = must_be_served(problem);
    for (int unit = 0; unit < count(must); ++unit) {
      for (const Amount& want : problem.demand[unit]) demand[want.item] += must[unit] ? want.quantity : 0;
    }
    for (const Production& row : network.production)
      makeable[row.product] += network.plants[row.plant].status == DcStatus::kClosed ? 0 : row.capacity;
    for (const Supply& row : network.supply) offered[row.material] += row.capacity;
  }

  void add(const Balance& more) {
    for (const auto amounts : {&Balance::demand, &Balance::makeable, &Balance::offered})
      std::ranges::transform(this->*amounts, more.*amounts, (this->*amounts).begin(), std::plus{});
    capacity += more.capacity;
    capacity_within_count += more.capacity_within_count;
  }

  std::vector<double> demand;  ///< By product, as is the next.
  std::vector<double> makeable;
  std::vector<double> offered;  ///< By material.
  double capacity;
  double capacity_within_count;
};

/// `stored` is the most load that can be in storage at the start.
Findings shortages(const Network& network, const Balance& balance, double stored) {
  // What the demand takes of something, and the most of that which the stored goods can have taken earlier.
  const auto takes = [&](const auto& per_unit) {
    std::pair<double, double> amounts{0, 0};
    for (int product = 0; product < count(balance.demand); ++product) {
      const double each = balance.demand[product] > 0 ? per_unit(product) : 0;
      amounts.first += balance.demand[product] * each;
      if (stored > 0 && each > 0)
        amounts.second = std::max(amounts.second, stored * each / std::max(kTiny, network.products[product].weight));
    }
    return amounts;
  };
  const auto beside = [&](double earlier) { return earlier > 0 ? ", and storage can bring " + readable(earlier) : ""; };
  Findings found;
  for (int product = 0; product < count(balance.demand); ++product) {
    const auto [demand, earlier] = takes([&](int one) { return one == product ? 1.0 : 0.0; });
    if (exceeds(demand, balance.makeable[product] + earlier))
      found.push_back(fmt::format("product {} has a demand of {}, but the plants' capacities for it add up to {}{}",
                                  quote(network.products[product].name), readable(demand),
                                  readable(balance.makeable[product]), beside(earlier)));
  }
  if (network.plants.empty()) return found;
  if (const auto [use, earlier] = takes([&](int product) { return network.products[product].capacity_use; });
      exceeds(use, balance.capacity + earlier)) {
    found.push_back(fmt::format(
        "the demand takes a plant capacity of {}, but the plants have {} in all{}: {} is missing", readable(use),
        readable(balance.capacity), beside(earlier), readable(use - balance.capacity - earlier)));
  } else if (exceeds(use, balance.capacity_within_count + earlier)) {
    const std::string most = network.max_open_plants ? fmt::format(" at {}", *network.max_open_plants) : "";
    found.push_back(
        fmt::format("the demand takes a plant capacity of {}, but with max_open_plants{} there is at most {}{}",
                    readable(use), most, readable(balance.capacity_within_count), beside(earlier)));
  }
  Matrix recipes(count(network.materials), count(network.products));
  for (const Ingredient& part : network.bom) recipes[part.material][part.product] = part.quantity;
  for (int material = 0; material < recipes.rows(); ++material) {
    const auto [needed, earlier] = takes([&](int product) { return recipes[material][product]; });
    const double offered = balance.offered[material];
    if (exceeds(needed, offered + earlier))
      found.push_back(
          fmt::format("the demand takes {} of material {}, but the suppliers offer {} in all{}: {} is missing",
                      readable(needed), quote(network.materials[material].name), readable(offered), beside(earlier),
                      readable(needed - offered - earlier)));
  }
  return found;
}

}  // namespace

Findings supply_obstacles(const Network& network, const Problem& problem) {
  Findings found;
  if (!problem.has_upstream()) return found;
  const Reach reach(problem);
  Balance balance(network, problem);
  std::vector<int> dcs = indices(problem.distribution.sites());
  std::erase(dcs, problem.upstream.unsupplied_site);
  for (int product = 0; product < problem.products(); ++product) {
    const auto is_supplied = [&](int dc) { return reach.is_supplied(dc, product); };
    const bool is_made =
        network.plants.empty() || std::ranges::count(network.production, product, &Production::product) > 0;
    if (balance.demand[product] == 0 || (is_made && std::ranges::any_of(dcs, is_supplied))) continue;
    found.push_back(fmt::format("product {} has a demand of {}, but {}", quote(network.products[product].name),
                                readable(balance.demand[product]), why_not_made(network, problem, product)));
    balance.makeable[product] = kInfinity;
  }
  if (!problem.has_stores()) std::ranges::move(shortages(network, balance, 0), std::back_inserter(found));
  return found;
}

// The shortest run of periods that lacks something says best where to look.
Findings storage_obstacles(const Network& network, const Horizon& horizon) {
  if (horizon.carries.empty()) return {};
  const int periods = horizon.periods();
  double storage = 0;
  for (int site = 0; site < site_count(network); ++site) storage += storage_at(network, site);
  std::vector<Balance> alone;
  alone.reserve(periods);
  for (int period = 0; period < periods; ++period)
    alone.emplace_back(*horizon.networks[period], horizon.problems[period]);
  std::vector<Balance> runs = alone;
  for (int length = 1; length <= periods; ++length) {
    for (int first = 0; first < (network.cycle && length < periods ? periods : periods - length + 1); ++first) {
      const int last = (first + length - 1) % periods;
      if (length > 1) runs[first].add(alone[last]);
      const bool begins_empty = length == periods || period_before(network, first) == kNone;
      Findings found = shortages(*horizon.networks[first], runs[first], begins_empty ? 0 : storage);
      for (std::string& finding : found)
        finding = length == 1 ? about_period(network, first, finding)
                              : fmt::format("from period {} to {}, {}", quote(network.periods[first].name),
                                            quote(network.periods[last].name), finding);
      if (!found.empty()) return found;
    }
  }
  return {};
}

}  // namespace echelon
