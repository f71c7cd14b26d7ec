#include "model/periods.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "model/assertion.hpp"
#include "model/basics.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/freight.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::vector<Demand> demand_in(const Network& network, int period) {
  std::set<std::pair<int, int>> replaced;
  for (const Demand& row : network.demand) {
    if (row.period == period) replaced.emplace(row.customer, row.product);
  }
  std::vector<Demand> demand;
  for (const Demand& row : network.demand) {
    if (row.period == period) {
      demand.push_back({row.customer, row.product, row.quantity});
    } else if (row.period == kAbsent && !replaced.contains({row.customer, row.product})) {
      demand.push_back({row.customer, row.product, row.quantity * network.periods[period].demand_factor});
    }
  }
  return demand;
}

void scale_freight(double factor, Leg& leg) {
  for (Lane& lane : leg.lanes) lane.unit_cost *= lane.unit_cost == kUnknown ? 1 : factor;
  for (LaneDetails& details : leg.details) {
    for (const auto price : kPricesOfDetails) details.*price *= factor;
  }
  for (Rate& rate : leg.rates) {
    for (const auto price : kPricesOfRates) rate.*price *= factor;
    for (const auto price : kPricesOfCharges) rate.charges.*price *= factor;
  }
  for (LaneCharges& charges : leg.charges) {
    for (const auto price : kPricesOfCharges) charges.*price *= factor;
  }
  leg.tariff_factor *= factor;
}

void scale_prices(const Period& period, Network& network) {
  for (const LegKind kind : kLegs) scale_freight(period.freight_factor, leg_of(network, kind));
  const auto scale_figures = [&](auto& figures) {
    figures.fixed_cost *= period.fixed_cost_factor;
    figures.handling_cost *= period.handling_factor;
  };
  for (Dc& dc : network.dcs) {
    scale_figures(dc);
    std::ranges::for_each(dc.sizes, scale_figures);
  }
  for (Plant& plant : network.plants) plant.fixed_cost *= period.fixed_cost_factor;
  for (Line& line : network.lines) line.fixed_cost *= period.fixed_cost_factor;
  for (Production& row : network.production) row.unit_cost *= period.production_factor;
  for (Supply& row : network.supply) row.unit_cost *= period.production_factor;
}

void replace_settings(const Period& period, Network& network) {
  network.min_open_dcs = period.min_open_dcs.value_or(network.min_open_dcs);
  if (period.max_open_dcs) network.max_open_dcs = period.max_open_dcs;
  if (period.max_open_plants) network.max_open_plants = period.max_open_plants;
  if (period.unmet_cost) network.unmet_cost = period.unmet_cost;
  network.carbon_price = period.carbon_price.value_or(network.carbon_price);
  network.max_co2 = period.max_co2.value_or(network.max_co2);
  network.max_mean_distance = period.max_mean_distance.value_or(network.max_mean_distance);
  network.stock_cost = period.stock_cost.value_or(network.stock_cost);
  if (period.stock_load) network.stock_load = period.stock_load;
  network.stock_exponent = period.stock_exponent.value_or(network.stock_exponent);
  network.circuity = period.circuity.value_or(network.circuity);
}

template <class Figures>
void cap_load(double capacity, Figures& figures) {
  figures.capacity = std::min(figures.capacity, capacity);
  figures.min_throughput = 0;
}

void change_sites(const Network& whole, int period, Network& network) {
  for (const SitePeriod& row : whole.dc_periods) {
    if (row.period != period) continue;
    Dc& dc = network.dcs[row.site];
    dc.status = row.status.value_or(dc.status);
    if (!row.capacity) continue;
    if (dc.sizes.empty()) cap_load(*row.capacity, dc);
    for (DcSize& size : dc.sizes) cap_load(*row.capacity, size);
  }
  for (const SitePeriod& row : whole.plant_periods) {
    if (row.period != period) continue;
    Plant& plant = network.plants[row.site];
    plant.status = row.status.value_or(plant.status);
    plant.capacity = std::min(plant.capacity, row.capacity.value_or(kUnlimited));
  }
}

template <class Rule>
void keep_those_of(int period, std::vector<Rule>& rules) {
  std::erase_if(rules, [&](const Rule& rule) { return !holds_in(rule, period); });
  for (Rule& rule : rules) rule.period = kAbsent;
}

