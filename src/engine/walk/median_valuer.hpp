#pragma once

#include <memory>

#include "engine/walk/walk.hpp"

namespace echelon {

/// Values sites without capacities, where no LP is needed. It needs an elite, and a guide from the relaxation.
std::unique_ptr<Valuer> make_median_valuer();
/// Whether one step, which looks at every swap, is quick with this many sites open.
bool suits_median_valuer(int open);

}  // namespace echelon
