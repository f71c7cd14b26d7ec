#include "files/io/network_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/io/benchmark_file.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/site_placer.hpp"
#include "files/io/suspicions.hpp"
#include "files/io/table_readers.hpp"
#include "files/table/mapping.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/distance_unit.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"
#include "model/today.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class NetworkReader : Reading {
 public:
  NetworkReader(TableSet& source, ReadScope scope) : Reading(source), faults_(source.faults()), scope_(scope) {}

  Network read() {
    const bool may_go_direct =
        set.has("plants") && (set.has("direct_lanes") || set.has("rates") || !set.parts("tariffs").empty());
    if (!set.has("dcs") && !scope_.dcs_optional && !may_go_direct) report_missing("dcs");
    if (!set.has("demand")) report_missing("demand");
    // A table that cannot be opened would make every name in it look unknown, and bury the real fault.
    bool openable = !faults_.any();
    openable = open("settings") && openable;
    read_settings();
    for (const Schema& schema : set.schemas()) {
      // Where the DCs are yet to be placed, today's are not in the network.
      const bool is_of_no_use = schema.name == "today" && scope_.dcs_optional && !set.has("dcs");
      if (is_of_no_use && set.has("today"))
        set.warn(set.sheet("today").place() + ": is not compared with, since there is no dcs table");
      if (schema.name != "settings" && schema.name != "orders" && !is_of_no_use)
        openable = open(schema.name) && openable;
    }
    if (!openable) faults_.throw_if_any();
    faults_.attempt([&] { tables.at("demand").find_totals(); });
    SitePlacer placer(*this, scope_.looks_up_addresses);
    read_sites(placer);
    read_periods(*this);
    read_goods();
    read_dc_rules();
    read_service_levels(*this);
    read_tariffs(*this);
    read_freight(*this);
    read_orders(*this);
    read_today(*this);
    set.settle_units();
    placer.look_up_addresses();
    set.settle_addresses(placer.prices_need_addresses());
    check_unlisted(customers, &Demand::customer);
    check_unlisted(products, &Demand::product);
    if (!faults_.any()) check_whole();
    faults_.throw_if_any();
    placer.report_rest();
    validate(net);
    return std::move(net);
  }

  [[nodiscard]] bool says_what_exists() const { return has_column("dcs", "existing"); }

 private:
  void report_missing(const std::string& table) {
    faults_.add(fmt::format("{}: the {} table is missing. If it has another name, {}", set.place(), table,
                            mapping_advice(mapping_line(table, "", "FILE"))));
  }

  static int read_tier(Table& table, int column) {
    const int tier = whole_number(table, column).value_or(1);
    if (tier == 0) table.fault(column, "the tiers begin at 1");
    return std::max(1, tier);
  }

  /// `unlimited` is what a word for "no limit" gives.
  static std::optional<double> if_given(Table& table, int column, double unlimited) {
    if (!table.has_column(column) || table.is_empty(column)) return std::nullopt;
    return table.amount(column, unlimited);
  }

  void read_size(Table& table) {
    const int at = dcs.read(table, 0);
    const DcSize size{.name = std::string(table.text(1)),
                      .fixed_cost = table.amount(2),
                      .capacity = table.amount(3, kUnlimited),
                      .min_throughput = table.amount(4),
                      .handling_cost = table.amount(5),
                      .opening_cost = table.amount(6),
                      .closing_cost = if_given(table, 7, 0),
                      .volume_capacity = if_given(table, 8, kUnlimited)};
    const int known = sizes_.find(size.name);
    if (!is_first(table, at, known == kNone ? sizes_.add(size.name) : known)) return;
    Dc& dc = net.dcs[at];
    if (dc.sizes.empty() && has_own_figures(dc)) {
      table.fault(
          0, fmt::format(
                 "{} has sizes, so its fixed_cost, capacity, min_throughput, handling_cost and opening_cost in row "
                 "{} of the dcs table must be empty",
                 quote(dc.name), dcs.rows[at]));
    }
    if (size.min_throughput > size.capacity)
      set.warn(table.place(4) + ": above the capacity, so this size cannot open");
    dc.sizes.push_back(size);
  }

  /// The cell names a size, or says yes or no, so it can be read only once the sizes are known.
  void read_existing(Dc& dc, const std::string& text, const std::string& place) {
    Names sizes("size", "dc_sizes", dc.sizes);
    dc.existing_size = sizes.find_loosely(text);
    const std::optional<bool> flag = read_flag(text);
    dc.existing = dc.existing_size != kAbsent || flag.value_or(false);
    const bool flag_suffices = flag == false || (flag && dc.sizes.empty());
    if (dc.existing_size != kAbsent || flag_suffices) return;
    dc.existing = false;
    std::vector<std::string> names;
    for (const DcSize& size : dc.sizes) names.push_back(quote(size.name));
    faults_.add(place + ": " + quote(text) +
                (names.empty() ? " is neither yes nor no"
                               : " is not a size of this DC; name the one that it has today, of " + listed(names)));
  }

  void read_dc_rules() {
    each_row("dc_sizes", [&](Table& table) { read_size(table); });
    for (const auto& [dc, cell] : existing_cells_) {
      if (dc < count(net.dcs)) read_existing(net.dcs[dc], cell.first, cell.second);
    }
    each_row("dc_products", [&](Table& table) {
      const DcProduct row{dcs.read(table, 0), products.read(table, 1), table.amount(2, kUnlimited)};
      if (is_first(table, row.dc, row.product)) net.dc_products.push_back(row);
    });
    for (int group = 0; group < groups.listed; ++group) {
      if (std::ranges::count(net.dcs, group, &Dc::group) == 0)
        set.warn(fmt::format("{}, row {}, column group: no DC is in {}", set.sheet("groups").place(),
                             groups.rows[group], quote(groups[group])));
    }
    // A slip in a group's name would free a DC from its limits.
    for (const auto& [group, place] : groups.unlisted_at)
      report_stray(groups, group, groups.listed, place, "has no limits", "list it in the groups table");
  }

  /// For a name that is none of the first `known`. If it looks like a slip for one of those, it is a fault.
  void report_stray(const Roster& roster, int stray, int known, const std::string& place, const std::string& effect,
                    const std::string& way_out) {
    std::string message = place + ": " + roster.unknown(roster[stray], known);
    message += message.ends_with('?') ? " " : ". ";
    if (Names::is_slip(roster[stray], roster.first(known))) return faults_.add(message + "If it is meant, " + way_out);
    set.warn(message + "It " + effect);
  }

  void read_sites(SitePlacer& placer) {
    read_list("groups", groups, net.groups, [](Table& table, Group& group) {
      group = {group.name, whole_number(table, 1).value_or(0), whole_number(table, 2)};
    });
    read_list("dcs", dcs, net.dcs, [&](Table& table, Dc& dc) {
      dc = {.name = dc.name,
            .fixed_cost = table.amount(1),
            .capacity = table.amount(2, kUnlimited),
            .min_throughput = table.amount(3),
            .handling_cost = table.amount(4),
            .status = static_cast<DcStatus>(table.choice(5, status_words()))};
      placer.place(table, dcs, dc);
      dc.group = meet(table, 8, groups, net.groups);
      dc.tier = read_tier(table, 11);
      dc.serves_customers = table.flag(12, true);
      dc.co2 = table.amount(13);
      if (const double cost = table.amount(14, kUnknown); cost != kUnknown) dc.stock_cost = cost;
      if (const std::string_view text = table.text(15); !text.empty())
        existing_cells_[count(net.dcs)] = {std::string(text), table.place(15)};
      dc.opening_cost = table.amount(16);
      dc.closing_cost = table.amount(17);
      dc.volume_capacity = table.amount(18, kUnlimited);
      dc.storage = table.amount(19);
      dc.storage_cost = table.amount(20);
      if (dc.min_throughput > dc.capacity) set.warn(table.place(3) + ": above the capacity, so this DC cannot open");
    });
    read_list("customers", customers, net.customers, [&](Table& table, Customer& site) {
      site = {site.name, table.amount(1, kUnlimited), table.amount(2, kUnlimited)};
      placer.place(table, customers, site);
      if (const double price = table.amount(5, kUnknown); price != kUnknown) site.unmet_cost = price;
      site.shipments = table.amount(8, 1);
      site.states_shipments = !table.is_empty(8);
    });
    read_list("products", products, net.products, [](Table& table, Product& product) {
      product = {product.name, table.amount(1, 1), table.amount(2, 1), table.amount(3), table.amount(4)};
    });
    read_list("plants", plants, net.plants, [&](Table& table, Plant& site) {
      site = {.name = site.name,
              .capacity = table.amount(1, kUnlimited),

              .fixed_cost = table.amount(4),
              .status = static_cast<DcStatus>(table.choice(5, status_words())),
              .co2 = table.amount(8),
              .existing = table.flag(9),
              .opening_cost = table.amount(10),
              .closing_cost = table.amount(11),
              .storage = table.amount(12),
              .storage_cost = table.amount(13)};
      placer.place(table, plants, site);
    });
    read_list("suppliers", suppliers, net.suppliers,
              [&](Table& table, Supplier& site) { placer.place(table, suppliers, site); });
    if (customers.listed == kNone) customers.set_source("demand");
    if (products.listed == kNone) products.set_source("demand");
    if (suppliers.listed == kNone) suppliers.set_source("supply");
  }

  int made_product(Table& table) {
    if (!table.is_empty(1))
      return products.listed == kNone ? meet(table, 1, products, net.products) : products.read(table, 1);
    const int unnamed = products.find("product");
    if (unnamed == kNone) table.fault(1, "not given, but the demand names its products");
    return unnamed;
  }

  /// kAbsent for an empty cell. Without a table of lines, each is as production names it, and has no figures.
  int line_of(Table& table, int column, int plant) {
    if (table.is_empty(column) || plant == kNone) return kAbsent;
    const std::string name(table.text(column));
    const auto known = std::ranges::find_if(
        net.lines, [&](const Line& line) { return line.plant == plant && keyword(line.name) == keyword(name); });
    if (known != net.lines.end()) return static_cast<int>(known - net.lines.begin());
    if (set.has("lines") || set.has_namesake("lines")) {
      table.fault_as_is(column,
                        fmt::format("plant {} has no line {} in the lines table", quote(plants[plant]), quote(name)));
      return kAbsent;
    }
    net.lines.push_back({name, plant});
    return count(net.lines) - 1;
  }

  void read_lines() {
    std::map<std::string, int> numbers;
    each_row("lines", [&](Table& table) {
      const Line line{std::string(table.text(1)), plants.read(table, 0), table.amount(2, kUnlimited), table.amount(3)};
      if (is_first(table, line.plant, numbers.try_emplace(keyword(line.name), count(numbers)).first->second))
        net.lines.push_back(line);
    });
  }

  /// As it is given, or as the units that one unit of the line's capacity makes.
  static double read_line_use(Table& table) {
    constexpr int kLine = 5;
    constexpr int kUse = 6;
    constexpr int kSpeed = 7;
    for (const int column : {kUse, kSpeed}) {
      if (table.is_empty(kLine) && !table.is_empty(column)) table.fault(column, "is given, but the row names no line");
    }
    if (table.is_empty(kSpeed)) return table.amount(kUse, kUnknown);
    if (!table.is_empty(kUse)) table.fault(kSpeed, "is given beside line_use, which says the same; keep one of them");
    const double speed = table.amount(kSpeed);
    if (speed == 0) table.fault(kSpeed, "is 0; leave the row out if the line cannot make the product");
    return speed > 0 ? 1 / speed : kUnknown;
  }

  void read_goods() {
    read_demand(*this);
    read_lines();
    const int wanted_products = products.size();
    each_row("production", [&](Table& table) {
      const int known = products.size();
      Production row{plants.read(table, 0), made_product(table), table.amount(2), table.amount(3, kUnlimited),
                     table.amount(4)};
      row.line = line_of(table, 5, row.plant);
      row.line_use = read_line_use(table);
      if (products.size() > known)
        report_stray(products, known, wanted_products, table.place(1), "is not made, since nobody demands it",
                     "list all products in a products table");
      const int maker = row.line == kAbsent ? row.plant : count(net.plants) + row.line;
      if (is_first(table, maker, row.product)) net.production.push_back(row);
      products.confirm(row.product);
    });
    for (int line = 0; line < count(net.lines); ++line) {
      if (std::ranges::count(net.production, line, &Production::line) == 0)
        set.warn(fmt::format("{}: {} makes nothing, since no row of production names it", set.sheet("lines").place(),
                             line_words(net, line)));
    }
    if (products.listed == kNone) products.set_source("demand or production");
    each_row("bom", [&](Table& table) {
      const Ingredient row{products.read(table, 0), meet(table, 1, materials, net.materials), table.amount(2)};
      if (is_first(table, row.product, row.material)) net.bom.push_back(row);
    });
    const int used_materials = materials.size();
    each_row("supply", [&](Table& table) {
      const int known = materials.size();
      const Supply row{suppliers.listed == kNone ? meet(table, 0, suppliers, net.suppliers) : suppliers.read(table, 0),
                       meet(table, 1, materials, net.materials), table.amount(2, kUnlimited), table.amount(3),
                       table.amount(4)};
      if (materials.size() > known)
        report_stray(materials, known, used_materials, table.place(1), "is not bought", "begin the row with #");
      if (is_first(table, row.supplier, row.material)) net.supply.push_back(row);
    });
  }

  /// Those that say how to read the rest come first. For these, the options' values replace the table's at once.
  void read_settings() {
    struct Entry {
      std::string setting, value, place;
    };
    std::vector<Entry> entries;
    each_row("settings", [&](Table& table) {
      const int at = table.choice(0, setting_names());
      const std::string value = setting_value(setting_names()[at], table, 1);
      if (!table.has_column(1)) table.fault(1, "the header lacks this column");
      if (is_first(table, at, 0)) entries.push_back({setting_names()[at], value, table.place(1)});
    });
    for (const auto& [setting, value] : set.options().settings) {
      if (shapes_reading(setting)) entries.push_back({setting, value, "--set"});
    }
    std::stable_partition(entries.begin(), entries.end(),
                          [](const Entry& entry) { return shapes_reading(entry.setting); });
    for (const Entry& entry : entries) {
      try {
        apply_setting(net, entry.setting, entry.value);
      } catch (const InputError& error) {
        faults_.add(entry.place + ": " + error.what());
      }
    }
    set.set_km_per_unit(km_per_unit(net));
  }

  /// A name in the demand that its own table lacks is a slip, unless a third table knows it too. Even then, its row
  /// may stand there under a slip of its own, which nobody demands.
  void check_unlisted(const Roster& roster, int Demand::*key) {
    constexpr int kMostNamesCompared = 200;
    if (roster.unlisted_at.empty()) return;
    std::vector<std::string> idle = roster.first(roster.listed);
    for (const Demand& row : net.demand) {
      if (row.*key < roster.listed) idle[row.*key].clear();
    }
    std::erase(idle, "");
    std::vector<std::string> with_defaults;
    for (const auto& [index, place] : roster.unlisted_at) {
      const bool is_slip = count(with_defaults) < kMostNamesCompared && Names::is_slip(roster[index], idle);
      if (index >= count(roster.confirmed) || !roster.confirmed[index] || is_slip) {
        const std::string cause = roster.unknown(roster[index], roster.listed);
        faults_.add(fmt::format("{}: {}{} To leave out its rows, {}", place, cause, cause.ends_with('?') ? "" : ".",
                                mapping_advice(mapping_line("demand", "skip", "", "", roster[index]))));
      } else {
        with_defaults.push_back(quote(roster[index]));
      }
    }
    if (!with_defaults.empty())
      set.warn(fmt::format("{}: lacks {}, for which it takes the defaults", set.sheet(roster.table).place(),
                           listed(with_defaults, 5)));
  }

  void check_whole() {
    if (net.dcs.empty() && !scope_.dcs_optional && !has_direct_leg(net))
      set.has("dcs") ? faults_.add(set.sheet("dcs").place() + ": has no rows") : report_missing("dcs");
    if (net.demand.empty()) faults_.add(set.sheet("demand").place() + ": has no rows");
    if (net.plants.empty() && !net.bom.empty())
      set.warn(set.place() + ": there are no plants, so the bom table has no effect");
    check_freight(*this);
    if (scope_.dcs_optional && net.dcs.empty()) {
      for (const auto& entry : customers.unplaced) faults_.add(entry.second);
    }
    check_periods(*this);
  }

  Faults& faults_;
  ReadScope scope_;
  Names sizes_{"size", "dc_sizes"};
  std::map<int, std::pair<std::string, std::string>> existing_cells_;  ///< By DC: the text, and its place.
};

