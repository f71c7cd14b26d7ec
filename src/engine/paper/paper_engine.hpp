#pragma once

#include <memory>

#include "engine/portfolio/engine.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// The paper's heuristic: one deterministic search that stops at 2,000 iterations, or after 500 without improvement.
std::unique_ptr<Engine> make_paper_engine(const Network& network, const Problem& problem, const Options& options,
                                          const Deadline& deadline);

}  // namespace echelon
