#include <fmt/core.h>

#include <map>
#include <set>

#include "files/io/names.hpp"
#include "files/io/plan_files.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::vector<Schema> plan_schemas() {
  using Type = Column::Type;
  return {{"assignments", {{"customer", Type::kText, true}, {"dc", Type::kText, true}, {"share", Type::kNumber}}, true},
          {"dc_usage", {{"dc", Type::kText, true}, {"open", Type::kNumber, true}}, true}};
}

Plan read_plan_tables(const Network& network, const std::filesystem::path& path, const ReadOptions& options,
                      bool outdated) {
  std::error_code ignored;
  const bool lone_file = std::filesystem::is_regular_file(path, ignored) && !is_workbook(path);
  TableSet set(path.string(), lone_file ? single_sheet(path, "assignments", options) : list_sheets(path, options),
               plan_schemas(), options, false);
  if (!set.has("assignments")) throw InputError(path.string() + ": the assignments table is missing");
  Names dcs("DC", "dcs", network.dcs);
  Names customers("customer", "customers or demand", network.customers);
  int gone = 0;
  const auto read_name = [&](Names& names, Table& table, int column) {
    const int index = outdated ? names.find(table.text(column)) : names.read(table, column);
    gone += index == kNone ? 1 : 0;
    return index;
  };
  Plan plan;
  std::set<int> open;
  std::map<std::pair<int, int>, std::int64_t> first_rows;
  for (Table table(set, "assignments"); table.next();) {
    const Assignment row{read_name(customers, table, 0), read_name(dcs, table, 1), table.amount(2, 1)};
    if (row.share > 1 + 1e-9) table.fault(2, "a share is at most 1");
    if (!table.row_is_sound() || row.customer == kNone || row.dc == kNone || row.share == 0) continue;
    const auto [first, fresh] = first_rows.try_emplace({row.customer, row.dc}, table.row_number());
    if (!fresh) table.fault(0, fmt::format("duplicate of row {}", first->second));
    plan.assignments.push_back(row);
    open.insert(row.dc);
  }
  if (set.has("dc_usage")) {
    for (Table table(set, "dc_usage"); table.next();) {
      const int dc = read_name(dcs, table, 0);
      if (table.amount(1) > 0 && dc != kNone) open.insert(dc);
    }
  } else {
    for (int dc = 0; dc < count(network.dcs); ++dc) {
      if (network.dcs[dc].status == DcStatus::kOpen) open.insert(dc);
    }
  }
  set.faults().throw_if_any();
  if (gone > 0)
    set.warn(fmt::format("{}: left out {} that the network no longer has", path.string(), counted(gone, "name")));
  plan.open_dcs.assign(open.begin(), open.end());
  return plan;
}

}  // namespace

Plan read_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options) {
  return read_plan_tables(network, path, options, false);
}

Plan read_outdated_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options) {
  return read_plan_tables(network, path, options, true);
}

}  // namespace echelon
