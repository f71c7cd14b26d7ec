#include "model/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr double kVerifierTolerance = 2e-7;

bool exceeds(double value, double limit) { return value > limit * (1 + kVerifierTolerance); }

template <class... Values>
void violate(Verdict& verdict, fmt::format_string<Values...> text, Values&&... values) {
  verdict.violations.push_back(fmt::format(text, std::forward<Values>(values)...));
}

std::map<std::pair<int, int>, int> supply_rows(const Network& network) {
  std::map<std::pair<int, int>, int> rows;
  for (int row = 0; row < count(network.supply); ++row) {
    rows[{network.supply[row].supplier, network.supply[row].material}] = row;
  }
  return rows;
}

std::vector<bool> open_flags(const Network& network, const Plan& plan) {
  std::vector<bool> open(network.dcs.size());
  for (const int dc : plan.open_dcs) open[dc] = true;
  return open;
}

}  // namespace

std::vector<double> plant_usage(const Network& network, const Plan& plan) {
  std::vector<double> used(network.plants.size());
  for (const Flow& flow : plan.plant_flows) {
    used[flow.origin] += flow.quantity * network.products[flow.item].capacity_use;
  }
  return used;
}

std::vector<double> supply_usage(const Network& network, const Plan& plan) {
  const auto rows = supply_rows(network);
  std::vector<double> bought(network.supply.size());
  for (const Flow& flow : plan.material_flows) {
    if (const auto row = rows.find({flow.origin, flow.item}); row != rows.end()) bought[row->second] += flow.quantity;
  }
  return bought;
}

Verifier::Verifier(const Network& network)
    : network_(network),
      supplier_freight_(network, LegKind::kSupplier),
      plant_freight_(network, LegKind::kPlant),
      customer_freight_(network, LegKind::kCustomer),
      demand_(demand_by_customer(network)),
      loads_(customer_loads(network)) {}

const Freight& Verifier::freight(LegKind kind) const {
  if (kind == LegKind::kSupplier) return supplier_freight_;
  return kind == LegKind::kPlant ? plant_freight_ : customer_freight_;
}

std::vector<double> Verifier::dc_loads(const Plan& plan) const {
  std::vector<double> loads(network_.dcs.size());
  for (const Assignment& row : plan.assignments) loads[row.dc] += row.share * loads_[row.customer];
  return loads;
}

double Verifier::delivery_cost(int dc, int customer) const {
  const Freight::Link link = customer_freight_.link(dc, customer);
  double cost = 0;
  for (const Demand& row : demand_[customer]) cost += row.quantity * link.ship(row.product).unit_cost;
  return cost;
}

Verdict Verifier::verify_distribution(const Plan& plan) const {
  validate(network_, plan);
  Verdict verdict;
  check_dcs(plan, verdict);
  check_customers(plan, verdict);
  return verdict;
}

Verdict Verifier::verify(const Plan& plan) const {
  Verdict verdict = verify_distribution(plan);
  if (!network_.plants.empty()) {
    check_products(plan, verdict);
    check_materials(plan, verdict);
  }
  return verdict;
}

void Verifier::check_dcs(const Plan& plan, Verdict& verdict) const {
  const std::vector<bool> open = open_flags(network_, plan);
  const std::vector<double> loads = dc_loads(plan);
  for (int at = 0; at < count(network_.dcs); ++at) {
    const Dc& dc = network_.dcs[at];
    verdict.cost.dc_handling += dc.handling_cost * loads[at];
    if (!open[at]) {
      if (dc.status == DcStatus::kOpen) violate(verdict, "DC {} must be open", quote(dc.name));
      continue;
    }
    verdict.cost.dc_fixed += dc.fixed_cost;
    if (dc.status == DcStatus::kClosed) violate(verdict, "DC {} must be closed", quote(dc.name));
    if (exceeds(loads[at], dc.capacity)) {
      violate(verdict, "DC {} has a load of {}, which is {} over its capacity of {}", quote(dc.name),
              readable(loads[at]), readable(loads[at] - dc.capacity), readable(dc.capacity));
    }
    if (exceeds(dc.min_throughput, loads[at])) {
      violate(verdict, "DC {} has a load of {}, which is {} under its min_throughput of {}", quote(dc.name),
              readable(loads[at]), readable(dc.min_throughput - loads[at]), readable(dc.min_throughput));
    }
  }
  const auto open_count = std::count(open.begin(), open.end(), true);
  if (network_.max_open_dcs && open_count > *network_.max_open_dcs) {
    violate(verdict, "{} DCs are open, and max_open_dcs is {}", open_count, *network_.max_open_dcs);
  }
}

