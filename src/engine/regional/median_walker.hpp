#pragma once

#include <memory>

#include "engine/search/walker.hpp"

namespace echelon {

/// The walk for sites without capacities, where no LP is needed. The guide must come from the relaxation.
std::unique_ptr<Walker> make_median_walker();

/// Whether one step of that walk, which looks at every swap, is quick with this many sites open.
bool suits_median_walker(int open);

}  // namespace echelon
