#pragma once

#include <memory>

#include "core/supply/coarse.hpp"
#include "engine/search/walker.hpp"

namespace echelon {

/// Walks over designs on the coarse problem, and makes plans of the best that it meets. A walk starts from the
/// outlook's suggestion, from elites, or afresh.
std::unique_ptr<Walker> make_design_walker(std::shared_ptr<Coarse> coarse);

}  // namespace echelon
