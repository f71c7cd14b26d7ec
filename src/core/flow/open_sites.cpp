#include "core/flow/open_sites.hpp"

#include <algorithm>

#include "core/kernels/kernels.hpp"
#include "model/assertion.hpp"

namespace echelon {

void OpenSites::assign(const PricedCosts& costs, const std::vector<int>& open) {
  ECHELON_ASSERT(costs.has_rows());
  distribution = &costs.distribution();
  sites = open;
  capacity.clear();
  min_load.clear();
  base_cost = costs.offset();
  std::vector<const double*> rows;
  for (const int site : sites) {
    capacity.push_back(distribution->capacity[site]);
    min_load.push_back(distribution->min_load[site]);
    base_cost += distribution->fixed_cost[site];
    rows.push_back(costs[site]);
  }
  const int width = padded(std::max(1, slots()));
  if (cost.rows() != distribution->units() || cost.columns() != width) cost.reset(distribution->units(), width);
  for (int unit = 0; unit < units(); ++unit) {
    double* row = cost[unit];
    for (int slot = 0; slot < slots(); ++slot) row[slot] = rows[slot][unit];
    std::fill(row + slots(), row + width, kInfinity);
  }
}

std::vector<double> OpenSites::loads(const std::vector<int>& slot_of) const {
  std::vector<double> by_slot(slots());
  for (int unit = 0; unit < units(); ++unit) by_slot[slot_of[unit]] += load(unit);
  return by_slot;
}

std::vector<int> OpenSites::to_slots(const std::vector<int>& site_of) const {
  std::vector<int> slot_of_site(distribution->sites(), kNone);
  for (int slot = 0; slot < slots(); ++slot) slot_of_site[sites[slot]] = slot;
  std::vector<int> slot_of(units(), kNone);
  for (int unit = 0; unit < count(site_of); ++unit) {
    if (site_of[unit] != kNone) slot_of[unit] = slot_of_site[site_of[unit]];
  }
  return slot_of;
}

std::vector<int> OpenSites::to_sites(std::vector<int> slot_of) const {
  for (int& slot : slot_of) {
    if (slot != kNone) slot = sites[slot];
  }
  return slot_of;
}

}  // namespace echelon
