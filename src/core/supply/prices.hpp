#pragma once

#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

/// The prices of the rows, and of a unit of load at each site: positive at its capacity, negative at its minimum.
struct Duals {
  Prices prices;
  std::vector<double> site_price{};  ///< By site. Empty for all 0.
};

/// With every gate and hub open that may be.
Prices zero_prices(const Problem& problem);

/// The same prices with only those gates open that are among these facilities, or are no choice.
Prices with_gates(const Problem& problem, Prices prices, const std::vector<int>& open);

/// The same for the hubs.
Prices with_hubs(const Problem& problem, Prices prices, const std::vector<int>& open);

/// The same prices without holds, so that what they give is a bound again.
inline Prices at_slopes(Prices prices) {
  prices.held = {};
  prices.surcharge = {};
  return prices;
}
/// The sites as these prices leave them: each hub open or closed for good, and the rows paid for in the fixed costs.
Distribution sites_at(const Problem& problem, const Prices& prices);

/// Those that no other facility uses.
void unprice_rows_of_closed_sites(const Problem& problem, const std::vector<int>& open_sites, Prices& prices);

/// o(p) of docs/formulation.md: what opening the gates and holding the charges costs, less what all rows are worth.
/// `cost_weight` scales the real costs, here and below: 0 leaves the prices alone.
double price_offset(const Problem& problem, const Prices& prices, double cost_weight = 1);

inline double worth(std::span<const Term> terms, const Prices& prices) {
  double total = 0;
  for (const Term& term : terms) total += term.amount * prices.row[term.row];
  return total;
}

/// Of a unit on the arc itself, with the slope of the stock at its hub, or what it has cost to get into its store.
inline double arc_cost(const Upstream& upstream, int arc, const Prices& prices) {
  const ArcDetails& details = upstream.details_of(arc);
  if (details.store != kNone && prices.origins) {
    const std::vector<Origin>& origins = (*prices.origins)[details.store];
    return origins.empty() ? kInfinity : origins.front().cost;
  }
  return upstream.arcs[arc].cost + (details.load > 0 ? details.load * prices.stock_at(details.gate) : 0);
}

/// What the rows pay back at most, for a unit of load that the site serves.
inline double credit_at(const Problem& problem, const Prices& prices, int site) {
  return problem.credits.empty() ? 0 : -worth(problem.credits[site], prices);
}

/// m_p: what a unit costs at each node at given prices, by its cheapest path. Each is found when it is first asked for.
class Landed {
 public:
  /// The prices must outlive this object. `tolls` are further prices at the gates, by product and facility.
  Landed(const Problem& problem, const Prices& prices, double cost_weight = 1, const double* tolls = nullptr);
  /// What the other knows rules most arcs out. It must outlive this object, and not change while this is asked.
  Landed(const Landed& untolled, const double* tolls);

  /// From now on an unused charge is very dear, and no longer bars the way.
  void allow_unused_charges() { unused_cost_ = 1e100; }
  /// After the prices or the tolls have changed.
  void forget();
  /// Infinite where no open path leads.
  double cost(int node) { return cheapest_[node] == kNotKnown ? find(node) : cost_[node]; }
  /// The last arc of that path, or kNone.
  int arc(int node) {
    cost(node);
    return cheapest_[node];
  }
  /// By this arc into the node, and the cheapest paths before it.
  double cost_by(int node, int arc);
  /// The same, whether or not the arc's own gate is shut.
  double cost_if_open(int node, int arc);
  /// The same without any part of the arc's own charge.
  double cost_before_charge(int node, int arc);
  /// At a site, which may get its products for nothing.
  double cost_at(int site, int product) {
    return upstream_->supplies(site) ? cost(upstream_->node_at(site, product)) : 0;
  }
  /// The position of the cheapest among the origins of the store at this node, with its toll. It must have one.
  [[nodiscard]] int origin_at(int node, int store) const;
  /// Finds all nodes that others draw on. Threads may then find different ends side by side.
  void find_inner_nodes();
  void find_end(int node) {
    if (cheapest_[node] == kNotKnown) settle(node);
  }
  Work take_work() { return std::exchange(work_, 0); }

