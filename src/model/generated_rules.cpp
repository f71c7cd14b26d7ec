#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "model/freight.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

void add_sizes(Network& network) {
  for (Dc& dc : network.dcs) {
    for (const auto& [name, scale] : {std::pair("small", 0.5), std::pair("medium", 1.0), std::pair("large", 2.0)})
      dc.sizes.push_back({.name = name,
                          .fixed_cost = std::round(dc.fixed_cost * (0.25 + 0.75 * scale)),
                          .capacity = std::ceil(dc.capacity * scale),
                          .min_throughput = std::floor(dc.min_throughput * scale),
                          .handling_cost = dc.handling_cost});
    dc = {.name = dc.name, .location = dc.location, .sizes = dc.sizes};
  }
}

void add_groups(Network& network) {
  const int dcs = count(network.dcs);
  std::vector<int> south_first = indices(dcs);
  std::ranges::stable_sort(south_first, {}, [&](int dc) { return network.dcs[dc].location->latitude; });
  for (const char* name : {"south", "centre", "north"})
    network.groups.push_back({.name = name, .min_open = dcs >= 6 ? 1 : 0, .max_open = 2 + dcs / 10});
  for (int at = 0; at < dcs; ++at) network.dcs[south_first[at]].group = 3 * at / dcs;
}

/// Each customer's road distance from the nearest of a third of the DCs, and its load.
std::vector<std::pair<double, double>> usual_trips(const Network& network) {
  const std::vector<double> loads = customer_loads(network);
  std::vector<std::pair<double, double>> trips;
  for (int at = 0; at < count(loads); ++at) {
    double nearest = kInfinity;
    for (int dc = 0; dc < count(network.dcs) && network.dcs[dc].serves_customers; dc += 3)
      nearest = std::min(nearest, straight_km(network, *network.dcs[dc].location, *network.customers[at].location));
    trips.emplace_back(nearest * network.customer_leg.rates.front().circuity, loads[at]);
  }
  return trips;
}

/// The distance within which those would reach nine tenths of the load, asked for four fifths of it.
void add_service_level(Network& network) {
  std::vector<std::pair<double, double>> trips = usual_trips(network);
  std::ranges::sort(trips);
  double left = 0.9 * sum(customer_loads(network));
  network.service_levels = {
      {std::ceil(std::ranges::find_if(trips, [&](const auto& trip) { return (left -= trip.second) <= 0; })->first),
       0.8}};
}

void add_product_capacities(Network& network) {
  std::vector<double> demand(network.products.size());
  std::vector<int> makers(network.products.size());
  for (const Demand& row : network.demand) demand[row.product] += row.quantity;
  for (const Production& row : network.production) ++makers[row.product];
  for (Production& row : network.production) row.capacity = std::ceil(1.6 * demand[row.product] / makers[row.product]);
  for (int dc = 0; dc < count(network.dcs); dc += 2)
    network.dc_products.push_back({dc, 0, std::ceil(3 * demand[0] / count(network.dcs))});
}

/// One hub for each six DCs, at their places. Plants reach only the hubs.
void add_hubs(Network& network, Random& random) {
  constexpr int kDcsPerHub = 6;
  const int dcs = count(network.dcs);
  const int hubs = std::max(2, dcs / kDcsPerHub);
  const double total = sum(customer_loads(network));
  for (Dc& dc : network.dcs) dc.tier = 2;
  for (int at = 0; at < hubs; ++at) {
    const double capacity = std::ceil(total * random.uniform(0.35, 0.7) * (hubs < 4 ? 2 : 1));
    network.dcs.push_back({.name = "H" + std::to_string(at + 1),
                           .fixed_cost = std::round(capacity * random.uniform(0.4, 0.7)),
                           .capacity = capacity,
                           .handling_cost = 0.3,
                           .location = network.dcs[at * kDcsPerHub % dcs].location,
                           .serves_customers = false});
  }
  network.transfer_leg.rates = {
      {.cost_per_km = 0.006, .base_cost = 0.4, .circuity = 1.25, .km_per_day = 600, .mode = 1}};
  if (network.max_open_dcs) *network.max_open_dcs += std::min(hubs, 4);
}

