#include "files/io/network_writer.hpp"

#include <algorithm>
#include <bit>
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
#include "model/random.hpp"
#include "model/rules.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

constexpr double kBlank = kInfinity;

double if_known(double measure) { return measure == kUnknown ? kBlank : measure; }

Value if_set(const std::optional<double>& number) { return number.value_or(kBlank); }

Value unless_zero(double number) { return number == 0 ? kBlank : number; }

/// A site table has latitude and longitude, or x and y, as the network does.
OutputTable empty_table(const std::string& name, bool planar = false) {
  OutputTable table{name, {}, {}};
  for (const Column& column : std::ranges::find(network_schemas(), name, &Schema::name)->columns) {
    if (column.type == Column::Type::kCoordinate) continue;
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

OutputTable rates_table(const Network& net) {
  OutputTable rates = empty_table("rates");
  rates.rows = [&net](const RowSink& sink) {
    for (const LegKind leg : kLegs) {
      for (const Rate& rate : leg_of(net, leg).rates) {
        sink({leg_words()[static_cast<int>(leg)], net.modes[rate.mode], rate.cost_per_km, rate.base_cost, rate.circuity,
              if_known(rate.km_per_day)});
      }
    }
  };
  return rates;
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
  };
  return settings;
}

OutputTable dcs_table(const Network& net) {
  const auto fill = [&net](const Dc& dc, auto& row) {
    row = {dc.name,           dc.fixed_cost,    dc.capacity,
           dc.min_throughput, dc.handling_cost, status_words()[static_cast<int>(dc.status)],
           north(dc),         east(dc),         dc.group == kAbsent ? std::string_view() : net.groups[dc.group].name};
    if (!dc.sizes.empty()) std::fill_n(row.begin() + 1, 4, kBlank);
  };
  return table_of("dcs", net.dcs, fill, net.planar);
}

OutputTable sizes_table(const Network& net) {
  OutputTable sizes = empty_table("dc_sizes");
  sizes.rows = [&net](const RowSink& sink) {
    for (const Dc& dc : net.dcs) {
      for (const DcSize& size : dc.sizes)
        sink({dc.name, size.name, size.fixed_cost, size.capacity, size.min_throughput, size.handling_cost});
    }
  };
  return sizes;
}

/// The tables cannot say that a rate prices a whole load, so such a leg is written lane by lane.
Network with_lanes_spelt_out(Network network) {
  std::vector<Lane> lanes;
  const Freight freight(network, LegKind::kCustomer);
  for (int dc = 0; dc < count(network.dcs); ++dc) {
    for (int customer = 0; customer < count(network.customers); ++customer) {
      const Freight::Link link = freight.link(dc, customer);
      lanes.insert(lanes.end(), link.lanes().begin(), link.lanes().end());
    }
  }
  network.customer_leg = {std::move(lanes)};
  return network;
}

/// Fingerprints of format 1 must still match: its tables and columns always count, and others only where filled.
int columns_in_format_1(const OutputTable& table) {
  static const std::map<std::string, int> fewer{{"dcs", 8},         {"customers", 5},    {"plants", 4},
                                                {"production", 3},  {"direct_lanes", 0}, {"dc_sizes", 0},
                                                {"dc_products", 0}, {"groups", 0},       {"service_levels", 0}};
  return fewer.contains(table.name) ? fewer.at(table.name) : count(table.columns);
}

template <class Origin, class Destination, class Item>
OutputTable lanes_of(const Network& net, LegKind leg, const std::vector<Origin>& origins,
                     const std::vector<Destination>& destinations, const std::vector<Item>& items) {
  return table_of(lane_table(leg), leg_of(net, leg).lanes, [&](const Lane& lane, auto& row) {
    row = {origins[lane.origin].name,
           destinations[lane.destination].name,
           lane.unit_cost,
           lane.item == kAnyItem ? std::string_view() : items[lane.item].name,
           net.modes[lane.mode],
           if_known(lane.lead_time),
           if_known(lane.distance)};
  });
}

std::uint64_t hash_value(const Value& value) {
  if (const double* number = std::get_if<double>(&value)) return std::bit_cast<std::uint64_t>(*number);
  std::uint64_t hash = 0xCBF29CE484222325ULL;
  for (const char letter : std::get<1>(value)) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3ULL;
  return hash;
}

}  // namespace

