#pragma once

#include <utility>
#include <vector>

#include "core/problem/solution.hpp"
#include "engine/relax/flip_search.hpp"

namespace echelon {

/// Chooses sites of least total value whose capacity covers the demand, within the limits on their number.
class SiteChoice {
 public:
  struct Result {
    double bound = kInfinity;     ///< On the least total value; infinite if no choice is feasible.
    double lp_bound = kInfinity;  ///< A choice that goes against an item's `reduced` value costs that much more.
    std::vector<int> chosen;
    std::vector<double> weight;  ///< Of each of `chosen`, where the choice is a mixture of two sets. Else empty.
  };

  virtual ~SiteChoice() = default;
  virtual const Result& solve(const std::vector<double>& value) = 0;
  /// An item's value less the worth of its capacity, at the prices of the last solve.
  [[nodiscard]] virtual double reduced(int item, double value) const = 0;
  [[nodiscard]] double capacity_price() const { return capacity_price_; }
  Work take_work() { return std::exchange(work_, 0); }

 protected:
  double capacity_price_ = 0;
  Work work_ = 0;
};

/// The choice under one limit on the number, as an integer problem.
class Cover final : public SiteChoice {
 public:
  void reset(std::vector<double> capacity, double needed, int most);
  const Result& solve(const std::vector<double>& value) override;
  [[nodiscard]] double reduced(int item, double value) const override {
    return value + count_price_ - capacity_price_ * capacity_[item];
  }

 private:
  /// The LP at one price on the number of items.
  struct Probe {
    double count_price;
    double capacity_price;
    double bound;
    double items;
  };

  Probe probe(const std::vector<double>& value, double count_price);
  Probe best_probe(const std::vector<double>& value);
  /// Whether the result's choice keeps the count, and costs no less than its bound.
  [[nodiscard]] bool bounds_choice(const std::vector<double>& value) const;

  std::vector<double> capacity_;
  double needed_ = 0;
  int fewest_ = 0;
  int most_ = 0;
  double count_price_ = 0;
  std::vector<std::pair<double, double>> ratios_;  ///< Value per capacity, and capacity.
  std::vector<Flip> flips_;
  std::vector<char> taken_;
  Result result_;
};

}  // namespace echelon