/// With this demand, and the flow limits and service levels of this period, which may be kAbsent.
Network without_periods(Network network, std::vector<Demand> demand, int period) {
  keep_shipment_sizes(network);
  network.demand = std::move(demand);
  keep_those_of(period, network.flow_limits);
  keep_those_of(period, network.service_levels);
  network.periods = {};
  network.today = {};
  network.dc_periods = {};
  network.plant_periods = {};
  return network;
}

}  // namespace

int period_count(const Network& network) { return std::max(1, count(network.periods)); }

const Period& period_of(const Network& network, int period) {
  static const Period only{.name = ""};
  return network.periods.empty() ? only : network.periods[period];
}

double discount_of(const Network& network, int period) {
  const Period& own = period_of(network, period);
  const bool follows_rate = own.discount == 1 && !own.states_discount && network.design == DesignKind::kEvolving;
  return follows_rate ? std::pow(1 + network.discount_rate, -period) : own.discount;
}

double annuity(const Network& network) {
  double total = 0;
  for (int year = 0; year < network.years; ++year) total += std::pow(1 + network.discount_rate, -year);
  return total;
}

Network over_all_years(Network network) {
  ECHELON_ASSERT(network.periods.empty());
  const double factor = annuity(network);
  network.years = 1;
  Period prices;
  for (const auto& [name, own] : kPriceFactors) prices.*own = factor;
  scale_prices(prices, network);
  const auto scale = [&](std::optional<double>& price) {
    if (price) *price *= factor;
  };
  scale(network.unmet_cost);
  for (Customer& customer : network.customers) scale(customer.unmet_cost);
  for (Dc& dc : network.dcs) scale(dc.stock_cost);
  for (Duty& duty : network.duties) duty.unit_cost *= factor;
  network.carbon_price *= factor;
  network.stock_cost *= factor;
  return network;
}

bool is_set_by_period(const Network& network, std::string_view setting) {
  const auto is_it = [&](const auto& one) { return one.first == setting && is_set_by_period(network, one.second); };
  return std::ranges::any_of(kPeriodCounts, is_it) || std::ranges::any_of(kPeriodAmounts, is_it);
}

Network in_period(const Network& network, int period) {
  if (network.periods.empty()) return network;
  Network own = without_periods(network, demand_in(network, period), period);
  replace_settings(network.periods[period], own);
  change_sites(network, period, own);
  own.years = 1;
  drop_budget(own);
  scale_prices(network.periods[period], own);
  return own;
}

Network at_mean_demand(const Network& network) {
  if (network.periods.empty()) return network;
  double total_weight = 0;
  for (const Period& period : network.periods) total_weight += period.weight;
  std::map<std::pair<int, int>, double> mean;
  Period prices;
  for (int period = 0; period < count(network.periods); ++period) {
    const double share =
        total_weight > 0 ? network.periods[period].weight / total_weight : 1.0 / count(network.periods);
    for (const Demand& row : demand_in(network, period)) mean[{row.customer, row.product}] += share * row.quantity;
    for (const auto& [name, factor] : kPriceFactors) prices.*factor += share * (network.periods[period].*factor - 1);
  }
  std::vector<Demand> demand;
  demand.reserve(mean.size());
  for (const auto& [key, quantity] : mean) demand.push_back({key.first, key.second, quantity});
  Network once = without_periods(network, std::move(demand), kAbsent);
  scale_prices(prices, once);
  const Spending budget = budget_in(network, 0);
  once.max_investment = budget.money;
  once.max_changes = budget.dcs;
  for (const SitePeriod& row : network.dc_periods) {
    if (row.status.value_or(DcStatus::kOptional) != DcStatus::kOptional) once.dcs[row.site].status = *row.status;
  }
  for (const SitePeriod& row : network.plant_periods) {
    if (row.status.value_or(DcStatus::kOptional) != DcStatus::kOptional) once.plants[row.site].status = *row.status;
  }
  return once;
}

const Plan& plan_in(const Plan& plan, int period) { return plan.periods.empty() ? plan : plan.periods[period]; }

std::string about_period(const Network& network, int period, const std::string& sentence) {
  return network.periods.empty() ? sentence : "in period " + quote(network.periods[period].name) + ", " + sentence;
}

}  // namespace echelon
