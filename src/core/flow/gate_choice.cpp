// With the units' sites settled, what is left is to choose the plants and hubs. A few are tried in every combination,
// at an LP each. Among many, a descent makes the first move of the screen that the LP confirms.

#include "core/flow/gate_choice.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "core/flow/gate_screen.hpp"
#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

/// Up to so many the choice is exact, and each further one would double its LPs.
constexpr int kMostGatesEnumerated = 8;
/// More get a descent past more wrong estimates, at an LP each.
constexpr int kMovesTried = 12;

/// The sites that are no hubs, and the hubs that the prices leave open.
std::vector<int> with_open_hubs(const Problem& problem, std::vector<int> sites, const Prices& prices) {
  std::erase_if(sites, [&](int site) { return problem.upstream.is_hub(site); });
  std::ranges::copy_if(problem.upstream.hubs, std::back_inserter(sites), [&](int hub) { return !prices.shut[hub]; });
  std::ranges::sort(sites);
  return sites;
}

class GateChooser {
 public:
  GateChooser(const Problem& problem, const Order& order, const std::vector<int>& sites, Effort& effort)
      : problem_(problem), order_(order), sites_(sites), effort_(effort) {}

  SupplyPlan choose(const Prices& start, const std::vector<int>& movable) {
    best_ = solve_supply(problem_, {&order_, 1}, start, effort_.deadline);
    best_.feasible = best_.feasible && can_be_supplied(problem_, start, order_);
    // Opening more only helps, unless an opening counts against a row.
    const bool is_all_open = std::ranges::none_of(movable, [&](int gate) { return start.shut[gate]; });
    const bool is_hopeless = !best_.feasible && is_all_open && !problem_.has_opening_terms();
    if (!best_.solved || is_hopeless) return best_;
    if (count(movable) <= kMostGatesEnumerated) {
      try_all(start, movable);
    } else {
      descend(movable);
    }
    return best_;
  }

 private:
  /// In shares of the rows. It lets a descent open one after another where no single one is enough.
  [[nodiscard]] double overrun_of(const SupplyPlan& plan) const {
    if (plan.feasible) return 0;
    double overrun = 0;
    for (const Term& term : plan.overruns) overrun += term.amount / problem_.rows[term.row].scale;
    return overrun > 0 ? overrun : kInfinity;
  }

  /// Breaking a count is worse than any cost, and an overrun worse still.
  [[nodiscard]] std::tuple<double, int, double> rank_of(const SupplyPlan& plan) const {
    const std::vector<int> open = open_facilities(problem_, with_open_hubs(problem_, sites_, plan.prices), plan.prices);
    return {overrun_of(plan), Tally(problem_.facilities.quotas, open).surplus(), plan.cost};
  }

  bool improves(const Prices& prices) {
    if (!can_be_supplied(problem_, prices, order_)) return false;
    SupplyPlan plan = solve_supply(problem_, {&order_, 1}, prices, effort_.deadline);
    effort_.work += plan.work;
    if (!plan.solved || rank_of(plan) >= rank_of(best_)) return false;
    best_ = std::move(plan);
    return true;
  }

  void try_all(const Prices& start, const std::vector<int>& movable) {
    for (unsigned set = 0; set < 1U << movable.size(); ++set) {
      Prices prices = start;
      for (int at = 0; at < count(movable); ++at) prices.shut[movable[at]] = ((set >> at) & 1U) == 0;
      if (prices.shut != start.shut) improves(prices);
    }
  }

  void descend(const std::vector<int>& movable) {
    for (bool gained = true; gained;) {
      const Prices prices = best_.prices;
      std::vector<GateMove> moves =
          GateScreen(problem_, order_, prices, effort_).moves(movable, with_open_hubs(problem_, sites_, prices));
      const bool crowded = std::get<1>(rank_of(best_)) > 0;
      std::erase_if(moves, [&](const GateMove& move) { return crowded ? move.opens != kNone : move.estimate >= 0; });
      if (!crowded) moves.resize(std::min(count(moves), kMovesTried));
      gained = std::ranges::any_of(moves,
                                   [&](const GateMove& move) { return improves(after_move(problem_, prices, move)); });
    }
  }

