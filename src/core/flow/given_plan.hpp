#pragma once

#include "core/problem/horizon.hpp"
#include "core/problem/translate.hpp"

namespace echelon {

/// Gives a plan, which may break any limit, the cheapest upstream flows, and the sizes and plants that it leaves open.
/// If it opens only DCs that serve customers, and those cannot supply it, it gets hubs too. Where no flows fit, they
/// overrun least. False if time ran out or the LP failed.
bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline = {});

/// Gives a plan with periods, which names all its sites, the cheapest flows with storage between them. The lanes of the
/// `given` plan are tried too.
void add_cheapest_storage(Horizon horizon, const Plan& given, Plan& plan, const Deadline& deadline);

}  // namespace echelon
