// A user's plan says who serves whom, and may break any limit. Its needs are taken as they stand, and the supply LP
// finds their flows. What the plan leaves unsaid is chosen on the way: the sizes, the plants, and the hubs that it
// needs.

#include "core/flow/given_plan.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/flow/gate_choice.hpp"
#include "core/flow/lane_search.hpp"
#include "core/flow/tied_supply.hpp"
#include "core/problem/translate_charges.hpp"
#include "core/supply/tangents.hpp"
#include "echelon/solve.hpp"
#include "model/changes.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

/// For each part of the search among charges, as a multiple of the work of the first LP, and at most.
constexpr Work kLaneWorkPerLp = 200;
constexpr Work kMostLaneWork = 200'000'000;

/// The needs are the plan's own, even where it sources apart what the network does not.
Order order_of(const Problem& problem, const Plan& plan, const std::vector<int>& site_of_dc,
               const std::vector<int>& open) {
  if (!problem.has_upstream()) return {};
  Order order = make_order(problem, open, {});
  std::vector<double> usage(problem.lane_rows);
  for (const Assignment& row : plan.assignments) {
    const int site = site_of(problem, site_of_dc, row);
    if (site == kNone) continue;
    for (const int unit : units_of(problem, row)) {
      double load = 0;
      for (const Amount& want : problem.demand[unit]) {
        if (row.product != kAnyItem && row.product != want.item) continue;
        order.needs[site][want.item] += row.share * want.quantity;
        load += want.quantity * problem.weight[want.item];
      }
      const double whole = problem.distribution.load[unit];
      for (const Term& term : problem.terms(site, unit))
        usage[term.row] += row.share * term.amount * (whole > 0 ? load / whole : 1);
    }
  }
  for (int row = 0; row < count(usage); ++row) {
    if (problem.rows[row].on_arcs) order.terms.push_back({row, usage[row]});
  }
  return order;
}

/// The better of two searches: from the holds that the plan came with, if any, and afresh. If neither keeps the
/// minimums, the flows stay as they are, for the verifier to tell.
SupplyPlan with_best_lanes(const Problem& problem, const Order& order, const SupplyPlan& sloped,
                           const std::vector<int>& given_holds, Effort& effort) {
  SupplyPlan best = sloped;
  best.cost = kInfinity;
  const auto offer = [&](const Prices& prices) {
    SupplyPlan found = solve_supply(problem, {&order, 1}, prices, effort.deadline);
    if (found.feasible && cheaper(found.cost, best.cost)) best = std::move(found);
  };
  const auto search_from = [&](const Prices& start) {
    Random random(1);
    LaneSearch search(problem, order, start, effort);
    const Work budget = std::min(kMostLaneWork, kLaneWorkPerLp * sloped.work);
    search.descend(budget);
    search.roam(budget, TabuSizes{}.arcs, random);
    search.count_trucks(budget);
    offer(search.prices());
  };
  if (!given_holds.empty()) {
    Prices given = sloped.prices;
    given.held = given_holds;
    offer(given);
    search_from(given);
  }
  search_from(sloped.prices);
  return best;
}

class PlanSupplier {
 public:
  PlanSupplier(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline)
      : network_(network),
        problem_(problem),
        plan_(plan),
        given_holds_(holds_of(network, problem, plan)),
        given_transfers_(std::exchange(plan.transfer_flows, {})),
        effort_{deadline} {}

