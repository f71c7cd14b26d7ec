#pragma once

#include "files/io/reading.hpp"

namespace echelon {

/// Reads the lanes, the rates and the flow limits. All other tables must have been read.
void read_freight(Reading& reading);

/// The faults and warnings that only the whole of a soundly read network shows.
void check_freight(Reading& reading);

}  // namespace echelon
