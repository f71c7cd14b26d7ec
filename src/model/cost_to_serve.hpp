#pragma once

#include <vector>

#include "model/basics.hpp"
#include "model/cost_parts.hpp"
#include "model/verify.hpp"

namespace echelon {

// A plan's cost, shared out by following the goods. Each unit carries what was spent on it: its materials, its making
// and each leg of freight, with their CO2. A site adds its own costs to all that it sends: a DC by load, and a plant by
// the capacity used. Goods of one kind that meet at a site mix, and leave it at their mean cost. What is kept takes
// that cost, and that of keeping it, into the next period.

class CostToServe {
 public:
  struct Row {
    int customer;  ///< kAbsent, like the product, for what no delivery causes: idle sites, opening and closing.
    int product;
    int period;
    double quantity;  ///< The demand, served or not.
    double cost;      ///< By the period's weight, its discount and the years, as are its parts.
  };

  CostToServe(const Verifier& verifier, const Plan& plan);

  /// By period, customer and product.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// Of that row, by the position in `kCostParts`.
  [[nodiscard]] double part(int row, int at) const { return parts_[at].empty() ? 0 : parts_[at][row]; }

 private:
  void add(int customer, int product, int period, double quantity, const CostBreakdown& cost);

  std::vector<Row> rows_;
  std::vector<std::vector<double>> parts_{kCostParts.size()};  ///< By part and row. Empty while all are 0.
};

}  // namespace echelon
