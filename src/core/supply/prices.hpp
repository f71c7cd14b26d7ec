#pragma once

#include <optional>
#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

Prices zero_prices(const Upstream& upstream);

/// What all upstream capacity is worth at these prices.
double capacity_value(const Upstream& upstream, const Prices& prices);

/// For each plant and material, the offer that is cheapest at these prices, or kNone.
/// `cost_weight` scales the real costs: 0 leaves the prices alone.
Grid<int> cheapest_offers(const Upstream& upstream, const Prices& prices, double cost_weight = 1);

/// For each product and plant, the materials and the priced capacity that one unit takes.
Matrix input_costs(const Upstream& upstream, const Prices& prices, double cost_weight = 1);

/// For each product and each of `dcs`, the priced cost of one unit delivered there.
Matrix landed_costs(const Upstream& upstream, const Prices& prices, const std::vector<int>& dcs);

/// The cost of serving each customer from each DC, with the upstream capacities replaced by prices. Fixed costs,
/// these costs and `offset()` add up to a lower bound on a plan's true cost, which is exact at the plan's own prices.
class PricedCosts {
 public:
  PricedCosts(const Problem& problem, const Prices& prices);
  /// Has rows for these DCs only.
  PricedCosts(const Problem& problem, Prices prices, const std::vector<int>& dcs);

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] const Distribution& sites() const { return problem_->distribution; }
  [[nodiscard]] const Prices& prices() const { return prices_; }
  [[nodiscard]] double offset() const { return offset_; }
  [[nodiscard]] Work work_to_build() const { return work_; }
  const double* operator[](int dc) const { return row_of_.empty() ? problem_->outbound[dc] : rows_[row_of_[dc]]; }

  [[nodiscard]] double total(const std::vector<int>& open, const std::vector<int>& dc_of) const;

 private:
  const Problem* problem_;
  Prices prices_;
  double offset_;
  std::vector<int> row_of_;  ///< Empty without plants: the outbound table then serves as it is.
  Matrix rows_;
  Work work_ = 0;
};

}  // namespace echelon
