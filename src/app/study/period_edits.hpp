#pragma once

#include <string>

#include "echelon/network.hpp"

namespace echelon {

// The edits of a scenario that hold in one period.

/// Of the rows whose `key` is the item, or with kNone of all.
void scale_demand_in(int Demand::*key, int item, double factor, int period, Network& network);

/// Whether a period can replace it.
bool is_setting_of_periods(const std::string& setting);
/// The value must be a number that suits the setting.
void apply_setting_in(const std::string& setting, const std::string& value, int period, Network& network);
/// After this, the network's own holds in every period.
void forget_setting_of_periods(const std::string& setting, Network& network);

/// In place of the level with the same limits for all customers, in one period or with kAbsent in each. A share of 0
/// only removes that.
void set_service_level(ServiceLevel level, int period, Network& network);

}  // namespace echelon
