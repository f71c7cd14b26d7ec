#pragma once

#include <string>
#include <vector>

#include "echelon/plan.hpp"

namespace echelon {

// Today's network changes nothing, and pays no cost of change. Its assignments are `Network::today`.

/// For tables that do not say what exists: the DCs that serve today do, at the cheapest size that holds their load.
/// That is the load of the first period, or under a fixed design the largest of any.
void mark_todays_dcs(Network& network);

/// It has the DCs that serve or are `existing`, and only the `existing` plants, if any is marked. It has no flows yet.
Plan todays_plan(const Network& network);

/// Those that have demand, and of which today does not say who serves them.
std::vector<int> customers_missing_today(const Network& network);

/// What is taken for granted about today, one sentence each.
std::vector<std::string> assumptions_on_today(const Network& network);

/// Makes the sites of the plan's first period those that exist, so that it begins without a change.
void mark_as_existing(const Plan& plan, Network& network);

}  // namespace echelon
