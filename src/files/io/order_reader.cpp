#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "files/io/table_readers.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/text.hpp"
#include "model/assertion.hpp"
#include "model/legs.hpp"
#include "model/row_groups.hpp"
#include "model/shipment_sizes.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

enum OrderColumn : std::uint8_t { kOrderCustomer, kOrderProduct, kOrderQuantity, kOrderName, kOrderCount };

class OrderReader {
 public:
  explicit OrderReader(Reading& in) : in_(in), table_(in.tables.at("orders")) {}

  void read() {
    check_for_products();
    in_.each_row("orders", [&](Table& /*table*/) { read_row(); });
    const RowGroups groups(lists_, in_.customers.size() + 1);
    orders_.reserve(lines_.size());
    for (int list = 0; list <= in_.customers.size(); ++list) add_up(list - 1, groups.gather(list, lines_));
    ECHELON_ASSERT(std::ranges::all_of(orders_, [](const OrderLine& line) { return line.quantity > 0; }));
    if (returns_ > 0)
      in_.set.warn(fmt::format("{}: {} left out of the shipments, for taking goods back",
                               in_.set.sheet("orders").place(),
                               returns_ == 1 ? "1 line is" : readable(returns_) + " lines are"));
    if (!orders_.empty()) in_.net.orders = std::make_shared<const std::vector<OrderLine>>(std::move(orders_));
  }

 private:
  struct Line {
    std::uint64_t order;  ///< A hash of its name, or 0.
    int product;
    int row;
    double quantity;
    double count;
  };

  [[nodiscard]] std::string header_of_quantity(const std::string& table) const {
    const std::vector<MappedColumn>& columns = in_.set.source(table).stated.columns;
    const auto found = std::ranges::find(columns, "quantity", &MappedColumn::column);
    return found == columns.end() || found->scale ? "" : keyword(found->header);
  }

  /// Without a product, a line's quantity is a weight. It cannot also count the demand's units.
  void check_for_products() {
    const auto weighs_one = [](const Product& product) { return product.weight == 1; };
    if (table_.has_column(kOrderProduct) || std::ranges::all_of(in_.net.products, weighs_one) ||
        &in_.set.sheet("orders") != &in_.set.sheet("demand") ||
        header_of_quantity("orders") != header_of_quantity("demand"))
      return;
    in_.set.faults().add(
        fmt::format("{}: the orders count the same units as the demand, but name no product that would weigh them; {}",
                    in_.set.sheet("orders").place(), mapping_advice(table_.line("product", "HEADER", ""))));
  }

  int read_product() {
    if (table_.is_empty(kOrderProduct)) return kAnyItem;
    // A demand without products is one whole, whatever the lines name.
    const bool is_one_whole = in_.products.size() == 1 && in_.products[0] == "product";
    return is_one_whole ? 0 : in_.products.read(table_, kOrderProduct);
  }

  void read_row() {
    const int customer = in_.customers.read(table_, kOrderCustomer);
    const std::string_view name = table_.text(kOrderName);
    const Line line{name.empty() ? 0 : hash_of(whole_number_in(name).value_or(name)) | 1, read_product(),
                    table_.spot().row, table_.signed_amount(kOrderQuantity), table_.amount(kOrderCount, 1)};
    if (!table_.row_is_sound()) return;
    lines_.push_back(line);
    lists_.push_back(customer + 1);
  }

  /// Within an order, a line may take back an earlier one.
  void add_up(int customer, std::vector<Line> lines) {
    // An order stands where its first line does, so that tables which are written and read again stay the same.
    std::ranges::stable_sort(lines, {}, &Line::order);
    std::vector<std::span<Line>> orders;
    for (int first = 0; first < count(lines); first += count(orders.back()))
      orders.emplace_back(&lines[first],
                          lines[first].order == 0 ? 1 : rows_with(lines, &Line::order, lines[first].order).size());
    std::ranges::sort(orders, {}, [](std::span<Line> order) { return order.front().row; });
    for (const std::span<Line> order : orders) {
      const Line first = order.front();
      std::ranges::stable_sort(order, {}, &Line::product);
      const std::size_t before = orders_.size();
      for (const Line& line : order) {
        if (line.count != first.count)
          in_.set.faults().add(fmt::format("{}: differs from row {}, which is of the same order",
                                           table_.place(kOrderCount, {line.row}), first.row));
        if (orders_.size() == before || orders_.back().product != line.product)
          orders_.push_back({customer, line.product, kAbsent, 0, first.count});
        orders_.back().quantity += line.quantity;
        if (std::abs(orders_.back().quantity) <= tolerance::kLastDigits * -line.quantity) orders_.back().quantity = 0;
      }
      end_order(before);
    }
  }

  void end_order(std::size_t first) {
    const auto begin = orders_.begin() + static_cast<std::ptrdiff_t>(first);
    returns_ +=
        static_cast<int>(std::count_if(begin, orders_.end(), [](const OrderLine& line) { return line.quantity < 0; }));
    orders_.erase(std::remove_if(begin, orders_.end(), [](const OrderLine& line) { return line.quantity <= 0; }),
                  orders_.end());
    if (orders_.size() < first + 2) return;
    for (OrderLine& line : std::span(orders_).subspan(first)) line.order = numbered_;
    ++numbered_;
  }

  Reading& in_;
  Table& table_;
  std::deque<Line> lines_;
  std::vector<int> lists_;  ///< Of the lines: 1 + the customer.
  std::vector<OrderLine> orders_;
  int numbered_ = 0;
  int returns_ = 0;
};

/// A year's demand as one shipment would get the price of full trucks.
void report_single_shipments(Reading& in) {
  const Network& net = in.net;
  if (!tariffs_apply(net)) return;
  const ShipmentSizes sizes(net);
  const std::vector<double> loads = shipped_loads(net);
  std::vector<std::string> names;
  for (int at = 0; at < count(loads); ++at) {
    if (loads[at] > 0 && !sizes.has_orders(at) && !net.customers[at].states_shipments)
      names.push_back(quote(net.customers[at].name));
  }
  if (!names.empty())
    in.set.warn(
        fmt::format("{}: the whole demand of {} is rated as one shipment, for want of orders and of a column "
                    "'shipments'",
                    in.set.place(), listed(names, 5)));
}

}  // namespace

void read_orders(Reading& in) {
  if (in.set.has("orders") && !shipments_matter(in.net))
    return in.set.warn(in.set.sheet("orders").place() +
                       ": is not read as orders, since no price depends on the size of a shipment");
  if (in.set.has("orders") && in.open("orders")) OrderReader(in).read();
  if (!in.set.faults().any()) report_single_shipments(in);
}

}  // namespace echelon
