#include "core/flow/open_dcs.hpp"

#include "core/kernels/kernels.hpp"

namespace echelon {

void OpenDcs::assign(const PricedCosts& costs, const std::vector<int>& open) {
  sites = &costs.sites();
  dcs = open;
  capacity.clear();
  min_load.clear();
  base_cost = costs.offset();
  std::vector<const double*> rows;
  for (const int dc : dcs) {
    capacity.push_back(sites->capacity[dc]);
    min_load.push_back(sites->min_load[dc]);
    base_cost += sites->fixed_cost[dc];
    rows.push_back(costs[dc]);
  }
  const int width = padded(std::max(1, slots()));
  if (cost.rows() != sites->customers() || cost.columns() != width) cost.reset(sites->customers(), width);
  for (int customer = 0; customer < customers(); ++customer) {
    double* row = cost[customer];
    for (int slot = 0; slot < slots(); ++slot) row[slot] = rows[slot][customer];
    std::fill(row + slots(), row + width, kInfinity);
  }
}

std::vector<int> OpenDcs::to_slots(const std::vector<int>& dc_of) const {
  std::vector<int> slot_of_dc(sites->dcs(), kNone);
  for (int slot = 0; slot < slots(); ++slot) slot_of_dc[dcs[slot]] = slot;
  std::vector<int> slot_of(customers(), kNone);
  for (int customer = 0; customer < count(dc_of); ++customer) {
    if (dc_of[customer] != kNone) slot_of[customer] = slot_of_dc[dc_of[customer]];
  }
  return slot_of;
}

std::vector<int> OpenDcs::to_dcs(std::vector<int> slot_of) const {
  for (int& slot : slot_of) slot = slot == kNone ? kNone : dcs[slot];
  return slot_of;
}

}  // namespace echelon
