#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "files/io/names.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/text.hpp"
#include "model/charges.hpp"
#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/stock.hpp"
#include "model/storage.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::string flow_table(LegKind leg) { return (leg == LegKind::kSupplier ? "material" : leg_word(leg)) + "_flows"; }

std::vector<Schema> plan_schemas(const Network& network) {
  using Type = Column::Type;
  std::vector<Schema> schemas{
      {"assignments",
       {{"customer", Type::kText, true},
        {"dc", Type::kText, !has_direct_leg(network)},
        {"share", Type::kNumber},
        {"product"},
        {"plant"},
        {"period"}},
       true},
      {"dc_usage", {{"dc", Type::kText, true}, {"open", Type::kNumber, true}, {"size"}, {"period"}}, true},
      {"plant_usage", {{"plant", Type::kText, true}, {"open", Type::kNumber, true}, {"period"}}, true}};
  const auto add_flows = [&](LegKind leg, const char* origin, const char* destination, const char* item) {
    schemas.push_back({flow_table(leg),
                       {{origin, Type::kText, true},
                        {destination, Type::kText, true},
                        {item, Type::kText, true},
                        {"quantity", Type::kNumber, true},
                        {"period"},
                        {"mode"}},
                       true});
  };
  // Under charges, or with stock at hubs, the cheapest flows are hard to find, so the plan's own are worth knowing.
  const bool is_charged = has_lines_or_lane_charges(network);
  if ((is_charged || has_stock(network)) && has_transfers(network))
    add_flows(LegKind::kTransfer, "from_dc", "to_dc", "product");
  if (!is_charged) return schemas;
  add_flows(LegKind::kPlant, "plant", "dc", "product");
  add_flows(LegKind::kSupplier, "supplier", "plant", "material");
  if (has_storage(network))
    schemas.push_back({"stock_levels",
                       {{"kind", Type::kText, true},
                        {"site", Type::kText, true},
                        {"product", Type::kText, true},
                        {"quantity", Type::kNumber, true},
                        {"period", Type::kText, true}},
                       true});
  schemas.push_back({"plant_output",
                     {{"plant", Type::kText, true},
                      {"product", Type::kText, true},
                      {"line"},
                      {"quantity", Type::kNumber, true},
                      {"period"}},
                     true});
  return schemas;
}

class PlanReader {
 public:
  PlanReader(const Network& network, TableSet& set, bool outdated) : network_(network), set_(set), outdated_(outdated) {
    for (const std::string& mode : network.modes) modes_.add(mode);
  }

  Plan read() {
    read_assignments();
    if (set_.has("dc_usage")) {
      read_dc_usage();
    } else {
      open_forced_dcs();
    }
    if (set_.has("plant_usage") && has_plant_rules(network_)) read_plant_usage();
    for (const LegKind leg : kUpstreamLegs) {
      if (set_.has(flow_table(leg))) read_flows(leg);
    }
    if (set_.has("plant_output")) read_output();
    if (set_.has("stock_levels")) read_kept();
    set_.faults().throw_if_any();
    if (gone_ > 0)
      set_.warn(fmt::format("{}: left out {} that the network no longer has", set_.place(), counted(gone_, "name")));
    Plan whole;
    for (Part& part : parts_) {
      for (const auto& [dc, size] : part.size_of_open) {
        part.plan.open_dcs.push_back(dc);
        if (has_sizes(network_)) part.plan.dc_sizes.push_back(size);
      }
      std::ranges::sort(part.plan.open_plants);
      whole.periods.push_back(std::move(part.plan));
    }
    carry_over(network_, whole);
    return names_periods_ ? whole : std::move(whole.periods.front());
  }

 private:
  /// One period of the plan.
  struct Part {
    Plan plan;
    std::map<int, int> size_of_open;
  };

  /// A row without a period holds in each.
  std::span<Part> parts_of(Table& table, int column) {
    if (network_.periods.empty() || !table.has_column(column) || table.is_empty(column)) return parts_;
    names_periods_ = true;
    int period = periods_.find_loosely(table.text(column));
    if (period == kNone) period = read_name(periods_, table, column);
    return period == kNone ? std::span<Part>() : std::span(parts_).subspan(period, 1);
  }