std::vector<OutputTable> network_tables(const Network& net) {
  return {
      dcs_table(net),
      table_of("demand", net.demand,
               [&net](const Demand& one, auto& row) {
                 row = {net.customers[one.customer].name, net.products[one.product].name, one.quantity};
               }),
      table_of(
          "customers", net.customers,
          [](const Customer& site, auto& row) {
            row = {site.name, site.max_lead_time, site.max_distance, north(site), east(site), if_set(site.unmet_cost)};
          },
          net.planar),
      table_of("products", net.products,
               [](const Product& one, auto& row) {
                 row = {one.name, one.weight, one.capacity_use};
               }),
      table_of(
          "plants", net.plants,
          [](const Plant& site, auto& row) {
            row = {site.name,
                   site.capacity,
                   north(site),
                   east(site),
                   unless_zero(site.fixed_cost),
                   site.status == DcStatus::kOptional ? std::string_view()
                                                      : status_words()[static_cast<int>(site.status)]};
          },
          net.planar),
      table_of("production", net.production,
               [&net](const Production& one, auto& row) {
                 row = {net.plants[one.plant].name, net.products[one.product].name, one.unit_cost, one.capacity};
               }),
      table_of("bom", net.bom,
               [&net](const Ingredient& one, auto& row) {
                 row = {net.products[one.product].name, net.materials[one.material].name, one.quantity};
               }),
      table_of(
          "suppliers", net.suppliers,
          [](const Supplier& site, auto& row) {
            row = {site.name, north(site), east(site)};
          },
          net.planar),
      table_of(
          "supply", net.supply,
          [&net](const Supply& one, auto& row) {
            row = {net.suppliers[one.supplier].name, net.materials[one.material].name, one.capacity, one.unit_cost};
          }),
      lanes_of(net, LegKind::kSupplier, net.suppliers, net.plants, net.materials),
      lanes_of(net, LegKind::kPlant, net.plants, net.dcs, net.products),
      lanes_of(net, LegKind::kCustomer, net.dcs, net.customers, net.products),
      rates_table(net),
      settings_table(net),
      lanes_of(net, LegKind::kDirect, net.plants, net.customers, net.products),
      sizes_table(net),
      table_of("dc_products", net.dc_products,
               [&net](const DcProduct& one, auto& row) {
                 row = {net.dcs[one.dc].name, net.products[one.product].name, one.capacity};
               }),
      table_of("groups", net.groups,
               [](const Group& one, auto& row) {
                 row = {one.name, 1.0 * one.min_open, if_set(one.max_open)};
               }),
      table_of("service_levels", net.service_levels,
               [](const ServiceLevel& one, auto& row) {
                 row = {one.distance, one.share};
               }),
  };
}

void write_network(const Network& network, const std::filesystem::path& path) {
  validate(network);
  if (network.customer_leg.per_customer) return write_network(with_lanes_spelt_out(network), path);
  std::vector<OutputTable> tables = network_tables(network);
  const ReadOptions options;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    throw OutputError(path.string() + ": is already there; choose a new name, so that it is not overwritten");
  if (std::filesystem::is_directory(path, ignored)) {
    for (const NamedSheet& found : list_sheets(path, options)) {
      if (std::ranges::find(tables, keyword(found.name), &OutputTable::name) == tables.end() ||
          found.is_spreadsheet_file)
        continue;
      throw OutputError(found.sheet->place() +
                        ": is already there; choose a folder without tables, so that none is overwritten");
    }
  }
  std::erase_if(tables, [](const OutputTable& table) {
    bool empty = true;
    table.rows([&](const auto&) { empty = false; });
    return empty;
  });
  write_tables(tables, path);
}

Fingerprint fingerprint(const Network& network) {
  Fingerprint hashes;
  for (const OutputTable& table : network_tables(network)) {
    const int always = columns_in_format_1(table);
    std::uint64_t hash = 0;
    table.rows([&](const std::vector<Value>& row) {
      std::uint64_t row_hash = 0;
      for (int at = 0; at < count(row); ++at) {
        if (at >= always && (row[at] == Value(kBlank) || row[at] == Value(std::string_view()))) continue;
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
