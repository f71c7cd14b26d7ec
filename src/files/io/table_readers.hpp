#pragma once

#include "files/io/reading.hpp"

namespace echelon {

// The readers of the longer tables, in the order in which they need each other. The sites come before all.

/// The periods, and what they change of the sites.
void read_periods(Reading& in);
/// Adds up order lines, and nets their returns.
void read_demand(Reading& in);
void read_service_levels(Reading& in);
/// With their zones and surcharges, and the duties.
void read_tariffs(Reading& in);
/// The lanes, the rates and the flow limits.
void read_freight(Reading& reading);
/// It opens its table itself, and only where some price depends on it.
void read_orders(Reading& in);
/// Turns the rows of `today` into shares.
void read_today(Reading& in);

// The faults and warnings that only the whole of a soundly read network shows.
void check_freight(Reading& reading);
void check_periods(Reading& in);

}  // namespace echelon
