#pragma once

#include <optional>
#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {

/// The true cost of supplying a site that has a gate of limited capacity to itself. What passes that gate saves on the
/// other paths until it is full, a kink that one price on it cannot show.
class LocalSupply {
 public:
  /// For each of the open sites, or empty where it has no such gate.
  static std::vector<std::optional<LocalSupply>> of(const PricedCosts& costs, const std::vector<int>& open);

  /// What supplying the unit from the other paths costs beyond the priced cost of its lane.
  [[nodiscard]] double surcharge(int unit) const;
  /// The change in cost if the unit were added, with `sign` 1, or taken away, with -1.
  [[nodiscard]] double change(int unit, double sign) const { return saving_ - saving_with(unit, sign); }
  /// Makes that change, and returns it.
  double apply(int unit, double sign);

 private:
  struct Product {
    int product;
    double saving;  ///< Per unit.
    double use;
    double most;
    double needed = 0;
  };

  LocalSupply(const PricedCosts& costs, int site, int gate);

  [[nodiscard]] double quantity(int unit, int product) const;
  [[nodiscard]] double saving_with(int unit, double sign) const;

  const Problem* problem_ = nullptr;
  double capacity_ = 0;
  std::vector<Product> products_;  ///< By falling saving per unit of capacity.
  std::vector<double> surcharge_;  ///< By product.
  double saving_ = 0;
};

}  // namespace echelon
