#pragma once

#include <memory>

#include "core/problem/horizon.hpp"
#include "engine/portfolio/division.hpp"
#include "engine/portfolio/engine.hpp"
#include "engine/portfolio/parts.hpp"

namespace echelon {

/// Runs the director's tasks: in rounds if there is an iteration limit, and else freely. `options.threads` and
/// `searches` must be set. `division` is null unless other ranks share the trees.
std::unique_ptr<Engine> make_portfolio(const Horizon& horizon, const Options& options, Parts parts, Deadline& deadline,
                                       Division* division, std::vector<StoredTree> stored);

}  // namespace echelon
