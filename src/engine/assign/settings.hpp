#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "echelon/solve.hpp"

namespace echelon {

/// In which order a construction opens sites.
enum class DcOrder : std::uint8_t { kUcrF, kUcrO, kLagrangian, kRandom };
inline constexpr std::array<std::string_view, 4> kDcOrderNames{"ucr-f", "ucr-o", "lagrangian", "random"};

/// In which order units without a site are placed.
enum class CustomerOrder : std::uint8_t { kLargestFirst, kRegret, kRandom };
inline constexpr std::array<std::string_view, 3> kCustomerOrderNames{"largest-first", "regret", "random"};

inline std::string_view name_of(DcOrder order) { return kDcOrderNames[static_cast<int>(order)]; }
inline std::string_view name_of(CustomerOrder order) { return kCustomerOrderNames[static_cast<int>(order)]; }

/// What makes one search differ from the others.
struct SearchSettings {
  TabuSizes sizes;
  DcOrder dc_order = DcOrder::kUcrF;
  CustomerOrder customer_order = CustomerOrder::kLargestFirst;
  bool reactive = true;
};

}  // namespace echelon
