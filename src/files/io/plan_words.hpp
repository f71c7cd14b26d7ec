#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

// How plans differ, in the user's names. Where that is so in some periods only, they follow in brackets.

/// The DCs that are open in `plan` and not in `other`.
std::vector<std::string> dcs_only_in(const Network& network, const Plan& plan, const Plan& other);

/// The same for the plants.
std::vector<std::string> plants_only_in(const Network& network, const Plan& plan, const Plan& other);

/// "Lyon at large" for each DC that is open in both plans, with the size that it has only in `plan`.
std::vector<std::string> resized_dcs(const Network& network, const Plan& plan, const Plan& other);

/// In the last period.
std::vector<std::string> open_plant_names(const Network& network, const Plan& plan);

}  // namespace echelon
