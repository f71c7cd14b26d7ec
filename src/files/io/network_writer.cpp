#include "files/io/network_writer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/error.hpp"
#include "echelon/io.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/periods.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"
#include "model/spelt_lanes.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

constexpr double kBlank = kInfinity;

double if_known(double measure) { return measure == kUnknown ? kBlank : measure; }

Value if_set(const std::optional<double>& number) { return number.value_or(kBlank); }

Value unless_zero(double number) { return number == 0 ? kBlank : number; }

Value unless_one(double number) { return number == 1 ? kBlank : number; }

bool is_blank(const Value& value) { return value == Value(kBlank) || value == Value(std::string_view()); }

/// A site table has latitude and longitude, or x and y, as the network does.
OutputTable empty_table(const std::string& name, bool planar = false) {
  OutputTable table{name, {}, {}};
  for (const Column& column : std::ranges::find(network_schemas(), name, &Schema::name)->columns) {
    if (column.type == Column::Type::kCoordinate || (column.is_of_address && !is_one_of(column.name, "area country")))
      continue;
    const bool flat = planar && column.type == Column::Type::kDegrees;
    table.columns.push_back(!flat ? column.name : (column.name == "latitude" ? "y" : "x"));
  }
  return table;
}

template <class Site>
Value north(const Site& site) {
  return site.location ? site.location->latitude : kBlank;
}

template <class Site>
Value east(const Site& site) {
  return site.location ? site.location->longitude : kBlank;
}

/// They end every site's row. Where no rule names places, a country alone would only put the site at its centre.
template <class Site>
void add_area_and_country(const Network& net, const Site& site, std::vector<Value>& row) {
  row.insert(row.end(), {site.area, site.location || !net.places.empty() ? std::string_view(site.country) : ""});
}

std::string_view word_at(const std::vector<std::string>& words, int at) {
  return at == kAbsent ? std::string_view() : words[at];
}

template <class Item, class Fill>
OutputTable table_of(const std::string& name, const std::vector<Item>& items, Fill fill, bool planar = false) {
  OutputTable table = empty_table(name, planar);
  table.rows = [&items, fill](const RowSink& sink) {
    std::vector<Value> row;
    for (const Item& item : items) {
      fill(item, row);
      sink(row);
    }
  };
  return table;
}

void add_charges(const LaneCharges& charges, std::vector<Value>& row) {
  row.insert(row.end(), {unless_zero(charges.fixed_cost), unless_zero(charges.min_flow),
                         unless_zero(charges.truck_cost), charges.truck_capacity, unless_zero(charges.min_trucks)});
}

OutputTable rates_table(const Network& net) {
  OutputTable rates = empty_table("rates");
  rates.rows = [&net](const RowSink& sink) {
    for (const LegKind leg : kLegs) {
      for (const Rate& rate : leg_of(net, leg).rates) {
        std::vector<Value> row{leg_word(leg),
                               net.modes[rate.mode],
                               rate.cost_per_km,
                               rate.base_cost,
                               rate.circuity,
                               if_known(rate.km_per_day),
                               unless_zero(rate.co2_per_km),
                               unless_zero(rate.shipment_cost),
                               unless_zero(rate.min_charge)};
        add_charges(rate.charges, row);
        row.push_back(unless_zero(rate.truck_cost_per_km));
        sink(row);
      }
    }
  };
  return rates;
}

/// `fill` gives the cells after the leg, the mode and the places, with the prices times a factor.
template <class Row, class Fill>
OutputTable card_table(const std::string& name, const Network& net, std::vector<Row> Leg::*rows, Fill fill) {
  OutputTable table = empty_table(name);
  table.rows = [&net, rows, fill](const RowSink& sink) {
    for (const LegKind kind : kLastLegs) {
      for (const Row& one : leg_of(net, kind).*rows) {
        std::vector<Value> row{leg_word(kind), word_at(net.modes, one.mode), word_at(net.places, one.origin),
                               word_at(net.places, one.destination)};
        std::ranges::copy(fill(one, leg_of(net, kind).tariff_factor), std::back_inserter(row));
        sink(row);
      }
    }
  };
  return table;
}

