#include "files/io/today_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "model/tolerance.hpp"

namespace echelon {
namespace {

enum TodayColumn : std::uint8_t { kTodayCustomer, kTodayDc, kTodayQuantity, kTodayShare, kTodayProduct, kTodayPlant };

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
    for (auto& [customer, by_product] : sent_) {
      for (auto& [product, sources] : by_product) check(customer, product, sources);
      std::erase_if(by_product, [](const auto& entry) { return entry.second.empty(); });
    }
    std::map<int, std::set<int>> wanted;
    for (const Demand& row : in_.net.demand) {
      if (row.quantity > 0) wanted[row.customer].insert(row.product);
    }
    for (const auto& [customer, products] : wanted) {
      if (!sent_[customer].empty()) assign(customer, products);
    }
  }

 private:
  void read_row(Table& table) {
    const int customer = in_.customers.read(table, kTodayCustomer);
    const bool is_direct = table.is_empty(kTodayDc);
    if (is_direct && table.is_empty(kTodayPlant))
      table.fault(kTodayDc, "the cell is empty, and no plant is given in its place");
    const std::pair source{in_.dcs.read(table, kTodayDc), is_direct ? in_.plants.read(table, kTodayPlant) : kAbsent};
    // A demand without products is one whole, whatever today's lines name.
    const bool has_products = in_.products.size() > 1 || in_.products.find("product") == kNone;
    const int product = has_products ? in_.products.read(table, kTodayProduct) : kAnyItem;
    if (has_quantities_ && table.is_empty(kTodayQuantity))
      table.fault(kTodayQuantity, "the cell is empty, where other rows have a quantity");
    double amount = 1;
    if (has_quantities_) amount = table.signed_amount(kTodayQuantity);
    if (has_shares_ && !table.is_empty(kTodayShare)) amount = table.fraction(kTodayShare);
    if (!table.row_is_sound()) return;
    sent_[customer][product][source] += amount;
    first_rows_.try_emplace({customer, product}, table.row_number());
  }

  /// It takes out the sources that send nothing. One that only takes returns is among them.
  void check(int customer, int product, Sources& sources) {
    constexpr double kRoundedShares = 0.011;
    const auto fault = [&](const std::string& cause) {
      in_.set.faults().add(fmt::format("{}, row {}, column customer: {} {}", in_.set.sheet("today").place(),
                                       first_rows_.at({customer, product}), quote(in_.customers[customer]), cause));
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
    // Shares well below 1 leave the rest unserved.
    if (has_shares_ && total < 1 - kRoundedShares) partly_served_.emplace(customer, product);
  }

  /// A product without rows of its own comes as the customer's other goods do.
  [[nodiscard]] Sources shares_of(int customer, int product) const {
    const std::map<int, Sources>& by_product = sent_.at(customer);
    const int own = by_product.contains(product) ? product : kAnyItem;
    Sources shares;
    for (const auto& [other, sources] : by_product) {
      if (by_product.contains(own) && other != own) continue;
      for (const auto& [source, amount] : sources) shares[source] += amount;
    }
    const double total = partly_served_.contains({customer, own}) ? 1 : total_of(shares);
    for (auto& entry : shares) entry.second /= total;
    return shares;
  }

  void assign(int customer, const std::set<int>& products) {
    const auto add = [&](int product, const Sources& shares) {
      for (const auto& [source, share] : shares)
        in_.net.today.push_back({customer, source.first, share, product, source.second});
    };
    const Sources first = shares_of(customer, *products.begin());
    if (std::ranges::all_of(products, [&](int product) { return shares_of(customer, product) == first; }))
      return add(kAnyItem, first);
    for (const int product : products) add(product, shares_of(customer, product));
  }

  Reading& in_;
  bool has_quantities_;
  bool has_shares_;
  std::map<int, std::map<int, Sources>> sent_;  ///< By customer and product.
  std::map<std::pair<int, int>, std::int64_t> first_rows_;
  std::set<std::pair<int, int>> partly_served_;
};

}  // namespace

void read_today(Reading& in) {
  if (in.tables.contains("today")) TodayReader(in).read();
}

}  // namespace echelon
