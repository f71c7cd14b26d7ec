#pragma once

#include <array>
#include <string_view>

#include "echelon/plan.hpp"

namespace echelon {

struct CostPart {
  std::string_view name;
  double CostBreakdown::*amount;
  bool is_running = true;  ///< Else it is paid once, so that a period's weight does not apply.
};

/// In the order in which they are written.
inline constexpr std::array kCostParts{
    CostPart{"dc_fixed", &CostBreakdown::dc_fixed},
    CostPart{"dc_handling", &CostBreakdown::dc_handling},
    CostPart{"production", &CostBreakdown::production},
    CostPart{"materials", &CostBreakdown::materials},
    CostPart{"supplier_freight", &CostBreakdown::supplier_freight},
    CostPart{"plant_freight", &CostBreakdown::plant_freight},
    CostPart{"customer_freight", &CostBreakdown::customer_freight},
    CostPart{"plant_fixed", &CostBreakdown::plant_fixed},
    CostPart{"direct_freight", &CostBreakdown::direct_freight},
    CostPart{"unmet_demand", &CostBreakdown::unmet_demand},
    CostPart{"transfer_freight", &CostBreakdown::transfer_freight},
    CostPart{"carbon", &CostBreakdown::carbon},
    CostPart{"stock", &CostBreakdown::stock},
    CostPart{"opening", &CostBreakdown::opening, false},
    CostPart{"closing", &CostBreakdown::closing, false},
};

inline double running_cost(const CostBreakdown& cost) {
  double total = 0;
  for (const CostPart& part : kCostParts) total += part.is_running ? cost.*part.amount : 0;
  return total;
}

}  // namespace echelon