std::vector<OutputTable> tariff_tables(const Network& net) {
  static const std::vector<OrderLine> no_orders;
  return {card_table("tariffs", net, &Leg::tariffs,
                     [&net](const Tariff& one, double factor) {
                       return std::vector<Value>{word_at(net.zones, one.zone),
                                                 one.max_distance,
                                                 one.max_weight,
                                                 factor * one.price,
                                                 unless_zero(factor * one.unit_cost),
                                                 unless_zero(factor * one.min_charge),
                                                 if_known(one.lead_time),
                                                 unless_zero(one.co2_per_km),
                                                 unless_zero(one.weight_per_volume)};
                     }),
          table_of("tariff_zones", net.tariff_zones,
                   [&net](const TariffZone& one, auto& row) {
                     row = {word_at(net.places, one.origin), word_at(net.places, one.destination), net.zones[one.zone],
                            word_at(net.modes, one.mode), if_known(one.lead_time)};
                   }),
          card_table("surcharges", net, &Leg::surcharges,
                     [](const Surcharge& one, double factor) {
                       return std::vector<Value>{one.share, factor * one.unit_cost, factor * one.shipment_cost};
                     }),
          table_of("duties", net.duties,
                   [&net](const Duty& one, auto& row) {
                     row = {word_at(net.places, one.origin), word_at(net.places, one.destination), one.unit_cost,
                            one.product == kAnyItem ? name_at(net.materials, one.material)
                                                    : name_at(net.products, one.product)};
                   }),
          table_of("orders", net.orders ? *net.orders : no_orders, [&net](const OrderLine& one, auto& row) {
            row = {name_at(net.customers, one.customer), name_at(net.products, one.product), one.quantity,
                   one.order == kAbsent ? kBlank : one.order + 1.0, unless_one(one.count)};
          })};
}

/// By customer. A scenario keeps the size of the shipments, where the table counts them.
std::vector<Value> shipment_cells(const Network& net) {
  const ShipmentSizes sizes(net);
  const std::vector<double> loads = shipped_loads(net);
  std::vector<Value> cells;
  for (int at = 0; at < count(loads); ++at) {
    const Customer& site = net.customers[at];
    const bool is_kept = site.shipped_load > 0 && !sizes.has_orders(at);
    const double shipments = site.shipments * (is_kept ? loads[at] / site.shipped_load : 1);
    cells.push_back(site.states_shipments && net.orders ? shipments : unless_one(shipments));
  }
  return cells;
}

OutputTable settings_table(const Network& net) {
  OutputTable settings = empty_table("settings");
  settings.rows = [&net](const RowSink& sink) {
    if (net.max_open_dcs) sink({"max_open_dcs", static_cast<double>(*net.max_open_dcs)});
    sink({"sourcing", sourcing_words()[static_cast<int>(net.sourcing)]});
    if (net.min_open_dcs > 0) sink({"min_open_dcs", static_cast<double>(net.min_open_dcs)});
    if (net.max_open_plants) sink({"max_open_plants", static_cast<double>(*net.max_open_plants)});
    if (net.source_by == SourceBy::kProduct) sink({"source_by", "product"});
    if (net.unmet_cost) sink({"unmet_cost", *net.unmet_cost});
    if (net.carbon_price > 0) sink({"carbon_price", net.carbon_price});
    if (net.max_co2 < kUnlimited) sink({"max_co2", net.max_co2});
    if (net.max_mean_distance < kUnlimited) sink({"max_mean_distance", net.max_mean_distance});
    if (net.unlisted_lanes == UnlistedLanes::kRates) sink({"unlisted_lanes", "rates"});
    if (net.stock_cost > 0) sink({"stock_cost", net.stock_cost});
    if (net.stock_load) sink({"stock_load", *net.stock_load});
    if (net.stock_exponent != Network{}.stock_exponent) sink({"stock_exponent", net.stock_exponent});
    if (net.design == DesignKind::kFixed) sink({"design", "fixed"});
    if (net.circuity != 1) sink({"circuity", net.circuity});
    if (net.assignments == AssignmentKind::kFixed) sink({"assignments", "fixed"});
    if (net.cycle) sink({"cycle", "yes"});
    if (net.max_investment < kUnlimited) sink({"max_investment", net.max_investment});
    if (net.max_changes < kUnlimited) sink({"max_changes", std::floor(net.max_changes)});
    if (net.years != 1) sink({"years", 1.0 * net.years});
    if (net.discount_rate > 0) sink({"discount_rate", net.discount_rate});
  };
  return settings;
}

