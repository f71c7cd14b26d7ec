#pragma once

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "engine/assign/settings.hpp"
#include "engine/portfolio/run_record.hpp"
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

  [[nodiscard]] SettingsUsed used() const;

  /// A walk's best cost depends on the choices for sites, and on the others if it `assigns` units.
  void report_walk(const SearchSettings& settings, double cost, bool assigns);
  /// An assignment's relative distance from its bound depends on the arc list, and on the order if units were `placed`
  /// one by one.
  void report_assignment(const SearchSettings& settings, double gap, bool placed);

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
  void report(const SearchSettings& settings, double result, std::deque<double>& recent, int first_choice,
              int last_choice);

  Random random_;
  bool reactive_;
  std::array<std::vector<Arm>, kChoices> arms_;
  std::deque<double> recent_walks_;
  std::deque<double> recent_assignments_;
};

}  // namespace echelon