 private:
  static constexpr int kNotKnown = -2;
  [[nodiscard]] double surcharge_on(int arc) const;
  [[nodiscard]] double toll(int node, int gate) const;
  double cost_at_slope(int node, int arc);
  double find(int node);
  void settle(int node);
  /// True if an arc brings it for less than is known.
  bool lower(int node);

  const Upstream* upstream_;
  const Prices* prices_;
  double cost_weight_;
  double unused_cost_ = kInfinity;
  const Landed* untolled_ = nullptr;
  const double* tolls_ = nullptr;
  std::vector<double> cost_;
  std::vector<double> next_cost_;  ///< No other arc brings it for less. Only without tolls.
  std::vector<int> inner_nodes_;
  std::vector<int> cheapest_;
  Work work_ = 0;
};

/// c_p of docs/formulation.md: the cost of serving each unit from each site, with the rows replaced by prices. For a
/// plan with the same gates and hubs open, fixed costs, these costs and `offset()` add up to a lower bound on its true
/// cost.
class PricedCosts {
 public:
  /// Has rows if the problem is dense. Throws OutOfTime.
  PricedCosts(const Problem& problem, Prices prices, const Deadline& deadline = {});
  /// Has rows for these sites only.
  PricedCosts(const Problem& problem, Prices prices, const std::vector<int>& sites);

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  /// As `sites_at` gives them.
  [[nodiscard]] const Distribution& distribution() const { return sites_ ? *sites_ : problem_->distribution; }
  /// In place of `sites_at`, for a search that also moves hubs.
  void see_sites_as(Distribution sites) { sites_ = std::move(sites); }
  [[nodiscard]] const Prices& prices() const { return prices_; }
  [[nodiscard]] double offset() const { return offset_; }
  [[nodiscard]] Work work_to_build() const { return work_; }

  [[nodiscard]] Work work_to_read(Work lanes) const {
    return has_rows() ? work_of::looping(lanes) : work_of::following(lanes);
  }
  [[nodiscard]] bool has_rows() const { return !row_of_.empty() || problem_->is_dense(); }
  [[nodiscard]] bool covers(int site) const { return row_of_.empty() || row_of_[site] != kNone; }
  const double* operator[](int site) const { return row_of_.empty() ? problem_->outbound[site] : rows_[row_of_[site]]; }
  /// One lane, with or without rows.
  [[nodiscard]] double at(int site, int unit) const {
    return has_rows() ? (*this)[site][unit] : unlisted_cost(site, unit);
  }
  /// The part of that which the rows of the lanes add.
  [[nodiscard]] double terms_cost(int site, int unit) const {
    return prices_lanes_ ? worth(problem_->terms(site, unit), prices_) : 0;
  }
  /// By site and product, the priced cost of a unit delivered there. Only without rows, and with an upstream.
  [[nodiscard]] const Matrix& landed() const { return landed_; }
  [[nodiscard]] double total(const std::vector<int>& open, const std::vector<int>& site_of) const;

  /// All fixed costs and each unit's dearest lane, over the sites with rows. Infinite without rows.
  [[nodiscard]] double dearest_total() const;
  /// `bound`, which must have been computed at these prices, or infinity if it is above every priced plan, so that
  /// there is none. At other prices that ceiling means nothing, so it is not given out.
  [[nodiscard]] double or_infeasible(double bound) const;

 private:
  void fill_rows(const std::vector<int>& sites, const Deadline& deadline);
  [[nodiscard]] double unlisted_cost(int site, int unit) const;

  const Problem* problem_;
  Prices prices_;
  std::optional<Distribution> sites_;  ///< Where the prices change them.
  double offset_;
  std::vector<int> row_of_;  ///< Empty where the outbound table serves as it is.
  Matrix rows_;
  Matrix landed_;
  bool prices_lanes_;  ///< Whether a row of the lanes has a price.
  Work work_ = 0;
  mutable std::once_flag dearest_known_;
  mutable double dearest_total_ = kInfinity;
};

}  // namespace echelon
