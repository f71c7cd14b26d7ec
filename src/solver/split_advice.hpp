#pragma once

#include "core/problem/solution.hpp"

namespace echelon {

/// The saving, as a share of the cost, from which split sourcing is mentioned.
inline constexpr double kSplitWorthTelling = 0.01;

/// The cost of a good plan under split sourcing, from a short walk that starts at a single-source plan's DCs.
/// Infinite if it finds none in time, or if splitting saves less than that.
double cost_if_split(const Network& network, const Problem& problem, const Solution& plan, const Deadline& deadline);

}  // namespace echelon
