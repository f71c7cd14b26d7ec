#include "model/verify.hpp"

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "model/assertion.hpp"
#include "model/distance_unit.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"
#include "model/stock.hpp"
#include "model/tolerance.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Rows = std::vector<Assignment>;

std::vector<Rows> rows_by_customer(const Network& network, const Plan& plan) {
  std::vector<Rows> rows(network.customers.size());
  for (const Assignment& row : plan.assignments) rows[row.customer].push_back(row);
  return rows;
}

/// The rows that bring this product, in one order and without their product, so that two products can be compared.
Rows sources_of(Rows rows, int product) {
  std::erase_if(rows, [&](const Assignment& row) { return row.product != kAnyItem && row.product != product; });
  for (Assignment& row : rows) row.product = kAnyItem;
  std::ranges::sort(rows, {}, [](const Assignment& row) { return std::pair(row.dc, row.plant); });
  return rows;
}

double total_share(const Rows& rows) {
  double total = 0;
  for (const Assignment& row : rows) total += row.share;
  return total;
}

}  // namespace

Verifier::Verifier(const Network& network)
    : network_(network),
      freight_{Freight(network, LegKind::kSupplier), Freight(network, LegKind::kPlant),
               Freight(network, LegKind::kCustomer), Freight(network, LegKind::kDirect),
               Freight(network, LegKind::kTransfer)},
      flow_limits_(network),
      demand_(demand_by_customer(network)),
      loads_(customer_loads(network)) {
  add_periods();
}

std::span<const Demand> Verifier::demand(int customer, int product) const {
  if (product == kAnyItem) return demand_[customer];
  return rows_with(demand_[customer], &Demand::product, product);
}

double Verifier::load(int customer, int product) const {
  if (product == kAnyItem) return loads_[customer];
  const std::span<const Demand> wanted = demand(customer, product);
  return wanted.empty() ? 0 : wanted.front().quantity * network_.products[product].weight;
}

std::vector<int> Verifier::sourced_as(int customer) const {
  std::vector<int> products;
  for (const Demand& want : demand_[customer]) {
    if (network_.source_by == SourceBy::kCustomer) return {kAnyItem};
    products.push_back(want.product);
  }
  return products;
}

Freight::Link Verifier::link(const Assignment& row) const {
  return row.dc == kAbsent ? freight(LegKind::kDirect).link(row.plant, row.customer)
                           : freight(LegKind::kCustomer).link(row.dc, row.customer);
}

Delivery Verifier::delivery(const Assignment& row) const {
  const Freight::Link lanes = link(row);
  Delivery all;
  for (const Demand& want : demand(row.customer, row.product)) {
    const Shipment shipment = lanes.ship(want.product);
    all = {all.cost + want.quantity * shipment.unit_cost, std::max(all.distance, shipment.distance),
           all.co2 + want.quantity * shipment.co2, std::max(all.lead_time, shipment.lead_time),
           all.duty +
               want.quantity * duty(delivery_passage(row.dc, row.plant, row.customer, want.product, shipment.mode))};
  }
  return all;
}

std::vector<double> Verifier::dc_loads(const Plan& plan) const {
  std::vector<double> loads(network_.dcs.size());
  for (const Assignment& row : plan.assignments) {
    if (row.dc != kAbsent) loads[row.dc] += load(row);
  }
  for (const Flow& flow : plan.transfer_flows)
    loads[flow.origin] += flow.quantity * network_.products[flow.item].weight;
  return loads;
}

Matrix Verifier::dc_throughput(const Plan& plan) const {
  Matrix units(count(network_.dcs), count(network_.products));
  for (const Assignment& row : plan.assignments) {
    if (row.dc == kAbsent) continue;
    for (const Demand& want : demand(row.customer, row.product))
      units[row.dc][want.product] += row.share * want.quantity;
  }
  for (const Flow& flow : plan.transfer_flows) units[flow.origin][flow.item] += flow.quantity;
  return units;
}

std::vector<double> Verifier::dc_volumes(const Plan& plan) const {
  const Matrix units = dc_throughput(plan);
  std::vector<double> volumes(units.rows());
  for (int dc = 0; dc < units.rows(); ++dc) {
    for (int product = 0; product < units.columns(); ++product)
      volumes[dc] += units[dc][product] * network_.products[product].volume;
  }
  return volumes;
}

std::vector<double> Verifier::load_within_levels(const Plan& plan) const {
  std::vector<double> within(network_.service_levels.size());
  if (within.empty()) return within;
  for (const Assignment& row : plan.assignments) {
    const Delivery trip = delivery(row);
    for (int at = 0; at < count(within) && trip.cost < kInfinity; ++at) {
      const ServiceLevel& level = network_.service_levels[at];
      if (counts_for(network_, level, row.customer) && is_within(level, trip.distance, trip.lead_time))
        within[at] += load(row);
    }
  }
  return within;
}

