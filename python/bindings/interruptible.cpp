#include "bindings/interruptible.hpp"

#include <chrono>
#include <future>
#include <thread>

namespace echelon::python {
namespace {

constexpr std::chrono::milliseconds kTick{50};

std::atomic<bool> is_exiting = false;
std::atomic<std::thread::id> exiting_thread;
/// Calls that may still take the GIL, or whose job still runs.
std::atomic<int> calls_under_way = 0;

bool must_park() { return is_exiting && std::this_thread::get_id() != exiting_thread.load(); }

/// Python ends a daemon thread that asks for the GIL during its exit by unwinding it, which would abort the process.
[[noreturn]] void park() {
  --calls_under_way;
  while (true) std::this_thread::sleep_for(std::chrono::hours(1));
}

struct CallUnderWay {
  CallUnderWay() { ++calls_under_way; }
  ~CallUnderWay() { --calls_under_way; }
  CallUnderWay(const CallUnderWay&) = delete;
  CallUnderWay& operator=(const CallUnderWay&) = delete;
};

}  // namespace

void run_interruptibly(OnCtrlC on_ctrl_c, const std::function<void(const std::atomic<bool>&)>& job,
                       const std::function<void()>& on_tick) {
  const CallUnderWay counted;
  std::atomic<bool> cancel = false;
  std::exception_ptr raised;
  std::future<void> running;
  if (!must_park()) running = std::async(std::launch::async, [&] { job(cancel); });
  for (bool done = false; !done;) {
    {
      const pybind11::gil_scoped_release unlocked;
      done = running.valid() && running.wait_for(kTick) == std::future_status::ready;
      if (must_park()) {
        cancel = true;
        if (running.valid()) running.wait();
        park();
      }
    }
    try {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      if (on_tick && !cancel) on_tick();
    } catch (const pybind11::error_already_set& error) {
      cancel = true;
      if (on_ctrl_c == OnCtrlC::kRaise || !error.matches(PyExc_KeyboardInterrupt)) raised = std::current_exception();
    }
  }
  if (raised) std::rethrow_exception(raised);
  running.get();
}

void end_other_threads_jobs() {
  exiting_thread = std::this_thread::get_id();
  is_exiting = true;
  const pybind11::gil_scoped_release unlocked;
  while (calls_under_way > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void forget_other_threads() { calls_under_way = 0; }

}  // namespace echelon::python
