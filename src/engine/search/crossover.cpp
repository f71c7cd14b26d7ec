#include "engine/search/crossover.hpp"

#include <algorithm>
#include <vector>

namespace echelon {

std::vector<int> cross(const PricedCosts& costs, const std::vector<int>& base, const std::vector<int>& donor) {
  const Distribution& sites = costs.sites();
  Groups groups;
  groups.reset(sites.dcs());
  std::vector<int> in_base(sites.dcs());
  std::vector<int> in_donor(sites.dcs());
  for (int customer = 0; customer < count(base); ++customer) {
    groups.join(base[customer], donor[customer]);
    in_base[base[customer]] = in_donor[donor[customer]] = 1;
  }
  std::vector<double> change(sites.dcs());
  std::vector<int> extra_dcs(sites.dcs());
  Tally tally(sites.quotas);
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (sites.status[dc] == DcStatus::kOpen) in_base[dc] = in_donor[dc] = 1;
    tally.add(dc, in_base[dc]);
    extra_dcs[groups.find(dc)] += in_donor[dc] - in_base[dc];
    change[groups.find(dc)] += (in_donor[dc] - in_base[dc]) * sites.fixed_cost[dc];
  }
  for (int customer = 0; customer < count(base); ++customer) {
    if (base[customer] == donor[customer]) continue;
    change[groups.find(base[customer])] += costs.at(donor[customer], customer) - costs.at(base[customer], customer);
  }
  std::vector<int> gaining = indices(sites.dcs());
  std::erase_if(gaining, [&](int group) { return change[group] >= 0; });
  std::ranges::stable_sort(gaining, {}, [&](int group) { return extra_dcs[group]; });
  std::vector<bool> taken(sites.dcs());
  for (const int group : gaining) {
    const auto exchange = [&](int sign) {
      for (int dc = 0; dc < sites.dcs(); ++dc) {
        if (in_donor[dc] != in_base[dc] && groups.find(dc) == group) tally.add(dc, sign * (in_donor[dc] - in_base[dc]));
      }
    };
    const int breaches = tally.breaches();
    exchange(1);
    taken[group] = tally.breaches() <= breaches;
    if (!taken[group]) exchange(-1);
  }
  std::vector<int> child = base;
  for (int customer = 0; customer < count(base); ++customer) {
    if (taken[groups.find(base[customer])]) child[customer] = donor[customer];
  }
  return child;
}

}  // namespace echelon
