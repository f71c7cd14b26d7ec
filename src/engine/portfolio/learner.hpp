#pragma once

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "engine/search/settings.hpp"
#include "model/random.hpp"

namespace echelon {

/// Learns during a run which list sizes and orderings pay. Each of the five choices is a bandit of its own, and a
/// result is scored by its rank among recent ones, so that the scale of costs does not matter.
class Learner {
 public:
  /// With `fixed` sizes, only the orderings are learnt.
  Learner(std::uint64_t seed, std::optional<TabuSizes> fixed);

  /// A spread of settings, one for each search to begin with.
  [[nodiscard]] SearchSettings initial(int search) const;
  /// Thompson sampling: each choice is made as often as it seems likely to be the best.
  SearchSettings draw();
  [[nodiscard]] SearchSettings favourite() const;

  /// A walk's best cost depends on all five choices.
  void report_walk(const SearchSettings& settings, double cost);
  /// An assignment's distance from its bound depends on the arc list and the unit order alone.
  void report_assignment(const SearchSettings& settings, double gap);

 private:
  struct Arm {
    int value;
    double trials = 0;
    double score = 0;
    [[nodiscard]] double mean() const { return (score + 1) / (trials + 2); }
  };
  static constexpr int kChoices = 5;
  using Values = std::array<int, kChoices>;

  [[nodiscard]] SearchSettings settings_of(const Values& values) const;
  void report(const SearchSettings& settings, double result, std::deque<double>& recent, int first_choice);

  Random random_;
  bool reactive_;
  std::array<std::vector<Arm>, kChoices> arms_;
  std::deque<double> recent_walks_;
  std::deque<double> recent_assignments_;
};

}  // namespace echelon