/// Cheaper than the truck on long ways, for up to a quarter of the load on each leg.
void add_rail(Network& network) {
  const int mode = count(network.modes);
  network.modes.emplace_back("rail");
  for (const LegKind kind : {LegKind::kPlant, LegKind::kTransfer}) {
    std::vector<Rate>& rates = leg_of(network, kind).rates;
    if (rates.empty()) continue;
    rates.push_back({.cost_per_km = 0.5 * rates.front().cost_per_km,
                     .base_cost = 1,
                     .circuity = 1.35,
                     .km_per_day = 400,
                     .mode = mode});
    network.flow_limits.push_back({.leg = kind, .mode = mode, .max = std::ceil(sum(customer_loads(network)) / 4)});
  }
}

/// In kilograms, for a load in tonnes.
void add_carbon(Network& network, Random& random) {
  for (const LegKind kind : kLegs) {
    for (Rate& rate : leg_of(network, kind).rates)
      rate.co2_per_km = network.modes[rate.mode] == "rail" ? 0.02 : (ends_at_customers(kind) ? 0.2 : 0.08);
  }
  for (Production& row : network.production) row.co2 = random.between(20, 60);
  const double per_dc = sum(customer_loads(network)) / count(network.dcs);
  for (Dc& dc : network.dcs) dc.co2 = std::round(per_dc * random.uniform(2, 6));
  network.carbon_price = 0.005;
}

void add_mean_distance(Network& network) {
  double hauled = 0;
  for (const auto& [km, load] : usual_trips(network)) hauled += km * load;
  network.max_mean_distance = std::ceil(1.1 * hauled / sum(customer_loads(network)));
}

void add_shipments(Network& network, Random& random) {
  const double usual_load = sum(customer_loads(network)) / count(network.customers);
  for (Customer& site : network.customers) site.shipments = random.between(1, 24);
  network.customer_leg.rates.front().shipment_cost = std::round(0.02 * usual_load);
  network.customer_leg.rates.front().min_charge = std::round(0.25 * usual_load);
}

/// At a usual load, stock costs about what the DC does.
void add_stock(Network& network) {
  double rent = 0;
  for (const Dc& dc : network.dcs) rent += figures_of(dc, sizes_of(dc).front()).fixed_cost / count(network.dcs);
  network.stock_cost = std::round(rent);
  network.stock_load = std::ceil(sum(customer_loads(network)) / network.max_open_dcs.value_or(count(network.dcs)));
}

/// A fifth of the DCs exist. Opening one costs about a period's rent, and closing it less than half of that.
void add_existing(Network& network, Random& random) {
  for (Dc& dc : network.dcs) {
    dc.existing = random.chance(0.2);
    if (dc.existing && !dc.sizes.empty()) dc.existing_size = random.below(count(dc.sizes));
    dc.opening_cost = std::round(0.9 * dc.fixed_cost);
    for (DcSize& size : dc.sizes) size.opening_cost = std::round(0.9 * size.fixed_cost);
    dc.closing_cost = std::round(0.4 * figures_of(dc, sizes_of(dc).front()).fixed_cost);
  }
}

/// Five years with 8% growth and 8% interest. The last has the network's own demand, so each is likely to have a plan.
void add_years(Network& network) {
  constexpr int kYears = 5;
  const auto rounded = [](double factor) { return std::round(1e4 * factor) / 1e4; };
  for (int year = 0; year < kYears; ++year)
    network.periods.push_back({.name = "year " + std::to_string(year + 1),
                               .discount = rounded(std::pow(1.08, -year)),
                               .demand_factor = rounded(std::pow(1.08, year + 1 - kYears))});
}

/// Demand swings by a third through the year, so the plants must build ahead of the peak. The DCs can take it.
void add_seasons(Network& network, const std::string& name, int periods) {
  constexpr double kSwing = 1.0 / 3;
  network.design = DesignKind::kFixed;
  network.cycle = true;
  for (int at = 0; at < periods; ++at) {
    const double factor = 1 - kSwing * std::cos(2 * std::numbers::pi * at / periods);
    network.periods.push_back(
        {.name = name + " " + std::to_string(at + 1), .demand_factor = std::round(1e3 * factor) / 1e3});
  }
  const double load = sum(customer_loads(network));
  for (Product& product : network.products) product.holding_cost = 4 * product.weight / periods;
  for (Plant& plant : network.plants) plant.storage = std::ceil(periods * load / 24 / count(network.plants));
  for (Dc& dc : network.dcs) {
    dc.storage = std::ceil(periods * load / 12 / count(network.dcs));
    dc.capacity *= 1 + kSwing;
    for (DcSize& size : dc.sizes) size.capacity *= 1 + kSwing;
  }
}

