// Puts the needs of settled deliveries into a `FlowLp`. Its rows may be overrun at a penalty, so where the supply falls
// short there is still an answer, which says what is scarce.

#include "core/supply/supply_lp.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/supply/flow_lp.hpp"

namespace echelon {
namespace {

/// With fewer, a first LP on a sample costs more time than its prices save.
constexpr int kNeedsWorthSampling = 1500;

/// `quantity(site, product)` at each site's nodes, where it is not 0.
template <class Quantity>
std::vector<Amount> at_nodes(const Problem& problem, const Quantity& quantity) {
  std::vector<Amount> amounts;
  for (int site = 0; site < problem.distribution.sites(); ++site) {
    for (int product = 0; product < problem.products() && problem.upstream.supplies(site); ++product) {
      if (const double amount = quantity(site, product); amount != 0)
        amounts.push_back({problem.upstream.node_at(site, product), amount});
    }
  }
  return amounts;
}

/// The order's terms, and those of the gates and hubs that are open.
std::vector<Term> base_terms(const Problem& problem, const Order& order, const Prices& hint) {
  std::vector<Term> terms = order.terms;
  for (const int facility : problem.gates_and_hubs()) {
    for (const Term& term : problem.facilities.terms[facility]) {
      if (!hint.shut[facility] && problem.rows[term.row].on_arcs) terms.push_back(term);
    }
  }
  return terms;
}

}  // namespace

Draw draw_of(const Problem& problem, const Order& order, const Prices& hint) {
  return {order.cost, at_nodes(problem, [&](int site, int product) { return order.needs[site][product]; }),
          base_terms(problem, order, hint)};
}

namespace {

/// The first order is the base, and each other one a choice.
class SupplyLp {
 public:
  SupplyLp(const Problem& problem, std::span<const Order> orders, const Prices& hint, const Deadline& deadline)
      : problem_(problem),
        orders_(orders),
        hint_(hint),
        lp_(problem, hint, draw_of(problem, orders[0], hint),
            at_nodes(problem, [&](int site, int product) { return largest_need(site, product); }), {}, deadline) {
    const int exclusion = lp_.add_exclusion({});
    for (const Order& order : orders.subspan(1)) {
      const auto more = [&](int site, int product) {
        return order.needs[site][product] - orders[0].needs[site][product];
      };
      Draw change{order.cost - orders[0].cost, at_nodes(problem, more), order.terms};
      for (const Term& term : orders[0].terms) change.terms.push_back({term.row, -term.amount});
      choices_.push_back(lp_.add_choice(change, exclusion));
    }
  }

  SupplyPlan solve() {
    if (!lp_.optimise()) return {};
    SupplyPlan penalised = read_plan();
    if (penalised.feasible) return penalised;
    // The penalty may just be too low. Minimise the overrun alone, and if none is left, forbid it.
    lp_.weigh_costs(0);
    if (!lp_.optimise()) return {};
    penalised.work = lp_.work();
    penalised.overruns = lp_.overrun_rows();
    penalised.scarcity = lp_.prices();
    if (lp_.overruns()) return penalised;
    lp_.forbid_overruns();
    lp_.weigh_costs(1);
    return lp_.optimise() ? read_plan() : SupplyPlan{};
  }

 private:
  [[nodiscard]] double largest_need(int site, int product) const {
    double largest = 0;
    for (const Order& order : orders_) largest = std::max(largest, order.needs[site][product]);
    return largest;
  }

  SupplyPlan read_plan() {
    SupplyPlan plan{.solved = true, .feasible = !lp_.overruns(), .cost = 0, .prices = lp_.prices(), .weights = {1}};
    for (int row = 0; row < problem_.lane_rows; ++row) {
      if (!problem_.rows[row].on_arcs) plan.prices.row[row] = hint_.row[row];
    }
    for (const int choice : choices_) plan.weights.push_back(std::max(0.0, lp_.share(choice)));
    plan.weights[0] -= sum(std::span(plan.weights).subspan(1));
    for (int at = 0; at < count(orders_); ++at) plan.cost += plan.weights[at] * orders_[at].cost;
    plan.flows = lp_.flows(at_nodes(problem_, [&](int site, int product) {
      double need = 0;
      for (int at = 0; at < count(orders_); ++at) need += plan.weights[at] * orders_[at].needs[site][product];
      return need;
    }));
    for (const ArcFlow& flow : plan.flows) plan.cost += flow.quantity * problem_.upstream.arcs[flow.arc].cost;
    if (!hint_.held.empty()) plan.cost += charge_excess(problem_.upstream, plan.flows);
    plan.feasible = plan.feasible && (hint_.held.empty() || plan.cost < kInfinity);
    for (const int gate : problem_.gates_and_hubs())
      plan.cost += hint_.shut[gate] ? 0 : problem_.facilities.fixed_cost[gate];
    plan.work = lp_.work() + work_of::looping(Work{count(orders_[0].needs.values())} * count(orders_));
    return plan;
  }

