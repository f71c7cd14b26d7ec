#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

/// With every plant open that may be.
Prices zero_prices(const Problem& problem);

/// The same prices with only these plants open, beside those that are no choice.
Prices with_plants(const Upstream& upstream, Prices prices, const std::vector<int>& open);

/// o(p) of docs/formulation.md: the fixed costs of the open plants, less what all their capacity, the suppliers' and
/// the limits are worth.
double price_offset(const Problem& problem, const Prices& prices);

/// For each plant and material, the offer that is cheapest at these prices, or kNone.
/// `cost_weight` scales the real costs: 0 leaves the prices alone.
Grid<int> cheapest_offers(const Upstream& upstream, const Prices& prices, double cost_weight = 1);

/// For each product and plant, the materials and the priced capacity that one unit takes. Infinite at a plant that is
/// shut.
Matrix input_costs(const Upstream& upstream, const Prices& prices, double cost_weight = 1);

/// m_p: for each product and each of `sites`, the priced cost of one unit delivered there.
Matrix landed_costs(const Upstream& upstream, const Prices& prices, const std::vector<int>& sites);

/// c_p of docs/formulation.md: the cost of serving each unit from each site, with the upstream capacities and the
/// limits replaced by prices. For a plan with the same plants open, fixed costs, these costs and `offset()` add up to a
/// lower bound on its true cost.
class PricedCosts {
 public:
  /// Has rows if the problem is dense. Throws OutOfTime.
  PricedCosts(const Problem& problem, Prices prices, const Deadline& deadline = {});
  /// Has rows for these sites only.
  PricedCosts(const Problem& problem, Prices prices, const std::vector<int>& sites);

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] const Distribution& distribution() const { return problem_->distribution; }
  [[nodiscard]] const Prices& prices() const { return prices_; }
  [[nodiscard]] double offset() const { return offset_; }
  [[nodiscard]] Work work_to_build() const { return work_; }

  [[nodiscard]] bool has_rows() const { return !row_of_.empty() || problem_->is_dense(); }
  const double* operator[](int site) const { return row_of_.empty() ? problem_->outbound[site] : rows_[row_of_[site]]; }
  /// One lane, with or without rows.
  [[nodiscard]] double at(int site, int unit) const {
    return has_rows() ? (*this)[site][unit] : unlisted_cost(site, unit);
  }
  /// By site and product, the priced cost of a unit delivered there. Only without rows, and with plants.
  [[nodiscard]] const Matrix& landed() const { return landed_; }
  [[nodiscard]] double total(const std::vector<int>& open, const std::vector<int>& site_of) const;

  /// All fixed costs and each unit's dearest lane, over the sites with rows. Infinite without rows.
  [[nodiscard]] double dearest_total() const;
  /// For a problem whose table goes on changing: `dearest_total` is then infinite. Call it first.
  void forgo_ceiling() {
    std::call_once(dearest_known_, [] {});
  }
  /// `bound`, which must have been computed at these prices, or infinity if it is above every priced plan, so that
  /// there is none. At other prices that ceiling means nothing, so it is not given out.
  [[nodiscard]] double or_infeasible(double bound) const;

 private:
  void fill_rows(const std::vector<int>& sites, const Deadline& deadline);
  [[nodiscard]] double unlisted_cost(int site, int unit) const;

  const Problem* problem_;
  Prices prices_;
  double offset_;
  std::vector<int> row_of_;  ///< Empty where the outbound table serves as it is.
  Matrix rows_;
  Matrix landed_;
  Work work_ = 0;
  mutable std::once_flag dearest_known_;
  mutable double dearest_total_ = kInfinity;
};

}  // namespace echelon
