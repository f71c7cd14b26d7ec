#pragma once

#include "files/io/reading.hpp"

namespace echelon {

/// Adds up order lines, and nets their returns.
void read_demand(Reading& in);

}  // namespace echelon
