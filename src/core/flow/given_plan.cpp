// A user's plan says who serves whom, and may break any limit. Its needs are taken as they stand, and the supply LP
// finds their flows. What the plan leaves unsaid is chosen on the way: the sizes, the plants, and the hubs that it
// needs.

#include "core/flow/given_plan.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/flow/gate_choice.hpp"
#include "core/flow/lane_search.hpp"
#include "core/problem/translate_charges.hpp"
#include "core/supply/tangents.hpp"
#include "echelon/solve.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// For each part of the search among charges, as a multiple of the work of the first LP, and at most.
constexpr Work kLaneWorkPerLp = 200;
constexpr Work kMostLaneWork = 200'000'000;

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
    if (supply.feasible && problem_.has_charges()) supply = with_charges(site_of_dc, supply);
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

  /// The needs are the plan's own, even where it sources apart what the network does not.
  [[nodiscard]] Order order_at(const std::vector<int>& site_of_dc, const std::vector<int>& open) const {
    if (!problem_.has_upstream()) return {};
    Order order = make_order(problem_, open, {});
    std::vector<double> usage(problem_.lane_rows);
    for (const Assignment& row : plan_.assignments) {
      const int site = site_of(problem_, site_of_dc, row);
      if (site == kNone) continue;
      for (const int unit : units_of(problem_, row)) {
        double load = 0;
        for (const Amount& want : problem_.demand[unit]) {
          if (row.product != kAnyItem && row.product != want.item) continue;
          order.needs[site][want.item] += row.share * want.quantity;
          load += want.quantity * problem_.weight[want.item];
        }
        const double whole = problem_.distribution.load[unit];
        for (const Term& term : problem_.terms(site, unit))
          usage[term.row] += row.share * term.amount * (whole > 0 ? load / whole : 1);
      }
    }
    for (int row = 0; row < count(usage); ++row) {
      if (problem_.rows[row].on_arcs) order.terms.push_back({row, usage[row]});
    }
    return order;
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

  /// The better of two searches: from the flows that the plan came with, and afresh. If neither keeps the minimums, the
  /// flows stay as they are, for the verifier to tell.
  SupplyPlan with_charges(const std::vector<int>& site_of_dc, const SupplyPlan& sloped) {
    const Order order = order_at(site_of_dc, open_sites(site_of_dc));
    SupplyPlan best = sloped;
    best.cost = kInfinity;
    const auto offer = [&](const Prices& prices) {
      SupplyPlan found = solve_supply(problem_, {&order, 1}, prices, effort_.deadline);
      if (found.feasible && cheaper(found.cost, best.cost)) best = std::move(found);
    };
    const auto search_from = [&](const Prices& start) {
      Random random(1);
      LaneSearch search(problem_, order, start, effort_);
      const Work budget = std::min(kMostLaneWork, kLaneWorkPerLp * sloped.work);
      search.descend(budget);
      search.roam(budget, TabuSizes{}.arcs, random);
      search.count_trucks(budget);
      offer(search.prices());
    };
    if (!given_holds_.empty()) {
      Prices given = sloped.prices;
      given.held = given_holds_;
      offer(given);
      search_from(given);
    }
    search_from(sloped.prices);
    return best;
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

}  // namespace echelon
