#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/problem/effort.hpp"
#include "engine/portfolio/run_record.hpp"

namespace echelon {

/// Puts a task's results where the others see them. One runs at a time.
using Merge = std::function<void()>;

/// One slice of work. It runs beside any others, on what it was given when it was made.
struct Task {
  Activity activity = Activity::kNothing;
  std::function<Merge(Effort&)> run{};
  int cores = 1;

  // The director's notes.
  int subsolver = 0;
  double charged = 0;
  bool wraps_up = false;

  // What `execute` leaves.
  Merge merge{};
  Work work = 0;
  double began = 0;
  double ended = 0;
  double busy_seconds = 0;

  void execute(const Deadline& deadline, int real_cores) {
    constexpr Work kLeastWork = 20'000;
    Effort effort{.deadline = deadline, .work = kLeastWork, .cores = real_cores};
    began = deadline.elapsed();
    merge = run(effort);
    ended = deadline.elapsed();
    work = effort.work;
    busy_seconds = ended - began + effort.seconds_helped;
  }
};

/// What a subsolver asks of the director just now.
struct Claim {
  double share = 0;        ///< Of the effort, against the others, before results count. 0 if it has no task.
  bool is_urgent = false;  ///< Others wait for it, so it does not wait for its turn.
  int cores = 1;           ///< That its next task could use well.
  bool wraps_up = false;   ///< That task makes a plan of what has been found, so it is worth doing as a run ends.
};

/// The share of a subsolver that is not meant for the problem. It gets more if it turns out to pay.
inline constexpr double kLongShot = 0.02;

/// One way to better the plan or the bound. It owns its state, and meets the others on the board.
class Subsolver {
 public:
  virtual ~Subsolver() = default;
  virtual Claim claim() = 0;
  /// Only right after a claim with a share.
  virtual Task take(int cores) = 0;
};

using Subsolvers = std::vector<std::unique_ptr<Subsolver>>;

}  // namespace echelon