  const Problem& problem_;
  const Order& order_;
  const std::vector<int>& sites_;
  Effort& effort_;
  SupplyPlan best_;
};

}  // namespace

SupplyPlan supply_with_best_gates(const Problem& problem, const Order& order, const std::vector<int>& sites,
                                  const Prices& start, const std::vector<int>& movable, Effort& effort) {
  return GateChooser(problem, order, sites, effort).choose(start, movable);
}

std::vector<int> with_feeding_hubs(const Problem& problem, std::vector<int> sites, const Prices& prices) {
  if (!problem.has_hubs()) return sites;
  const Upstream& upstream = problem.upstream;
  Tally tally(problem.distribution.quotas, sites);
  for (const int site : std::vector(sites)) {
    if (!upstream.supplies(site)) continue;
    const Prices present = with_hubs(problem, prices, sites);
    Prices possible = present;
    for (const int hub : upstream.hubs) {
      if (problem.facilities.status[hub] == DcStatus::kOptional && tally.has_room(hub)) possible.shut[hub] = false;
    }
    Landed reached(problem, present);
    Landed reachable(problem, possible);
    for (int product = 0; product < problem.products(); ++product) {
      int node = upstream.node_at(site, product);
      for (; node != kNone && reached.cost(node) == kInfinity && reachable.arc(node) != kNone;
           node = upstream.arcs[reachable.arc(node)].from) {
        const int hub = upstream.details_of(reachable.arc(node)).gate;
        const bool is_new_hub = hub != kNone && !problem.is_gate(hub) && std::ranges::count(sites, hub) == 0;
        if (is_new_hub && tally.has_room(hub)) tally.add(sites.emplace_back(hub), 1);
      }
    }
  }
  std::ranges::sort(sites);
  return sites;
}

Prices with_best_hubs(const PricedCosts& costs, std::vector<int>& sites, Effort& effort) {
  const Problem& problem = costs.problem();
  std::vector<Share> shares = whole_shares(nearest_sites(costs, sites, effort.work));
  std::erase_if(shares, [](const Share& share) { return share.site == kNone; });
  std::vector<bool> delivers(problem.facilities.size());
  for (const Share& share : shares) delivers[share.site] = true;
  std::vector<int> movable = sites_among(problem, problem.optional_gates_and_hubs());
  std::erase_if(movable, [&](int hub) { return delivers[hub]; });
  Prices prices = with_hubs(problem, costs.prices(), sites);
  SupplyPlan supply = supply_with_best_gates(problem, make_order(problem, {}, shares), sites, prices, movable, effort);
  if (!supply.feasible) return prices;
  sites = with_open_hubs(problem, std::move(sites), supply.prices);
  return std::move(supply.prices);
}

SharedSolution complete_sketch(const Problem& problem, const Sketch& sketch, Prices hint, Effort& effort) {
  const std::vector<int> design = sketch.open.value_or(std::vector<int>{});
  if (sketch.open) hint = with_hubs(problem, std::move(hint), design);
  if (problem.chooses_gates() && sketch.open_gates.empty()) {
    const std::vector<int> open = sites_in_use(sites_at(problem, hint), sketch.shares);
    const Order order = make_order(problem, open, sketch.shares);
    if (order.cost == kInfinity) return nullptr;
    const SupplyPlan supply = supply_with_best_gates(problem, order, {}, with_hubs(problem, zero_prices(problem), open),
                                                     problem.optional_gates(), effort);
    return supply.feasible ? complete_solution(problem, sketch.shares, supply.prices, effort, design) : nullptr;
  }
  return complete_solution(problem, sketch.shares, with_gates(problem, std::move(hint), sketch.open_gates), effort,
                           design);
}

}  // namespace echelon