void Verifier::check_customers(const Plan& plan, Verdict& verdict) const {
  const std::vector<bool> open = open_flags(network_, plan);
  std::vector<double> served(network_.customers.size());
  std::vector<int> sources(network_.customers.size());
  for (const Assignment& row : plan.assignments) {
    const std::string& customer = network_.customers[row.customer].name;
    const std::string& dc = network_.dcs[row.dc].name;
    served[row.customer] += row.share;
    ++sources[row.customer];
    if (!open[row.dc]) violate(verdict, "customer {} is served by DC {}, which is closed", quote(customer), quote(dc));
    if (const double cost = delivery_cost(row.dc, row.customer); cost < kInfinity) {
      verdict.cost.customer_freight += row.share * cost;
    } else {
      violate(verdict, "customer {} has no lane from DC {} within its service limits", quote(customer), quote(dc));
    }
  }
  for (int at = 0; at < count(network_.customers); ++at) {
    if (demand_[at].empty()) continue;
    const std::string& customer = network_.customers[at].name;
    if (std::abs(served[at] - 1) > kVerifierTolerance) {
      violate(verdict, "customer {} gets {}% of its demand", quote(customer), readable(100 * served[at]));
    } else if (sources[at] > 1 && network_.sourcing == Sourcing::kSingle) {
      violate(verdict, "customer {} is served by {} DCs under single sourcing", quote(customer), sources[at]);
    }
  }
}

void Verifier::check_products(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  Matrix making_cost(count(net.plants), count(net.products), kInfinity);
  for (const Production& row : net.production) making_cost[row.plant][row.product] = row.unit_cost;
  Matrix needed(count(net.dcs), count(net.products));
  Matrix received = needed;
  for (const Assignment& row : plan.assignments) {
    for (const Demand& want : demand_[row.customer]) needed[row.dc][want.product] += row.share * want.quantity;
  }
  Freight::Link link;
  for (const Flow& flow : plan.plant_flows) {
    received[flow.destination][flow.item] += flow.quantity;
    plant_freight_.find(flow.origin, flow.destination, link);
    const double freight = link.ship(flow.item).unit_cost;
    if (making_cost[flow.origin][flow.item] + freight == kInfinity) {
      violate(verdict, "plant {} cannot make product {} and ship it to DC {}", quote(net.plants[flow.origin].name),
              quote(net.products[flow.item].name), quote(net.dcs[flow.destination].name));
      continue;
    }
    verdict.cost.production += flow.quantity * making_cost[flow.origin][flow.item];
    verdict.cost.plant_freight += flow.quantity * freight;
  }
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    for (int product = 0; product < count(net.products); ++product) {
      if (!exceeds(needed[dc][product], received[dc][product])) continue;
      violate(verdict, "DC {} needs {} of product {} and receives {}", quote(net.dcs[dc].name),
              readable(needed[dc][product]), quote(net.products[product].name), readable(received[dc][product]));
    }
  }
  const std::vector<double> used = plant_usage(net, plan);
  for (int at = 0; at < count(net.plants); ++at) {
    const Plant& plant = net.plants[at];
    if (!exceeds(used[at], plant.capacity)) continue;
    violate(verdict, "plant {} uses {}, which is {} over its capacity of {}", quote(plant.name), readable(used[at]),
            readable(used[at] - plant.capacity), readable(plant.capacity));
  }
}

void Verifier::check_materials(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  Matrix made(count(net.plants), count(net.products));
  for (const Flow& flow : plan.plant_flows) made[flow.origin][flow.item] += flow.quantity;
  Matrix needed(count(net.plants), count(net.materials));
  Matrix received = needed;
  for (int plant = 0; plant < count(net.plants); ++plant) {
    for (const Ingredient& row : net.bom) needed[plant][row.material] += made[plant][row.product] * row.quantity;
  }
  const auto rows = supply_rows(net);
  for (const Flow& flow : plan.material_flows) {
    received[flow.destination][flow.item] += flow.quantity;
    const auto row = rows.find({flow.origin, flow.item});
    const double freight = supplier_freight_.link(flow.origin, flow.destination).ship(flow.item).unit_cost;
    if (row == rows.end() || freight == kInfinity) {
      violate(verdict, "supplier {} cannot sell material {} to plant {}", quote(net.suppliers[flow.origin].name),
              quote(net.materials[flow.item].name), quote(net.plants[flow.destination].name));
      continue;
    }
    verdict.cost.materials += flow.quantity * net.supply[row->second].unit_cost;
    verdict.cost.supplier_freight += flow.quantity * freight;
  }
  for (int plant = 0; plant < count(net.plants); ++plant) {
    for (int material = 0; material < count(net.materials); ++material) {
      if (!exceeds(needed[plant][material], received[plant][material])) continue;
      violate(verdict, "plant {} needs {} of material {} and receives {}", quote(net.plants[plant].name),
              readable(needed[plant][material]), quote(net.materials[material].name),
              readable(received[plant][material]));
    }
  }
  const std::vector<double> bought = supply_usage(net, plan);
  for (int at = 0; at < count(net.supply); ++at) {
    const Supply& row = net.supply[at];
    if (!exceeds(bought[at], row.capacity)) continue;
    violate(verdict, "supplier {} ships {} of material {}, which is {} over its capacity of {}",
            quote(net.suppliers[row.supplier].name), readable(bought[at]), quote(net.materials[row.material].name),
            readable(bought[at] - row.capacity), readable(row.capacity));
  }
}

Verdict verify(const Network& network, const Plan& plan) {
  validate(network);
  return Verifier(network).verify(plan);
}

}  // namespace echelon
