#pragma once

#include "app/report/json.hpp"
#include "model/verify.hpp"

namespace echelon {

// How well a plan serves its customers, in the user's unit of distance.

/// In kilometres: the length of a delivery, from its lane or else as the crow flies. Infinite if neither is known.
double distance_of(const Verifier& verifier, const Assignment& row);

/// Sets `mean_distance`, `distance_of_90_percent` and `max_distance`, unless some distance is not known.
void add_distances(const Verifier& verifier, const Plan& plan, Json& row);

/// Each service level, with the least share that the plan reaches in any period.
Json service_json(const Verifier& verifier, const Plan& plan);

/// A row for each area, or for a customer without one its country, if there are several. What is not known is null.
Json service_by_area(const Verifier& verifier, const Plan& plan);

/// Of the customers that may go unserved. The periods count by their weights.
double unmet_load(const Verifier& verifier, const Plan& plan);

}  // namespace echelon
