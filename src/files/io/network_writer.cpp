#include "files/io/network_writer.hpp"

#include <algorithm>
#include <bit>

#include "echelon/error.hpp"
#include "echelon/io.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/random.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

constexpr double kBlank = kInfinity;

double if_known(double measure) { return measure == kUnknown ? kBlank : measure; }

void locate(std::vector<Value>& row, const std::optional<Location>& place) {
  row.emplace_back(place ? place->latitude : kBlank);
  row.emplace_back(place ? place->longitude : kBlank);
}

OutputTable empty_table(const std::string& name) {
  OutputTable table{name, {}, {}};
  for (const Column& column : std::ranges::find(network_schemas(), name, &Schema::name)->columns)
    table.columns.push_back(column.name);
  return table;
}

template <class Item, class Fill>
OutputTable table_of(const std::string& name, const std::vector<Item>& items, Fill fill) {
  OutputTable table = empty_table(name);
  table.rows = [&items, fill](const RowSink& sink) {
    std::vector<Value> row;
    for (const Item& item : items) {
      fill(item, row);
      if constexpr (requires { item.location; }) locate(row, item.location);
      sink(row);
    }
  };
  return table;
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
  OutputTable rates = empty_table("rates");
  rates.rows = [&net](const RowSink& sink) {
    for (const LegKind leg : kLegs) {
      for (const Rate& rate : leg_of(net, leg).rates) {
        sink({leg_words()[static_cast<int>(leg)], net.modes[rate.mode], rate.cost_per_km, rate.base_cost, rate.circuity,
              if_known(rate.km_per_day)});
      }
    }
  };
  OutputTable settings = empty_table("settings");
  settings.rows = [&net](const RowSink& sink) {
    if (net.max_open_dcs) sink({"max_open_dcs", static_cast<double>(*net.max_open_dcs)});
    sink({"sourcing", sourcing_words()[static_cast<int>(net.sourcing)]});
  };
  return {
      table_of("dcs", net.dcs,
               [](const Dc& dc, auto& row) {
                 row = {dc.name,           dc.fixed_cost,    dc.capacity,
                        dc.min_throughput, dc.handling_cost, status_words()[static_cast<int>(dc.status)]};
               }),
      table_of("demand", net.demand,
               [&net](const Demand& one, auto& row) {
                 row = {net.customers[one.customer].name, net.products[one.product].name, one.quantity};
               }),
      table_of("customers", net.customers,
               [](const Customer& site, auto& row) {
                 row = {site.name, site.max_lead_time, site.max_distance};
               }),
      table_of("products", net.products,
               [](const Product& one, auto& row) {
                 row = {one.name, one.weight, one.capacity_use};
               }),
      table_of("plants", net.plants,
               [](const Plant& site, auto& row) {
                 row = {site.name, site.capacity};
               }),
      table_of("production", net.production,
               [&net](const Production& one, auto& row) {
                 row = {net.plants[one.plant].name, net.products[one.product].name, one.unit_cost};
               }),
      table_of("bom", net.bom,
               [&net](const Ingredient& one, auto& row) {
                 row = {net.products[one.product].name, net.materials[one.material].name, one.quantity};
               }),
      table_of("suppliers", net.suppliers, [](const Supplier& site, auto& row) { row = {site.name}; }),
      table_of(
          "supply", net.supply,
          [&net](const Supply& one, auto& row) {
            row = {net.suppliers[one.supplier].name, net.materials[one.material].name, one.capacity, one.unit_cost};
          }),
      lanes_of(net, LegKind::kSupplier, net.suppliers, net.plants, net.materials),
      lanes_of(net, LegKind::kPlant, net.plants, net.dcs, net.products),
      lanes_of(net, LegKind::kCustomer, net.dcs, net.customers, net.products),
      rates,
      settings,
  };
}

void write_network(const Network& network, const std::filesystem::path& path) {
  validate(network);
  std::vector<OutputTable> tables = network_tables(network);
  const ReadOptions options;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    throw OutputError(path.string() + ": is already there; choose a new name, so that it is not overwritten");
  if (std::filesystem::is_directory(path, ignored)) {
    for (const NamedSheet& found : list_sheets(path, options)) {
      if (std::ranges::find(tables, keyword(found.name), &OutputTable::name) == tables.end() || !found.sheet) continue;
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
    std::uint64_t hash = 0;
    table.rows([&](const std::vector<Value>& row) {
      std::uint64_t row_hash = 0;
      for (const Value& value : row) row_hash = std::rotl(row_hash * 0x9E3779B97F4A7C15ULL, 29) ^ hash_value(value);
      hash = combine(hash, row_hash);
    });
    hashes.emplace_back(table.name, hash);
  }
  return hashes;
}

std::vector<std::string> changed_tables(const Fingerprint& a, const Fingerprint& b) {
  std::vector<std::string> changed;
  for (const auto& entry : a) {
    if (std::ranges::find(b, entry) == b.end()) changed.push_back(entry.first);
  }
  return changed;
}

}  // namespace echelon
