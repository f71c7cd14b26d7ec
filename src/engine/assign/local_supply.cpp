// A site's own gate is a knapsack in which products may be split: it passes those that save most for their use of its
// capacity. A lane is charged as if all came by other paths, and the knapsack's saving is taken off.

#include "engine/assign/local_supply.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace echelon {
namespace {

/// Where no other path reaches the site, a unit beyond the local capacity counts as this many times as dear.
constexpr double kNoBackupFactor = 50;
constexpr int kSeveral = -2;

}  // namespace

std::vector<std::optional<LocalSupply>> LocalSupply::of(const PricedCosts& costs, const std::vector<int>& open) {
  const Problem& problem = costs.problem();
  const Upstream& upstream = problem.upstream;
  std::vector<std::optional<LocalSupply>> supplies(open.size());
  // Through a hub, a gate reaches more sites than its own arcs show.
  if (problem.has_hubs()) return supplies;
  std::vector<int> only_slot(problem.facilities.size(), kNone);
  for (int slot = 0; slot < count(open); ++slot) {
    if (!upstream.supplies(open[slot]) || !costs.distribution().quotas.counts(open[slot])) continue;
    const int first = upstream.node_at(open[slot], 0);
    for (int arc = upstream.first_arc[first]; arc < upstream.first_arc[first + problem.products()]; ++arc) {
      const int gated = upstream.gated_arc(arc);
      if (gated == kNone) continue;
      int& known = only_slot[upstream.details_of(gated).gate];
      known = known == kNone || known == slot ? slot : kSeveral;
    }
  }
  for (const LimitRow& row : std::span(problem.rows).subspan(problem.lane_rows)) {
    for (const int gate : row.gates) {
      const int slot = only_slot[gate];
      if (slot >= 0 && !costs.prices().shut[gate] && !supplies[slot])
        supplies[slot] = LocalSupply(costs, open[slot], gate);
    }
  }
  return supplies;
}

LocalSupply::LocalSupply(const PricedCosts& costs, int site, int gate)
    : problem_(&costs.problem()), capacity_(problem_->gate_capacity(gate)) {
  const Upstream& upstream = problem_->upstream;
  Landed landed(*problem_, costs.prices());
  for (int product = 0; product < problem_->products(); ++product) {
    const int node = upstream.node_at(site, product);
    double local = kInfinity;
    double others = kInfinity;
    std::span<const Term> terms;
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      const int gated = upstream.gated_arc(arc);
      const bool is_local = gated != kNone && upstream.details_of(gated).gate == gate;
      if (is_local) terms = upstream.terms_of(gated);
      double& least = is_local ? local : others;
      least = std::min(least, landed.cost_by(node, arc));
    }
    if (others == kInfinity)
      others = kNoBackupFactor * (local + costs.dearest_total() / std::max(kTiny, costs.distribution().total_load));
    surcharge_.push_back(landed.cost(node) < kInfinity ? others - landed.cost(node) : 0);
    double most = kInfinity;
    double unpriced = local;
    for (const Term& term : terms) {
      if (problem_->rows[term.row].gates.empty()) continue;
      most = std::min(most, problem_->rows[term.row].most / term.amount);
      unpriced -= term.amount * costs.prices().row[term.row];
    }
    if (unpriced < others)
      products_.push_back(
          {.product = product, .saving = others - unpriced, .use = upstream.capacity_use[product], .most = most});
  }
  std::ranges::stable_sort(products_, std::greater{},
                           [](const Product& one) { return one.saving / std::max(one.use, kTiny); });
}

double LocalSupply::surcharge(int unit) const {
  double cost = 0;
  for (const Amount& want : problem_->demand[unit]) cost += want.quantity * surcharge_[want.item];
  return cost;
}

double LocalSupply::quantity(int unit, int product) const {
  const std::vector<Amount>& demand = problem_->demand[unit];
  const auto want = std::ranges::lower_bound(demand, product, {}, &Amount::item);
  return want != demand.end() && want->item == product ? want->quantity : 0;
}

double LocalSupply::saving_with(int unit, double sign) const {
  double room = capacity_;
  double saving = 0;
  for (const Product& one : products_) {
    const double made =
        std::min({one.needed + sign * quantity(unit, one.product), one.most, one.use > 0 ? room / one.use : kInfinity});
    saving += made * one.saving;
    if ((room -= made * one.use) <= 0) break;
  }
  return saving;
}

double LocalSupply::apply(int unit, double sign) {
  const double before = std::exchange(saving_, saving_with(unit, sign));
  for (Product& one : products_) one.needed += sign * quantity(unit, one.product);
  return before - saving_;
}

}  // namespace echelon
