#include "engine/bound/root.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

constexpr int kLastStageIterations = 1200;
constexpr int kStageIterations = 200;
constexpr double kWorthwhileRepricing = 2e-5;  // A gain in the bound, as a fraction.
constexpr int kMostPriceStages = 12;
constexpr int kStagesPerLevel = 4;
constexpr double kFirstLevelPrice = 0.1;  // As a fraction of the mean cost of a unit of load.
constexpr double kLevelPriceStep = 1.6;

/// Makes each unit's shares add up to 1. One that was never chosen goes to its cheapest site.
std::vector<Share> whole_demand(const PricedCosts& costs, std::vector<Share> shares) {
  const Distribution& distribution = costs.distribution();
  std::vector<double> served(distribution.units());
  for (const Share& row : shares) served[row.unit] += row.share;
  std::erase_if(shares, [](const Share& row) { return row.share <= 0; });
  for (Share& row : shares) row.share /= served[row.unit];
  const LaneFinder finder(costs);
  std::vector<NearSite> nearest;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    if (served[unit] > 0) continue;
    finder.cheapest(unit, 1, nearest);
    shares.push_back({unit, nearest.empty() ? 0 : nearest.front().site, 1});
  }
  return shares;
}

}  // namespace

Guide plain_guide(std::shared_ptr<const PricedCosts> costs) {
  const Distribution& distribution = costs->distribution();
  const double capacity = sum(distribution.capacity);

  return {.costs = std::move(costs),
          .net_cost = distribution.fixed_cost,
          .openness = std::vector<double>(distribution.sites()),
          .unit_value = {},
          .capacity_price = capacity > 0 ? sum(distribution.fixed_cost) / capacity : 0};
}

Root::Root(std::shared_ptr<const PricedCosts> costs) : costs_(std::move(costs)), guide_(plain_guide(costs_)) {
  node_.restriction.status = costs_->distribution().status;
}

RootBound::RootBound(std::shared_ptr<const PricedCosts> costs)
    : Root(std::move(costs)), prices_settled_(!costs_->problem().is_priced()) {}

void RootBound::advance(const SharedSolution& best, Effort& effort) {
  const double known_cost = best ? best->cost : kInfinity;
  if (stage_ == 0) unit_value_ = first_unit_values(*costs_);
  const double cutoff = pruning_level(costs_->problem(), known_cost);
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
  if (relaxation.restrict_to(node_.restriction)) {
    ascent = ascend(relaxation, unit_value_, plan, effort);
  } else {
    ascent.bound = kInfinity;
  }
  if (ascent.bound == kInfinity) {
    node_.bound = kInfinity;
    finished_ = true;
    return;
  }
  unit_value_ = ascent.unit_value;
  if (ascent.bound > node_.bound || !node_.unit_value) keep(ascent, relaxation);
  finished_ = last || node_.bound >= cutoff || effort.deadline.passed();
  if (finished_ || prices_settled_) return;
  costs_ = stage_ > kMostPriceStages + kStagesPerLevel * costs_->problem().limits.levels
               ? nullptr
               : repricer_.next(*costs_, ascent, guide_.costs->prices(), node_.bound, unit_value_, effort);
  if (costs_) return;
  prices_settled_ = true;
  costs_ = guide_.costs;
  unit_value_ = *node_.unit_value;
  repricer_ = {};
}

void Root::keep(const Ascent& ascent, Relaxation& relaxation) {
  node_.bound = ascent.bound;
  node_.unit_value = std::make_shared<const std::vector<double>>(ascent.unit_value);
  relaxation.evaluate(ascent.unit_value, true);
  guide_ = {.costs = costs_,
            .net_cost = costs_->distribution().fixed_cost,
            .openness = ascent.openness,
            .unit_value = ascent.unit_value,
            .capacity_price = relaxation.capacity_price()};
  guide_.count_price.resize(guide_.net_cost.size());
  for (int site = 0; site < count(guide_.net_cost); ++site) {
    if (relaxation.net_cost(site) == kInfinity) continue;
    guide_.net_cost[site] = relaxation.net_cost(site);
    if (node_.restriction.status[site] == DcStatus::kOptional)
      guide_.count_price[site] = relaxation.reduced_cost(site) - guide_.reduced_cost(site);
  }
}

std::shared_ptr<const PricedCosts> Repricer::next(const PricedCosts& costs, const Ascent& ascent,
                                                  const Prices& best_prices, double best_bound,
                                                  std::vector<double>& unit_value, Effort& effort) {
  const Problem& problem = costs.problem();
  const std::vector<Share> shares = whole_demand(costs, ascent.shares);
  // The order's cost is set so that, at the present prices, the order is worth exactly the bound.
  Order& order = orders_.emplace_back(make_order(problem, {}, shares));
  order.usage = limit_usage(problem, shares);
  order.cost += ascent.bound - costs.offset();
  for (const Share& row : shares) order.cost -= row.share * costs.at(row.site, row.unit);
  if (!std::isfinite(order.cost)) return nullptr;
  const SupplyPlan mix = solve_supply(problem, orders_, best_prices, effort.deadline);
  effort.work += mix.work + Work{count(shares)} * problem.upstream.products;
  if (!mix.solved || (mix.feasible && mix.cost - best_bound < kWorthwhileRepricing * std::abs(mix.cost)))
    return nullptr;
  // Until some order keeps a service level, its price in the mix is a mere penalty, and far too high to learn from.
  Prices prices = mix.prices;
  for (int level = 0; level < problem.limits.levels; ++level) {
    const double first_step = kFirstLevelPrice * std::abs(best_bound) / problem.distribution.total_load;
    prices.limit[level] = std::clamp(prices.limit[level], best_prices.limit[level] / kLevelPriceStep,
                                     kLevelPriceStep * best_prices.limit[level] + first_step);
  }
  auto repriced = std::make_shared<const PricedCosts>(problem, prices);
  effort.work += repriced->work_to_build();
  for (const Share& row : shares)
    unit_value[row.unit] += row.share * (repriced->at(row.site, row.unit) - costs.at(row.site, row.unit));
  return repriced;
}

}  // namespace echelon
