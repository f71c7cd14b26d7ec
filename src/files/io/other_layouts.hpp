#pragma once

#include "files/io/number_stream.hpp"

namespace echelon {

/// DCs and customers named 1, 2, ..., and one product, of which each customer demands 1.
Network numbered_network(int dcs, int customers);

// The layouts without a table of capacities and costs. docs/input.md describes each.
Network read_ufllib(NumberStream& numbers);
Network read_pmed(NumberStream& numbers);
Network read_cpmp(NumberStream& numbers);
Network read_two_stage(NumberStream& numbers, bool many_products);

}  // namespace echelon
