#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/portfolio/task.hpp"

namespace echelon {

/// Merges the tasks that have been executed, and gives all that can begin now. Any thread may call it.
using Dispatch = std::function<std::vector<Task>(std::span<Task>)>;

// Each runs tasks until there are none. With a simulated deadline, the threads are simulated too.

/// A task is merged as soon as it ends, and others begin in its place.
void run_freely(int threads, Deadline& deadline, const Dispatch& dispatch);
/// A round's tasks are merged together, in the order in which they were made. So the threads do not matter.
void run_in_rounds(int threads, Deadline& deadline, const Dispatch& dispatch);

}  // namespace echelon
