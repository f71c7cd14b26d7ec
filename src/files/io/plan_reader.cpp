#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "files/io/names.hpp"
#include "files/io/plan_files.hpp"
#include "model/rules.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::vector<Schema> plan_schemas(const Network& network) {
  using Type = Column::Type;
  return {{"assignments",
           {{"customer", Type::kText, true},
            {"dc", Type::kText, !has_direct_leg(network)},
            {"share", Type::kNumber},
            {"product"},
            {"plant"}},
           true},
          {"dc_usage", {{"dc", Type::kText, true}, {"open", Type::kNumber, true}, {"size"}}, true},
          {"plant_usage", {{"plant", Type::kText, true}, {"open", Type::kNumber, true}}, true}};
}

class PlanReader {
 public:
  PlanReader(const Network& network, TableSet& set, bool outdated)
      : network_(network), set_(set), outdated_(outdated) {}

  Plan read() {
    read_assignments();
    if (set_.has("dc_usage")) {
      read_dc_usage();
    } else {
      for (int dc = 0; dc < count(network_.dcs); ++dc) {
        if (network_.dcs[dc].status == DcStatus::kOpen) size_of_open_.emplace(dc, kAbsent);
      }
    }
    if (set_.has("plant_usage") && has_plant_rules(network_)) read_plant_usage();
    set_.faults().throw_if_any();
    if (gone_ > 0)
      set_.warn(fmt::format("{}: left out {} that the network no longer has", set_.place(), counted(gone_, "name")));
    for (const auto& [dc, size] : size_of_open_) {
      plan_.open_dcs.push_back(dc);
      if (has_sizes(network_)) plan_.dc_sizes.push_back(size);
    }
    return std::move(plan_);
  }

 private:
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
    std::map<std::tuple<int, int, int, int>, std::int64_t> first_rows;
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
      if (!table.row_is_sound() || gone_ > gone_before || row.share == 0) continue;
      const auto [first, fresh] =
          first_rows.try_emplace({row.customer, row.dc, row.product, row.plant}, table.row_number());
      if (!fresh) table.fault(0, fmt::format("duplicate of row {}", first->second));
      plan_.assignments.push_back(row);
      if (!direct) size_of_open_.emplace(row.dc, kAbsent);
    }
  }

  void read_dc_usage() {
    for (Table table(set_, "dc_usage"); table.next();) {
      const int dc = read_name(dcs_, table, 0);
      if (!table.flag(1) || dc == kNone) continue;
      Names sizes("size", "dc_sizes", network_.dcs[dc].sizes);
      size_of_open_[dc] = sizes.size() == 0 || table.is_empty(2) ? kAbsent : read_name(sizes, table, 2);
    }
  }

  void read_plant_usage() {
    for (Table table(set_, "plant_usage"); table.next();) {
      const int plant = read_name(plants_, table, 0);
      if (table.flag(1) && plant != kNone) plan_.open_plants.push_back(plant);
    }
    std::ranges::sort(plan_.open_plants);
  }

  const Network& network_;
  TableSet& set_;
  bool outdated_;
  Names dcs_{"DC", "dcs", network_.dcs};
  Names customers_{"customer", "customers or demand", network_.customers};
  Names products_{"product", "products or demand", network_.products};
  Names plants_{"plant", "plants", network_.plants};
  int gone_ = 0;
  Plan plan_;
  std::map<int, int> size_of_open_;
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

Plan read_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options) {
  return read_plan_tables(network, path.string(), plan_sheets(path, options), options, false);
}

Plan read_outdated_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options) {
  return read_plan_tables(network, path.string(), plan_sheets(path, options), options, true);
}

}  // namespace echelon
