#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

struct Assignment {
  int customer = 0;
  int dc = 0;
  double share = 1;
  bool operator==(const Assignment&) const = default;
};

/// Products from a plant to a DC, or materials from a supplier to a plant.
struct Flow {
  int origin = 0;
  int destination = 0;
  int item = 0;
  double quantity = 0;
  bool operator==(const Flow&) const = default;
};

struct Plan {
  std::vector<int> open_dcs{};
  std::vector<Assignment> assignments{};
  std::vector<Flow> plant_flows{};
  std::vector<Flow> material_flows{};
  bool operator==(const Plan&) const = default;
};

struct CostBreakdown {
  double dc_fixed = 0;
  double dc_handling = 0;
  double production = 0;
  double materials = 0;
  double supplier_freight = 0;
  double plant_freight = 0;
  double customer_freight = 0;

  [[nodiscard]] double total() const {
    return dc_fixed + dc_handling + production + materials + supplier_freight + plant_freight + customer_freight;
  }
};

struct Verdict {
  CostBreakdown cost{};                   ///< Goods on a missing lane add nothing here; they are a violation.
  std::vector<std::string> violations{};  ///< One sentence each; empty when the plan is feasible.
};

/// Costs a plan and checks every constraint from the network alone, using nothing of the search.
Verdict verify(const Network& network, const Plan& plan);

}  // namespace echelon