Network with_settings(Network network, const ReadOptions& options) {
  try {
    override_settings(network, options.settings, options.on_warning);
  } catch (const InputError& error) {
    throw InputError(std::string("--set: ") + error.what());
  }
  return network;
}

}  // namespace

void take_todays_dcs(Network& network, const ReadOptions& options) {
  if (network.today.empty()) return;
  mark_todays_dcs(network);
  if (has_change_costs(network) && options.on_warning)
    options.on_warning(fmt::format("the dcs table does not say what exists, so the DCs that serve today do{}",
                                   has_sizes(network) ? ", each at the cheapest size that holds its load" : ""));
}

Network read_tables(const std::string& place, std::vector<NamedSheet> sheets, const ReadOptions& options,
                    ReadScope scope) {
  for (const std::filesystem::path& file : options.places) {
    std::error_code ignored;
    if (!std::filesystem::exists(file, ignored)) throw InputError(file.string() + ": there is no such file");
  }
  std::erase_if(sheets, [&](const NamedSheet& one) {
    std::error_code ignored;
    const auto is_it = [&](const std::filesystem::path& file) {
      return std::filesystem::equivalent(file, one.sheet->place(), ignored);
    };
    return one.sheet && std::ranges::any_of(options.places, is_it);
  });
  std::vector<Schema> schemas = network_schemas();
  for (Schema& schema : schemas) schema.is_hand_made = !scope.is_plain;
  TableSet set(place, apply_mapping(std::move(sheets), network_schemas(), options), std::move(schemas), options, true);
  NetworkReader reader(set, scope);
  Network network = with_settings(reader.read(), options);
  if (!reader.says_what_exists()) take_todays_dcs(network, options);
  if (scope.is_plain) return network;
  for (const std::string& doubt : suspicions(network)) set.warn(fmt::format("{}: {}", place, doubt));
  return network;
}

