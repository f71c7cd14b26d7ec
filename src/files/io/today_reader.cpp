#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "files/io/table_readers.hpp"
#include "model/row_groups.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

enum TodayColumn : std::uint8_t { kTodayCustomer, kTodayDc, kTodayQuantity, kTodayShare, kTodayProduct, kTodayPlant };

constexpr double kRoundedShares = 0.011;

/// What each source sends: a DC, or else a plant.
using Sources = std::map<std::pair<int, int>, double>;

double total_of(const Sources& sources) {
  double total = 0;
  for (const auto& entry : sources) total += entry.second;
  return total;
}

class TodayReader {
 public:
  explicit TodayReader(Reading& in)
      : in_(in),
        has_quantities_(in.has_column("today", "quantity")),
        has_shares_(!has_quantities_ && in.has_column("today", "share")) {}

  void read() {
    in_.each_row("today", [&](Table& table) { read_row(table); });
    in_.tables.at("today").check_span(false);
    std::vector<std::vector<int>> wanted(in_.customers.size());
    for (const Demand& row : in_.net.demand) {
      if (row.quantity > 0) wanted[row.customer].push_back(row.product);
    }
    const RowGroups groups(customers_, in_.customers.size());
    for (int customer = 0; customer < in_.customers.size(); ++customer) {
      const ByProduct sent = add_up(customer, groups.gather(customer, lines_));
      if (!sent.empty() && !wanted[customer].empty())
        assign(customer, sent, {wanted[customer].begin(), wanted[customer].end()});
    }
  }

 private:
  struct Line {
    int product;
    std::pair<int, int> source;
    int row;
    double amount;
  };
  struct Sent {
    int first_row;
    Sources sources{};
  };
  using ByProduct = std::map<int, Sent>;

  void read_row(Table& table) {
    const int customer = in_.customers.read(table, kTodayCustomer);
    const bool is_direct = table.is_empty(kTodayDc);
    if (is_direct && table.is_empty(kTodayPlant))
      table.fault(kTodayDc, "the cell is empty, and no plant is given in its place");
    const std::pair source{in_.dcs.read(table, kTodayDc), is_direct ? in_.plants.read(table, kTodayPlant) : kAbsent};
    const int product = has_products_ ? in_.products.read(table, kTodayProduct) : kAnyItem;
    if (has_quantities_ && table.is_empty(kTodayQuantity))
      table.fault(kTodayQuantity, "the cell is empty, where other rows have a quantity");
    double amount = 1;
    if (has_quantities_) amount = table.signed_amount(kTodayQuantity);
    if (has_shares_ && !table.is_empty(kTodayShare)) amount = table.fraction(kTodayShare);
    if (!table.row_is_sound()) return;
    lines_.push_back({product, source, table.spot().row, amount});
    customers_.push_back(customer);
  }

  ByProduct add_up(int customer, const std::vector<Line>& lines) {
    ByProduct sent;
    for (const Line& line : lines)
      sent.try_emplace(line.product, Sent{line.row}).first->second.sources[line.source] += line.amount;
    for (auto& [product, own] : sent) check(customer, own.first_row, own.sources);
    std::erase_if(sent, [](const auto& entry) { return entry.second.sources.empty(); });
    return sent;
  }

  /// It takes out the sources that send nothing. One that only takes returns is among them.
  void check(int customer, int row, Sources& sources) {
    const auto fault = [&](const std::string& cause) {
      in_.set.faults().add(fmt::format("{}, row {}, column customer: {} {}", in_.set.sheet("today").place(), row,
                                       quote(in_.customers[customer]), cause));
    };
    double largest = 0;
    for (const auto& entry : sources) largest = std::max(largest, std::abs(entry.second));
    if (total_of(sources) < -tolerance::kLastDigits * std::max(1.0, largest)) fault("returns more than it gets");
    std::erase_if(sources, [&](const auto& entry) { return entry.second <= tolerance::kLastDigits * largest; });
    const double total = total_of(sources);
    if (has_shares_ && total > 1 + kRoundedShares)
      fault(fmt::format("has shares that add up to {}, which is above 1; write 60% or 0.6", readable(total)));
    if (!has_shares_ && !has_quantities_ && count(sources) > 1)
      fault("has several sources, so the table needs a quantity or a share");
  }

  /// A product without rows of its own comes as the customer's other goods do.
  [[nodiscard]] Sources shares_of(const ByProduct& sent, int product) const {
    const auto own = sent.find(sent.contains(product) ? product : kAnyItem);
    Sources shares = own == sent.end() ? Sources{} : own->second.sources;
    for (auto other = sent.begin(); own == sent.end() && other != sent.end(); ++other) {
      for (const auto& [source, amount] : other->second.sources) shares[source] += amount;
    }
    const double total = total_of(shares);
    // Shares well below 1 leave the rest unserved.
    if (has_shares_ && own != sent.end() && total < 1 - kRoundedShares) return shares;
    for (auto& entry : shares) entry.second /= total;
    return shares;
  }

  void assign(int customer, const ByProduct& sent, const std::set<int>& products) {
    const auto add = [&](int product, const Sources& shares) {
      for (const auto& [source, share] : shares)
        in_.net.today.push_back({customer, source.first, share, product, source.second});
    };
    const Sources first = shares_of(sent, *products.begin());
    if (std::ranges::all_of(products, [&](int product) { return shares_of(sent, product) == first; }))
      return add(kAnyItem, first);
    for (const int product : products) add(product, shares_of(sent, product));
  }

  Reading& in_;
  bool has_quantities_;
  bool has_shares_;
  /// A demand without products is one whole, whatever today's lines name.
  bool has_products_ = in_.products.size() > 1 || in_.products.find("product") == kNone;
  std::deque<Line> lines_;
  std::vector<int> customers_;  ///< Of the lines.
};

}  // namespace

void read_today(Reading& in) {
  if (in.tables.contains("today")) TodayReader(in).read();
}

}  // namespace echelon