std::vector<Shortfall> Verifier::shortfalls(const Plan& plan) const {
  std::vector<Shortfall> found;
  if (!may_leave_unmet(network_)) return found;
  const std::vector<Rows> rows = rows_by_customer(network_, plan);
  for (int customer = 0; customer < count(rows); ++customer) {
    const double price = unmet_cost(network_, customer);
    if (price == kInfinity) continue;
    for (const int product : sourced_as(customer)) {
      const double missing = 1 - total_share(sources_of(rows[customer], demand(customer, product).front().product));
      const double missing_load = missing * load(customer, product);
      if (missing > tolerance::kLastDigits)
        found.push_back({.customer = customer,
                         .product = product,
                         .share = missing,
                         .load = missing_load,
                         .cost = missing_load * price});
    }
  }
  return found;
}

Verdict Verifier::verify_distribution(const Plan& plan) const {
  ECHELON_ASSERT(periods_.empty());
  validate(network_, plan);
  Verdict verdict;
  check_dcs(plan, verdict);
  check_counts(plan, verdict);
  check_deliveries(plan, verdict);
  check_sourcing(plan, verdict);
  check_shared_limits(plan, verdict);
  check_volumes(plan, verdict);
  for (const Shortfall& row : shortfalls(plan)) verdict.cost.unmet_demand += row.cost;
  return verdict;
}

Verdict Verifier::verify_running(const Plan& plan) const {
  Verdict verdict = verify_distribution(plan);
  check_products(plan, verdict);
  check_production(plan, verdict);
  check_lane_charges(plan, verdict);
  check_transfers(plan, verdict);
  check_balances(plan, verdict);
  check_plants(plan, verdict);
  check_materials(plan, verdict);
  check_storage(plan, verdict);
  check_flow_limits(plan, verdict);
  add_upstream_duties(plan, verdict);
  check_co2(plan, verdict);
  return verdict;
}

void Verifier::check_dcs(const Plan& plan, Verdict& verdict) const {
  const std::vector<bool> open = open_flags(network_, plan);
  const std::vector<int> sizes = chosen_sizes(network_, plan);
  const std::vector<double> loads = dc_loads(plan);
  for (int at = 0; at < count(network_.dcs); ++at) {
    const Dc& dc = network_.dcs[at];
    const DcSize size = figures_of(dc, sizes[at]);
    verdict.cost.dc_handling += size.handling_cost * loads[at];
    if (!open[at]) {
      if (dc.status == DcStatus::kOpen) violate(verdict, "DC {} must be open", quote(dc.name));
      continue;
    }
    verdict.cost.dc_fixed += size.fixed_cost;
    verdict.cost.stock += stock_curve(network_, at).at(loads[at]);
    if (dc.status == DcStatus::kClosed) violate(verdict, "DC {} must be closed", quote(dc.name));
    if (!dc.sizes.empty() && sizes[at] == kAbsent)
      leave_uncosted(verdict, "DC {} is open, but at none of its sizes", quote(dc.name));
    if (!size.is_available) violate(verdict, "DC {} may not have the size {}", quote(dc.name), quote(size.name));
    if (exceeds(loads[at], size.capacity)) {
      violate(verdict, "DC {} has a load of {}, which is {} over its capacity of {}", quote(dc.name),
              readable(loads[at]), readable(loads[at] - size.capacity), readable(size.capacity));
    }
    if (exceeds(size.min_throughput, loads[at])) {
      violate(verdict, "DC {} has a load of {}, which is {} under its min_throughput of {}", quote(dc.name),
              readable(loads[at]), readable(size.min_throughput - loads[at]), readable(size.min_throughput));
    }
  }
}

void Verifier::check_volumes(const Plan& plan, Verdict& verdict) const {
  if (!limits_volume(network_)) return;
  const std::vector<double> volumes = dc_volumes(plan);
  const std::vector<int> sizes = chosen_sizes(network_, plan);
  for (const int dc : plan.open_dcs) {
    const double most = volume_capacity(network_.dcs[dc], sizes[dc]);
    if (exceeds(volumes[dc], most))
      violate(verdict, "DC {} sends a volume of {}, which is {} over its volume_capacity of {}",
              quote(network_.dcs[dc].name), readable(volumes[dc]), readable(volumes[dc] - most), readable(most));
  }
}

