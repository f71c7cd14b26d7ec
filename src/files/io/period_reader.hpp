#pragma once

#include "files/io/reading.hpp"

namespace echelon {

/// The periods, and what they change of the sites, which must have been read.
void read_periods(Reading& in);

/// What needs all the tables: the settings for stock in each period, and periods that were taken for products.
void check_periods(Reading& in);

}  // namespace echelon
