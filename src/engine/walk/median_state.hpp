#pragma once

#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/supply/lane_finder.hpp"

namespace echelon {

/// A set of open sites without capacities, among some candidates. From each unit's nearest and second nearest it
/// keeps the exact worth of every opening, closing and swap (Whitaker; Resende and Werneck), at a cost for each move
/// that depends only on the units that it touches. Candidates are numbered by their position.
class MedianState {
 public:
  /// Each unit sees its `depth` cheapest candidates. Beyond those, costs are estimates.
  MedianState(const PricedCosts& costs, std::vector<int> candidates, int depth, Effort& effort);

  void reset(const std::vector<int>& open);
  /// Either may be kNone.
  void move(int opens, int closes);

  [[nodiscard]] const std::vector<int>& candidates() const { return candidates_; }
  [[nodiscard]] const std::vector<int>& open() const { return open_; }
  [[nodiscard]] bool is_open(int candidate) const { return row_of_[candidate] != kNone; }
  [[nodiscard]] double cost() const { return cost_; }
  /// No set of open sites costs more.
  [[nodiscard]] double dearest_total() const;
  [[nodiscard]] double opening_change(int candidate) const { return fixed_cost_[candidate] - gain_[candidate]; }
  [[nodiscard]] double closing_change(int candidate) const { return loss_[candidate] - fixed_cost_[candidate]; }
  /// By candidate, padded: what a swap with this open one gains beyond its opening and the closing alone.
  [[nodiscard]] const double* relief(int open) const { return relief_[row_of_[open]].data(); }
  Work take_work() { return std::exchange(work_, 0); }

 private:
  /// Positions in the unit's list. Its last entry stands for all lanes beyond it.
  struct Nearest {
    int first = 0;
    int second = 0;
  };

  void set_open(int candidate, bool open);
  void find_nearest(int unit);
  /// Adds the unit's part to the cost and the worth of the moves, or takes it out.
  void account(int unit, double sign);

  std::vector<int> candidates_;
  std::vector<double> fixed_cost_;
  std::vector<std::vector<NearSite>> lists_;
  /// By candidate: the units that list it, and at which position.
  std::vector<std::vector<std::pair<int, int>>> listed_by_;
  std::vector<Nearest> nearest_;
  std::vector<int> open_;
  std::vector<int>
      row_of_;  ///< In `relief_`, for an open candidate. The entry after the last candidate is always open.
  std::vector<std::vector<double>> relief_;
  std::vector<int> free_rows_;
  std::vector<double> gain_;
  std::vector<double> loss_;
  std::vector<int> touched_;
  std::vector<char> is_touched_;
  double cost_ = 0;
  double offset_;
  Work work_ = 0;
};

}  // namespace echelon
