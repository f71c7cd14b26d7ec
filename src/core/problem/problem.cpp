#include "core/problem/problem.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/problem/lanes.hpp"

namespace echelon {
namespace {

/// How far a bound may be above a multiple of the cost step and still stand for it.
double step_slack(const Problem& problem, double cost) {
  constexpr double kShareOfStep = 1e-6;
  return kShareOfStep * problem.cost_step + tolerance::kRounding * std::abs(cost);
}

}  // namespace

bool Distribution::could_serve(const std::vector<int>& open) const {
  double most = 0;
  double least = 0;
  for (const int site : open) {
    most += capacity[site];
    least += min_load[site];
  }
  return most >= load_to_cover() && least <= load_to_share() && (!open.empty() || load.empty()) && quotas.allows(open);
}

bool Distribution::is_uncapacitated() const {
  return std::ranges::all_of(indices(sites()), [&](int site) {
    return status[site] == DcStatus::kClosed || !quotas.counts(site) ||
           (capacity[site] >= load_to_cover() && min_load[site] == 0);
  });
}

double Problem::unlisted_cost(int site, int unit) const { return lanes->cost(*this, site, unit); }

std::span<const Term> Problem::unlisted_terms(int site, int unit) const {
  thread_local std::vector<Term> found;
  lanes->find_terms(*this, site, unit, found);
  return found;
}

std::vector<int> Problem::gates() const {
  std::vector<int> all;
  for (int gate = distribution.sites(); gate < facilities.size(); ++gate) all.push_back(gate);
  return all;
}

std::vector<int> Problem::optional_gates() const {
  std::vector<int> optional = gates();
  std::erase_if(optional, [&](int gate) { return facilities.status[gate] != DcStatus::kOptional; });
  return optional;
}

std::vector<int> Problem::gates_and_hubs() const {
  std::vector<int> all = upstream.hubs;
  std::ranges::copy(gates(), std::back_inserter(all));
  return all;
}

std::vector<int> Problem::optional_gates_and_hubs() const {
  std::vector<int> optional = gates_and_hubs();
  std::erase_if(optional, [&](int facility) { return facilities.status[facility] != DcStatus::kOptional; });
  return optional;
}

bool Problem::has_opening_terms() const {
  return std::ranges::any_of(facilities.terms, [](const std::vector<Term>& own) { return !own.empty(); });
}

double Problem::most_load(int site) const {
  const double passing = upstream.is_hub(site) ? std::min(gate_capacity(site), movable_load(*this)) : 0;
  return std::max(distribution.capacity[site], passing);
}

double use_to_cover(const Problem& problem) {
  const int unmet = problem.upstream.unsupplied_site;
  double use = 0;
  if (problem.gates().empty() || problem.has_stores()) return 0;
  for (int unit = 0; unit < problem.distribution.units(); ++unit) {
    if (unmet != kNone && problem.lane_cost(unmet, unit) < kInfinity) continue;
    for (const Amount& want : problem.demand[unit]) use += want.quantity * problem.upstream.capacity_use[want.item];
  }
  return use * (1 - tolerance::kRounding);
}

std::vector<double> most_brought(const Problem& problem, double slack) {
  const Upstream& upstream = problem.upstream;
  std::vector<double> most(upstream.nodes(), kInfinity);
  for (int node = 0; node < upstream.nodes(); ++node) {
    if (upstream.is_on_circle(node)) continue;
    most[node] = 0;
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      double room = upstream.arcs[arc].from == kNone ? kInfinity : most[upstream.arcs[arc].from];
      for (const Term& term : upstream.terms_of(arc)) {
        const LimitRow& row = problem.rows[term.row];
        if (!row.is_signed && term.amount > 0) room = std::min(room, (row.most + slack * row.scale) / term.amount);
      }
      most[node] += room;
    }
  }
  return most;
}

std::vector<double> total_demand(const Problem& problem) {
  std::vector<double> total(problem.products());
  for (const auto& wanted : problem.demand) {
    for (const Amount& want : wanted) total[want.item] += want.quantity;
  }
  return total;
}

std::vector<double> movable_demand(const Problem& problem) {
  std::vector<double> total = total_demand(problem);
  for (int product = 0; product < count(problem.upstream.most_kept); ++product)
    total[product] += problem.upstream.most_kept[product];
  return total;
}

double movable_load(const Problem& problem) {
  double load = problem.distribution.load_to_share();
  for (int product = 0; product < count(problem.upstream.most_kept); ++product)
    load += problem.upstream.most_kept[product] * problem.weight[product];
  return load;
}

double pruning_level(const Problem& problem, double cost) {
  if (cost == kInfinity) return cost;
  const double level = cost - tolerance::kProof * std::abs(cost);
  if (problem.cost_step == 0) return level;
  // The optimum is a multiple of the step, but the plan in hand need not be: it may split a unit for no gain.
  const double slack = step_slack(problem, cost);
  const double next_below = problem.cost_step * (std::ceil((cost - slack) / problem.cost_step) - 1);
  return std::min(level, next_below + slack);
}

double rounded_up(const Problem& problem, double bound) {
  if (problem.cost_step == 0 || !std::isfinite(bound)) return bound;
  return std::max(bound, problem.cost_step * std::ceil((bound - step_slack(problem, bound)) / problem.cost_step));
}

}  // namespace echelon
