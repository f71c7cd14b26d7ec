#include "model/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "echelon/error.hpp"
#include "model/flow_limits.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "model/transfers.hpp"
#include "model/validate_parts.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

bool is_place(const Network& net, const std::optional<Location>& place) {
  if (!place) return true;
  if (net.planar) return is_amount(std::abs(place->latitude)) && is_amount(std::abs(place->longitude));
  return std::abs(place->latitude) <= 90 && std::abs(place->longitude) <= 360;
}

/// Only the rows that `counts` are held against each other.
template <class Row, class Counts = bool (*)(const Row&)>
void require_pairs(
    std::string_view table, const std::vector<Row>& rows, int Row::*first, int first_count, int Row::*second,
    int second_count, Counts counts = [](const Row&) { return true; }) {
  require_each(table, rows, [&](const Row& row) {
    return is_index(row.*first, first_count) && is_index(row.*second, second_count);
  });
  std::vector<bool> seen(static_cast<std::size_t>(first_count) * second_count);
  for (int at = 0; at < count(rows); ++at) {
    if (!counts(rows[at])) continue;
    const std::size_t cell = static_cast<std::size_t>(rows[at].*first) * second_count + rows[at].*second;
    if (seen[cell]) throw InputError(fmt::format("{}[{}] repeats an earlier entry", table, at));
    seen[cell] = true;
  }
}

bool is_assignment(const Network& net, const Assignment& row) {
  const bool has_source = row.dc == kAbsent ? is_index(row.plant, count(net.plants))
                                            : is_index(row.dc, count(net.dcs)) && row.plant == kAbsent;
  return is_index(row.customer, count(net.customers)) && has_source && row.share > 0 && std::isfinite(row.share) &&
         (row.product == kAnyItem || is_index(row.product, count(net.products)));
}

bool has_sound_figures(const DcSize& size) {
  return is_amount(size.fixed_cost) && is_limit(size.capacity) && is_amount(size.min_throughput) &&
         is_amount(size.handling_cost) && is_amount(size.opening_cost) && is_amount(size.closing_cost.value_or(0)) &&
         is_limit(size.volume_capacity.value_or(0));
}

void validate_dcs(const Network& net) {
  require_each("dcs", net.dcs, [&](const Dc& dc) {
    return has_sound_figures(figures_of(dc, kAbsent)) && std::ranges::all_of(dc.sizes, has_sound_figures) &&
           is_place(net, dc.location) && (dc.group == kAbsent || is_index(dc.group, count(net.groups))) &&
           dc.tier >= 1 && is_amount(dc.co2) && is_amount(dc.stock_cost.value_or(0)) && is_amount(dc.closing_cost) &&
           is_limit(dc.volume_capacity) && is_amount(dc.storage) && is_amount(dc.storage_cost);
  });
  for (const Dc& dc : net.dcs) {
    if (!dc.sizes.empty() && has_own_figures(dc))
      throw InputError("DC " + quote(dc.name) + " has sizes, so its own costs and capacity must stay unset");
    if (sizes_of(dc).empty()) throw InputError("DC " + quote(dc.name) + " has sizes, of which none is available");
    const bool needs_size = dc.existing && !dc.sizes.empty();
    if (needs_size ? !is_index(dc.existing_size, count(dc.sizes)) : dc.existing_size != kAbsent)
      throw InputError("DC " + quote(dc.name) +
                       " must have an existing_size if it exists and has sizes, and else none");
  }
  require_each("groups", net.groups,
               [](const Group& group) { return group.min_open >= 0 && group.max_open.value_or(0) >= 0; });
  require_each("dc_products", net.dc_products, [](const DcProduct& row) { return is_limit(row.capacity); });
  require_pairs("dc_products", net.dc_products, &DcProduct::dc, count(net.dcs), &DcProduct::product,
                count(net.products));
}

void validate_flow_limits(const Network& net) {
  for (const FlowLimit& limit : net.flow_limits) {
    if (limit.mode == 0) throw InputError("a flow limit cannot be for the unnamed mode alone; name that mode");
  }
  require_each("flow_limits", net.flow_limits, [&](const FlowLimit& limit) {
    return limit.leg <= kLegs.back() && is_index_or_absent(limit.origin, origin_count(net, limit.leg)) &&
           is_index_or_absent(limit.destination, destination_count(net, limit.leg)) &&
           is_index_or_absent(limit.item, item_count(net, limit.leg)) &&
           is_index_or_absent(limit.mode, count(net.modes)) && is_amount(limit.min) && is_limit(limit.max) &&
           is_index_or_absent(limit.period, count(net.periods));
  });
}

