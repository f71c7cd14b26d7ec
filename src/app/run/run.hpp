#pragma once

#include <atomic>
#include <filesystem>
#include <functional>

#include "app/cluster/world.hpp"
#include "app/report/run_view.hpp"
#include "solver/solver.hpp"

namespace echelon {

struct RunRequest {
  Options options;
  RunOrigin origin;
  std::filesystem::path out;
  Clock::time_point start = Clock::now();
  bool resume = false;
  double checkpoint_seconds = 30;               ///< 0: only when asked.
  std::atomic<bool>* checkpoint_now = nullptr;  ///< Cleared when it is acted on.
  std::function<void(const std::string&)> on_note;
  std::function<void(const std::string&)> on_warning;
  /// That of the instance if its addresses are not looked up. Throws InputError if a price needs them.
  std::function<Fingerprint()> fingerprint_without_addresses{};
  std::optional<Plan> baseline{};  ///< In place of today.
};

/// Solves into an output folder, with checkpoints, and as one of `world`'s ranks unless that is null.
/// Without a plan, nothing is written. The request's origin learns what the run adds to it.
Result run_into_folder(const Verifier& verifier, RunRequest& request, World* world);

}  // namespace echelon
