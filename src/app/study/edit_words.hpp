#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// What a row of a scenarios table does.
enum class EditKind : std::uint8_t {
  kDemand,
  kProductDemand,
  kFreight,
  kFixedCost,
  kCapacity,
  kPlantCapacity,
  kSupplierCapacity,
  kOpen,
  kClose,
  kMaxOpenDcs,
  kSourcing,
  kMinOpenDcs,
  kMaxOpenPlants,
  kSourceBy,
  kUnmetCost,
  kOpenPlant,
  kClosePlant,
  kPlantFixedCost,
  kGroupMinOpen,
  kGroupMaxOpen,
  kServiceLevel,
  kCarbonPrice,
  kMaxCo2,
  kMaxMeanDistance,
  kUnlistedLanes,
  kCo2,
  kFlowMax,
  kFlowMin,
  kStockCost,
  kStockLoad,
  kStockExponent,
  kDesign,
  kScaleStockCost,
  kOpeningCost,
  kClosingCost,
  kPeriodDemand,
  kWeight,
  kDiscount,
  kFreeze,
  kOutage,
  kPlantOutage,
  kMaxInvestment,
  kMaxChanges,
  kYears,
  kDiscountRate,
  kAssignments,
  kCycle
};

/// As they are written in the table, in the order of their kinds.
const std::vector<std::string>& edit_words();

/// Of an item such as "2 days". Unset for any other.
std::optional<double> days_in(std::string_view item);

/// Such as "Demand rises by 10%". `item` and `value` are the cells, and `factor` is that of an edit that scales.
std::string edit_sentence(const Network& network, EditKind kind, std::string_view item, std::string_view value,
                          double factor);

/// What follows that sentence: the periods of its cell, or that it replaces what the periods say. Else nothing.
std::string when_in_words(const Network& network, EditKind kind, std::string_view periods);

}  // namespace echelon
