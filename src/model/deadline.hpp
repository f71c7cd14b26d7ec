#pragma once

#include <atomic>
#include <stdexcept>

#include "model/basics.hpp"
#include "model/virtual_clock.hpp"

namespace echelon {

/// Thrown by a phase that has no partial result to give when time runs out.
class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error("the run ended before the instance was ready to search") {}
};

/// Tells every phase when to stop: at a wall-clock limit, on the user's request, or when the solver is done.
class Deadline {
 public:
  Deadline() = default;
  /// With a `simulated` clock, that tells the time.
  Deadline(Clock::time_point start, double limit, const std::atomic<bool>* cancel = nullptr,
           VirtualClock* simulated = nullptr)
      : start_(start), limit_(limit), cancel_(cancel), simulated_(simulated) {}

  [[nodiscard]] double elapsed() const { return simulated_ != nullptr ? simulated_->now() : seconds_since(start_); }
  [[nodiscard]] double left() const { return limit_ - elapsed(); }
  [[nodiscard]] VirtualClock* simulated() const { return simulated_; }
  [[nodiscard]] double limit() const { return limit_; }
  [[nodiscard]] bool cancelled() const { return cancel_ != nullptr && cancel_->load(std::memory_order_relaxed); }
  [[nodiscard]] bool passed() const {
    return ended_.load(std::memory_order_relaxed) || cancelled() || (limit_ < kInfinity && elapsed() >= limit_);
  }
  void throw_if_passed() const {
    if (passed()) throw OutOfTime();
  }
  void end_now() { ended_ = true; }
  void take_back_end() { ended_ = false; }
  /// The same limit and request to stop, whether or not this one has been ended.
  [[nodiscard]] Deadline renewed() const { return {start_, limit_, cancel_, simulated_}; }
  [[nodiscard]] Deadline on(VirtualClock& clock) const { return {start_, limit_, cancel_, &clock}; }

 private:
  Clock::time_point start_ = Clock::now();
  double limit_ = kInfinity;
  const std::atomic<bool>* cancel_ = nullptr;
  VirtualClock* simulated_ = nullptr;
  std::atomic<bool> ended_ = false;
};

}  // namespace echelon
