// A loop is cut into chunks, which the cores claim one by one. A simulation runs them in turn, and sets its clock to
// when each would have begun.
#include "core/problem/effort.hpp"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace echelon {
namespace {

/// More even out the cores' loads, and each takes an atomic step.
constexpr int kChunksPerCore = 6;
/// What a simulated loop pays to wake its cores and to join them, as real ones were measured to.
constexpr double kSecondsToGather = 2e-5;

using Chunk = std::function<void(int)>;

void run_really(int chunks, int cores, const Chunk& run) {
  std::atomic<int> claimed = 0;
  const auto help = [&] {
    for (int chunk = claimed++; chunk < chunks; chunk = claimed++) run(chunk);
  };
  // A thread that waits here must not take up a whole other task.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group group;
    for (int core = 1; core < cores; ++core) group.run(help);
    group.run_and_wait(help);
  });
}

void run_virtually(int chunks, int cores, const Chunk& run, VirtualClock& clock) {
  std::vector<double> free_at(cores, clock.now() + kSecondsToGather);
  for (int chunk = 0; chunk < chunks; ++chunk) {
    double& earliest = *std::ranges::min_element(free_at);
    clock.run_from(earliest);
    run(chunk);
    earliest = clock.now();
  }
  clock.run_from(std::ranges::max(free_at));
}

}  // namespace

void share_out(int items, Effort& effort, const std::function<void(int, Effort&)>& body) {
  const Deadline& deadline = effort.deadline;
  const int cores = std::min(items, effort.cores);
  const int chunks = std::min(items, kChunksPerCore * cores);
  const auto first_of = [&](int chunk) { return static_cast<int>(std::int64_t{items} * chunk / chunks); };
  std::vector<std::optional<Effort>> spent(chunks);
  const Chunk run = [&](int chunk) {
    Effort own{.deadline = deadline, .cores = effort.cores / cores};
    const double began = deadline.elapsed();
    for (int item = first_of(chunk); item < first_of(chunk + 1); ++item) body(item, own);
    own.seconds_helped += deadline.elapsed() - began;
    spent[chunk].emplace(own);
  };
  const double began = deadline.elapsed();
  if (VirtualClock* clock = deadline.simulated()) {
    run_virtually(chunks, cores, run, *clock);
  } else {
    run_really(chunks, cores, run);
  }
  effort.seconds_helped -= deadline.elapsed() - began;
  for (const std::optional<Effort>& part : spent) {
    effort.work += part->work;
    effort.failed_lps += part->failed_lps;
    effort.seconds_helped += part->seconds_helped;
  }
}

}  // namespace echelon
