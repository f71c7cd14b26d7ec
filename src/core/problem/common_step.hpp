#pragma once

#include <span>

namespace echelon {

/// The largest number of which all finite values are whole multiples, or 0 if that is too small to be of use.
double common_step(std::span<const double> values, double step = 0);

}  // namespace echelon
