#pragma once

#include "files/io/reading.hpp"

namespace echelon {

/// Turns the rows of `today` into shares. The demand and the freight must have been read.
void read_today(Reading& in);

}  // namespace echelon
