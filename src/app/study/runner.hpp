#pragma once

#include <functional>
#include <vector>

#include "echelon/solve.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// One solve of an edited network. Questions are answered side by side, so each keeps its answer in a place of its own.
struct Question {
  double weight = 1;  ///< For its share of the time.
  std::function<void(Options)> answer;
  /// Its least time, in quick looks. A solve that chooses sites needs several times as long as a first plan or a probe
  /// to do better. Where time is too short for that, it is wiser to answer only the first questions.
  double least_looks = 4;
};

/// The weight of a question whose sites are all to be chosen, against one in which they are given.
inline constexpr double kWeightOfRedesign = 3;

/// The one owner of the time limit of a command that solves many times: scenarios, greenfield, trade-offs and
/// explanations. Its *span* is what is left of the limit when it is made, less the reserve.
class Runner {
 public:
  /// The time limit counts from `start`.
  Runner(const Options& options, Clock::time_point start);

  /// With the threads and the searches filled in.
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] bool is_timed() const { return options_.time_limit.has_value(); }
  [[nodiscard]] bool is_interrupted() const { return until(1).cancelled(); }
  /// Keeps these seconds for what follows the solves, but at most half the limit.
  /// `beyond_that` is kept as well, for work that comes before the writing.
  void set_reserve(double seconds, double beyond_that);
  /// Passes once this share of the span has.
  [[nodiscard]] Deadline until(double share) const;
  [[nodiscard]] double seconds_left(double share = 1) const;

  /// In their order, as far as the time goes. A quick look takes `look_seconds`, and no question gets more than
  /// `most_seconds` for each unit of its weight.
  void ask(const std::vector<Question>& questions, double look_seconds, const Deadline& deadline,
           double most_seconds = kInfinity) const;

 private:
  Options options_;
  Clock::time_point start_;
  double begin_;  ///< Seconds after the start.
  double reserve_ = 0;
};

/// The shortest time limit that a solve accepts.
inline constexpr double kLeastTimeLimit = 0.001;

}  // namespace echelon
