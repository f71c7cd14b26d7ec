#include "core/problem/solution.hpp"

#include <algorithm>
#include <tuple>

#include "model/random.hpp"

namespace echelon {

std::vector<Assignment> whole_shares(const std::vector<int>& dc_of) {
  std::vector<Assignment> shares;
  shares.reserve(dc_of.size());
  for (int customer = 0; customer < count(dc_of); ++customer) shares.push_back({customer, dc_of[customer], 1});
  return shares;
}

std::vector<int> dcs_in_use(const Distribution& sites, const std::vector<Assignment>& shares) {
  std::vector<bool> serving(sites.dcs());
  for (const Assignment& row : shares) serving[row.dc] = true;
  std::vector<int> open;
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (serving[dc] || sites.status[dc] == DcStatus::kOpen) open.push_back(dc);
  }
  return open;
}

std::vector<int> main_dcs(int customers, const std::vector<Assignment>& shares) {
  std::vector<int> dc_of(customers, kNone);
  std::vector<double> largest(customers);
  for (const Assignment& row : shares) {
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

std::vector<Assignment> to_shares(const Problem& problem, const Plan& plan) {
  const std::vector<int>& customers = problem.network_customer;
  std::vector<Assignment> shares;
  for (const Assignment& row : plan.assignments) {
    const auto at = std::ranges::lower_bound(customers, row.customer);
    if (at != customers.end() && *at == row.customer)
      shares.push_back({static_cast<int>(at - customers.begin()), row.dc, row.share});
  }
  return shares;
}

Plan to_plan(const Problem& problem, const Solution& solution) {
  Plan plan{solution.open, problem.distribution.split ? solution.shares : whole_shares(solution.dc_of),
            solution.plant_flows, solution.material_flows};
  for (Assignment& row : plan.assignments) row.customer = problem.network_customer[row.customer];
  sort_rows(plan);
  return plan;
}

void sort_rows(Plan& plan) {
  std::ranges::sort(plan.assignments, {}, [](const Assignment& row) { return std::pair(row.customer, row.dc); });
  const auto by_ends = [](const Flow& flow) { return std::tuple(flow.origin, flow.destination, flow.item); };
  std::ranges::sort(plan.plant_flows, {}, by_ends);
  std::ranges::sort(plan.material_flows, {}, by_ends);
}

}  // namespace echelon
