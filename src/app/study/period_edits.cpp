#include "app/study/period_edits.hpp"

#include <set>
#include <utility>
#include <vector>

#include "files/io/network_schema.hpp"
#include "model/basics.hpp"
#include "model/periods.hpp"

namespace echelon {
namespace {

/// Calls `visit` with the member of `Period` that replaces the setting, if there is one.
template <class Visit>
void with_member(const std::string& setting, const Visit& visit) {
  for (const auto& [name, member] : kPeriodCounts) {
    if (name == setting) visit(member);
  }
  for (const auto& [name, member] : kPeriodAmounts) {
    if (name == setting) visit(member);
  }
}

Period settings_of(const Network& network) {
  return {.name = "",
          .min_open_dcs = network.min_open_dcs,
          .max_open_dcs = network.max_open_dcs,
          .max_open_plants = network.max_open_plants,
          .unmet_cost = network.unmet_cost,
          .carbon_price = network.carbon_price,
          .max_co2 = network.max_co2,
          .max_mean_distance = network.max_mean_distance,
          .stock_cost = network.stock_cost,
          .stock_load = network.stock_load,
          .stock_exponent = network.stock_exponent,
          .circuity = network.circuity,
          .max_investment = network.max_investment,
          .max_changes = network.max_changes};
}

}  // namespace

void scale_demand_in(int Demand::*key, int item, double factor, int period, Network& network) {
  const auto is_meant = [&](const Demand& row) { return item == kNone || row.*key == item; };
  std::set<std::pair<int, int>> replaced;
  for (Demand& row : network.demand) {
    if (row.period != period || !is_meant(row)) continue;
    row.quantity *= factor;
    replaced.emplace(row.customer, row.product);
  }
  double& usual_factor = network.periods[period].demand_factor;
  if (item == kNone) {
    usual_factor *= factor;
    return;
  }
  for (const Demand& row : std::vector(network.demand)) {
    if (row.period == kAbsent && is_meant(row) && !replaced.contains({row.customer, row.product}))
      network.demand.push_back({row.customer, row.product, row.quantity * usual_factor * factor, period});
  }
}

void set_service_level(ServiceLevel level, int period, Network& network) {
  const auto is_replaced = [&](const ServiceLevel& other) {
    return other.distance == level.distance && other.lead_time == level.lead_time && other.area == kAbsent &&
           (period == kAbsent || holds_in(other, period));
  };
  std::vector<ServiceLevel> levels;
  for (ServiceLevel other : network.service_levels) {
    if (!is_replaced(other)) levels.push_back(other);
    if (!is_replaced(other) || period == kAbsent || other.period != kAbsent) continue;
    // It goes on in the other periods.
    for (other.period = 0; other.period < count(network.periods); ++other.period) {
      if (other.period != period) levels.push_back(other);
    }
  }
  level.period = period;
  if (level.share > 0) levels.push_back(level);
  network.service_levels = std::move(levels);
}

bool is_setting_of_periods(const std::string& setting) {
  bool is_one = false;
  with_member(setting, [&](auto /*member*/) { is_one = true; });
  return is_one;
}

void apply_setting_in(const std::string& setting, const std::string& value, int period, Network& network) {
  Network alone{.distance_unit = network.distance_unit};
  apply_setting(alone, setting, value);
  with_member(setting, [&](auto member) { network.periods[period].*member = settings_of(alone).*member; });
}

void forget_setting_of_periods(const std::string& setting, Network& network) {
  with_member(setting, [&](auto member) {
    for (Period& period : network.periods) (period.*member).reset();
  });
}

}  // namespace echelon