  /// Without a table of DCs, a fixed design has those that serve anyone in any period.
  void open_forced_dcs() {
    std::map<int, int> everywhere;
    for (int dc = 0; dc < count(network_.dcs); ++dc) {
      if (network_.dcs[dc].status == DcStatus::kOpen) everywhere.emplace(dc, kAbsent);
    }
    for (const SitePeriod& row : network_.dc_periods) {
      if (row.status == DcStatus::kOpen && names_periods_) parts_[row.period].size_of_open.emplace(row.site, kAbsent);
    }
    if (network_.design == DesignKind::kFixed) {
      for (const Part& part : parts_) everywhere.insert(part.size_of_open.begin(), part.size_of_open.end());
    }
    for (Part& part : parts_) part.size_of_open.insert(everywhere.begin(), everywhere.end());
  }

  int read_name(Names& names, Table& table, int column) {
    const int index = outdated_ ? names.find(table.text(column)) : names.read(table, column);
    gone_ += index == kNone ? 1 : 0;
    return index;
  }

  /// Where a customer is sourced as one, a product column is a mere remark unless it tells its rows apart.
  bool products_matter() {
    if (network_.source_by == SourceBy::kProduct) return true;
    std::map<std::string, std::string> product_of;
    for (Table table(set_, "assignments"); table.has_column(3) && table.next();) {
      if (table.is_empty(0) || table.is_empty(3)) continue;
      if (product_of.emplace(table.text(0), table.text(3)).first->second != table.text(3)) return true;
    }
    return false;
  }

  void read_assignments() {
    const bool by_product = products_matter();
    std::map<std::tuple<const Part*, int, int, int, int>, std::int64_t> first_rows;
    for (Table table(set_, "assignments"); table.next();) {
      const int gone_before = gone_;
      const bool direct = has_direct_leg(network_) && table.is_empty(1);
      if (direct && table.is_empty(4)) table.fault(1, "the cell is empty, and no plant is given in its place");
      const Assignment row{.customer = read_name(customers_, table, 0),
                           .dc = direct ? kAbsent : read_name(dcs_, table, 1),
                           .share = table.amount(2, 1),
                           .product = by_product && !table.is_empty(3) ? read_name(products_, table, 3) : kAnyItem,
                           .plant = direct ? read_name(plants_, table, 4) : kAbsent};
      if (row.share > 1 + tolerance::kLp) table.fault(2, "a share is at most 1");
      const std::span<Part> parts = parts_of(table, 5);
      if (!table.row_is_sound() || gone_ > gone_before || row.share == 0) continue;
      for (Part& part : parts) {
        const auto [first, fresh] =
            first_rows.try_emplace({&part, row.customer, row.dc, row.product, row.plant}, table.row_number());
        if (!fresh && table.row_is_sound()) table.fault(0, fmt::format("duplicate of row {}", first->second));
        part.plan.assignments.push_back(row);
        if (!direct) part.size_of_open.emplace(row.dc, kAbsent);
      }
    }
  }

  void read_dc_usage() {
    for (Table table(set_, "dc_usage"); table.next();) {
      const int dc = read_name(dcs_, table, 0);
      if (!table.flag(1) || dc == kNone) continue;
      Names sizes("size", "dc_sizes", network_.dcs[dc].sizes);
      const int size = sizes.size() == 0 || table.is_empty(2) ? kAbsent : read_name(sizes, table, 2);
      for (Part& part : parts_of(table, 3)) part.size_of_open[dc] = size;
    }
  }

  void read_plant_usage() {
    for (Table table(set_, "plant_usage"); table.next();) {
      const int plant = read_name(plants_, table, 0);
      const bool is_open = table.flag(1);
      // A start must not keep a plant closed that now has to be open.
      if (plant == kNone || (outdated_ && !is_open)) continue;
      for (Part& part : parts_of(table, 2))
        (is_open ? part.plan.open_plants : part.plan.closed_plants).push_back(plant);
    }
  }

  void read_flows(LegKind leg) {
    const bool of_materials = leg == LegKind::kSupplier;
    Names& origins = of_materials ? suppliers_ : (leg == LegKind::kPlant ? plants_ : dcs_);
    const Freight freight(network_, leg);
    for (Table table(set_, flow_table(leg)); table.next();) {
      const int gone_before = gone_;
      Flow flow{.origin = read_name(origins, table, 0),
                .destination = read_name(of_materials ? plants_ : dcs_, table, 1),
                .item = read_name(of_materials ? materials_ : products_, table, 2),
                .quantity = table.amount(3),
                .mode = table.is_empty(5) ? 0 : read_name(modes_, table, 5)};
      const std::span<Part> parts = parts_of(table, 4);
      if (!table.row_is_sound() || gone_ > gone_before || flow.quantity == 0) continue;
      // An empty cell is the unnamed mode only where the lane has that.
      if (flow.mode == 0 && freight.link(flow.origin, flow.destination).ship(flow.item, 0).price == kInfinity)
        flow.mode = kAbsent;
      for (Part& part : parts) flows_of(part.plan, leg).push_back(flow);
    }
  }

