#pragma once

#include "echelon/plan.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// Gives a plan the cheapest upstream flows in each period, and the sizes, plants and hubs that it does not name. One
/// without periods gets the same sites in all. Throws OutOfTime.
void complete_given_plan(const Verifier& verifier, Plan& plan, const Deadline& deadline = {});

/// The same, and its verdict. The plan must be valid.
Verdict evaluate(const Verifier& verifier, Plan& plan, const Deadline& deadline);

}  // namespace echelon
