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
inline constexpr std::array<std::pair<std::string_view, std::optional<double> Period::*>, 10> kPeriodAmounts{
    {{"unmet_cost", &Period::unmet_cost},
     {"carbon_price", &Period::carbon_price},
     {"max_co2", &Period::max_co2},
     {"max_mean_distance", &Period::max_mean_distance},
     {"stock_cost", &Period::stock_cost},
     {"stock_load", &Period::stock_load},
     {"stock_exponent", &Period::stock_exponent},
     {"circuity", &Period::circuity},
     {"max_investment", &Period::max_investment},
     {"max_changes", &Period::max_changes}}};
inline constexpr std::array<std::pair<std::string_view, double Period::*>, 4> kPriceFactors{
    {{"freight_factor", &Period::freight_factor},
     {"handling_factor", &Period::handling_factor},
     {"fixed_cost_factor", &Period::fixed_cost_factor},
     {"production_factor", &Period::production_factor}}};

int period_count(const Network& network);
const Period& period_of(const Network& network, int period);

/// What the period's money is worth today.
double discount_of(const Network& network, int period);
/// What the `years` make of one year's running cost.
double annuity(const Network& network);
/// What the period's running cost counts for in a plan's.
inline double running_factor(const Network& network, int period) {
  return discount_of(network, period) * period_of(network, period).weight * annuity(network);
}
/// The same network of one year, at prices that make each plan cost what it does in all of them.
Network over_all_years(Network network);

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

/// The network as it is in one period. It has no periods, years or budget itself, and its sites' `existing` is still
/// that before all. A network without periods comes back as it is.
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
