#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <cstdint>
#include <functional>

namespace echelon::python {

enum class OnCtrlC : std::uint8_t { kRaise, kKeepResult };

/// Runs `job` on a thread of its own, without the GIL. Meanwhile the calling thread looks for signals and calls
/// `on_tick`, with the GIL, about 20 times a second. An exception from either sets the job's flag, and is rethrown once
/// the job has ended.
void run_interruptibly(OnCtrlC on_ctrl_c, const std::function<void(const std::atomic<bool>& cancel)>& job,
                       const std::function<void()>& on_tick = {});

/// For the interpreter's exit: cancels the jobs of daemon threads and waits for them. Those threads never return.
void end_other_threads_jobs();

/// For the child of a fork, which has no other threads to wait for.
void forget_other_threads();

}  // namespace echelon::python
