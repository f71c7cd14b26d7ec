#pragma once

#include <span>
#include <vector>

#include "engine/assign/assign.hpp"
#include "engine/assign/design.hpp"
#include "engine/relax/guide.hpp"
#include "engine/relax/site_relaxation.hpp"

namespace echelon {

/// The allowed set nearest to `wanted`, with more sites by falling `odds`, or small ones traded for large ones, until
/// it covers the load.
std::vector<int> allowed_set(const Distribution& distribution, std::vector<int> wanted,
                             const std::vector<double>& odds);

/// Sites spread over the load, in rounds that each add some where a sample of the units is served worst.
std::vector<int> seed_sites(const PricedCosts& costs, Random& random, Effort& effort);

/// Fixes the likeliest facilities open, of which no two that are in doubt want the same units. `haste` is the share of
/// the openness in doubt that it may settle. False if none is left.
bool fix_likeliest(const Quotas& quotas, std::span<const double> openness, const SiteRelaxation& relaxation,
                   double haste, Random& random, std::span<DcStatus> status);

/// Sites from the relaxation: in rounds, it fixes those that are nearly open and share no units, and ascends again.
Design round_relaxation(const Guide& guide, double known_cost, Random& random, Effort& effort);

/// A plan for a network of any size: from the `given` sites if there are any, from the relaxation once the guide has a
/// core, and else from seeds. After earlier `failures` it takes more trouble to find any plan at all. Null if it finds
/// none.
SharedSolution build_plan(const Guide& guide, const std::vector<int>& given, double known_cost, int failures,
                          const Assigner& assigner);

/// `seed_sites` as if every hub let goods pass, and then the hubs that those sites need.
std::vector<int> seed_design(const Problem& problem, const Prices& prices, Random& random, Effort& effort);

}  // namespace echelon
