#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/problem/problem.hpp"
#include "echelon/plan.hpp"

namespace echelon {

/// Counted effort, scaled so that a unit takes about a nanosecond. Repeatable runs are steered by it, not by clocks.
using Work = std::int64_t;

/// What one more unit of capacity is worth at each plant and under each row of the supply table.
struct Prices {
  std::vector<double> plant;
  std::vector<double> source;
};

/// A feasible plan at its exact cost, with customers numbered as in the Problem.
struct Solution {
  std::vector<int> open;           ///< Rising.
  std::vector<int> dc_of;          ///< Under split sourcing, the DC with the largest share.
  std::vector<Assignment> shares;  ///< Under split sourcing only.
  std::vector<Flow> plant_flows;
  std::vector<Flow> material_flows;
  Prices prices;
  double cost = kInfinity;
};

using SharedSolution = std::shared_ptr<const Solution>;

/// Whether `cost` is below `other` by more than rounding.
inline bool cheaper(double cost, double other) {
  return other == kInfinity ? cost < other : cost < other - 1e-11 * std::abs(other);
}

std::vector<Assignment> whole_shares(const std::vector<int>& dc_of);

/// The DCs that serve someone or are forced open, rising.
std::vector<int> dcs_in_use(const Distribution& sites, const std::vector<Assignment>& shares);

/// Each customer's DC with the largest share, or kNone.
std::vector<int> main_dcs(int customers, const std::vector<Assignment>& shares);

std::uint64_t hash_of(const std::vector<int>& values);

/// A plan's assignments with customers numbered as in the Problem. Those without demand are dropped.
std::vector<Assignment> to_shares(const Problem& problem, const Plan& plan);

Plan to_plan(const Problem& problem, const Solution& solution);

/// Puts assignments and flows in the order in which they are written.
void sort_rows(Plan& plan);

}  // namespace echelon
