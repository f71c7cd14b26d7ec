#include <algorithm>
#include "model/random.hpp"
#include "model/rules.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// The plants cannot make the peak's demand in the peak.
void add_storage(Network& net, double load, Random& random) {
  net.cycle = random.chance(0.5);
  for (Period& period : net.periods) period.weight = 1;
  net.periods.front().demand_factor = 0.4;
  net.periods.back().demand_factor = 1.1;
  for (Product& product : net.products) {
    product.holding_cost = random.uniform(0, 1);
    product.capacity_use = product.weight;
  }
  const auto add = [&](auto& site) {
    site.storage = random.chance(0.7) ? load * random.uniform(0.05, 0.3) : 0;
    site.storage_cost = random.uniform(0, 1);
  };
  std::ranges::for_each(net.dcs, add);
  std::ranges::for_each(net.plants, add);
  for (Plant& plant : net.plants) plant.capacity = load * random.uniform(0.45, 0.6);
}

void add_volumes(Network& net, double load, Random& random) {
  for (Product& product : net.products) product.volume = product.weight * random.uniform(0.5, 1.5);
  for (Dc& dc : net.dcs) {
    dc.volume_capacity = load * random.uniform(0.4, 0.9);
    for (DcSize& size : dc.sizes) {
      if (random.chance(0.5)) size.volume_capacity = load * random.uniform(0.3, 1);
    }
  }
}

void add_budget(Network& net, Random& random) {
  if (random.chance(0.6)) net.max_investment = random.uniform(80, 250);
  if (random.chance(0.6)) net.max_changes = random.between(1, 3);
  if (random.chance(0.3)) net.periods.back().max_changes = random.below(2);
}

}  // namespace

Network seasonal_network(std::uint64_t seed) {
  Random random(seed);
  Network net = tiny_network(seed, random.chance(0.5) ? Twist::kCapacity : Twist::kNothing);
  net.sourcing = random.chance(0.4) ? Sourcing::kSplit : Sourcing::kSingle;
  for (int rule = 0; rule < kRules; ++rule) {
    if (random.chance(rule == static_cast<int>(Rule::kSizes) ? 0.3 : 0.05))
      add_rule(net, static_cast<Rule>(rule), random.bits());
  }
  const double load = sum(customer_loads(net));
  add_changes(net, random.bits());
  for (Dc& dc : net.dcs) {
    for (DcSize& size : dc.sizes) {
      if (random.chance(0.5)) size.closing_cost = random.uniform(0, 80);
    }
  }
  add_periods(net, random.bits());
  if (seed % 4 != 0) add_storage(net, load, random);
  if (seed % 2 == 0) net.assignments = AssignmentKind::kFixed;
  if (random.chance(0.4)) add_volumes(net, load, random);
  if (random.chance(0.4)) add_budget(net, random);
  net.discount_rate = random.uniform(0, 0.1);
  if (net.design == DesignKind::kFixed) net.years = random.between(1, 5);
  return net;
}

}  // namespace echelon::test