  const Problem& problem_;
  std::span<const Order> orders_;
  const Prices& hint_;
  FlowLp lp_;
  std::vector<int> choices_;
};

/// Every eighth need, scaled so that each product's total stays. Empty if the order is small.
Matrix sample_of(const Matrix& needs) {
  constexpr int kStride = 8;
  if (std::ranges::count_if(needs.values(), [](double need) { return need > 0; }) < kNeedsWorthSampling) return {};
  Matrix sample(needs.rows(), needs.columns());
  for (int product = 0; product < needs.columns(); ++product) {
    std::vector<int> sites = indices(needs.rows());
    std::erase_if(sites, [&](int site) { return needs[site][product] == 0; });
    double all = 0;
    double kept = 0;
    for (int at = 0; at < count(sites); ++at) {
      all += needs[sites[at]][product];
      if (at % kStride == product % std::min(kStride, count(sites)))
        kept += sample[sites[at]][product] = needs[sites[at]][product];
    }
    for (const int site : sites) sample[site][product] *= all / kept;
  }
  return sample;
}

}  // namespace

Order make_order(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares) {
  Order order;
  std::vector<int> paid = open;
  std::erase_if(paid, [&](int site) { return problem.upstream.is_hub(site); });
  for (const int site : paid) order.cost += problem.distribution.fixed_cost[site];
  for (const Share& row : shares) order.cost += row.share * problem.lane_cost(row.site, row.unit);
  if (!problem.has_upstream()) return order;
  const bool lanes_share_rows =
      std::ranges::any_of(std::span(problem.rows).first(problem.lane_rows), &LimitRow::on_arcs);
  const std::vector<double> usage = row_usage(problem, paid, lanes_share_rows ? shares : std::vector<Share>{});
  for (int row = 0; row < count(usage); ++row) {
    if (problem.rows[row].on_arcs && usage[row] != 0) order.terms.push_back({row, usage[row]});
  }
  order.needs.reset(problem.distribution.sites(), problem.products());
  for (const Share& row : shares) {
    if (row.site == problem.upstream.unsupplied_site) continue;
    for (const Amount& want : problem.demand[row.unit]) order.needs[row.site][want.item] += row.share * want.quantity;
  }
  return order;
}

SupplyPlan solve_supply(const Problem& problem, std::span<const Order> orders, const Prices& hint,
                        const Deadline& deadline) {
  if (!problem.has_upstream()) {
    const auto best = std::ranges::min_element(orders, {}, &Order::cost);
    SupplyPlan plan{.solved = true,
                    .feasible = true,
                    .cost = best->cost,
                    .prices = hint,
                    .weights = std::vector<double>(orders.size())};
    plan.weights[best - orders.begin()] = 1;
    return plan;
  }
  // From no prices at all, a large LP would need thousands of diversions. A sample finds nearly the right prices fast.
  const bool unpriced = hint.held.empty() && sum(std::span(hint.row).subspan(problem.lane_rows)) == 0;
  const Order sample{unpriced ? sample_of(orders[0].needs) : Matrix{}, orders[0].cost, orders[0].terms};
  const SupplyPlan rough =
      sample.needs.rows() > 0 ? SupplyLp(problem, {&sample, 1}, hint, deadline).solve() : SupplyPlan{};
  SupplyPlan plan = SupplyLp(problem, orders, rough.feasible ? rough.prices : hint, deadline).solve();
  plan.work += rough.work;
  return plan;
}

}  // namespace echelon
