#pragma once

#include <optional>
#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

/// A problem that falls apart, once its facilities are chosen, into one min-cost flow for each product. Here the
/// sites are those that serve units, and the gates are the problem's gates, or else its hubs.
struct TwoStage {
  struct Product {
    std::vector<double> demand;    ///< Of each unit that wants it.
    std::vector<int> units;        ///< Those units in the problem.
    Matrix outbound;               ///< Per unit, by site and unit.
    Matrix inbound;                ///< Per unit with its materials, by gate and site.
    std::vector<double> capacity;  ///< By facility, at most the total demand.
    double total_demand = 0;
  };

  /// Empty unless the problem is of this kind, and has gates to choose or sites that gate rows.
  static std::optional<TwoStage> of(const Problem& problem);

  [[nodiscard]] int facilities() const { return count(fixed_cost); }
  [[nodiscard]] bool is_site(int facility) const { return facility < sites; }

  int sites = 0;
  std::vector<int> in_problem;     ///< By facility: its number there.
  std::vector<double> fixed_cost;  ///< By facility.
  std::vector<DcStatus> status;
  Quotas quotas;  ///< Of the sites and of the gates.
  std::vector<Product> products;
};

}  // namespace echelon
