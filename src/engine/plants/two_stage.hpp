#pragma once

#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

/// A problem that falls apart, once its DCs and plants are chosen, into one min-cost flow for each product.
/// Its *facilities* are the DCs and then the plants.
struct TwoStage {
  struct Product {
    std::vector<double> demand;    ///< Of each customer that wants it.
    std::vector<int> customers;    ///< Those customers in the problem.
    Matrix outbound;               ///< Per unit, by DC and customer.
    Matrix inbound;                ///< Per unit with its materials, by plant and DC.
    std::vector<double> capacity;  ///< By facility, at most the total demand.
    double total_demand = 0;
  };

  /// Whether the problem is of this kind, and has plants to choose or DCs with capacities by product.
  static bool suits(const Problem& problem);
  explicit TwoStage(const Problem& problem);

  [[nodiscard]] int facilities() const { return count(fixed_cost); }
  [[nodiscard]] bool is_dc(int facility) const { return facility < dcs; }

  int dcs;
  std::vector<double> fixed_cost;  ///< By facility.
  std::vector<DcStatus> status;
  Quotas quotas;  ///< Of the DCs and of the plants.
  std::vector<Product> products;
};

}  // namespace echelon
