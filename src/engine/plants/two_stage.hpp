#pragma once

#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

/// A problem that falls apart, once its sites and plants are chosen, into one min-cost flow for each product.
/// Its *facilities* are the sites and then the plants.
struct TwoStage {
  struct Product {
    std::vector<double> demand;    ///< Of each unit that wants it.
    std::vector<int> units;        ///< Those units in the problem.
    Matrix outbound;               ///< Per unit, by site and unit.
    Matrix inbound;                ///< Per unit with its materials, by plant and site.
    std::vector<double> capacity;  ///< By facility, at most the total demand.
    double total_demand = 0;
  };

  /// Whether the problem is of this kind, and has plants to choose or sites with capacities by product.
  static bool suits(const Problem& problem);
  explicit TwoStage(const Problem& problem);

  [[nodiscard]] int facilities() const { return count(fixed_cost); }
  [[nodiscard]] bool is_site(int facility) const { return facility < sites; }

  int sites;
  std::vector<double> fixed_cost;  ///< By facility.
  std::vector<DcStatus> status;
  Quotas quotas;  ///< Of the sites and of the plants.
  std::vector<Product> products;
};

}  // namespace echelon
