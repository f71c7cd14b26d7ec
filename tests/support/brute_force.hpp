#pragma once

#include "echelon/network.hpp"

namespace echelon::test {

/// The single-source optimum over every assignment, each with its full supply LP. Infinite if there is no plan.
/// It shares no code with the solver, and takes networks with general lanes of one mode.
double brute_force(const Network& network);

}  // namespace echelon::test
