#include "core/flow/gate_choice.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "model/rules.hpp"

namespace echelon {
namespace {

constexpr int kMostGatesEnumerated = 8;
constexpr int kMovesTried = 12;

/// One site's need for one product, with its two cheapest open gates at the present prices.
struct PricedNeed {
  double quantity;
  double use;  ///< Of a gate's capacity, per unit.
  int home = kNone;
  double first = kInfinity;
  double second = kInfinity;
};

/// Clears the prices of the gate's rows, and gives what they were worth.
double release_rows(const Problem& problem, int gate, Prices& prices) {
  double released = 0;
  for (int row = problem.lane_rows; row < count(problem.rows); ++row) {
    if (std::ranges::count(problem.rows[row].gates, gate) > 0)
      released += std::exchange(prices.row[row], 0) * problem.rows[row].most;
  }
  return released;
}

class GateScreen {
 public:
  GateScreen(const Problem& problem, const Order& order, const Prices& prices)
      : problem_(problem), first_gate_(problem.distribution.sites()), costs_(problem.gates().size()) {
    Prices all_open = prices;
    for (const int gate : problem.gates()) {
      Prices released = all_open;
      rent_.push_back(problem.facilities.fixed_cost[gate]);
      const double worth_of_rows = release_rows(problem, gate, prices.shut[gate] ? all_open : released);
      if (!prices.shut[gate]) rent_.back() -= worth_of_rows;
      all_open.shut[gate] = false;
    }
    Landed landed(problem, all_open);
    for (int site = 0; site < order.needs.rows(); ++site) {
      for (int product = 0; product < order.needs.columns(); ++product) {
        if (order.needs[site][product] > 0)
          add_need(problem.upstream.node_at(site, product), order.needs[site][product], landed, prices);
      }
    }
    // A need that no gate is left for is dear, but not impossible: the units could move.
    for (PricedNeed& need : needs_) {
      need.first = std::min(need.first, 2 * dearest_);
      need.second = std::min(need.second, 2 * dearest_);
    }
  }

  [[nodiscard]] const std::vector<PricedNeed>& needs() const { return needs_; }

  [[nodiscard]] GateMove estimated(int opens, int closes) const {
    GateMove move{opens, closes};
    if (closes != kNone) move.estimate -= rent_[closes - first_gate_];
    if (opens != kNone) {
      move.entry_price = entry_price(opens, closes);
      move.estimate += rent_[opens - first_gate_];
      if (move.entry_price > 0) move.estimate -= move.entry_price * problem_.gate_capacity(opens);
    }
    for (int at = 0; at < count(needs_); ++at) {
      const PricedNeed& need = needs_[at];
      double after = need.home == closes ? need.second : need.first;
      if (opens != kNone) after = std::min(after, costs_[opens - first_gate_][at] + move.entry_price * need.use);
      move.estimate += (after - need.first) * need.quantity;
    }
    return move;
  }

 private:
  void add_need(int node, double quantity, Landed& landed, const Prices& prices) {
    const Upstream& upstream = problem_.upstream;
    PricedNeed& need = needs_.emplace_back(PricedNeed{quantity, upstream.capacity_use[upstream.product[node]]});
    for (std::vector<double>& by_need : costs_) by_need.push_back(kInfinity);
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      const int gated = upstream.gated_arc(arc);
      if (gated == kNone) continue;
      double& known = costs_[upstream.details_of(gated).gate - first_gate_].back();
      known = std::min(known, landed.cost_by(node, arc));
    }
    for (int at = 0; at < count(costs_); ++at) {
      const double cost = costs_[at].back();
      if (cost < kInfinity) dearest_ = std::max(dearest_, cost);
      if (prices.shut[first_gate_ + at]) continue;
      need.second = std::min(need.second, std::max(need.first, cost));
      if (cost < need.first) need.home = first_gate_ + at;
      need.first = std::min(need.first, cost);
    }
  }

  /// The price at which a gate that opens would be asked for no more than its capacity.
  [[nodiscard]] double entry_price(int gate, int leaver) const {
    std::vector<std::pair<double, double>> gains;
    for (int at = 0; at < count(needs_); ++at) {
      const PricedNeed& need = needs_[at];
      const double gain = (need.home == leaver ? need.second : need.first) - costs_[gate - first_gate_][at];
      if (gain > 0 && need.use > 0) gains.emplace_back(gain / need.use, need.use * need.quantity);
    }
    std::ranges::sort(gains, std::greater{});
    double room = problem_.gate_capacity(gate);
    for (const auto& [gain, use] : gains) {
      if ((room -= use) < 0) return gain;
    }
    return 0;
  }

  const Problem& problem_;
  int first_gate_;
  std::vector<std::vector<double>> costs_;  ///< By gate and need.
  std::vector<double> rent_;                ///< By gate: its fixed cost, less what its rows are worth while it is open.
  std::vector<PricedNeed> needs_;
  double dearest_ = 0;
};

int open_gates(const Problem& problem, const Prices& prices) { return count(open_facilities(problem, {}, prices)); }

/// Too many gates are worse than any cost, and an overrun worse still.
std::tuple<bool, int, double> rank_of(const Problem& problem, const SupplyPlan& plan) {
  return {!plan.feasible, std::max(0, open_gates(problem, plan.prices) - problem.facilities.most_gates()), plan.cost};
}

}  // namespace