/// These and `today` are no part of a fingerprint, since they change no plan.
OutputTable with_words_for_pages(OutputTable settings, const Network& net) {
  settings.rows = [rows = std::move(settings.rows), &net](const RowSink& sink) {
    rows(sink);
    if (!net.title.empty()) sink({"title", net.title});
    if (!net.currency.empty()) sink({"currency", net.currency});
    if (!net.load_unit.empty()) sink({"load_unit", net.load_unit});
  };
  return settings;
}

OutputTable today_table(const Network& net) {
  OutputTable table = table_of("today", net.today, [&net](const Assignment& one, auto& row) {
    row = {net.customers[one.customer].name, name_at(net.dcs, one.dc), one.share, name_at(net.products, one.product),
           name_at(net.plants, one.plant)};
  });
  std::erase(table.columns, "quantity");
  return table;
}

OutputTable dcs_table(const Network& net) {
  const auto fill = [&net](const Dc& dc, auto& row) {
    row = {dc.name,
           dc.fixed_cost,
           dc.capacity,
           dc.min_throughput,
           dc.handling_cost,
           status_words()[static_cast<int>(dc.status)],
           north(dc),
           east(dc),
           name_at(net.groups, dc.group),
           unless_one(dc.tier),
           dc.serves_customers ? "" : "no",
           unless_zero(dc.co2),
           if_set(dc.stock_cost),
           dc.existing && dc.sizes.empty() ? "yes" : name_at(dc.sizes, dc.existing_size),
           unless_zero(dc.opening_cost),
           unless_zero(dc.closing_cost),
           dc.volume_capacity,
           unless_zero(dc.storage),
           unless_zero(dc.storage_cost)};
    add_area_and_country(net, dc, row);
    if (!dc.sizes.empty()) std::fill_n(row.begin() + 1, 4, kBlank);
  };
  return table_of("dcs", net.dcs, fill, net.planar);
}

/// An empty cell would leave a limit as it is elsewhere, so the lack of one is spelt out.
Value if_replaced(const std::optional<double>& number) { return number == kUnlimited ? Value("inf") : if_set(number); }

OutputTable sizes_table(const Network& net) {
  OutputTable sizes = empty_table("dc_sizes");
  sizes.rows = [&net](const RowSink& sink) {
    for (const Dc& dc : net.dcs) {
      for (const DcSize& size : dc.sizes)
        sink({dc.name, size.name, size.fixed_cost, size.capacity, size.min_throughput, size.handling_cost,
              unless_zero(size.opening_cost), if_set(size.closing_cost), if_replaced(size.volume_capacity)});
    }
  };
  return sizes;
}

OutputTable periods_table(const Network& net) {
  return table_of("periods", net.periods, [&net](const Period& period, auto& row) {
    const double discount = discount_of(net, static_cast<int>(&period - net.periods.data()));
    row = {period.name, period.weight, discount == period.discount ? discount : kBlank, period.demand_factor};
    for (const auto& setting : kPeriodCounts) row.push_back(if_set(period.*setting.second));
    for (const auto& setting : kPeriodAmounts) row.push_back(if_replaced(period.*setting.second));
    for (const auto& factor : kPriceFactors) row.push_back(unless_one(period.*factor.second));
  });
}

