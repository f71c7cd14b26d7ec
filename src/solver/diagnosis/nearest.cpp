#include <algorithm>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/flow/given_plan.hpp"
#include "engine/assign/repair.hpp"
#include "engine/start/construction.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {
namespace {

/// Load outside the DCs' limits, with unserved customers counted many times over.
double brokenness(const Distribution& distribution, const Solution& plan) {
  std::vector<double> loads(distribution.sites());
  for (const Share& row : plan.shares) loads[row.site] += distribution.load[row.unit];
  double total = (distribution.total_load + 1) * (distribution.units() - count(plan.shares));
  for (const int dc : plan.open)
    total += std::max({0.0, loads[dc] - distribution.capacity[dc], distribution.min_load[dc] - loads[dc]});
  return total;
}

Solution plan_of(const Distribution& distribution, const std::vector<int>& site_of) {
  std::vector<Share> shares = whole_shares(site_of);
  std::erase_if(shares, [](const Share& row) { return row.site == kNone; });
  Solution plan;
  plan.open = sites_in_use(distribution, shares);
  plan.shares = std::move(shares);
  return plan;
}

}  // namespace

Findings nearest_violations(const Verifier& verifier, const Problem& problem, std::vector<std::vector<int>> attempts,
                            const Deadline& deadline) {
  const Distribution& distribution = problem.distribution;
  if (!problem.is_dense()) return {};
  const PricedCosts costs(problem, zero_prices(problem));
  std::vector<int> largest_first = indices(distribution.sites());
  std::erase_if(largest_first, [&](int dc) { return distribution.status[dc] == DcStatus::kClosed; });
  std::ranges::stable_sort(largest_first, {}, [&](int dc) { return -distribution.capacity[dc]; });
  std::erase_if(attempts, [](const std::vector<int>& attempt) { return attempt.empty(); });
  attempts.emplace_back(distribution.units(), kNone);

  Plan nearest;
  double least = kInfinity;
  for (std::vector<int>& site_of : attempts) {
    repair_loads(costs, complete_sites(costs, plan_of(distribution, site_of).open, largest_first), site_of, deadline);
    const Solution plan = plan_of(distribution, site_of);
    if (const double broken = brokenness(distribution, plan); broken < least) {
      least = broken;
      nearest = to_plan(problem, plan);
    }
    if (deadline.passed()) break;
  }
  return (add_cheapest_flows(verifier.network(), problem, nearest, deadline) ? verifier.verify(nearest)
                                                                             : verifier.verify_distribution(nearest))
      .violations;
}

}  // namespace echelon
