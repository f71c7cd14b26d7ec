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

std::vector<int> producing_plants(const Upstream& upstream, const std::vector<Flow>& flows) {
  std::vector<bool> producing(upstream.plants);
  for (const Flow& flow : flows) producing[flow.origin] = true;
  std::vector<int> plants = indices(upstream.plants);
  std::erase_if(plants,
                [&](int plant) { return !producing[plant] && upstream.plant_status[plant] != DcStatus::kOpen; });
  return plants;
}

std::vector<double> limit_usage(const Problem& problem, const std::vector<Share>& shares) {
  std::vector<double> usage(problem.limits.size());
  if (usage.empty()) return usage;
  for (const Share& row : shares)
    problem.each_limit(row.site, row.unit, [&](int limit, double amount) { usage[limit] += row.share * amount; });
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

std::uint64_t hash_of(const std::vector<int>& values) {
  std::uint64_t hash = 0;
  for (const int value : values) hash = scramble(hash ^ static_cast<std::uint64_t>(value));
  return hash;
}

}  // namespace echelon