template <class Site>
OutputTable site_periods_table(const std::string& name, const Network& net, const std::vector<SitePeriod>& rows,
                               const std::vector<Site>& sites) {
  return table_of(name, rows, [&net, &sites](const SitePeriod& one, auto& row) {
    row = {sites[one.site].name, net.periods[one.period].name,
           one.status ? status_words()[static_cast<int>(*one.status)] : std::string_view(), if_replaced(one.capacity)};
  });
}

/// Fingerprints of format 1 must still match: its tables and columns always count, and others only where filled.
int columns_in_format_1(const OutputTable& table) {
  static const std::map<std::string, int> columns{
      {"dcs", 8},    {"demand", 3},         {"customers", 5},   {"products", 3},
      {"plants", 4}, {"production", 3},     {"bom", 3},         {"suppliers", 3},
      {"supply", 4}, {"supplier_lanes", 7}, {"plant_lanes", 7}, {"customer_lanes", 7},
      {"rates", 6},  {"settings", 2}};
  return columns.contains(table.name) ? columns.at(table.name) : 0;
}

OutputTable lanes_of(const Network& net, LegKind kind) {
  const Leg& leg = leg_of(net, kind);
  if (has_roads(leg)) {
    OutputTable roads = table_of(lane_table(kind), leg.lanes, [&net, kind](const Lane& lane, auto& row) {
      row = {origin_name(net, kind, lane.origin), destination_name(net, kind, lane.destination), lane.distance};
    });
    roads.columns = {roads.columns[0], roads.columns[1], "distance"};
    return roads;
  }
  return table_of(lane_table(kind), leg.lanes, [&net, &leg, kind](const Lane& lane, auto& row) {
    const LaneDetails details = leg.details.empty() ? LaneDetails{} : leg.details[&lane - leg.lanes.data()];
    row = {origin_name(net, kind, lane.origin),
           destination_name(net, kind, lane.destination),
           lane.unit_cost,
           lane.item == kAnyItem ? std::string_view() : item_name(net, kind, lane.item),
           net.modes[lane.mode],
           if_known(lane.lead_time),
           if_known(lane.distance),
           details.capacity,
           unless_zero(details.co2)};
    if (ends_at_customers(kind)) {
      row.insert(row.end(), {unless_zero(details.shipment_cost), unless_zero(details.min_charge)});
    } else {
      add_charges(leg.charges.empty() ? LaneCharges{} : leg.charges[&lane - leg.lanes.data()], row);
    }
  });
}

/// Leaves out the last columns that belong to rules which no row uses. False if there are no rows.
bool trim(OutputTable& table, std::string_view needed_column) {
  const Schema& schema = *std::ranges::find(network_schemas(), table.name, &Schema::name);
  int width = count(table.columns);
  const auto is_basic = [&](const std::string& name) {
    const Column& column = schema.columns[schema.column(name)];
    const bool is_setting = table.name == "periods" && std::ranges::count(setting_names(), name) > 0;
    return name == needed_column ||
           (!column.is_of_further_rule && column.needs_table.empty() && !is_setting && !column.is_of_address);
  };
  while (!is_basic(table.columns[width - 1])) --width;
  bool has_rows = false;
  table.rows([&](const std::vector<Value>& row) {
    has_rows = true;
    for (int at = width; at < count(row); ++at) width = is_blank(row[at]) ? width : at + 1;
  });
  table.columns.resize(width);
  table.rows = [whole = std::move(table.rows), width](const RowSink& sink) {
    std::vector<Value> cells;
    whole([&](const std::vector<Value>& row) {
      cells.assign(row.begin(), row.begin() + width);
      sink(cells);
    });
  };
  return has_rows;
}

std::uint64_t hash_value(const Value& value) {
  if (const double* number = std::get_if<double>(&value)) return std::bit_cast<std::uint64_t>(*number);
  std::uint64_t hash = 0xCBF29CE484222325ULL;
  for (const char letter : std::get<1>(value)) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3ULL;
  return hash;
}

}  // namespace

