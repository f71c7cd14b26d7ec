#include "engine/bound/root.hpp"

#include <algorithm>
#include <cmath>

namespace echelon {
namespace {

constexpr int kLastStageIterations = 1200;
constexpr int kStageIterations = 200;
constexpr double kWorthwhileRepricing = 2e-5;  // A gain in the bound, as a fraction.
constexpr int kMostPriceStages = 12;

/// Makes each customer's shares add up to 1. One that was never chosen goes to its cheapest DC.
std::vector<Assignment> whole_demand(const PricedCosts& costs, std::vector<Assignment> shares) {
  const Distribution& sites = costs.sites();
  std::vector<double> served(sites.customers());
  for (const Assignment& row : shares) served[row.customer] += row.share;
  std::erase_if(shares, [](const Assignment& row) { return row.share <= 0; });
  for (Assignment& row : shares) row.share /= served[row.customer];
  for (int customer = 0; customer < sites.customers(); ++customer) {
    if (served[customer] > 0) continue;
    shares.push_back(
        {customer, std::ranges::min(indices(sites.dcs()), {}, [&](int dc) { return costs[dc][customer]; }), 1});
  }
  return shares;
}

}  // namespace

Guide plain_guide(std::shared_ptr<const PricedCosts> costs) {
  const Distribution& sites = costs->sites();
  const double capacity = sum(sites.capacity);
  const double ceiling = cost_ceiling(*costs, sites.status);
  return {std::move(costs),
          sites.fixed_cost,
          std::vector<double>(sites.dcs()),
          {},
          capacity > 0 ? sum(sites.fixed_cost) / capacity : 0,
          ceiling};
}

RootBound::RootBound(std::shared_ptr<const PricedCosts> costs)
    : costs_(std::move(costs)), guide_(plain_guide(costs_)), prices_settled_(!costs_->problem().has_plants()) {
  node_.restriction.status = costs_->sites().status;
}

void RootBound::advance(double known_cost, Effort& effort) {
  if (stage_ == 0) customer_value_ = first_customer_values(*costs_);
  const double ceiling = cost_ceiling(*costs_, node_.restriction.status);
  const double cutoff = std::min(ceiling, pruning_level(costs_->problem(), known_cost));
  const bool last = prices_settled_ && stage_ > 0;
  const AscentPlan plan{.iterations = last ? kLastStageIterations : kStageIterations,
                        .step = stage_ == 0 ? 0.2 : 0.1,
                        .patience = last ? 30 : 6,
                        .cutoff = cutoff,
                        .target = known_cost,
                        .average_shares = !prices_settled_};
  ++stage_;
  Relaxation relaxation(*costs_);
  Ascent ascent;
  if (relaxation.restrict_to(node_.restriction) && ceiling > -kInfinity) {
    ascent = ascend(relaxation, customer_value_, plan, effort);
  } else {
    ascent.bound = kInfinity;
  }
  if (ascent.bound >= ceiling) {
    node_.bound = kInfinity;
    finished_ = true;
    return;
  }
  customer_value_ = ascent.customer_value;
  if (ascent.bound > node_.bound || !node_.customer_value) {
    keep(ascent, relaxation);
    guide_.cost_ceiling = ceiling;
  }
  finished_ = last || node_.bound >= cutoff || effort.deadline.passed();
  if (finished_ || prices_settled_) return;
  prices_settled_ = stage_ > kMostPriceStages || !reprice(ascent, effort);
  if (!prices_settled_) return;
  costs_ = guide_.costs;
  customer_value_ = *node_.customer_value;
  orders_.clear();
}

void RootBound::keep(const Ascent& ascent, Relaxation& relaxation) {
  node_.bound = ascent.bound;
  node_.customer_value = std::make_shared<const std::vector<double>>(ascent.customer_value);
  relaxation.evaluate(ascent.customer_value, true);
  guide_ = {costs_, costs_->sites().fixed_cost, ascent.openness, ascent.customer_value, relaxation.capacity_price()};
  for (int dc = 0; dc < count(guide_.net_cost); ++dc) {
    if (relaxation.net_cost(dc) < kInfinity) guide_.net_cost[dc] = relaxation.net_cost(dc);
  }
}

/// False if new prices would gain too little.
bool RootBound::reprice(const Ascent& ascent, Effort& effort) {
  const Problem& problem = costs_->problem();
  const std::vector<Assignment> shares = whole_demand(*costs_, ascent.shares);
  // The order's cost is set so that, at the present prices, the order is worth exactly the bound.
  Order& order = orders_.emplace_back(make_order(problem, {}, shares));
  order.cost += ascent.bound - costs_->offset();
  for (const Assignment& row : shares) order.cost -= row.share * (*costs_)[row.dc][row.customer];
  if (!std::isfinite(order.cost)) return false;
  const SupplyPlan mix = solve_supply(problem.upstream, orders_, guide_.costs->prices(), effort.deadline);
  effort.work += mix.work + Work{count(shares)} * problem.upstream.products;
  if (!mix.solved || (mix.feasible && mix.cost - node_.bound < kWorthwhileRepricing * std::abs(mix.cost))) return false;
  auto repriced = std::make_shared<const PricedCosts>(problem, mix.prices);
  effort.work += repriced->work_to_build();
  for (const Assignment& row : shares) {
    customer_value_[row.customer] += row.share * ((*repriced)[row.dc][row.customer] - (*costs_)[row.dc][row.customer]);
  }
  costs_ = std::move(repriced);
  return true;
}

}  // namespace echelon
