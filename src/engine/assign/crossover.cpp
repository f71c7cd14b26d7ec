// Each unit joins its site in one parent with its site in the other. The groups that result trade no load with each
// other, so the child takes each from the parent in which it is cheaper.

#include "engine/assign/crossover.hpp"

#include <algorithm>
#include <set>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Whether each site has its load in one of the two, so that the child keeps the limits that both keep.
bool has_loads_of_parents(const Distribution& distribution, const std::vector<int>& child, const std::vector<int>& base,
                          const std::vector<int>& donor) {
  const std::vector<double> own = delivered_loads(distribution, whole_shares(child));
  const std::vector<double> of_base = delivered_loads(distribution, whole_shares(base));
  const std::vector<double> of_donor = delivered_loads(distribution, whole_shares(donor));
  return std::ranges::all_of(indices(distribution.sites()),
                             [&](int site) { return own[site] == of_base[site] || own[site] == of_donor[site]; });
}

}  // namespace

std::vector<int> cross(const PricedCosts& costs, const std::vector<int>& base, const std::vector<int>& donor) {
  const Distribution& distribution = costs.distribution();
  Groups groups;
  groups.reset(distribution.sites());
  std::vector<int> in_base(distribution.sites());
  std::vector<int> in_donor(distribution.sites());
  for (int unit = 0; unit < count(base); ++unit) {
    groups.join(base[unit], donor[unit]);
    in_base[base[unit]] = in_donor[donor[unit]] = 1;
  }
  std::vector<double> change(distribution.sites());
  std::vector<int> extra_sites(distribution.sites());
  Tally tally(distribution.quotas);
  for (int site = 0; site < distribution.sites(); ++site) {
    if (distribution.status[site] == DcStatus::kOpen) in_base[site] = in_donor[site] = 1;
    tally.add(site, in_base[site]);
    extra_sites[groups.find(site)] += in_donor[site] - in_base[site];
    change[groups.find(site)] += (in_donor[site] - in_base[site]) * distribution.fixed_cost[site];
  }
  for (int unit = 0; unit < count(base); ++unit) {
    if (base[unit] == donor[unit]) continue;
    change[groups.find(base[unit])] += costs.at(donor[unit], unit) - costs.at(base[unit], unit);
  }
  std::vector<int> gaining = indices(distribution.sites());
  std::erase_if(gaining, [&](int group) { return change[group] >= 0; });
  std::ranges::stable_sort(gaining, {}, [&](int group) { return extra_sites[group]; });
  std::vector<bool> taken(distribution.sites());
  for (const int group : gaining) {
    const auto exchange = [&](int sign) {
      for (int site = 0; site < distribution.sites(); ++site) {
        if (in_donor[site] != in_base[site] && groups.find(site) == group)
          tally.add(site, sign * (in_donor[site] - in_base[site]));
      }
    };
    const int breaches = tally.breaches();
    exchange(1);
    taken[group] = tally.breaches() <= breaches;
    if (!taken[group]) exchange(-1);
  }
  std::vector<int> child = base;
  for (int unit = 0; unit < count(base); ++unit) {
    if (taken[groups.find(base[unit])]) child[unit] = donor[unit];
  }
  ECHELON_ASSERT(has_loads_of_parents(distribution, child, base, donor));
  return child;
}

std::vector<int> cross_all(const Problem& problem, const Solution& best, const std::vector<SharedSolution>& donors,
                           Effort& effort) {
  std::set<int> sites(best.open.begin(), best.open.end());
  for (const SharedSolution& donor : donors) sites.insert(donor->open.begin(), donor->open.end());
  const PricedCosts costs(problem, best.prices, std::vector(sites.begin(), sites.end()));
  std::vector<int> child = best.site_of;
  for (const SharedSolution& donor : donors) {
    if (donor->prices.shut == best.prices.shut) child = cross(costs, child, donor->site_of);
  }
  effort.work += costs.work_to_build() + work_of::sorting(Work{count(donors)} * count(child));
  return child;
}

}  // namespace echelon
