#pragma once

#include "core/problem/translate.hpp"

namespace echelon {

/// Gives a plan, which may break any limit, the cheapest upstream flows, and the sizes and plants that it leaves open.
/// If it opens only DCs that serve customers, and those cannot supply it, it gets hubs too. Where no flows fit, they
/// overrun least. False if time ran out or the LP failed.
bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline = {});

}  // namespace echelon
