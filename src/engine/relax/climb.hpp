// Raises every relaxation's bound, in two phases. In the first, each multiplier finds its own length of step. The
// second is the volume algorithm at those lengths: it steps from the best multipliers so far, along a running mean of
// the slopes. The formulas are under "The values" in docs/formulation.md.
#pragma once

#include <span>
#include <vector>

#include "core/problem/effort.hpp"

namespace echelon {

/// The caller evaluates `trial`, tells `note` the bound, and gives `step` the slope. It may pause after any step.
class Climb {
 public:
  struct Roaming {
    int iterations = 0;
    double first_step = 0;  ///< As a share of a multiplier's part of the costs, as is the next.
    double last_step = 0;
  };
  struct Pace {
    int iterations = 0;     ///< Of both phases.
    double first_step = 0;  ///< As a share of the way to the target, as is the next.
    double longest_step = 2;
    int patience = 0;  ///< Iterations without gain before the step shrinks.
    Roaming roaming{};
  };

  /// What the multipliers are like. The spans must outlive the climb.
  struct Terrain {
    std::span<const double> scales;      ///< How far each moves for a slope of 1, against the others.
    int values = 0;                      ///< So many come first. The others are prices, which stay at 0 or above.
    std::span<const double> ceilings{};  ///< Of the values, if they have any.
    int facilities = 0;
  };

  /// A step is never aimed farther than this share of the size of the costs.
  static constexpr double kFarthestAim = 0.05;

  Climb(const Terrain& terrain, std::vector<double> start, const Pace& pace);

  [[nodiscard]] const std::vector<double>& trial() const { return trial_; }
  /// Before the second step: it roams for so many iterations at most, and settles for so many.
  void hurry(int roaming, int settling);
  void note(double bound);
  /// `openings` are by facility. The length of a step follows `size`, a sum of costs, and never the bound, which may be
  /// 0. False once the climb is done.
  bool step(std::vector<double>& slope, const std::vector<double>& openings, double size, double target,
            Effort& effort);

  [[nodiscard]] int steps() const { return done_; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const std::vector<double>& best() const { return best_; }
  /// The sum of the best multipliers, without their signs.
  [[nodiscard]] double magnitude() const { return magnitude_; }
  /// By facility: how often lately it was chosen.
  [[nodiscard]] const std::vector<double>& openness() const { return openness_; }
  [[nodiscard]] double step_share() const { return step_; }
  /// Whether the last slope was 0, so that no multipliers are better.
  [[nodiscard]] bool is_on_top() const { return is_on_top_; }

 private:
  /// Of the slope and the mean direction, with themselves and each other.
  struct Products {
    double own = 0;
    double mixed = 0;
    double mean = 0;
  };

  void keep_in_range(int first, int end);
  Products multiply(std::vector<double>& slope, int first, int end) const;
  void roam(const std::vector<double>& slope, int first, int end, double stride);
  void adapt_step(bool same_direction);

  Terrain terrain_;
  Pace pace_;
  std::vector<double> trial_;
  std::vector<double> best_;
  std::vector<double> direction_;
  std::vector<double> scales_;
  std::vector<double> mean_square_;  ///< Of the slopes, while it roams.
  std::vector<double> gain_;         ///< On the scale, likewise.
  std::vector<double> openness_;
  std::vector<Products> by_run_;
  double bound_ = -kInfinity;
  double magnitude_ = 0;
  double value_scales_;  ///< Their sum.
  double step_;
  bool improved_ = false;
  bool is_on_top_ = false;
  int fruitless_ = 0;
  int done_ = 0;
};

}  // namespace echelon
