#include "core/problem/solution.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

#include "model/random.hpp"

namespace echelon {

std::vector<Share> whole_shares(const std::vector<int>& site_of) {
  std::vector<Share> shares;
  shares.reserve(site_of.size());
  for (int unit = 0; unit < count(site_of); ++unit) shares.push_back({unit, site_of[unit], 1});
  return shares;
}

std::vector<Share> shares_of(const Solution& solution) {
  return solution.shares.empty() ? whole_shares(solution.site_of) : solution.shares;
}

std::vector<int> gates_in_use(const Problem& problem, const std::vector<ArcFlow>& flows) {
  std::vector<bool> used(problem.facilities.size());
  for (const ArcFlow& flow : flows) {
    if (const int gate = problem.upstream.details_of(flow.arc).gate; gate != kNone) used[gate] = true;
  }
  std::vector<int> gates = problem.gates();
  std::erase_if(gates, [&](int gate) { return !used[gate] && problem.facilities.status[gate] != DcStatus::kOpen; });
  return gates;
}

std::vector<int> open_facilities(const Problem& problem, std::vector<int> sites, const Prices& prices) {
  for (const int gate : problem.gates()) {
    if (!prices.shut[gate]) sites.push_back(gate);
  }
  return sites;
}

std::vector<int> sites_among(const Problem& problem, std::vector<int> facilities) {
  std::erase_if(facilities, [&](int facility) { return problem.is_gate(facility); });
  return facilities;
}

std::vector<double> delivered_loads(const Distribution& distribution, const std::vector<Share>& shares) {
  std::vector<double> loads(distribution.sites());
  for (const Share& row : shares) loads[row.site] += row.share * distribution.load[row.unit];
  return loads;
}

std::vector<double> site_loads(const Problem& problem, const std::vector<Share>& shares,
                               const std::vector<ArcFlow>& flows) {
  std::vector<double> loads = delivered_loads(problem.distribution, shares);
  for (const ArcFlow& flow : flows) {
    const ArcDetails& details = problem.upstream.details_of(flow.arc);
    if (details.load > 0) loads[details.gate] += flow.quantity * details.load;
  }
  return loads;
}

double stock_cost(const Problem& problem, const std::vector<double>& loads) {
  double cost = 0;
  for (int site = 0; site < count(problem.stock); ++site) cost += problem.stock[site].at(loads[site]);
  return cost;
}

std::map<int, double> charge_weights(const Upstream& upstream, const std::vector<ArcFlow>& flows) {
  std::map<int, double> weights;
  for (const ArcFlow& flow : flows) {
    if (const Amount on = upstream.charge_on(flow.arc); on.item != kNone)
      weights[on.item] += flow.quantity * on.quantity;
  }
  return weights;
}

double charge_excess(const Upstream& upstream, const std::vector<ArcFlow>& flows) {
  double excess = 0;
  for (const auto& [charge, weight] : charge_weights(upstream, flows))
    excess += upstream.charges[charge].excess(weight);
  return excess;
}

std::vector<int> holds_for(const Upstream& upstream, const std::vector<ArcFlow>& flows) {
  std::vector<int> held(upstream.charges.size(), kUnused);
  for (const auto& [charge, weight] : charge_weights(upstream, flows))
    held[charge] = upstream.charges[charge].hold_for(weight);
  return held;
}

std::vector<double> row_usage(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares) {
  std::vector<double> usage(problem.rows.size());
  if (usage.empty()) return usage;
  for (const int facility : open) {
    for (const Term& term : problem.facilities.terms[facility]) usage[term.row] += term.amount;
  }
  if (problem.lane_rows == 0) return usage;
  for (const Share& share : shares) {
    for (const Term& term : problem.terms(share.site, share.unit)) usage[term.row] += share.share * term.amount;
  }
  return usage;
}

std::vector<int> sites_in_use(const Distribution& distribution, const std::vector<Share>& shares) {
  std::vector<DcStatus> status = distribution.status;
  for (const Share& row : shares) status[row.site] = DcStatus::kOpen;
  std::vector<int> open;
  for (int site = 0; site < distribution.sites(); ++site) {
    if (status[site] == DcStatus::kOpen) {
      open.push_back(site);
    } else if (distribution.min_load[site] > 0) {
      status[site] = DcStatus::kClosed;
    }
  }
  if (Tally(distribution.quotas, open).shortage() == 0) return open;
  if (const Quotas::Choice idle = distribution.quotas.cheapest(distribution.fixed_cost, status); idle.feasible)
    open.insert(open.end(), idle.chosen.begin(), idle.chosen.end());
  std::ranges::sort(open);
  return open;
}

std::vector<int> main_sites(int units, const std::vector<Share>& shares) {
  std::vector<int> site_of(units, kNone);
  std::vector<double> largest(units);
  for (const Share& row : shares) {
    if (row.share <= largest[row.unit]) continue;
    largest[row.unit] = row.share;
    site_of[row.unit] = row.site;
  }
  return site_of;
}

bool serves_each_unit_once(int units, const std::vector<Share>& shares) {
  std::vector<double> served(units);
  for (const Share& row : shares) served[row.unit] += row.share;
  return std::ranges::all_of(served, [](double total) { return std::abs(total - 1) <= tolerance::kLimit; });
}

bool keeps_capacities(const Distribution& distribution, const std::vector<Share>& shares) {
  const std::vector<double> loads = delivered_loads(distribution, shares);
  return std::ranges::all_of(indices(distribution.sites()), [&](int site) {
    return is_at_most(loads[site], distribution.capacity[site], distribution.total_load);
  });
}

std::uint64_t hash_of(const std::vector<int>& values) {
  std::uint64_t hash = 0;
  for (const int value : values) hash = scramble(hash ^ static_cast<std::uint64_t>(value));
  return hash;
}

}  // namespace echelon
