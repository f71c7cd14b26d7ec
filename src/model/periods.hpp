#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

// Each period is a network of its own. One without periods counts as one period, with a weight and a discount of 1.

/// The settings that a period may replace, by their names.
inline constexpr std::array<std::pair<std::string_view, std::optional<int> Period::*>, 3> kPeriodCounts{
    {{"min_open_dcs", &Period::min_open_dcs},
     {"max_open_dcs", &Period::max_open_dcs},
     {"max_open_plants", &Period::max_open_plants}}};
inline constexpr std::array<std::pair<std::string_view, std::optional<double> Period::*>, 8> kPeriodAmounts{
    {{"unmet_cost", &Period::unmet_cost},
     {"carbon_price", &Period::carbon_price},
     {"max_co2", &Period::max_co2},
     {"max_mean_distance", &Period::max_mean_distance},
     {"stock_cost", &Period::stock_cost},
     {"stock_load", &Period::stock_load},
     {"stock_exponent", &Period::stock_exponent},
     {"circuity", &Period::circuity}}};
inline constexpr std::array<std::pair<std::string_view, double Period::*>, 4> kPriceFactors{
    {{"freight_factor", &Period::freight_factor},
     {"handling_factor", &Period::handling_factor},
     {"fixed_cost_factor", &Period::fixed_cost_factor},
     {"production_factor", &Period::production_factor}}};

int period_count(const Network& network);
const Period& period_of(const Network& network, int period);

/// Of a flow limit or a service level.
template <class Rule>
bool holds_in(const Rule& rule, int period) {
  return rule.period == kAbsent || rule.period == period;
}

/// Whether some period replaces this setting.
template <class Value>
bool is_set_by_period(const Network& network, std::optional<Value> Period::*setting) {
  return std::ranges::any_of(network.periods, [&](const Period& period) { return (period.*setting).has_value(); });
}

/// The same by the setting's name.
bool is_set_by_period(const Network& network, std::string_view setting);

/// The network as it is in one period. It has no periods itself, and its sites' `existing` is still that before all.
Network in_period(const Network& network, int period);

/// One period with the demand and the prices of all, averaged by their weights. What single periods change of
/// capacities, limits and settings is left out, but a status that one gives holds.
Network at_mean_demand(const Network& network);

/// A plan without periods holds in each.
const Plan& plan_in(const Plan& plan, int period);

/// That of the last period, where the plan has any.
inline const Plan& last_of(const Plan& plan) { return plan.periods.empty() ? plan : plan.periods.back(); }

/// The sentence, with the period's name before it if the network has periods.
std::string about_period(const Network& network, int period, const std::string& sentence);

}  // namespace echelon