void validate_transfers(const Network& net) {
  for (const Lane& lane : net.transfer_leg.lanes) {
    if (lane.origin == lane.destination)
      throw InputError("DC " + quote(net.dcs[lane.origin].name) + " has a transfer lane to itself");
  }
  if (!has_transfers(net)) return;
  const Transfers transfers(net);
  if (const int chain = transfers.longest_chain(); chain > limits::kChain)
    throw InputError(fmt::format("by transfers, goods could pass {} DCs in a row, and the limit is {}", readable(chain),
                                 readable(limits::kChain)));
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    if (transfers.is_on_circle(dc) && has_minimum(net.dcs[dc]))
      throw InputError(fmt::format("DC {} has a min_throughput, but {}", quote(net.dcs[dc].name), kCouldCircle));
  }
  if (const auto lane = transfers.circling_min_flow())
    throw InputError(fmt::format("the lane {} has a min_flow, but {}", lane->words, kCouldCircle));
  for (const FlowLimit& limit : net.flow_limits) {
    if (const auto lane = transfers.circling_lane(limit))
      throw InputError(
          fmt::format("{} has a min, but the lane {} {}", flow_limit_name(net, limit), *lane, kCouldCircle));
  }
}

void validate_demand(const Network& net) {
  require_each("demand", net.demand, [&](const Demand& row) {
    return is_amount(row.quantity) && (row.period == kAbsent || is_index(row.period, count(net.periods)));
  });
  for (int period = kAbsent; period < count(net.periods); ++period)
    require_pairs("demand", net.demand, &Demand::customer, count(net.customers), &Demand::product, count(net.products),
                  [&](const Demand& row) { return row.period == period; });
}

void validate_production(const Network& net) {
  require_each("lines", net.lines, [&](const Line& line) {
    return is_index(line.plant, count(net.plants)) && is_limit(line.capacity) && is_amount(line.fixed_cost);
  });
  require_each("production", net.production, [&](const Production& row) {
    const bool has_own_line =
        row.line == kAbsent || (is_index(row.line, count(net.lines)) && net.lines[row.line].plant == row.plant);
    return is_amount(row.unit_cost) && is_limit(row.capacity) && is_amount(row.co2) && has_own_line &&
           is_measure(row.line_use);
  });
  const int products = count(net.products);
  require_pairs("production", net.production, &Production::plant, count(net.plants), &Production::product, products,
                [](const Production& row) { return row.line == kAbsent; });
  std::set<std::pair<int, int>> on_lines;
  for (const Production& row : net.production) {
    if (row.line != kAbsent && !on_lines.emplace(row.line, row.product).second)
      throw InputError(fmt::format("production[{}] repeats an earlier entry", &row - net.production.data()));
  }
}

void validate_periods(const Network& net) {
  require_each("periods", net.periods, [](const Period& period) {
    return is_amount(period.weight) && is_amount(period.discount) && is_amount(period.demand_factor) &&
           std::ranges::all_of(kPriceFactors, [&](const auto& one) { return is_amount(period.*one.second); }) &&
           std::ranges::all_of(kPeriodCounts, [&](const auto& one) { return (period.*one.second).value_or(0) >= 0; }) &&
           std::ranges::all_of(kPeriodAmounts, [&](const auto& one) {
             return (one.first.starts_with("max_") ? is_limit : is_amount)((period.*one.second).value_or(0));
           });
  });
  const auto validate_sites = [&](std::string_view table, const std::vector<SitePeriod>& rows, int sites) {
    require_each(table, rows, [](const SitePeriod& row) { return is_limit(row.capacity.value_or(0)); });
    require_pairs(table, rows, &SitePeriod::site, sites, &SitePeriod::period, count(net.periods));
  };
  validate_sites("dc_periods", net.dc_periods, count(net.dcs));
  validate_sites("plant_periods", net.plant_periods, count(net.plants));
}

void validate_time(const Network& net) {
  if (!is_amount(net.stock_cost) || !is_amount(net.stock_load.value_or(0)))
    throw InputError("stock_cost or stock_load is negative or too large");
  if (!is_limit(net.max_investment) || !is_limit(net.max_changes) || !is_amount(net.discount_rate))
    throw InputError("max_investment, max_changes or discount_rate is negative or too large");
  if (const std::string fault = years_fault(net); !fault.empty()) throw InputError(fault);
  for (int period = 0; period < period_count(net); ++period) {
    for (const std::string& fault : {stock_fault(net, period), storage_fault(net, period)}) {
      if (!fault.empty()) throw InputError(about_period(net, period, fault));
    }
  }
}

}  // namespace

