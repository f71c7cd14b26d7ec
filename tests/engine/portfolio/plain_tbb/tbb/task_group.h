#pragma once

// The little of oneTBB that the portfolio uses, on plain threads and locks, for thread_sanitizer.sh.

#include <deque>
#include <future>
#include <mutex>
#include <thread>

namespace tbb {

class task_group {
 public:
  template <class Job>
  void run(const Job& job) {
    const std::scoped_lock lock(mutex_);
    running_.push_back(std::async(std::launch::async, job));
  }
  /// A job may add others.
  template <class Job>
  void run_and_wait(const Job& job) {
    job();
    for (std::future<void> oldest = take(); oldest.valid(); oldest = take()) oldest.get();
  }

 private:
  std::future<void> take() {
    const std::scoped_lock lock(mutex_);
    if (running_.empty()) return {};
    std::future<void> oldest = std::move(running_.front());
    running_.pop_front();
    return oldest;
  }

  std::mutex mutex_;
  std::deque<std::future<void>> running_;
};

namespace this_task_arena {
template <class Job>
void isolate(const Job& job) {
  job();
}
}  // namespace this_task_arena

struct task_arena {
  explicit task_arena(int /*threads*/) {}
  template <class Job>
  void execute(const Job& job) {
    job();
  }
};

struct global_control {
  enum Parameter { max_allowed_parallelism, thread_stack_size };
  global_control(Parameter /*parameter*/, int /*value*/) {}
};

namespace info {
inline int default_concurrency() { return static_cast<int>(std::thread::hardware_concurrency()); }
}  // namespace info

template <class Item>
class concurrent_queue {
 public:
  void push(Item item) {
    const std::scoped_lock lock(mutex_);
    items_.push_back(std::move(item));
  }
  bool try_pop(Item& item) {
    const std::scoped_lock lock(mutex_);
    if (items_.empty()) return false;
    item = std::move(items_.front());
    items_.pop_front();
    return true;
  }

 private:
  std::mutex mutex_;
  std::deque<Item> items_;
};

}  // namespace tbb