/// Five futures that differ by customer. In the last, a tenth of the DCs are out.
void add_futures(Network& network, Random& random) {
  constexpr int kFutures = 5;
  network.design = DesignKind::kFixed;
  network.unmet_cost = network.unmet_cost.value_or(300);
  const std::vector<Demand> usual = network.demand;
  for (int future = 0; future < kFutures; ++future) {
    network.periods.push_back({.name = "future " + std::to_string(future + 1),
                               .weight = 1.0 / kFutures,
                               .demand_factor = random.between(70, 100) / 100.0});
    for (const Demand& row : usual) {
      if (row.customer % (2 * kFutures) == future)
        network.demand.push_back({row.customer, row.product, std::ceil(row.quantity * 1.3), future});
    }
  }
  for (int dc = 0; dc < count(network.dcs); dc += 10)
    network.dc_periods.push_back({.site = dc, .period = kFutures - 1, .capacity = 0});
}

}  // namespace

const std::vector<std::string>& generated_rule_names() {
  static const std::vector<std::string> names{"sizes",    "groups", "min-open",      "by-product",       "direct",
                                              "unmet",    "levels", "plant-opening", "product-capacity", "hubs",
                                              "rail",     "carbon", "mean-distance", "shipments",        "stock",
                                              "existing", "years",  "futures",       "months",           "weeks"};
  return names;
}

void add_generated_rule(Network& network, GeneratedRule rule, std::uint64_t seed) {
  Random random(combine(seed, static_cast<int>(rule)));
  const bool has_seasons = rule == GeneratedRule::kMonths || rule == GeneratedRule::kWeeks;
  const bool needs_plants = has_seasons || rule == GeneratedRule::kDirect || rule == GeneratedRule::kPlantOpening ||
                            (rule == GeneratedRule::kRail && !has_transfers(network));
  if (network.plants.empty() && needs_plants)
    throw InputError("the rule " + generated_rule_names()[static_cast<int>(rule)] + " needs plants");
  if ((has_seasons || rule == GeneratedRule::kYears || rule == GeneratedRule::kFutures) && !network.periods.empty())
    throw InputError("the rules years, futures, months and weeks each make the periods, so give only one of them");
  switch (rule) {
    case GeneratedRule::kStock:
      return add_stock(network);
    case GeneratedRule::kExisting:
      return add_existing(network, random);
    case GeneratedRule::kYears:
      return add_years(network);
    case GeneratedRule::kFutures:
      return add_futures(network, random);
    case GeneratedRule::kMonths:
      return add_seasons(network, "month", 12);
    case GeneratedRule::kWeeks:
      return add_seasons(network, "week", 52);
    case GeneratedRule::kSizes:
      return add_sizes(network);
    case GeneratedRule::kGroups:
      return add_groups(network);
    case GeneratedRule::kLevels:
      return add_service_level(network);
    case GeneratedRule::kProductCapacity:
      return add_product_capacities(network);
    case GeneratedRule::kHubs:
      return add_hubs(network, random);
    case GeneratedRule::kRail:
      return add_rail(network);
    case GeneratedRule::kCarbon:
      return add_carbon(network, random);
    case GeneratedRule::kMeanDistance:
      return add_mean_distance(network);
    case GeneratedRule::kShipments:
      return add_shipments(network, random);
    case GeneratedRule::kMinOpen:
      network.min_open_dcs = 2 * count(network.dcs) / 5;
      return;
    case GeneratedRule::kByProduct:
      network.source_by = SourceBy::kProduct;
      return;
    case GeneratedRule::kDirect:
      network.direct_leg.rates = {
          {.cost_per_km = 0.024, .base_cost = 4, .circuity = 1.25, .km_per_day = 450, .mode = 1}};
      return;
    case GeneratedRule::kUnmet:
      for (Customer& site : network.customers)
        site.unmet_cost = random.chance(0.5) ? std::optional(std::round(random.uniform(15, 30))) : std::nullopt;
      return;
    case GeneratedRule::kPlantOpening:
      for (Plant& plant : network.plants) {
        plant.fixed_cost = std::round(plant.capacity * random.uniform(0.8, 1.6));
        plant.capacity *= 2;
      }
  }
}

}  // namespace echelon
