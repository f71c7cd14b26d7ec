// Puts tasks on cores. The director hands out no more cores than there are, so the threads that a wide task leaves
// without one of their own take up its loops.
#include "engine/portfolio/crew.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace echelon {
namespace {

void in_arena(int threads, const std::function<void()>& job) {
  // Landed costs follow a chain of DCs by recursion, and a worker's usual stack is half that of the main thread.
  constexpr int kStackBytes = 16 << 20;
  const tbb::global_control stacks(tbb::global_control::thread_stack_size, kStackBytes);
  // oneTBB starts no more workers than there are cores unless it is told to.
  std::optional<tbb::global_control> oversubscription;
  if (threads > tbb::info::default_concurrency())
    oversubscription.emplace(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(job);
}

/// The other tasks must end before the failure can be rethrown.
void or_end_the_run(Deadline& deadline, const std::function<void()>& job) {
  try {
    job();
  } catch (...) {
    deadline.end_now();
    throw;
  }
}

/// Each task runs as soon as it is made, on a clock of its own, and is merged when the run's clock reaches its end. So
/// it sees only what had ended when it began.
void simulate(const Deadline& deadline, const Dispatch& dispatch) {
  VirtualClock& clock = *deadline.simulated();
  VirtualClock task_clock;
  const Deadline task_deadline = deadline.on(task_clock);
  std::multimap<double, Task> running;
  for (std::vector<Task> ended;;) {
    std::vector<Task> begun = dispatch(ended);
    const double now = clock.now();
    clock.stop_at(now);
    for (Task& task : begun) {
      task_clock.run_from(now);
      task.execute(task_deadline, task.cores);
      running.emplace(task.ended, std::move(task));
    }
    // What is under way when a run ends early would have been cut short.
    if (running.empty() || (deadline.passed() && deadline.left() > 0)) return clock.run_from(now);
    ended = {std::move(running.extract(running.begin()).mapped())};
    clock.run_from(std::max(now, ended.front().ended));
  }
}

}  // namespace

void run_freely(int threads, Deadline& deadline, const Dispatch& dispatch) {
  if (deadline.simulated() != nullptr) return simulate(deadline, dispatch);
  in_arena(threads, [&] {
    tbb::task_group group;
    const std::function<void(std::span<Task>)> launch = [&](std::span<Task> ended) {
      for (Task& made : dispatch(ended)) {
        group.run([&, task = std::make_shared<Task>(std::move(made))] {
          or_end_the_run(deadline, [&] {
            task->execute(deadline, task->cores);
            launch({task.get(), 1});
          });
        });
      }
    };
    group.run_and_wait([&] { launch({}); });
  });
}

void run_in_rounds(int threads, Deadline& deadline, const Dispatch& dispatch) {
  const auto run = [&] {
    Effort crew{.deadline = deadline, .cores = threads};
    for (std::vector<Task> tasks; !(tasks = dispatch(tasks)).empty();) {
      int wanted = 0;
      for (const Task& task : tasks) wanted += task.cores;
      in_parallel(count(tasks), crew, [&](int at, Effort& /*own*/) {
        or_end_the_run(deadline, [&] { tasks[at].execute(deadline, std::max(1, tasks[at].cores * threads / wanted)); });
      });
    }
  };
  deadline.simulated() != nullptr ? run() : in_arena(threads, run);
}

}  // namespace echelon
