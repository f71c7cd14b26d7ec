#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace echelon {

/// Calls `job(0)` to `job(jobs - 1)`, at most `lanes` at a time, and rethrows the first failure. Whole runs get plain
/// threads: as oneTBB tasks they would hold the workers that their own searches need.
template <class Job>
void side_by_side(int jobs, int lanes, const Job& job) {
  std::atomic<int> claimed = 0;
  std::vector<std::future<void>> running(std::min(jobs, lanes));
  for (std::future<void>& lane : running) {
    lane = std::async(std::launch::async, [&] {
      for (int at = claimed++; at < jobs; at = claimed++) job(at);
    });
  }
  for (std::future<void>& lane : running) lane.get();
}

}  // namespace echelon
