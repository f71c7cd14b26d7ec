#include "files/io/demand_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "model/limits.hpp"
#include "model/random.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

enum DemandColumn : std::uint8_t { kDemandCustomer, kDemandProduct, kDemandQuantity, kDemandPeriod };

class DemandReader {
 public:
  explicit DemandReader(Reading& in) : in_(in), demand_(in.net.demand) {}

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
    bool has_sale = false;   ///< Whether any of them is no return.
  };
  struct Returned {
    std::string place;  ///< Of the first return.
    std::string text;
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
    const auto [entry, is_first] =
        lines_.try_emplace(pair * (limits::kPeriods + 1) + row.period, Lines{count(demand_), table.row_number(), mark});
    Lines& lines = entry->second;
    const bool is_return = row.quantity < 0;
    const bool is_first_sale = !is_return && !std::exchange(lines.has_sale, true);
    if (is_return) {
      Returned& returned = returns_[lines.position];
      if (returned.quantity == 0) returned = {table.place(kDemandQuantity), quote(readable(row.quantity))};
      returned.quantity -= row.quantity;
    }
    if (is_first) return demand_.push_back(row);
    // Its sign tells a return from the line that it takes back.
    const bool has_new_mark = mark != lines.first_mark && later_marks_.insert(combine(lines.position, mark)).second;
    const bool is_told_apart = is_return || is_first_sale || has_new_mark;
    if (!is_told_apart && !table.is_of_lines())
      return table.fault(kDemandCustomer,
                         fmt::format("duplicate of row {}; to add up such rows, give --sum-demand", lines.first_row));
    demand_[lines.position].quantity += row.quantity;
    table.note_sum();
    ++summed_;
  }

  void settle(Demand& row, const Returned& returned) {
    // 0.1 + 0.2 - 0.3 is nothing.
    if (std::abs(row.quantity) <= tolerance::kLastDigits * returned.quantity) row.quantity = 0;
    if (row.quantity >= 0) return;
    std::string fault = fmt::format("{}: {} is negative", returned.place, returned.text);
    if (quote(readable(row.quantity)) != returned.text)
      fault +=
          fmt::format(", and so is the sum of this customer's lines for the product, at {}", readable(row.quantity));
    in_.set.faults().add(fault);
  }

  Reading& in_;
  std::vector<Demand>& demand_;
  std::unordered_map<std::int64_t, Lines> lines_;
  std::unordered_set<std::uint64_t> later_marks_;
  std::map<int, Returned> returns_;  ///< By position in the demand.
  int summed_ = 0;
};

}  // namespace

void read_demand(Reading& in) { DemandReader(in).read(); }

}  // namespace echelon