void Verifier::check_counts(const Plan& plan, Verdict& verdict) const {
  const std::vector<bool> open = open_flags(network_, plan);
  int all = 0;
  std::vector<int> members(network_.groups.size());
  for (int at = 0; at < count(open); ++at) {
    if (!open[at]) continue;
    ++all;
    if (network_.dcs[at].group != kAbsent) ++members[network_.dcs[at].group];
  }
  if (all > network_.max_open_dcs.value_or(all))
    violate(verdict, "{} DCs are open, and max_open_dcs is {}", all, *network_.max_open_dcs);
  if (all < network_.min_open_dcs)
    violate(verdict, "{} DCs are open, and min_open_dcs is {}", all, network_.min_open_dcs);
  for (int at = 0; at < count(members); ++at) {
    const Group& group = network_.groups[at];
    if (members[at] > group.max_open.value_or(members[at]))
      violate(verdict, "{} DCs of group {} are open, and its max_open is {}", members[at], quote(group.name),
              *group.max_open);
    if (members[at] < group.min_open)
      violate(verdict, "{} DCs of group {} are open, and its min_open is {}", members[at], quote(group.name),
              group.min_open);
  }
}

void Verifier::check_deliveries(const Plan& plan, Verdict& verdict) const {
  const std::vector<bool> open = open_flags(network_, plan);
  for (const Assignment& row : plan.assignments) {
    const bool direct = row.dc == kAbsent;
    const std::string& customer = network_.customers[row.customer].name;
    const std::string& source = direct ? network_.plants[row.plant].name : network_.dcs[row.dc].name;
    if (!direct && !open[row.dc])
      violate(verdict, "customer {} is served by DC {}, which is closed", quote(customer), quote(source));
    if (const Delivery trip = delivery(row); trip.cost < kInfinity) {
      (direct ? verdict.cost.direct_freight : verdict.cost.customer_freight) += row.share * trip.cost;
      verdict.cost.duties += row.share * trip.duty;
    } else {
      leave_uncosted(verdict, "customer {} has no lane from {} {} within its service limits", quote(customer),
                     direct ? "plant" : "DC", quote(source));
    }
  }
}

void Verifier::check_sourcing(const Plan& plan, Verdict& verdict) const {
  const std::vector<Rows> rows = rows_by_customer(network_, plan);
  const bool single = network_.sourcing == Sourcing::kSingle;
  for (int customer = 0; customer < count(rows); ++customer) {
    const bool names_products =
        std::ranges::any_of(rows[customer], [](const Assignment& row) { return row.product != kAnyItem; });
    for (const int product : sourced_as(customer)) {
      const auto name = [&] {
        return quote(network_.customers[customer].name) +
               (product == kAnyItem ? "" : ", for product " + quote(network_.products[product].name) + ",");
      };
      const std::span<const Demand> goods = demand(customer, product);
      const Rows sources = sources_of(rows[customer], goods.front().product);
      const double served = total_share(sources);
      const bool may_lack = unmet_cost(network_, customer) < kInfinity && (!single || sources.empty());
      if (served > 1 + tolerance::kLimit || (served < 1 - tolerance::kLimit && !may_lack)) {
        leave_uncosted(verdict, "customer {} gets {}% of its demand", name(), readable(100 * served));
      } else if (single && count(sources) > 1) {
        violate(verdict, "customer {} is served by {} DCs under single sourcing", name(), sources.size());
      } else if (names_products && std::ranges::any_of(goods, [&](const Demand& want) {
                   return sources_of(rows[customer], want.product) != sources;
                 })) {
        violate(verdict, "customer {} gets its products from different sources, and source_by is customer", name());
      }
    }
  }
}

void Verifier::check_shared_limits(const Plan& plan, Verdict& verdict) const {
  const std::vector<double> within = load_within_levels(plan);
  const std::vector<double> totals = level_loads(network_);
  for (int at = 0; at < count(within); ++at) {
    const ServiceLevel& level = network_.service_levels[at];
    if (!exceeds(level.share * totals[at], within[at])) continue;
    violate(verdict, "{}% of the load is served within {}, and the service level is {}%",
            readable(100 * within[at] / totals[at]), level_words(network_, level), readable(100 * level.share));
  }
  if (const double mean = network_.max_mean_distance < kUnlimited ? mean_distance(plan) : 0;
      exceeds(mean, network_.max_mean_distance))
    violate(verdict, "the mean distance is {}, and max_mean_distance is {}", readable_distance(network_, mean),
            readable(in_own_unit(network_, network_.max_mean_distance)));
  if (network_.dc_products.empty()) return;
  const Matrix units = dc_throughput(plan);
  for (const DcProduct& row : network_.dc_products) {
    if (!exceeds(units[row.dc][row.product], row.capacity)) continue;
    violate(verdict, "DC {} handles {} of product {}, and its capacity for it is {}", quote(network_.dcs[row.dc].name),
            readable(units[row.dc][row.product]), quote(network_.products[row.product].name), readable(row.capacity));
  }
}

Verdict verify(const Network& network, const Plan& plan) {
  validate(network);
  return Verifier(network).verify(plan);
}

}  // namespace echelon
