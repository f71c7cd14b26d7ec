#pragma once

#include <vector>

#include "engine/bound/ascent.hpp"
#include "engine/joint/joint_relaxation.hpp"

namespace echelon {

/// The volume algorithm on the joint relaxation, which can be left and taken up again after any iteration.
class Climb {
 public:
  struct Pace {
    int iterations;
    double first_step;  ///< As a share of the way to the known cost, as is the next.
    double longest_step;
    int patience;  ///< Iterations without gain before the step shrinks.
  };

  /// `start` is relative.
  Climb(const MultiplierLayout& layout, std::vector<double> start, const Pace& pace);

  /// False once it is done.
  bool iterate(JointRelaxation& relaxation, double known_cost, double cutoff);

  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const std::vector<double>& best() const { return best_; }
  /// By facility: how often lately it was chosen.
  [[nodiscard]] const std::vector<double>& openness() const { return openness_; }

 private:
  const MultiplierLayout& layout_;
  Pace pace_;
  StepSize steps_;
  std::vector<double> trial_;
  std::vector<double> best_;
  std::vector<double> direction_;
  std::vector<double> slope_;
  std::vector<double> openness_;
  double bound_ = -kInfinity;
  int done_ = 0;
};

}  // namespace echelon