  bool run() {
    const std::vector<int> given_sizes = chosen_sizes(network_, plan_);
    // A hub's size can be fitted only once its transfers are known, so they are first found at its largest.
    std::vector<int> site_of_dc = sites_of_dcs(network_, problem_, plan_);
    bool sizes_wait = false;
    for (const int dc : plan_.open_dcs) {
      if (!problem_.upstream.is_hub(site_of_dc[dc]) || given_sizes[dc] != kAbsent || network_.dcs[dc].sizes.empty())
        continue;
      site_of_dc[dc] = largest_size(dc);
      sizes_wait = true;
    }
    SupplyPlan supply = supply_at(site_of_dc);
    if (sizes_wait && supply.solved) {
      set_flows(problem_, supply.flows, plan_);
      supply = supply_at(site_of_dc = sites_of_dcs(network_, problem_, plan_));
    }
    if (supply.feasible && problem_.has_charges())
      supply = with_best_lanes(problem_, order_at(site_of_dc, open_sites(site_of_dc)), supply, given_holds_, effort_);
    if (supply.feasible && !problem_.stock.empty()) supply = at_own_loads(site_of_dc, supply);
    set_flows(problem_, supply.flows, plan_);
    for (const int hub : problem_.upstream.hubs) {
      if (!supply.solved) break;
      const int dc = problem_.legend.sites[hub].dc;
      const bool sends = std::ranges::count(plan_.transfer_flows, dc, &Flow::origin) > 0;
      if (supply.prices.shut[hub] || !sends || std::ranges::count(plan_.open_dcs, dc) > 0) continue;
      plan_.open_dcs.insert(std::ranges::upper_bound(plan_.open_dcs, dc), dc);
      site_of_dc[dc] = hub;
    }
    plan_.dc_sizes.clear();
    for (int at = 0; at < count(plan_.open_dcs) && has_sizes(network_); ++at)
      plan_.dc_sizes.push_back(problem_.legend.sites[site_of_dc[plan_.open_dcs[at]]].size);
    sort_rows(plan_);
    return supply.solved;
  }

 private:
  /// The site of a hub that has most room.
  [[nodiscard]] int largest_size(int dc) const {
    return std::ranges::max(problem_.places[dc], {}, [&](int site) { return problem_.gate_capacity(site); });
  }

  [[nodiscard]] Order order_at(const std::vector<int>& site_of_dc, const std::vector<int>& open) const {
    return order_of(problem_, plan_, site_of_dc, open);
  }

  [[nodiscard]] std::vector<int> named_gates() const {
    std::vector<int> named = plan_.open_plants;
    for (const Assignment& row : plan_.assignments) {
      if (row.dc == kAbsent) named.push_back(row.plant);
    }
    for (int& plant : named) plant = gate_of_plant(problem_, plant);
    return named;
  }

  [[nodiscard]] bool names_hubs() const {
    const std::vector<int> served = customers_served(network_, plan_);
    return std::ranges::any_of(plan_.open_dcs,
                               [&](int dc) { return served[dc] == 0 && network_.dcs[dc].status != DcStatus::kOpen; });
  }

  [[nodiscard]] std::vector<int> open_sites(const std::vector<int>& site_of_dc) const {
    std::vector<int> open;
    open.reserve(plan_.open_dcs.size());
    for (const int dc : plan_.open_dcs) open.push_back(site_of_dc[dc]);
    return open;
  }

  /// The same supply, with the hubs' stock at their own loads. Moving the tangents finds only a local optimum, so they
  /// also start from the transfers that the plan came with.
  [[nodiscard]] SupplyPlan at_own_loads(const std::vector<int>& site_of_dc, const SupplyPlan& supply) const {
    if (!problem_.has_hubs()) return supply;
    const std::vector<int> open = open_sites(site_of_dc);
    const Order order = order_at(site_of_dc, open);
    std::vector<double> delivered(order.needs.rows());
    for (int site = 0; site < count(delivered); ++site) {
      for (int product = 0; product < problem_.products(); ++product)
        delivered[site] += order.needs[site][product] * problem_.weight[product];
    }
    SupplyPlan best = supply_with_stock(problem_, order, open, delivered, supply.prices, effort_.deadline);
    if (!best.feasible) return supply;
    if (given_transfers_.empty()) return best;

    std::vector<double> given_loads = delivered;
    add_transfers(problem_, site_of_dc, given_transfers_, given_loads);
    Prices prices = supply.prices;
    prices.stock = slopes_keeping_hubs(problem_, open, given_loads);
    SupplyPlan from_given = supply_with_stock(problem_, order, open, delivered, prices, effort_.deadline);
    return from_given.feasible && cheaper(from_given.cost, best.cost) ? from_given : best;
  }

