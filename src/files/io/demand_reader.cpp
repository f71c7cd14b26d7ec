#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "files/io/table_readers.hpp"
#include "files/table/mapping_line.hpp"
#include "model/assertion.hpp"
#include "model/limits.hpp"
#include "model/random.hpp"
#include "model/row_groups.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

enum DemandColumn : std::uint8_t { kDemandCustomer, kDemandProduct, kDemandQuantity, kDemandPeriod };

/// The lines are added up customer by customer once all are read. Looking each up as it comes would wait for memory.
class DemandReader {
 public:
  DemandReader(Reading& in, Table& table)
      : in_(in),
        table_(table),
        is_repeating_(in.set.source("demand").stated.layout == StatedLayout::kRepeats),
        is_also_lanes_(std::ranges::any_of(in.set.source("demand").stated.fellow_tables,
                                           [&](const std::string& other) { return in.set.schema(other).is_lanes(); })) {
  }

  void read() {
    in_.each_row("demand", [&](Table& /*table*/) { read_row(); });
    const RowGroups groups(customers_, in_.customers.size());
    for (int customer = 0; customer < in_.customers.size(); ++customer)
      add_up(customer, groups.gather(customer, lines_));
    ECHELON_ASSERT(is_repeating_ || in_.set.faults().any() || summed_ + count(demands_) == count(lines_));
    std::ranges::sort(demands_, {}, &std::pair<Spot, Demand>::first);
    for (const auto& entry : demands_) in_.net.demand.push_back(entry.second);
    table_.check_span(summed_ > 0);
    if (summed_ == 0) return;
    in_.set.warn(fmt::format("{}: {} are summed into {}{}", in_.set.sheet("demand").place(),
                             counted(summed_ + count(demands_), "line"), counted(count(demands_), "demand"),
                             has_returns_ ? ", net of returns" : ""));
  }

 private:
  struct Line {
    int product;
    int period;
    double quantity;
    Spot spot;
    std::uint64_t mark;
  };
  /// Of the lines of one customer, product and period.
  struct Sum {
    const Line* first;
    double quantity = 0;
    double returned = 0;
    const Line* first_return = nullptr;
    bool has_sale = false;
  };

  void read_row() {
    const int customer = Reading::meet(table_, kDemandCustomer, in_.customers, in_.net.customers);
    const Line line{Reading::meet(table_, kDemandProduct, in_.products, in_.net.products, "product"),
                    in_.read_period(table_, kDemandPeriod), table_.signed_amount(kDemandQuantity), table_.spot(),
                    table_.mark()};
    if (!table_.row_is_sound()) return;
    lines_.push_back(line);
    customers_.push_back(customer);
  }

  void add_up(int customer, const std::vector<Line>& lines) {
    std::unordered_map<std::int64_t, Sum> sums;
    std::unordered_set<std::uint64_t> marks(lines.size());
    for (const Line& line : lines) {
      const std::int64_t key = std::int64_t{line.product} * (limits::kPeriods + 1) + line.period;
      Sum& sum = sums.try_emplace(key, Sum{&line}).first->second;
      const bool is_return = line.quantity < 0;
      // Its sign tells a return from the line that it takes back.
      const bool is_told_by_sign = is_return || !std::exchange(sum.has_sale, true);
      const bool is_new = (is_return && sum.first != &line) || marks.insert(combine(key, line.mark)).second;
      if (sum.first != &line && !counts_too(line, *sum.first, is_told_by_sign, is_new)) continue;
      summed_ += sum.first == &line ? 0 : 1;
      sum.quantity += line.quantity;
      if (is_return && sum.first_return == nullptr) sum.first_return = &line;
      if (is_return) sum.returned -= line.quantity;
    }
    for (auto& [key, sum] : sums) {
      if (sum.first_return != nullptr) settle_returns(customer, sum);
      demands_.push_back({sum.first->spot, {customer, sum.first->product, sum.quantity, sum.first->period}});
    }
  }

  /// Whether a line is another than those before it. If that is in doubt, it is a fault.
  bool counts_too(const Line& line, const Line& first, bool is_told_by_sign, bool is_new) {
    const bool is_same = line.quantity == first.quantity;
    if (is_repeating_) {
      if (!is_same)
        in_.set.faults().add(fmt::format("{}: differs from row {}, which the mapping says it repeats",
                                         table_.place(kDemandQuantity, line.spot), first.spot.row));
      return false;
    }
    if (table_.is_of_lines() || is_told_by_sign || (is_new && !(is_same && is_also_lanes_))) return true;
    in_.set.faults().add(fmt::format(
        "{}: {} row {}. To add up such rows, give --sum-demand, or {}{}", table_.place(kDemandCustomer, line.spot),
        is_new ? "for another lane, repeats the demand of" : "duplicate of", first.spot.row,
        mapping_advice(table_.line("layout", "", "lines")),
        is_same ? "; to count them once, the line " + table_.line("layout", "", "repeats") : ""));
    return false;
  }

  void settle_returns(int customer, Sum& sum) {
    has_returns_ = true;
    // 0.1 + 0.2 - 0.3 is nothing.
    if (std::abs(sum.quantity) <= tolerance::kLastDigits * sum.returned) sum.quantity = 0;
    if (sum.quantity >= 0) return;
    const Line& line = *sum.first_return;
    in_.set.faults().add(
        fmt::format("{}: {} is negative{}. To leave out this customer, {}", table_.place(kDemandQuantity, line.spot),
                    quote(readable(line.quantity)),
                    sum.quantity == line.quantity
                        ? ""
                        : ", and so is the sum of this customer's lines for the product, at " + readable(sum.quantity),
                    mapping_advice(table_.line_to_skip(kDemandCustomer, in_.customers[customer]))));
  }

  Reading& in_;
  Table& table_;
  bool is_repeating_;
  bool is_also_lanes_;
  std::deque<Line> lines_;
  std::vector<int> customers_;                    ///< Of the lines.
  std::vector<std::pair<Spot, Demand>> demands_;  ///< With where each is first met.
  int summed_ = 0;
  bool has_returns_ = false;
};

}  // namespace

void read_demand(Reading& in) { DemandReader(in, in.tables.at("demand")).read(); }

}  // namespace echelon
