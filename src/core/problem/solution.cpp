#include "core/problem/solution.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

#include "model/random.hpp"

namespace echelon {

std::vector<Share> whole_shares(const std::vector<int>& dc_of) {
  std::vector<Share> shares;
  shares.reserve(dc_of.size());
  for (int customer = 0; customer < count(dc_of); ++customer) shares.push_back({customer, dc_of[customer], 1});
  return shares;
}

std::vector<Share> shares_of(const Solution& solution) {
  return solution.shares.empty() ? whole_shares(solution.dc_of) : solution.shares;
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
    problem.each_limit(row.dc, row.customer, [&](int limit, double amount) { usage[limit] += row.share * amount; });
  return usage;
}

std::vector<int> dcs_in_use(const Distribution& sites, const std::vector<Share>& shares) {
  std::vector<DcStatus> status = sites.status;
  for (const Share& row : shares) status[row.dc] = DcStatus::kOpen;
  std::vector<int> open;
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (status[dc] == DcStatus::kOpen) {
      open.push_back(dc);
    } else if (sites.min_load[dc] > 0) {
      status[dc] = DcStatus::kClosed;
    }
  }
  if (Tally(sites.quotas, open).shortage() == 0) return open;
  if (const Quotas::Choice idle = sites.quotas.cheapest(sites.fixed_cost, status); idle.feasible)
    open.insert(open.end(), idle.chosen.begin(), idle.chosen.end());
  std::ranges::sort(open);
  return open;
}

std::vector<int> main_dcs(int customers, const std::vector<Share>& shares) {
  std::vector<int> dc_of(customers, kNone);
  std::vector<double> largest(customers);
  for (const Share& row : shares) {
    if (row.share <= largest[row.customer]) continue;
    largest[row.customer] = row.share;
    dc_of[row.customer] = row.dc;
  }
  return dc_of;
}

std::uint64_t hash_of(const std::vector<int>& values) {
  std::uint64_t hash = 0;
  for (const int value : values) hash = scramble(hash ^ static_cast<std::uint64_t>(value));
  return hash;
}

}  // namespace echelon
