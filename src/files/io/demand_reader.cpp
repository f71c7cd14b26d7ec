#include "files/io/demand_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "files/table/mapping_line.hpp"
#include "model/limits.hpp"
#include "model/random.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

enum DemandColumn : std::uint8_t { kDemandCustomer, kDemandProduct, kDemandQuantity, kDemandPeriod };

class DemandReader {
 public:
  explicit DemandReader(Reading& in)
      : in_(in),
        demand_(in.net.demand),
        stated_(in.set.source("demand").stated),
        is_also_lanes_(std::ranges::any_of(
            stated_.fellow_tables, [&](const std::string& table) { return in.set.schema(table).is_lanes(); })) {}

  void read() {
    in_.each_row("demand", [&](Table& table) { read_row(table); });
    for (const auto& [position, returned] : returns_) settle(demand_[position], returned);
    if (summed_ == 0) return;
    in_.set.warn(fmt::format("{}: {} are summed into {}{}", in_.set.sheet("demand").place(),
                             counted(summed_ + count(demand_), "line"), counted(count(demand_), "demand"),
                             returns_.empty() ? "" : ", net of returns"));
  }

 private:
  /// The rows of one customer, product and period.
  struct Lines {
    int position;
    std::int64_t first_row;
    std::size_t first_mark;  ///< A hash of the cells that tell the first from the others.
    double first_quantity;
    bool has_sale = false;  ///< Whether any of them is no return.
  };
  struct Returned {
    std::string place;  ///< Of the first return.
    std::string text;
    std::string line_to_skip;
    double quantity = 0;
  };

  void read_row(Table& table) {
    const Demand row{Reading::meet(table, kDemandCustomer, in_.customers, in_.net.customers),
                     Reading::meet(table, kDemandProduct, in_.products, in_.net.products, "product"),
                     table.signed_amount(kDemandQuantity), in_.read_period(table, kDemandPeriod)};
    if (!table.row_is_sound()) return;
    const std::string others = table.other_cells();
    const std::size_t mark = std::hash<std::string>{}(others);
    const std::int64_t pair = (std::int64_t{row.customer} << 24) + row.product;
    const auto [entry, is_first] = lines_.try_emplace(pair * (limits::kPeriods + 1) + row.period,
                                                      Lines{count(demand_), table.row_number(), mark, row.quantity});
    Lines& lines = entry->second;
    const bool is_return = row.quantity < 0;
    const bool is_first_sale = !is_return && !std::exchange(lines.has_sale, true);
    if (is_return) {
      Returned& returned = returns_[lines.position];
      if (returned.quantity == 0)
        returned = {table.place(kDemandQuantity), quote(readable(row.quantity)), table.line_to_skip(kDemandCustomer)};
      returned.quantity -= row.quantity;
    }
    if (is_first) return demand_.push_back(row);
    if ((!table.is_of_lines() || stated_.layout == StatedLayout::kRepeats) &&
        !is_told_apart(table, lines, row.quantity, mark, is_first_sale))
      return;
    demand_[lines.position].quantity += row.quantity;
    table.note_sum();
    ++summed_;
  }

  /// Whether the row is another line than those before it. If that is in doubt, it is a fault.
  bool is_told_apart(Table& table, const Lines& lines, double quantity, std::size_t mark, bool is_first_sale) {
    const bool is_same = quantity == lines.first_quantity;
    if (stated_.layout == StatedLayout::kRepeats) {
      if (!is_same)
        table.fault_as_is(kDemandQuantity,
                          fmt::format("differs from row {}, which the mapping says it repeats", lines.first_row));
      return false;
    }
    // Its sign tells a return from the line that it takes back.
    if (quantity < 0 || is_first_sale) return true;
    const bool is_new = mark != lines.first_mark && later_marks_.insert(combine(lines.position, mark)).second;
    if (is_new && !(is_same && is_also_lanes_)) return true;
    std::string cause = fmt::format("{} row {}. To add up such rows, give --sum-demand, or {}",
                                    is_new ? "for another lane, repeats the demand of" : "duplicate of",
                                    lines.first_row, mapping_advice(table.line("layout", "", "lines")));
    if (is_same) cause += "; to count them once, the line " + table.line("layout", "", "repeats");
    table.fault_as_is(kDemandCustomer, cause);
    return false;
  }

  void settle(Demand& row, const Returned& returned) {
    // 0.1 + 0.2 - 0.3 is nothing.
    if (std::abs(row.quantity) <= tolerance::kLastDigits * returned.quantity) row.quantity = 0;
    if (row.quantity >= 0) return;
    std::string fault = fmt::format("{}: {} is negative", returned.place, returned.text);
    if (quote(readable(row.quantity)) != returned.text)
      fault +=
          fmt::format(", and so is the sum of this customer's lines for the product, at {}", readable(row.quantity));
    in_.set.faults().add(fault + ". To leave out this customer, " + mapping_advice(returned.line_to_skip));
  }

  Reading& in_;
  std::vector<Demand>& demand_;
  const Statements& stated_;
  bool is_also_lanes_;
  std::unordered_map<std::int64_t, Lines> lines_;
  std::unordered_set<std::uint64_t> later_marks_;
  std::map<int, Returned> returns_;  ///< By position in the demand.
  int summed_ = 0;
};

}  // namespace

void read_demand(Reading& in) { DemandReader(in).read(); }

}  // namespace echelon
