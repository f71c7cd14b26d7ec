#include "model/shipment_sizes.hpp"

#include <algorithm>
#include <tuple>

#include "model/legs.hpp"
#include "model/row_groups.hpp"
#include "model/shared_by_equals.hpp"

namespace echelon {

/// The order lines as shipments. The first list is of those without a customer, and then each customer has one.
class OrderBook {
 public:
  struct Terms {
    std::shared_ptr<const std::vector<OrderLine>> lines;
    std::vector<ShipmentSize> unit_of_product;
    int customers;

    bool operator==(const Terms&) const = default;
  };
  struct List {
    std::vector<ShipmentSize> orders;
    // Sums over the orders before each position, and over all.
    std::vector<double> count_before{0};
    std::vector<double> weight_before{0};
  };

  explicit OrderBook(Terms terms) : terms_(std::move(terms)), lists_(terms_.customers + 1) {
    std::vector<int> list_of_line;
    list_of_line.reserve(terms_.lines->size());
    for (const OrderLine& line : *terms_.lines) list_of_line.push_back(line.customer + 1);
    const RowGroups groups(list_of_line, count(lists_));
    for (int at = 0; at < count(lists_); ++at) fill(orders_of(groups.gather(at, *terms_.lines)), lists_[at]);
  }

  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] const List& list(int at) const { return lists_[at]; }

 private:
  [[nodiscard]] std::vector<ShipmentSize> orders_of(std::vector<OrderLine> lines) const {
    std::ranges::stable_sort(lines, {}, &OrderLine::order);
    std::vector<ShipmentSize> orders;
    for (int at = 0; at < count(lines); ++at) {
      const OrderLine& line = lines[at];
      if (at == 0 || line.order == kAbsent || line.order != lines[at - 1].order) orders.push_back({0, 0, line.count});
      const ShipmentSize unit = line.product == kAnyItem ? ShipmentSize{} : terms_.unit_of_product[line.product];
      orders.back().weight += line.quantity * unit.weight;
      orders.back().volume += line.quantity * unit.volume;
    }
    return orders;
  }

  static void fill(std::vector<ShipmentSize> orders, List& list) {
    std::erase_if(orders, [](const ShipmentSize& one) { return one.count == 0 || one.weight + one.volume == 0; });
    std::ranges::sort(orders, {},
                      [](const ShipmentSize& one) { return std::tuple(one.weight, one.volume, one.count); });
    for (const ShipmentSize& one : orders) {
      const bool is_new =
          list.orders.empty() || list.orders.back().weight != one.weight || list.orders.back().volume != one.volume;
      (is_new ? list.orders.emplace_back(ShipmentSize{one.weight, one.volume, 0}) : list.orders.back()).count +=
          one.count;
    }
    for (const ShipmentSize& one : list.orders) {
      list.count_before.push_back(list.count_before.back() + one.count);
      list.weight_before.push_back(list.weight_before.back() + one.count * one.weight);
    }
  }

  Terms terms_;
  std::vector<List> lists_;
};

std::vector<double> shipped_loads(const Network& network) {
  std::vector<double> loads = customer_loads(network);
  // A customer without such a load has only rows with a period, which no factor changes.
  Matrix by_period(count(loads), count(network.periods));
  for (const Demand& row : network.demand) {
    if (row.period != kAbsent)
      by_period[row.customer][row.period] += row.quantity * network.products[row.product].weight;
  }
  for (int customer = 0; customer < count(loads); ++customer) {
    const std::span<const double> own(by_period[customer], network.periods.size());
    const auto busy = std::ranges::count_if(own, [](double load) { return load > 0; });
    if (loads[customer] == 0 && busy > 0) loads[customer] = sum(own) / static_cast<double>(busy);
  }
  return loads;
}

void keep_shipment_sizes(Network& network) {
  if (!shipments_matter(network)) return;
  const std::vector<double> loads = shipped_loads(network);
  for (int customer = 0; customer < count(loads); ++customer) {
    double& kept = network.customers[customer].shipped_load;
    if (kept == kUnknown && loads[customer] > 0) kept = loads[customer];
  }
}

ShipmentSizes::ShipmentSizes(const Network& network) {
  if (network.orders) {
    OrderBook::Terms terms{network.orders, {}, count(network.customers)};
    for (const Product& product : network.products) terms.unit_of_product.push_back({product.weight, product.volume});
    book_ = shared_by_equals<OrderBook>(std::move(terms));
  }
  const std::vector<double> loads = shipped_loads(network);
  for (int at = 0; at < count(loads); ++at) {
    const Customer& site = network.customers[at];
    const double load = site.shipped_load == kUnknown ? loads[at] : site.shipped_load;
    const auto has_weight = [&](int list) { return book_ && load > 0 && book_->list(list).weight_before.back() > 0; };
    const bool takes_usual_mix = !site.states_shipments && site.shipments == 1 && has_weight(kUsualMix);
    lists_.push_back(has_weight(at + 1) ? at + 1 : (takes_usual_mix ? kUsualMix : kAlike));
    alike_.push_back({load > 0 && site.shipments > 0 ? load / site.shipments : 1});
    shipments_per_load_.push_back(load > 0 ? site.shipments / load : 0);
  }
}

std::span<const ShipmentSize> ShipmentSizes::of(int customer) const {
  if (has_orders(customer)) return book_->list(lists_[customer]).orders;
  return {&alike_[customer], 1};
}

double ShipmentSizes::unit_price_of_orders(int customer, double unit_cost, double shipment_cost,
                                           double min_charge) const {
  if (shipment_cost == 0 && min_charge == 0) return unit_cost;
  const OrderBook::List& list = book_->list(lists_[customer]);
  const auto pays_minimum = [&](const ShipmentSize& one) {
    return shipment_cost + unit_cost * one.weight < min_charge;
  };
  const auto light = std::ranges::partition_point(list.orders, pays_minimum) - list.orders.begin();
  const double weight = list.weight_before.back();
  return (min_charge * list.count_before[light] +
          shipment_cost * (list.count_before.back() - list.count_before[light]) +
          unit_cost * (weight - list.weight_before[light])) /
         weight;
}

}  // namespace echelon
