#include <algorithm>

#include "core/flow/exact.hpp"
#include "engine/search/construction.hpp"
#include "engine/search/repair.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {
namespace {

/// Load outside the DCs' limits, with unserved customers counted many times over.
double brokenness(const Distribution& sites, const Plan& plan) {
  std::vector<double> loads(sites.dcs());
  for (const Assignment& row : plan.assignments) loads[row.dc] += sites.load[row.customer];
  double total = (sites.total_load + 1) * (sites.customers() - count(plan.assignments));
  for (const int dc : plan.open_dcs)
    total += std::max({0.0, loads[dc] - sites.capacity[dc], sites.min_load[dc] - loads[dc]});
  return total;
}

Plan plan_of(const Distribution& sites, const std::vector<int>& dc_of) {
  std::vector<Assignment> shares = whole_shares(dc_of);
  std::erase_if(shares, [](const Assignment& row) { return row.dc == kNone; });
  return {dcs_in_use(sites, shares), shares};
}

}  // namespace

Findings nearest_violations(const Verifier& verifier, const Problem& problem, std::vector<std::vector<int>> attempts,
                            const Deadline& deadline) {
  const Distribution& sites = problem.distribution;
  const PricedCosts costs(problem, zero_prices(problem.upstream));
  std::vector<int> largest_first = indices(sites.dcs());
  std::erase_if(largest_first, [&](int dc) { return sites.status[dc] == DcStatus::kClosed; });
  std::ranges::stable_sort(largest_first, {}, [&](int dc) { return -sites.capacity[dc]; });
  std::erase_if(attempts, [](const std::vector<int>& attempt) { return attempt.empty(); });
  attempts.emplace_back(sites.customers(), kNone);

  Plan nearest;
  double least = kInfinity;
  for (std::vector<int>& dc_of : attempts) {
    repair_loads(costs, complete_dcs(costs, plan_of(sites, dc_of).open_dcs, largest_first), dc_of, deadline);
    Plan plan = plan_of(sites, dc_of);
    if (const double broken = brokenness(sites, plan); broken < least) {
      least = broken;
      nearest = std::move(plan);
    }
    if (deadline.passed()) break;
  }
  for (Assignment& row : nearest.assignments) row.customer = problem.network_customer[row.customer];
  return (add_cheapest_flows(problem, nearest, deadline) ? verifier.verify(nearest)
                                                         : verifier.verify_distribution(nearest))
      .violations;
}

}  // namespace echelon
