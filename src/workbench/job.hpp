#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "app/report/json.hpp"

namespace echelon::workbench {

/// Long work on a thread of its own, of which the page sees how far it is.
class Job {
 public:
  /// `about` is what the page is told from the start. It names the `run`.
  Job(Json about, std::function<void(Job&)> work);
  /// It hurries the work, and waits for it.
  ~Job();
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// The work keeps the best that it has.
  void stop() { is_stopped_ = true; }
  /// It also leaves out what the next job need not wait for.
  void hurry() { is_stopped_ = is_hurried_ = true; }
  void wait();

  [[nodiscard]] const std::atomic<bool>& is_stopped() const { return is_stopped_; }
  [[nodiscard]] const std::atomic<bool>& is_hurried() const { return is_hurried_; }

  /// With `has_ended`, and after a failure its `error`.
  [[nodiscard]] Json state() const;
  /// Null before the first.
  [[nodiscard]] std::shared_ptr<const std::string> view() const;
  void tell(const Json& news);
  void show(const Json& view);

 private:
  mutable std::mutex mutex_;
  Json state_;
  std::shared_ptr<const std::string> view_;
  std::atomic<bool> is_stopped_ = false;
  std::atomic<bool> is_hurried_ = false;
  std::thread thread_;
};

}  // namespace echelon::workbench