std::string stock_fault(const Network& net, int at) {
  const Period& period = period_of(net, at);
  const double exponent = period.stock_exponent.value_or(net.stock_exponent);
  if (exponent <= 0 || exponent > 1 || std::isnan(exponent))
    return fmt::format("stock_exponent is {}, but must be above 0 and at most 1", exponent);
  const double usual_cost = period.stock_cost.value_or(net.stock_cost);
  const bool costs =
      usual_cost > 0 || std::ranges::any_of(net.dcs, [](const Dc& dc) { return dc.stock_cost.value_or(0) > 0; });
  if (costs && period.stock_load.value_or(net.stock_load.value_or(0)) <= 0)
    return "there is a stock_cost, so the setting stock_load must say at what load a DC pays it, and be above 0";
  return {};
}

std::string storage_fault(const Network& net, int period) {
  const double weight = period_of(net, period).weight;
  if ((weight == 1 && discount_of(net, period) > 0) || !has_storage(net)) return {};
  if (weight == 1) return "the discount is 0, but sites have storage, so that goods could be made there for nothing";
  return fmt::format(
      "the weight is {}, but sites have storage, and goods can pass only between periods that each happen once. Give "
      "every period a row of its own, and scale its demand by the demand_factor",
      weight);
}

std::string years_fault(const Network& net) {
  if (net.years < 1 || net.years > limits::kYears)
    return fmt::format("years is {}, but must be from 1 to {}", net.years, limits::kYears);
  if (net.years == 1 || count(net.periods) < 2 || net.design == DesignKind::kFixed) return {};
  return fmt::format(
      "years is {}, but under an evolving design the periods are the years. Leave it out, or if they are seasons or "
      "futures, set design to fixed",
      net.years);
}

void validate_size(const Network& net) {
  const auto require = [](std::string_view what, std::size_t a, std::size_t b, std::size_t c = 1) {
    const double cells = static_cast<double>(a) * static_cast<double>(b) * static_cast<double>(c);
    if (cells <= limits::kCells) return;
    throw InputError(fmt::format("the network is too large: {} is {}, and the limit is {}", what, readable(cells),
                                 readable(limits::kCells)));
  };

  if (count(net.periods) > limits::kPeriods)
    throw InputError(fmt::format("there are {} periods, and the limit is {}", net.periods.size(), limits::kPeriods));
  double rows = count(net.demand) - static_cast<double>(std::ranges::count_if(
                                        net.demand, [](const Demand& row) { return row.period != kAbsent; }));
  for (const LegKind leg : kLegs) rows += count(leg_of(net, leg).lanes);
  if (rows * count(net.periods) > limits::kRowsInAllPeriods)
    throw InputError(
        fmt::format("the network is too large: periods x rows of lanes and demand is {}, and the limit is {}",
                    readable(rows * count(net.periods)), readable(limits::kRowsInAllPeriods)));
  for (const LegKind leg : kLastLegs) {
    if (!leg_of(net, leg).tariffs.empty())
      require("with tariffs, origins x customers", origin_count(net, leg), net.customers.size());
  }
  require("customers x products", net.customers.size(), net.products.size());
  require("plants x DCs x products", std::max<std::size_t>(1, net.plants.size()), net.dcs.size(), net.products.size());
  if (rates_apply(net, LegKind::kTransfer) && !net.dcs.empty()) {
    const int last_tier = std::ranges::max(net.dcs, {}, &Dc::tier).tier;
    const auto hubs = std::ranges::count_if(net.dcs, [&](const Dc& dc) { return dc.tier < last_tier; });
    require("hubs x DCs x products", hubs, net.dcs.size(), net.products.size());
  }
  require("products x materials", net.products.size(), net.materials.size());
  require("suppliers x plants x materials", std::max<std::size_t>(1, net.suppliers.size()),
          std::max<std::size_t>(1, net.plants.size()), net.materials.size());
}

