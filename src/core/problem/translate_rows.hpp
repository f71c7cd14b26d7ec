// The rules that are rows, but for the capacities of plants and suppliers, which come with their arcs.
#pragma once

#include <vector>

#include "core/problem/problem.hpp"
#include "model/flow_limits.hpp"
#include "model/transfers.hpp"

namespace echelon {

/// How far limits are stretched, toward what the verifier accepts.
struct Stretch {
  double flows = 1;
  double loads = 1;      ///< Of units, which is more where they are whole.
  double load_step = 0;  ///< If not 0, every sum of whole loads is a multiple of it.
};

/// Prices that the network does not have, and that change no delivery's mode. At high ones the cheapest plan is the
/// cleanest, or the nearest.
struct Tilt {
  double co2 = 0;
  double distance = 0;  ///< Per unit of load and kilometre on the last leg.
  double unmet_km = 0;  ///< What unmet load counts as.

  [[nodiscard]] bool is_level() const { return co2 == 0 && distance == 0; }
};

/// Adds the rows that deliveries count against, and then those that only openings and arcs do. The problem must have
/// its units and facilities.
void add_rule_rows(const Network& network, const Transfers& transfers, const Stretch& stretch, Problem& problem);

/// By material: what all demand takes.
std::vector<double> material_demand(const Network& network, const std::vector<double>& demand);

/// Finds those rows by their meaning. Each is kNone where the rule has none.
struct RuleRows {
  RuleRows(const Network& network, const Problem& problem);

  [[nodiscard]] int of_product(int dc, int product) const {
    return products.rows() == 0 ? kNone : products[dc][product];
  }

  FlowLimits limits;
  std::vector<ServiceLevel> levels;  ///< They are the first rows.
  int mean_distance = kNone;
  int co2 = kNone;
  Grid<int> products;             ///< By DC and product. Empty if there are none.
  std::vector<int> hub_capacity;  ///< By DC, as are the next two.
  std::vector<int> hub_minimum;
  std::vector<int> volume;
  std::vector<int> flow_max;  ///< By flow limit, as is the next.
  std::vector<int> flow_min;
};

}  // namespace echelon
