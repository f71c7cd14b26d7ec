#pragma once

#include <atomic>

#include "model/deadline.hpp"

namespace echelon::cli {

/// From here on SIGINT and SIGTERM ask for a stop, and SIGUSR1 for a checkpoint.
void catch_signals();

std::atomic<bool>& stop_requested();
std::atomic<bool>& checkpoint_requested();

/// The time of the first call, which `main` makes.
Clock::time_point process_start();

}  // namespace echelon::cli
