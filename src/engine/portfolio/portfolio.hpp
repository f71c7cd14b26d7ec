#pragma once

#include <memory>

#include "core/problem/horizon.hpp"
#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/division.hpp"
#include "engine/portfolio/engine.hpp"

namespace echelon {

/// Runs a director's tasks on oneTBB. With an iteration limit it works in rounds: a round's tasks all see the
/// pool as it was when the round began, and merge in the order they were made, so the threads do not matter.
/// Otherwise each thread merges and takes its next task at once. `options.threads` and `searches` must be set.
/// `division` is null unless other ranks share the trees.
std::unique_ptr<Engine> make_portfolio(const Network& network, const Horizon& horizon, const Options& options,
                                       Parts parts, Deadline& deadline, Division* division,
                                       std::vector<StoredTree> stored);

}  // namespace echelon