std::vector<Value> flow_limit_cells(const Network& net, const FlowLimit& limit) {
  const auto name = [&](const auto& name_of, int at) {
    return at == kAbsent ? std::string_view() : name_of(net, limit.leg, at);
  };
  return {leg_word(limit.leg),
          name(origin_name, limit.origin),
          name(destination_name, limit.destination),
          name(item_name, limit.item),
          limit.mode == kAbsent ? std::string_view() : net.modes[limit.mode],
          unless_zero(limit.min),
          limit.max};
}

std::vector<OutputTable> network_tables(const Network& net) {
  std::vector<OutputTable> tables{dcs_table(net)};
  const auto add = [&](const char* name, const auto& items, auto fill) {
    tables.push_back(table_of(name, items, fill, net.planar));
  };
  add("demand", net.demand, [&net](const Demand& one, auto& row) {
    row = {net.customers[one.customer].name, net.products[one.product].name, one.quantity,
           name_at(net.periods, one.period)};
  });
  add("customers", net.customers, [&net, shipments = shipment_cells(net)](const Customer& site, auto& row) {
    row = {site.name,
           site.max_lead_time,
           site.max_distance,
           north(site),
           east(site),
           if_set(site.unmet_cost),
           shipments[&site - net.customers.data()]};
    add_area_and_country(net, site, row);
  });
  add("products", net.products, [](const Product& one, auto& row) {
    row = {one.name, one.weight, one.capacity_use, unless_zero(one.volume), unless_zero(one.holding_cost)};
  });
  add("plants", net.plants, [&net](const Plant& site, auto& row) {
    const std::string_view status =
        site.status == DcStatus::kOptional ? std::string_view() : status_words()[static_cast<int>(site.status)];
    row = {site.name,
           site.capacity,
           north(site),
           east(site),
           unless_zero(site.fixed_cost),
           status,
           unless_zero(site.co2),
           site.existing ? "yes" : "",
           unless_zero(site.opening_cost),
           unless_zero(site.closing_cost),
           unless_zero(site.storage),
           unless_zero(site.storage_cost)};
    add_area_and_country(net, site, row);
  });
  add("production", net.production, [&net](const Production& one, auto& row) {
    row = {net.plants[one.plant].name, net.products[one.product].name, one.unit_cost,          one.capacity,
           unless_zero(one.co2),       name_at(net.lines, one.line),   if_known(one.line_use), ""};
  });
  add("bom", net.bom, [&net](const Ingredient& one, auto& row) {
    row = {net.products[one.product].name, net.materials[one.material].name, one.quantity};
  });
  add("suppliers", net.suppliers, [&net](const Supplier& site, auto& row) {
    row = {site.name, north(site), east(site)};
    add_area_and_country(net, site, row);
  });
  add("supply", net.supply, [&net](const Supply& one, auto& row) {
    row = {net.suppliers[one.supplier].name, net.materials[one.material].name, one.capacity, one.unit_cost,
           unless_zero(one.co2)};
  });
  tables.insert(tables.end(),
                {lanes_of(net, LegKind::kSupplier), lanes_of(net, LegKind::kPlant), lanes_of(net, LegKind::kCustomer),
                 rates_table(net), settings_table(net), lanes_of(net, LegKind::kDirect), sizes_table(net)});
  add("dc_products", net.dc_products, [&net](const DcProduct& one, auto& row) {
    row = {net.dcs[one.dc].name, net.products[one.product].name, one.capacity};
  });
  add("groups", net.groups, [](const Group& one, auto& row) {
    row = {one.name, 1.0 * one.min_open, if_set(one.max_open)};
  });
  add("service_levels", net.service_levels, [&net](const ServiceLevel& one, auto& row) {
    row = {one.distance, one.share, one.lead_time, word_at(net.places, one.area), name_at(net.periods, one.period)};
  });
  tables.push_back(lanes_of(net, LegKind::kTransfer));
  add("flow_limits", net.flow_limits, [&net](const FlowLimit& limit, auto& row) {
    row = flow_limit_cells(net, limit);
    row.emplace_back(name_at(net.periods, limit.period));
  });
  tables.insert(tables.end(), {periods_table(net), site_periods_table("dc_periods", net, net.dc_periods, net.dcs),
                               site_periods_table("plant_periods", net, net.plant_periods, net.plants)});
  std::ranges::move(tariff_tables(net), std::back_inserter(tables));
  add("lines", net.lines, [&net](const Line& one, auto& row) {
    row = {net.plants[one.plant].name, one.name, one.capacity, one.fixed_cost};
  });
  return tables;
}