void validate(const Network& network, const Plan& plan) {
  if (!plan.periods.empty() && plan.periods.size() != network.periods.size())
    throw InputError(fmt::format("the plan has {}, and the network has {}", counted(count(plan.periods), "period"),
                                 network.periods.size()));
  for (const Plan& period : plan.periods) {
    if (!period.periods.empty() || !plan.open_dcs.empty() || !plan.assignments.empty())
      throw InputError("a plan with periods has its sites and assignments in those alone, and they have no periods");
    validate(network, period);
  }
  const auto known = [](int index, const auto& all) { return index >= 0 && index < count(all); };
  const auto amount = [](double value) { return value > 0 && std::isfinite(value); };
  bool sound = std::ranges::all_of(plan.open_dcs, [&](int dc) { return known(dc, network.dcs); });
  for (const Assignment& row : plan.assignments) sound = sound && is_assignment(network, row);
  const auto is_plant = [&](int plant) { return known(plant, network.plants); };
  sound = sound && std::ranges::all_of(plan.open_plants, is_plant) &&
          std::ranges::all_of(plan.closed_plants, is_plant) &&
          (plan.dc_sizes.empty() || plan.dc_sizes.size() == plan.open_dcs.size());
  for (int at = 0; sound && at < count(plan.dc_sizes); ++at) {
    sound = plan.dc_sizes[at] == kAbsent || known(plan.dc_sizes[at], network.dcs[plan.open_dcs[at]].sizes);
  }
  for (const LegKind leg : kUpstreamLegs) {
    for (const Flow& flow : flows_of(plan, leg)) {
      sound = sound && is_index(flow.origin, origin_count(network, leg)) &&
              is_index(flow.destination, destination_count(network, leg)) &&
              is_index(flow.item, item_count(network, leg)) && amount(flow.quantity) &&
              (flow.mode == kAbsent || known(flow.mode, network.modes));
    }
  }
  for (const Output& row : plan.output) {
    sound = sound && is_plant(row.plant) && known(row.product, network.products) && amount(row.quantity) &&
            (row.line == kAbsent || known(row.line, network.lines));
  }
  for (const std::vector<Stored>* rows : {&plan.kept, &plan.found}) {
    for (const Stored& row : *rows) {
      sound = sound && (row.dc == kAbsent ? is_plant(row.plant) : known(row.dc, network.dcs) && row.plant == kAbsent) &&
              known(row.product, network.products) && amount(row.quantity);
    }
  }
  if (!sound) throw InputError("the plan has an index outside the network, or a quantity that is not positive");
}

void validate(const Network& net) {
  validate_size(net);
  require_each("suppliers", net.suppliers, [&](const Supplier& site) { return is_place(net, site.location); });
  require_each("plants", net.plants, [&](const Plant& site) {
    return is_limit(site.capacity) && is_amount(site.fixed_cost) && is_amount(site.co2) &&
           is_place(net, site.location) && is_amount(site.opening_cost) && is_amount(site.closing_cost) &&
           is_amount(site.storage) && is_amount(site.storage_cost);
  });
  validate_dcs(net);
  require_each("customers", net.customers, [&](const Customer& site) {
    return is_limit(site.max_lead_time) && is_limit(site.max_distance) && is_place(net, site.location) &&
           is_limit(site.unmet_cost.value_or(0)) && is_amount(site.shipments) && is_measure(site.shipped_load);
  });
  require_each("products", net.products, [](auto& row) {
    return is_amount(row.weight) && is_amount(row.capacity_use) && is_amount(row.volume) && is_amount(row.holding_cost);
  });
  validate_demand(net);
  validate_production(net);
  require_each("bom", net.bom, [](const Ingredient& row) { return is_amount(row.quantity); });
  require_each("supply", net.supply,
               [](auto& row) { return is_limit(row.capacity) && is_amount(row.unit_cost) && is_amount(row.co2); });
  const int products = count(net.products);
  const int materials = count(net.materials);
  require_pairs("bom", net.bom, &Ingredient::product, products, &Ingredient::material, materials);
  require_pairs("supply", net.supply, &Supply::supplier, count(net.suppliers), &Supply::material, materials);
  validate_freight(net);
  validate_flow_limits(net);
  validate_transfers(net);
  validate_periods(net);
  validate_time(net);
  require_each("today", net.today, [&](const Assignment& row) { return is_assignment(net, row); });
  if (!is_amount(net.carbon_price) || !is_limit(net.max_co2) || !is_limit(net.max_mean_distance))
    throw InputError("carbon_price, max_co2 or max_mean_distance is negative or too large");
  if (net.max_open_dcs.value_or(0) < 0) throw InputError("max_open_dcs is negative");
  if (net.min_open_dcs < 0) throw InputError("min_open_dcs is negative");
  if (net.max_open_plants.value_or(0) < 0) throw InputError("max_open_plants is negative");
  if (!is_amount(net.unmet_cost.value_or(0))) throw InputError("unmet_cost is negative or too large");
}

}  // namespace echelon