  SupplyPlan supply_at(const std::vector<int>& site_of_dc) {
    const std::vector<int> open = open_sites(site_of_dc);
    const Order order = order_at(site_of_dc, open);
    Prices start = with_hubs(problem_, zero_prices(problem_), open);
    start.stock = tangent_slopes(problem_, open, {});
    if (names_plants(plan_)) start = with_gates(problem_, std::move(start), named_gates());
    std::vector<int> movable = names_plants(plan_) ? std::vector<int>{} : problem_.optional_gates();
    SupplyPlan supply = supply_with_best_gates(problem_, order, open, start, movable, effort_);
    if (supply.feasible || !problem_.has_hubs() || names_hubs()) return supply;
    // Every further hub opens, at its largest size, and then those close that do not pay.
    for (const int hub : problem_.upstream.hubs) {
      const int dc = problem_.legend.sites[hub].dc;
      if (problem_.facilities.status[hub] != DcStatus::kOptional || std::ranges::count(plan_.open_dcs, dc) > 0)
        continue;
      movable.push_back(hub);
      start.shut[hub] = hub != largest_size(dc);
    }
    SupplyPlan with_more = supply_with_best_gates(problem_, order, open, start, movable, effort_);
    return with_more.feasible || !supply.solved || !can_be_supplied(problem_, supply.prices, order) ? with_more
                                                                                                    : supply;
  }

  const Network& network_;
  const Problem& problem_;
  Plan& plan_;
  std::vector<int> given_holds_;
  std::vector<Flow> given_transfers_;
  Effort effort_;
};

}  // namespace

bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline) {
  return PlanSupplier(network, problem, plan, deadline).run();
}

void add_cheapest_storage(Horizon horizon, const Plan& given, Plan& plan, const Deadline& deadline) {
  Effort effort{deadline};
  // A plan may have other sites in one period than in another, even where it must not.
  horizon.stage_of = indices(horizon.periods());
  Outline outline;
  std::vector<Order> orders;
  for (int period = 0; period < horizon.periods(); ++period) {
    const Network& network = *horizon.networks[period];
    const Problem& problem = horizon.problems[period];
    const Plan& own = plan.periods[period];
    const std::vector<int> site_of_dc = sites_of_dcs(network, problem, own);
    const std::vector<int> served = customers_served(network, own);
    const std::vector<int> states = site_states(network, own);
    std::vector<int>& open = outline.schedule.emplace_back(indices(horizon.facilities()));
    std::erase_if(open, [&](int facility) {
      const int asset = horizon.asset_of[facility];
      if (asset == kNone) return false;
      if (problem.is_gate(facility))
        return states[asset] == kShut && problem.facilities.status[facility] != DcStatus::kOpen;
      return site_of_dc[asset] != facility || (states[asset] == kShut && served[asset] == 0);
    });
    const std::vector<int> sites = sites_among(problem, open);
    orders.push_back(order_of(problem, own, site_of_dc, sites));
    Prices& hint = outline.hints.emplace_back(zero_prices(problem));
    hint.held = holds_of(network, problem, plan_in(given, period));
    std::vector<double> loads(problem.distribution.sites());
    add_transfers(problem, site_of_dc, own.transfer_flows, loads);
    hint.stock = tangent_slopes(problem, sites, loads);
  }
  const TiedSupply all(horizon, outline, orders, effort);
  const Problem& problem = all.joined().problem();
  const Prices hint = all.hint();
  SupplyPlan supply = solve_supply(problem, {&all.order(), 1}, at_slopes(hint), deadline);
  if (supply.feasible && problem.has_charges())
    supply = with_best_lanes(problem, all.order(), supply, hint.held, effort);
  if (!supply.solved) return;
  const std::vector<Joined::Flows> flows = all.joined().parted(supply.flows);
  for (int period = 0; period < horizon.periods(); ++period) {
    Plan& own = plan.periods[period];
    set_flows(horizon.problems[period], flows[period].flows, own);
    set_kept(horizon.problems[period], flows[period].kept, own);

    // One that only keeps goods is open too.
    own.open_plants = outline.schedule[period];
    std::erase_if(own.open_plants, [&](int facility) { return !horizon.problems[period].is_gate(facility); });
    for (int& plant : own.open_plants) plant -= gate_of_plant(horizon.problems[period], 0);
    std::erase_if(own.open_plants, [&](int plant) { return std::ranges::count(own.closed_plants, plant) > 0; });
    sort_rows(own);
  }
  carry_round(plan);
}

}  // namespace echelon
