#include <algorithm>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/flow/plant_choice.hpp"
#include "engine/search/construction.hpp"
#include "engine/search/repair.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {
namespace {

/// Load outside the DCs' limits, with unserved customers counted many times over.
double brokenness(const Distribution& sites, const Solution& plan) {
  std::vector<double> loads(sites.dcs());
  for (const Share& row : plan.shares) loads[row.dc] += sites.load[row.customer];
  double total = (sites.total_load + 1) * (sites.customers() - count(plan.shares));
  for (const int dc : plan.open)
    total += std::max({0.0, loads[dc] - sites.capacity[dc], sites.min_load[dc] - loads[dc]});
  return total;
}

Solution plan_of(const Distribution& sites, const std::vector<int>& dc_of) {
  std::vector<Share> shares = whole_shares(dc_of);
  std::erase_if(shares, [](const Share& row) { return row.dc == kNone; });
  Solution plan;
  plan.open = dcs_in_use(sites, shares);
  plan.shares = std::move(shares);
  return plan;
}

}  // namespace

Findings nearest_violations(const Verifier& verifier, const Problem& problem, std::vector<std::vector<int>> attempts,
                            const Deadline& deadline) {
  const Distribution& sites = problem.distribution;
  if (!problem.is_dense()) return {};
  const PricedCosts costs(problem, zero_prices(problem));
  std::vector<int> largest_first = indices(sites.dcs());
  std::erase_if(largest_first, [&](int dc) { return sites.status[dc] == DcStatus::kClosed; });
  std::ranges::stable_sort(largest_first, {}, [&](int dc) { return -sites.capacity[dc]; });
  std::erase_if(attempts, [](const std::vector<int>& attempt) { return attempt.empty(); });
  attempts.emplace_back(sites.customers(), kNone);

  Plan nearest;
  double least = kInfinity;
  for (std::vector<int>& dc_of : attempts) {
    repair_loads(costs, complete_dcs(costs, plan_of(sites, dc_of).open, largest_first), dc_of, deadline);
    const Solution plan = plan_of(sites, dc_of);
    if (const double broken = brokenness(sites, plan); broken < least) {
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
