#pragma once

#include "echelon/plan.hpp"
#include "model/verify.hpp"

namespace echelon {

/// Gives a plan the cheapest upstream flows in each period, and the sizes, plants and hubs that it does not name. One
/// without periods gets the same sites in all.
void complete_given_plan(const Verifier& verifier, Plan& plan);

}  // namespace echelon
