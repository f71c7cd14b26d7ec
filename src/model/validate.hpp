#pragma once

#include <string>

#include "echelon/plan.hpp"

namespace echelon {

/// Throws InputError unless every index, number and size is one the solver can take. The readers catch the same
/// faults earlier, with file and row; this guards networks that were built or edited in code.
void validate(const Network& network);

/// Throws InputError unless the plan's indices are in the network and its quantities positive.
void validate(const Network& network, const Plan& plan);

/// What is wrong with the settings for stock in the period at this position. Empty if nothing is.
std::string stock_fault(const Network& net, int at);
/// The same for its storage, and for the years.
std::string storage_fault(const Network& net, int period);
std::string years_fault(const Network& net);

/// Throws InputError where the solver's dense tables would pass the stated limit.
void validate_size(const Network& network);

}  // namespace echelon
