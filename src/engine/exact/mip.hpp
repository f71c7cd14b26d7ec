#pragma once

#include <vector>

#include "engine/bound/node.hpp"
#include "engine/exact/safe_lp.hpp"

namespace echelon {

/// What the LP tree solves. Every column lies from 0 to 1. The first ones open a facility, and the lanes that must be
/// whole come next.
class Mip {
 public:
  struct Shape {
    int units = 0;  ///< In the largest period.
    bool has_hubs = false;
    bool has_periods = false;
    /// Whether the cost of a plan follows from the whole columns alone.
    bool is_settled_when_whole = true;
  };

  /// Where the LP has most understated a cost that is concave.
  struct Sag {
    int curve = kNone;
    double low = 0;  ///< The range of its load, and the LP's load within that.
    double high = 1;
    double load = 0;
    double in_all = 0;  ///< What all curves are understated by.
  };

  virtual ~Mip() = default;

  [[nodiscard]] virtual Shape shape() const = 0;
  [[nodiscard]] virtual const std::vector<double>& costs() const = 0;
  [[nodiscard]] virtual const std::vector<SafeLp::Row>& rows() const = 0;
  /// Of the columns that open a facility.
  [[nodiscard]] virtual const std::vector<DcStatus>& status() const = 0;
  /// The columns before this one must be 0 or 1.
  [[nodiscard]] virtual int whole_columns() const = 0;
  /// The lane of a column that is one, and the other way round.
  [[nodiscard]] virtual Share lane_of(int column) const = 0;
  [[nodiscard]] virtual int column_of(int site, int unit) const = 0;

  /// The rows that the LP leaves out until the values break them.
  [[nodiscard]] virtual std::vector<SafeLp::Row> broken_links(const std::vector<double>& values) const = 0;
  [[nodiscard]] virtual std::vector<SafeLp::Row> rounding_cuts(const std::vector<double>& values) const = 0;
  /// Puts each curve's chord over the range that the rules leave it.
  virtual void restrict_loads(const std::vector<LoadRule>& /*rules*/, SafeLp& /*lp*/) const {}
  [[nodiscard]] virtual Sag worst_sag(const std::vector<double>& /*values*/, const SafeLp& /*lp*/) const { return {}; }

  [[nodiscard]] virtual double level_that_prunes(double known_cost) const = 0;
  /// The values, rounded, at their exact cost. Null if that is no plan. `best` may be null.
  virtual SharedSolution plan_of(const std::vector<double>& values, const Solution* best, Effort& effort) const = 0;
  /// The design of values in which every facility is open or closed.
  [[nodiscard]] virtual Proposal proposal_of(const std::vector<double>& values) const = 0;
  /// For tests: the values of a plan that no cut may remove, or none.
  [[nodiscard]] virtual std::vector<double> known_optimum() const { return {}; }
};

}  // namespace echelon
