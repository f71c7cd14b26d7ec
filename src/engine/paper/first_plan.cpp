#include "engine/paper/first_plan.hpp"

#include <algorithm>

#include "engine/search/construction.hpp"
#include "engine/search/repair.hpp"

namespace echelon {
namespace {

std::vector<int> by_ucr_f(const Distribution& sites) {
  std::vector<int> order = indices(sites.dcs());
  std::erase_if(order, [&](int dc) { return sites.status[dc] == DcStatus::kClosed; });
  std::ranges::stable_sort(order, {}, [&](int dc) {
    return sites.capacity[dc] > 0 ? sites.fixed_cost[dc] / sites.capacity[dc] : kInfinity;
  });
  return order;
}

/// Returns the DCs that it opened.
std::vector<int> fill_in_order(const PricedCosts& costs, std::vector<int> order, std::vector<int>& dc_of) {
  const Distribution& sites = costs.sites();
  std::ranges::stable_sort(order, {}, [&](int dc) { return sites.status[dc] != DcStatus::kOpen; });
  std::vector<int> waiting = indices(sites.customers());
  std::ranges::stable_sort(waiting, {}, [&](int customer) { return -sites.load[customer]; });
  std::vector<int> open;
  for (const int dc : order) {
    if (count(open) == sites.quotas.most()) break;
    double room = sites.capacity[dc];
    for (const int customer : waiting) {
      if (sites.load[customer] > room || costs[dc][customer] == kInfinity) continue;
      room -= sites.load[customer];
      dc_of[customer] = dc;
    }
    const auto placed = std::erase_if(waiting, [&](int customer) { return dc_of[customer] != kNone; });
    if (placed > 0 || sites.status[dc] == DcStatus::kOpen) open.push_back(dc);
  }
  return open;
}

/// Gives up the last optional DC that is under its minimum. Failing that it adds the next DC in the order, at the DC
/// limit in place of the smallest. False if there is nothing left to try.
bool change_dcs(const Distribution& sites, const std::vector<int>& dc_of, std::vector<int>& order,
                std::vector<int>& open) {
  std::vector<double> loads(sites.dcs());
  for (int customer = 0; customer < sites.customers(); ++customer) {
    if (dc_of[customer] != kNone) loads[dc_of[customer]] += sites.load[customer];
  }
  const auto is_open = [&](int dc) { return std::ranges::find(open, dc) != open.end(); };
  int leaver = kNone;
  int smallest = kNone;
  for (const int dc : order) {
    if (!is_open(dc) || sites.status[dc] == DcStatus::kOpen) continue;
    if (loads[dc] < sites.min_load[dc]) leaver = dc;
    if (smallest == kNone || sites.capacity[dc] <= sites.capacity[smallest]) smallest = dc;
  }
  if (leaver == kNone) {
    const auto next = std::ranges::find_if_not(order, is_open);
    if (next == order.end()) return false;
    open.push_back(*next);
    if (count(open) <= sites.quotas.most()) return true;
    leaver = smallest;
  }
  std::erase(open, leaver);
  std::erase(order, leaver);
  return leaver != kNone;
}

}  // namespace

bool construct_by_ucr_f(const PricedCosts& costs, std::vector<int>& dc_of, const Deadline& deadline) {
  const Distribution& sites = costs.sites();
  std::vector<int> order = by_ucr_f(sites);
  dc_of.assign(sites.customers(), kNone);
  std::vector<int> open = fill_in_order(costs, order, dc_of);
  do {
    open = complete_dcs(costs, open, order);
    if (repair_loads(costs, open, dc_of, deadline) && count(open) <= sites.quotas.most()) return true;
  } while (!deadline.passed() && change_dcs(sites, dc_of, order, open));
  return false;
}

}  // namespace echelon
