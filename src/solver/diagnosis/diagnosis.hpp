#pragma once

#include <string>
#include <vector>

#include "core/problem/horizon.hpp"
#include "model/verify.hpp"

namespace echelon {

/// Sentences in the user's names and numbers.
using Findings = std::vector<std::string>;

/// Reasons, each a proof by itself, why no plan exists. They take a pass over the data and no search, and hold beyond
/// the verifier's tolerance. Throws OutOfTime.
Findings plain_obstacles(const Verifier& verifier, const Problem& problem, const Deadline& deadline = {});
/// The parts of `plain_obstacles`.
Findings supply_obstacles(const Network& network, const Problem& problem);
Findings customer_obstacles(const Verifier& verifier, const Problem& problem, const Deadline& deadline);
Findings dc_obstacles(const Network& network, const Problem& problem, const Deadline& deadline);
Findings count_obstacles(const Network& network, const Problem& problem);
Findings service_obstacles(const Network& network, const Problem& problem);
Findings flow_obstacles(const Network& network, const Problem& problem, const Deadline& deadline);

/// Solves an LP relaxation in which every limit may be bent at a price. If some must be, that proves that no plan
/// exists, and the findings say which and by how much. Empty otherwise, and if time ran out.
Findings limits_to_raise(const Network& network, const Problem& problem, const Deadline& deadline);

/// What the least broken of these assignments, and of one more made here, still breaks.
Findings nearest_violations(const Verifier& verifier, const Problem& problem, std::vector<std::vector<int>> attempts,
                            const Deadline& deadline);

// `plain_obstacles` and `limits_to_raise` for a horizon. They tell of the first period that has any, and name the
// others.
Findings plain_obstacles(const Verifier& verifier, const Horizon& horizon, const Deadline& deadline = {});
Findings limits_to_raise(const Verifier& verifier, const Horizon& horizon, const Deadline& deadline);
/// The parts of the first that are about no one period.
Findings storage_obstacles(const Network& network, const Horizon& horizon);
Findings budget_obstacles(const Network& network, const Horizon& horizon);

}  // namespace echelon
