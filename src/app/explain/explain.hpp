#pragma once

#include <functional>
#include <string>

#include "app/report/json.hpp"
#include "echelon/solve.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// Why a feasible plan is as it is: the rows `site_values`, `outages` and `limit_values`, and `warnings`. The time
/// limit is for all of it, from `start`, and a minute unless there is one or the iterations are given. `on_progress` is
/// told what is under way, by one thread at a time.
Json explain_plan(const Verifier& verifier, const CostedPlan& plan, const Options& options, Clock::time_point start,
                  const std::function<void(const std::string&)>& on_progress = {});

}  // namespace echelon
