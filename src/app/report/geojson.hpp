#pragma once

#include <string>

#include "model/verify.hpp"

namespace echelon {

/// A point for each site that has coordinates, and a line for each flow between two of them. Empty if none has any.
std::string make_geojson(const Verifier& verifier, const Plan& plan);

}  // namespace echelon
