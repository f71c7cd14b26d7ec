#pragma once

#include <atomic>
#include <chrono>

namespace echelon {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// The time of a simulated run. It runs as fast as the wall's, but may be set and stopped. Any thread may read it.
class VirtualClock {
 public:
  explicit VirtualClock(Clock::time_point start = Clock::now()) : start_(start) {}

  [[nodiscard]] double now() const {
    const double stopped_at = stopped_at_;
    return stopped_at >= 0 ? stopped_at : seconds_since(start_) + ahead_;
  }
  void run_from(double seconds) {
    ahead_ = seconds - seconds_since(start_);
    stopped_at_ = -1;
  }
  void stop_at(double seconds) { stopped_at_ = seconds; }

 private:
  Clock::time_point start_;
  std::atomic<double> ahead_ = 0;
  std::atomic<double> stopped_at_ = -1;
};

}  // namespace echelon