std::vector<GateMove> gate_moves(const Problem& problem, const Order& order, const Prices& prices, Effort& effort) {
  const GateScreen screen(problem, order, prices);
  double use = 0;
  for (const PricedNeed& need : screen.needs()) use += need.quantity * need.use;
  std::vector<int> entrants{kNone};
  std::vector<int> leavers{kNone};
  for (const int gate : problem.optional_gates()) (prices.shut[gate] ? entrants : leavers).push_back(gate);
  const std::vector<int> open = open_facilities(problem, {}, prices);
  std::vector<GateMove> moves;
  for (const int opens : entrants) {
    for (const int closes : leavers) {
      double capacity = opens == kNone ? 0 : problem.gate_capacity(opens);
      for (const int gate : open) capacity += gate == closes ? 0 : problem.gate_capacity(gate);
      const bool lacks =
          closes != kNone && capacity < use * (1 - tolerance::kRounding) && problem.upstream.unsupplied_site == kNone;
      const bool crowds = closes == kNone && count(open) >= problem.facilities.most_gates();
      if (opens == closes || lacks || crowds || effort.deadline.passed()) continue;
      moves.push_back(screen.estimated(opens, closes));
      effort.work += 200 + Work{20} * count(screen.needs());
    }
  }
  std::ranges::stable_sort(moves, {}, &GateMove::estimate);
  return moves;
}

Prices after_move(const Problem& problem, Prices prices, const GateMove& move) {
  if (move.opens != kNone) {
    release_rows(problem, move.opens, prices);
    if (const int row = problem.upstream.capacity_row[move.opens]; row != kNone) prices.row[row] = move.entry_price;
    prices.shut[move.opens] = false;
  }
  if (move.closes != kNone) prices.shut[move.closes] = true;
  return prices;
}

SupplyPlan supply_with_best_gates(const Problem& problem, const Order& order, Effort& effort) {
  SupplyPlan best = solve_supply(problem, {&order, 1}, zero_prices(problem), effort.deadline);
  const auto improves = [&](const Prices& prices) {
    if (!can_be_supplied(problem, prices, order)) return false;
    SupplyPlan plan = solve_supply(problem, {&order, 1}, prices, effort.deadline);
    effort.work += plan.work;
    if (!plan.feasible || rank_of(problem, plan) >= rank_of(problem, best)) return false;
    best = std::move(plan);
    return true;
  };
  const std::vector<int> optional = problem.optional_gates();
  if (!best.feasible) return best;
  if (count(optional) <= kMostGatesEnumerated) {
    for (unsigned set = 0; set + 1 < 1U << optional.size(); ++set) {
      std::vector<int> open;
      for (int at = 0; at < count(optional); ++at) {
        if (((set >> at) & 1U) != 0) open.push_back(optional[at]);
      }
      improves(with_gates(problem, zero_prices(problem), open));
    }
    return best;
  }
  for (bool gained = true; gained;) {
    std::vector<GateMove> moves = gate_moves(problem, order, best.prices, effort);
    const bool crowded = std::get<1>(rank_of(problem, best)) > 0;
    std::erase_if(moves, [&](const GateMove& move) { return crowded ? move.opens != kNone : move.estimate >= 0; });
    if (!crowded) moves.resize(std::min(count(moves), kMovesTried));
    gained = std::ranges::any_of(
        moves, [&](const GateMove& move) { return improves(after_move(problem, best.prices, move)); });
  }
  return best;
}

SharedSolution complete_sketch(const Problem& problem, const Sketch& sketch, Prices hint, Effort& effort) {
  if (problem.chooses_gates() && sketch.open_gates.empty()) {
    Order order = make_order(problem, {}, sketch.shares);
    if (order.cost == kInfinity) return nullptr;
    SupplyPlan supply = supply_with_best_gates(problem, order, effort);
    return supply.feasible ? complete_solution(problem, sketch.shares, supply.prices, effort) : nullptr;
  }
  return complete_solution(problem, sketch.shares, with_gates(problem, std::move(hint), sketch.open_gates), effort);
}

bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline) {
  const std::vector<int> site_of_dc = sites_of_dcs(network, problem, plan);
  plan.dc_sizes.clear();
  for (int at = 0; at < count(plan.open_dcs) && has_sizes(network); ++at)
    plan.dc_sizes.push_back(problem.legend.sites[site_of_dc[plan.open_dcs[at]]].size);
  Order order{Matrix(problem.has_upstream() ? problem.distribution.sites() : 0, problem.products())};
  for (const Assignment& row : problem.has_upstream() ? plan.assignments : std::vector<Assignment>{}) {
    const int site = site_of(problem, site_of_dc, row);
    for (const int unit : site == kNone ? std::vector<int>{} : units_of(problem, row)) {
      for (const Amount& want : problem.demand[unit])
        order.needs[site][want.item] +=
            row.product == kAnyItem || row.product == want.item ? row.share * want.quantity : 0;
    }
  }
  Effort effort{deadline};
  std::vector<int> named = plan.open_plants;
  for (const Assignment& row : named.empty() ? std::vector<Assignment>{} : plan.assignments) {
    if (row.dc == kAbsent) named.push_back(row.plant);
  }
  for (int& plant : named) plant = gate_of_plant(problem, plant);
  const SupplyPlan supply =
      named.empty() && problem.chooses_gates()
          ? supply_with_best_gates(problem, order, effort)
          : solve_supply(problem, {&order, 1}, with_gates(problem, zero_prices(problem), named), deadline);
  set_flows(problem, supply.flows, plan);
  sort_rows(plan);
  return supply.solved;
}

}  // namespace echelon