Network read_network(const std::filesystem::path& instance, const ReadOptions& options) {
  return read_network_part(instance, options, {});
}

Network read_network_part(const std::filesystem::path& instance, const ReadOptions& options, ReadScope scope) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(instance, ignored);
  if (options.format != Format::kTables) {
    if (is_folder) throw InputError(instance.string() + ": is a folder, but the benchmark formats read one file");
    Network network = read_benchmark(*open_bytes(instance), instance.string(), options);
    validate(network);
    return with_settings(std::move(network), options);
  }
  const std::string extension = keyword(instance.extension().string());
  if (!is_folder && (extension == ".xls" || extension == ".ods" || extension == ".zip"))
    throw InputError(instance.string() +
                     (extension == ".zip" ? ": unpack it, and give the folder" : ": save it as an .xlsx workbook"));
  if (!is_folder && !is_workbook(instance) && std::filesystem::exists(instance, ignored)) {
    throw InputError(instance.string() +
                     ": is neither a folder of tables nor an .xlsx workbook. For a benchmark file, say which layout it "
                     "has: --format holmberg, orlib, diaz, tbed, ufllib, pmed, cpmp, psc, pscmp, fctp or trucks");
  }
  ReadOptions with_places = options;
  for (const std::filesystem::path& file : geonames_files(instance)) {
    const auto is_it = [&](const std::filesystem::path& named) {
      return std::filesystem::equivalent(file, named, ignored);
    };
    if (std::ranges::none_of(options.places, is_it)) with_places.places.push_back(file);
  }
  return read_tables(instance.string(), list_sheets(instance, options), with_places, scope);
}

}  // namespace echelon