std::vector<OutputTable> filled_tables(const Network& network) {
  std::vector<OutputTable> filled;
  for (OutputTable& table : network_tables(network)) {
    if (table.name == "settings") table = with_words_for_pages(std::move(table), network);
    // Without that column, today's DCs would be read as existing.
    const bool says_what_exists = table.name == "dcs" && !network.today.empty();
    if (trim(table, says_what_exists ? "existing" : "")) filled.push_back(std::move(table));
  }
  if (!network.today.empty()) filled.push_back(today_table(network));
  return filled;
}

void write_network(const Network& network, const std::filesystem::path& path) {
  validate(network);
  for (const LegKind kind : kLastLegs) {
    // No table can say that a rate prices a whole load, and few programs know that tariffs price distances.
    const Leg& leg = leg_of(network, kind);
    if (leg.per_customer || (has_roads(leg) && is_rated_alike_in_all_periods(network, kind)))
      return write_network(with_lanes_spelt_out(network, kind), path);
  }
  if (std::ranges::any_of(network.dcs, [](const Dc& dc) { return sizes_of(dc) != all_sizes_of(dc); }))
    throw OutputError(path.string() + ": no table can hold a size that is not available");
  const ReadOptions options;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    throw OutputError(path.string() + ": is already there; choose a new name, so that it is not overwritten");
  if (std::filesystem::is_directory(path, ignored)) {
    for (const NamedSheet& found : list_sheets(path, options)) {
      if (std::ranges::count(network_schemas(), keyword(found.name), &Schema::name) == 0 || found.is_spreadsheet_file)
        continue;
      throw OutputError(found.sheet->place() +
                        ": is already there; choose a folder without tables, so that none is overwritten");
    }
  }
  write_tables(filled_tables(network), path);
}

Fingerprint fingerprint(const Network& network) {
  Fingerprint hashes;
  for (const OutputTable& table : network_tables(network)) {
    const int always = columns_in_format_1(table);
    // Tables had such columns before they meant anything, and they still count only beside the rules that use them.
    std::vector<bool> is_idle;
    for (const std::string& column : table.columns)
      is_idle.push_back(is_one_of(column, "area country")
                            ? network.places.empty()
                            : column == "volume" && !network.orders && !limits_volume(network));
    std::uint64_t hash = 0;
    table.rows([&](const std::vector<Value>& row) {
      std::uint64_t row_hash = 0;
      for (int at = 0; at < count(row); ++at) {
        if (at >= always && (is_idle[at] || is_blank(row[at]))) continue;
        row_hash = std::rotl(row_hash * 0x9E3779B97F4A7C15ULL, 29) ^ (hash_value(row[at]) + (at < always ? 0 : at));
      }
      hash = combine(hash, row_hash);
    });
    if (table.name == "rates") hash += (network.planar ? 1 : 0) + (network.customer_leg.per_customer ? 2 : 0);
    if (always > 0 || hash != 0) hashes.emplace_back(table.name, hash);
  }
  return hashes;
}

std::vector<std::string> changed_tables(const Fingerprint& a, const Fingerprint& b) {
  std::vector<std::string> changed;
  for (const auto& entry : a) {
    if (std::ranges::find(b, entry) == b.end()) changed.push_back(entry.first);
  }
  for (const auto& entry : b) {
    if (std::ranges::count(a, entry.first, &Fingerprint::value_type::first) == 0) changed.push_back(entry.first);
  }
  return changed;
}

}  // namespace echelon
