#include "app/study/runner.hpp"

#include <algorithm>
#include <utility>

#include "model/assertion.hpp"
#include "solver/side_by_side.hpp"
#include "solver/solver.hpp"

namespace echelon {

Runner::Runner(const Options& options, Clock::time_point start)
    : options_(resolved(options)), start_(start), begin_(seconds_since(start)) {}

void Runner::set_reserve(double seconds, double beyond_that) {
  reserve_ = std::clamp((options_.time_limit.value_or(kInfinity) - begin_) / 2, 0.0, seconds) + beyond_that;
}

Deadline Runner::until(double share) const {
  ECHELON_ASSERT(share > 0 && share <= 1);
  return {start_, begin_ + share * (options_.time_limit.value_or(kInfinity) - reserve_ - begin_), options_.cancel};
}

double Runner::seconds_left(double share) const { return until(share).limit() - seconds_since(start_); }

void Runner::ask(const std::vector<Question>& questions, double look_seconds, const Deadline& deadline,
                 double most_seconds) const {
  std::vector<double> weight_left(questions.size() + 1);
  for (int at = count(questions) - 1; at >= 0; --at) weight_left[at] = weight_left[at + 1] + questions[at].weight;
  const int lanes = std::min(options_.threads, count(questions));
  side_by_side(count(questions), lanes, [&](int at) {
    if (deadline.passed()) return;
    const Question& question = questions[at];
    Options own = options_;
    own.threads = options_.threads / lanes;
    if (is_timed()) {
      const double left = deadline.left();
      const double share = question.weight * std::min(most_seconds, left * lanes / weight_left[at]);
      own.time_limit = std::max(kLeastTimeLimit, std::min(left, std::max(share, question.least_looks * look_seconds)));
    }
    question.answer(std::move(own));
  });
}

}  // namespace echelon
