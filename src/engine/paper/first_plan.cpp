// The paper's construction may leave units without a site, or a site under its minimum. Loads are then repaired, and
// sites added or given up one at a time, until a plan exists.

#include "engine/paper/first_plan.hpp"

#include <algorithm>

#include "engine/assign/repair.hpp"
#include "engine/start/construction.hpp"

namespace echelon {
namespace {

std::vector<int> by_ucr_f(const Distribution& distribution) {
  std::vector<int> order = indices(distribution.sites());
  std::erase_if(order, [&](int site) { return distribution.status[site] == DcStatus::kClosed; });
  std::ranges::stable_sort(order, {}, [&](int site) {
    return distribution.capacity[site] > 0 ? distribution.fixed_cost[site] / distribution.capacity[site] : kInfinity;
  });
  return order;
}

/// Returns the sites that it opened.
std::vector<int> fill_in_order(const PricedCosts& costs, std::vector<int> order, std::vector<int>& site_of) {
  const Distribution& distribution = costs.distribution();
  std::ranges::stable_sort(order, {}, [&](int site) { return distribution.status[site] != DcStatus::kOpen; });
  std::vector<int> waiting = indices(distribution.units());
  std::ranges::stable_sort(waiting, {}, [&](int unit) { return -distribution.load[unit]; });
  std::vector<int> open;
  for (const int site : order) {
    if (count(open) == distribution.quotas.most()) break;
    double room = distribution.capacity[site];
    for (const int unit : waiting) {
      if (distribution.load[unit] > room || costs[site][unit] == kInfinity) continue;
      room -= distribution.load[unit];
      site_of[unit] = site;
    }
    const auto placed = std::erase_if(waiting, [&](int unit) { return site_of[unit] != kNone; });
    if (placed > 0 || distribution.status[site] == DcStatus::kOpen) open.push_back(site);
  }
  return open;
}

/// Gives up the last optional site that is under its minimum. Failing that it adds the next site in the order, at the
/// site limit in place of the smallest. False if there is nothing left to try.
bool change_sites(const Distribution& distribution, const std::vector<int>& site_of, std::vector<int>& order,
                  std::vector<int>& open) {
  std::vector<double> loads(distribution.sites());
  for (int unit = 0; unit < distribution.units(); ++unit) {
    if (site_of[unit] != kNone) loads[site_of[unit]] += distribution.load[unit];
  }
  const auto is_open = [&](int site) { return std::ranges::find(open, site) != open.end(); };
  int leaver = kNone;
  int smallest = kNone;
  for (const int site : order) {
    if (!is_open(site) || distribution.status[site] == DcStatus::kOpen) continue;
    if (loads[site] < distribution.min_load[site]) leaver = site;
    if (smallest == kNone || distribution.capacity[site] <= distribution.capacity[smallest]) smallest = site;
  }
  if (leaver == kNone) {
    const auto next = std::ranges::find_if_not(order, is_open);
    if (next == order.end()) return false;
    open.push_back(*next);
    if (count(open) <= distribution.quotas.most()) return true;
    leaver = smallest;
  }
  std::erase(open, leaver);
  std::erase(order, leaver);
  return leaver != kNone;
}

}  // namespace

bool construct_by_ucr_f(const PricedCosts& costs, std::vector<int>& site_of, const Deadline& deadline) {
  const Distribution& distribution = costs.distribution();
  std::vector<int> order = by_ucr_f(distribution);
  site_of.assign(distribution.units(), kNone);
  std::vector<int> open = fill_in_order(costs, order, site_of);
  do {
    open = complete_sites(costs, open, order);
    if (repair_loads(costs, open, site_of, deadline) && count(open) <= distribution.quotas.most()) return true;
  } while (!deadline.passed() && change_sites(distribution, site_of, order, open));
  return false;
}

}  // namespace echelon
