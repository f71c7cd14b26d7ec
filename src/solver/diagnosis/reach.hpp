#pragma once

#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

/// Which DCs could serve which customers, whatever the others do.
class Reach {
 public:
  explicit Reach(const Problem& problem);

  /// Whether some plant can make the product and ship it to the DC.
  [[nodiscard]] bool is_supplied(int dc, int product) const;
  /// The DC may open, has a lane within the service limits, has room for the customer and can get its products.
  [[nodiscard]] bool serves(int dc, int customer) const;
  [[nodiscard]] std::vector<int> dcs_for(int customer) const;

 private:
  const Problem& problem_;
  std::vector<bool> fully_supplied_;
};

/// The demand for each product, over all customers.
std::vector<double> total_demand(const Problem& problem);

}  // namespace echelon