  void read_output() {
    std::vector<Names> names(network_.plants.size(), {"line", "lines"});
    std::vector<std::vector<int>> lines(network_.plants.size());
    for (int line = 0; line < count(network_.lines); ++line) {
      names[network_.lines[line].plant].add(network_.lines[line].name);
      lines[network_.lines[line].plant].push_back(line);
    }
    for (Table table(set_, "plant_output"); table.next();) {
      const int gone_before = gone_;
      Output row{read_name(plants_, table, 0), read_name(products_, table, 1), table.amount(3)};
      const int line = row.plant == kNone || table.is_empty(2) ? kNone : read_name(names[row.plant], table, 2);
      if (line != kNone) row.line = lines[row.plant][line];
      const std::span<Part> parts = parts_of(table, 4);
      if (!table.row_is_sound() || gone_ > gone_before || row.quantity == 0) continue;
      for (Part& part : parts) part.plan.output.push_back(row);
    }
  }

  void read_kept() {
    for (Table table(set_, "stock_levels"); table.next();) {
      const int gone_before = gone_;
      const bool is_at_plant = table.choice(0, {"dc", "plant"}) == 1;
      const int site = read_name(is_at_plant ? plants_ : dcs_, table, 1);
      const Stored row{is_at_plant ? kAbsent : site, read_name(products_, table, 2), table.amount(3),
                       is_at_plant ? site : kAbsent};
      const std::span<Part> parts = parts_of(table, 4);
      if (!table.row_is_sound() || gone_ > gone_before || row.quantity == 0) continue;
      for (Part& part : parts) part.plan.kept.push_back(row);
    }
  }

  const Network& network_;
  TableSet& set_;
  bool outdated_;
  Names dcs_{"DC", "dcs", network_.dcs};
  Names customers_{"customer", "customers or demand", network_.customers};
  Names products_{"product", "products or demand", network_.products};
  Names plants_{"plant", "plants", network_.plants};
  Names suppliers_{"supplier", "suppliers or supply", network_.suppliers};
  Names materials_{"material", "bom", network_.materials};
  Names modes_{"mode", "lanes or rates"};
  int gone_ = 0;
  Names periods_{"period", "periods", network_.periods};
  std::vector<Part> parts_ = std::vector<Part>(period_count(network_));
  bool names_periods_ = false;
};

}  // namespace

std::vector<NamedSheet> plan_sheets(const std::filesystem::path& path, const ReadOptions& options) {
  std::error_code ignored;
  const bool lone_file = std::filesystem::is_regular_file(path, ignored) && !is_workbook(path);
  return lone_file ? single_sheet(path, "assignments", options) : list_sheets(path, options);
}

Plan read_plan_tables(const Network& network, const std::string& place, std::vector<NamedSheet> sheets,
                      const ReadOptions& options, bool outdated) {
  TableSet set(place, std::move(sheets), plan_schemas(network), options, false);
  if (!set.has("assignments")) throw InputError(place + ": the assignments table is missing");
  return PlanReader(network, set, outdated).read();
}

std::optional<Plan> read_baseline_tables(Network& network, const std::string& place, std::vector<NamedSheet> sheets,
                                         const ReadOptions& options) {
  const bool has_sites = std::ranges::any_of(
      sheets, [](const NamedSheet& one) { return is_one_of(keyword(one.name), "dc_usage plant_usage"); });
  Plan plan = read_plan_tables(network, place, std::move(sheets), options, false);
  if (has_sites || plan.assignments.empty()) return plan;
  network.today = std::move(plan.assignments);
  if (std::ranges::none_of(network.dcs, &Dc::existing)) take_todays_dcs(network, options);
  return std::nullopt;
}

Plan read_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options) {
  return read_plan_tables(network, path.string(), plan_sheets(path, options), options, false);
}

Plan read_outdated_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options) {
  return read_plan_tables(network, path.string(), plan_sheets(path, options), options, true);
}

}  // namespace echelon
