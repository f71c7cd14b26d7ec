#pragma once

#include <array>
#include <string_view>

#include "echelon/plan.hpp"

namespace echelon {

struct CostPart {
  std::string_view name;
  std::string_view label;  ///< For people.
  double CostBreakdown::*amount;
  bool is_running = true;  ///< Else it is paid once, so that a period's weight does not apply.
};

/// In the order in which they are written.
inline constexpr std::array kCostParts{
    CostPart{"dc_fixed", "DC fixed cost", &CostBreakdown::dc_fixed},
    CostPart{"dc_handling", "DC handling", &CostBreakdown::dc_handling},
    CostPart{"production", "Production", &CostBreakdown::production},
    CostPart{"materials", "Materials", &CostBreakdown::materials},
    CostPart{"supplier_freight", "Freight to plants", &CostBreakdown::supplier_freight},
    CostPart{"plant_freight", "Freight to DCs", &CostBreakdown::plant_freight},
    CostPart{"customer_freight", "Freight to customers", &CostBreakdown::customer_freight},
    CostPart{"plant_fixed", "Plant fixed cost", &CostBreakdown::plant_fixed},
    CostPart{"direct_freight", "Direct freight", &CostBreakdown::direct_freight},
    CostPart{"unmet_demand", "Unmet demand", &CostBreakdown::unmet_demand},
    CostPart{"transfer_freight", "Freight between DCs", &CostBreakdown::transfer_freight},
    CostPart{"carbon", "Price of CO₂", &CostBreakdown::carbon},
    CostPart{"stock", "Stock", &CostBreakdown::stock},
    CostPart{"opening", "Opening sites", &CostBreakdown::opening, false},
    CostPart{"closing", "Closing sites", &CostBreakdown::closing, false},
    CostPart{"duties", "Duties", &CostBreakdown::duties},
    CostPart{"storage", "Storage between periods", &CostBreakdown::storage},
};

/// By `LegKind`.
inline constexpr std::array kFreightOfLeg{&CostBreakdown::supplier_freight, &CostBreakdown::plant_freight,
                                          &CostBreakdown::customer_freight, &CostBreakdown::direct_freight,
                                          &CostBreakdown::transfer_freight};

inline void add_cost(CostBreakdown& sum, const CostBreakdown& more, double times = 1) {
  for (const CostPart& part : kCostParts) sum.*part.amount += times * more.*part.amount;
}

inline double running_cost(const CostBreakdown& cost) {
  double total = 0;
  for (const CostPart& part : kCostParts) total += part.is_running ? cost.*part.amount : 0;
  return total;
}

}  // namespace echelon
