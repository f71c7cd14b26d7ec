#pragma once

#include "app/report/json.hpp"
#include "app/study/baseline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// What it costs to get from the baseline to the plan, and when that is paid back. All periods together are one year,
/// unless the design evolves: each then has its own saving, and there is no yearly one. Null if no saving can be
/// stated.
Json business_case_json(const Verifier& verifier, const Baseline& baseline, const Plan& plan);

}  // namespace echelon
