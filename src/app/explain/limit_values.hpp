#pragma once

#include "app/report/json.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// A row for each capacity, minimum and target that costs something in some period: what easing it by one unit saves,
/// while the plan's sites stay and customers may be split. `is_whole` becomes false if time ran out before a period.
Json limit_value_rows(const Verifier& verifier, const Plan& plan, int threads, const Deadline& deadline,
                      bool& is_whole);

}  // namespace echelon
