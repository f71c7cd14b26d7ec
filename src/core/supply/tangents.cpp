#include "core/supply/tangents.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace echelon {
namespace {

/// A site with less than this share of the usual load counts as having none, or its slope would keep it empty.
constexpr double kLeastOwnLoad = 0.02;
/// More move the hubs' tangents nearer to their loads, at an LP each.
constexpr int kMostTangentRounds = 6;

}  // namespace

std::vector<double> tangent_loads(const Problem& problem, const std::vector<int>& sites,
                                  const std::vector<double>& loads) {
  // Those that only pass goods on share the load among themselves, and so do the others.
  int passing = 0;
  int serving = 0;
  const auto open_like = [&](int site) -> int& { return problem.distribution.capacity[site] == 0 ? passing : serving; };
  for (const int site : sites) {
    if (problem.distribution.quotas.counts(site)) ++open_like(site);
  }
  std::vector<double> touching(problem.stock.size());
  for (int site = 0; site < count(touching); ++site) {
    const double usual =
        std::min(problem.most_load(site), problem.distribution.total_load / std::max(1, open_like(site)));
    const bool has_load = !loads.empty() && loads[site] > kLeastOwnLoad * usual;
    touching[site] = has_load ? loads[site] : usual;
  }
  return touching;
}

std::vector<double> tangent_slopes(const Problem& problem, const std::vector<int>& sites,
                                   const std::vector<double>& loads) {
  std::vector<double> slopes = tangent_loads(problem, sites, loads);
  for (int site = 0; site < count(slopes); ++site)
    slopes[site] = slopes[site] > 0 ? problem.stock[site].slope(slopes[site]) : 0;
  return slopes;
}

std::vector<double> slopes_keeping_hubs(const Problem& problem, const std::vector<int>& sites,
                                        const std::vector<double>& loads) {
  std::vector<double> slopes = tangent_slopes(problem, sites, loads);
  const double least = std::max(kTiny, tolerance::kLimit * problem.distribution.total_load);
  for (const int hub : problem.upstream.hubs) slopes[hub] = problem.stock[hub].slope(std::max(least, loads[hub]));
  return slopes;
}

double stock_beyond_tangents(const Problem& problem, const Prices& prices, const std::vector<double>& loads) {
  double beyond = stock_cost(problem, loads);
  for (int site = 0; site < count(problem.stock); ++site) beyond -= prices.stock_at(site) * loads[site];
  return beyond;
}

std::vector<double> chord_slopes(const Problem& problem) {
  std::vector<double> slopes(problem.stock.size());
  for (int site = 0; site < count(slopes); ++site) {
    if (const double most = problem.most_load(site); most > 0) slopes[site] = problem.stock[site].at(most) / most;
  }
  return slopes;
}

SupplyPlan supply_with_stock(const Problem& problem, const Order& order, const std::vector<int>& sites,
                             const std::vector<double>& delivered, const Prices& hint, const Deadline& deadline) {
  std::vector<double> loads;
  const auto supply_at = [&](const Prices& prices) {
    SupplyPlan plan = solve_supply(problem, {&order, 1}, prices, deadline);
    loads = site_loads(problem, {}, plan.flows);
    for (int site = 0; site < count(loads); ++site) loads[site] += delivered[site];
    plan.cost += stock_cost(problem, loads);
    return plan;
  };
  SupplyPlan best = supply_at(hint);
  for (int round = 0; round < kMostTangentRounds && best.feasible && problem.has_hubs(); ++round) {
    Prices prices = best.prices;
    prices.stock = tangent_slopes(problem, sites, loads);
    if (prices.stock == best.prices.stock) break;
    SupplyPlan next = supply_at(prices);
    next.work = best.work += next.work;
    if (!next.feasible || !cheaper(next.cost, best.cost)) break;
    best = std::move(next);
  }
  return best;
}

}  // namespace echelon
