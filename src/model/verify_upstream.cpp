// The verifier's checks of transfers, plants and suppliers.
#include <algorithm>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "model/charges.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "model/tolerance.hpp"
#include "model/verify.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::map<std::pair<int, int>, int> supply_rows(const Network& network) {
  std::map<std::pair<int, int>, int> rows;
  for (int row = 0; row < count(network.supply); ++row) {
    rows[{network.supply[row].supplier, network.supply[row].material}] = row;
  }
  return rows;
}

/// To units by site and product, for the sites of one kind.
void add_stored(const std::vector<Stored>& rows, int Stored::*site, Matrix& units) {
  for (const Stored& row : rows) {
    if (row.*site != kAbsent) units[row.*site][row.product] += row.quantity;
  }
}

/// A site may get this much more than it needs, since an LP's rounding is relative to its largest flows.
double surplus_allowed(const Matrix& needed) {
  return needed.values().empty() ? 0 : tolerance::kLimit / 4 * std::ranges::max(needed.values());
}

}  // namespace

std::vector<double> supply_usage(const Network& network, const Plan& plan) {
  const auto rows = supply_rows(network);
  std::vector<double> bought(network.supply.size());
  for (const Flow& flow : plan.material_flows) {
    if (const auto row = rows.find({flow.origin, flow.item}); row != rows.end()) bought[row->second] += flow.quantity;
  }
  return bought;
}

Matrix Verifier::output(const Plan& plan) const {
  if (!states_output(plan)) return shipped(plan);
  Matrix made(count(network_.plants), count(network_.products));
  for (const Output& row : plan.output) made[row.plant][row.product] += row.quantity;
  return made;
}

Matrix Verifier::shipped(const Plan& plan) const {
  Matrix made(count(network_.plants), count(network_.products));
  for (const Flow& flow : plan.plant_flows) made[flow.origin][flow.item] += flow.quantity;
  for (const Assignment& row : plan.assignments) {
    if (row.dc != kAbsent) continue;
    for (const Demand& want : demand(row.customer, row.product))
      made[row.plant][want.product] += row.share * want.quantity;
  }
  return made;
}

std::vector<double> Verifier::plant_usage(const Plan& plan) const {
  const Matrix made = output(plan);
  std::vector<double> used(made.rows());
  for (int plant = 0; plant < made.rows(); ++plant) {
    for (int product = 0; product < made.columns(); ++product)
      used[plant] += made[plant][product] * network_.products[product].capacity_use;
  }
  return used;
}

void Verifier::check_products(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  Grid<char> makes(count(net.plants), count(net.products));
  for (const Production& row : net.production) makes[row.plant][row.product] = 1;
  for (const Assignment& row : plan.assignments) {
    if (row.dc != kAbsent) continue;
    for (const Demand& want : demand(row.customer, row.product)) {
      if (makes[row.plant][want.product] == 0)
        leave_uncosted(verdict, "plant {} cannot make product {} for customer {}", quote(net.plants[row.plant].name),
                       quote(net.products[want.product].name), quote(net.customers[row.customer].name));
    }
  }
  for (const Flow& flow : plan.plant_flows) {
    const double carriage = shipment(LegKind::kPlant, flow).unit_cost;
    if (makes[flow.origin][flow.item] == 0 || carriage == kInfinity) {
      leave_uncosted(verdict, "plant {} cannot make product {} and ship it to DC {}",
                     quote(net.plants[flow.origin].name), quote(net.products[flow.item].name),
                     quote(net.dcs[flow.destination].name));
      continue;
    }
    verdict.cost.plant_freight += flow.quantity * carriage;
  }
}

std::vector<double> Verifier::production(const Plan& plan) const {
  std::vector<double> made;
  made.reserve(network_.production.size());
  if (!states_output(plan)) {
    Matrix left = shipped(plan);
    for (const Production& row : network_.production) made.push_back(std::exchange(left[row.plant][row.product], 0));
    return made;
  }
  std::map<std::tuple<int, int, int>, double> stated;
  for (const Output& row : plan.output) stated[{row.plant, row.product, row.line}] += row.quantity;
  for (const Production& row : network_.production) made.push_back(stated[{row.plant, row.product, row.line}]);
  return made;
}

void Verifier::check_production(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  const std::vector<double> made = production(plan);
  Matrix totals(count(net.plants), count(net.products));
  for (int at = 0; at < count(made); ++at) {
    const Production& row = net.production[at];
    totals[row.plant][row.product] += made[at];
    verdict.cost.production += made[at] * row.unit_cost;
    if (exceeds(made[at], row.capacity))
      violate(verdict, "{} makes {} of product {}, and its capacity for it is {}", maker_words(net, row),
              readable(made[at]), quote(net.products[row.product].name), readable(row.capacity));
  }
  check_lines(made, verdict);
  if (!states_output(plan)) return;
  Matrix leaving = shipped(plan);
  add_stored(plan.kept, &Stored::plant, leaving);
  add_stored(plan.found, &Stored::plant, totals);
  const double surplus = surplus_allowed(leaving);
  const bool stores = !plan.kept.empty() || !plan.found.empty();
  for (int plant = 0; plant < totals.rows(); ++plant) {
    for (int product = 0; product < totals.columns(); ++product) {
      const double out = leaving[plant][product];
      if (exceeds(out, totals[plant][product]) || exceeds(totals[plant][product], out + surplus))
        leave_uncosted(verdict, "plant {} ships{} {} of product {}, and {}makes {} on lines that can",
                       quote(net.plants[plant].name), stores ? " or keeps" : "", readable(out),
                       quote(net.products[product].name), stores ? "finds or " : "", readable(totals[plant][product]));
    }
  }
}

void Verifier::check_lines(const std::vector<double>& made, Verdict& verdict) const {
  const std::vector<LineLoad> loads = line_loads(network_, made);
  for (int at = 0; at < count(loads); ++at) {
    const Line& line = network_.lines[at];
    if (loads[at].runs()) verdict.cost.plant_fixed += line.fixed_cost;
    if (exceeds(loads[at].used, line.capacity))
      violate(verdict, "{} uses {}, which is {} over its capacity of {}", line_words(network_, at),
              readable(loads[at].used), readable(loads[at].used - line.capacity), readable(line.capacity));
  }
}

void Verifier::check_transfers(const Plan& plan, Verdict& verdict) const {
  const std::vector<bool> open = open_flags(network_, plan);
  for (const Flow& flow : plan.transfer_flows) {
    const auto names = [&] {
      return fmt::format("DC {} sends product {} to DC {}", quote(network_.dcs[flow.origin].name),
                         quote(network_.products[flow.item].name), quote(network_.dcs[flow.destination].name));
    };
    if (!open[flow.origin]) violate(verdict, "{}, but is closed", names());
    if (const double carriage = shipment(LegKind::kTransfer, flow).unit_cost; carriage < kInfinity) {
      verdict.cost.transfer_freight += flow.quantity * carriage;
    } else {
      leave_uncosted(verdict, "{}, but has no lane for it", names());
    }
  }
}

void Verifier::check_balances(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  if (net.plants.empty() && !has_transfers(net)) return;
  Matrix needed = dc_throughput(plan);
  add_stored(plan.kept, &Stored::dc, needed);
  const double surplus = surplus_allowed(needed);
  Matrix received(needed.rows(), needed.columns());
  add_stored(plan.found, &Stored::dc, received);
  for (const LegKind leg : {LegKind::kPlant, LegKind::kTransfer}) {
    for (const Flow& flow : flows_of(plan, leg)) received[flow.destination][flow.item] += flow.quantity;
  }
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    for (int product = 0; product < count(net.products); ++product) {
      const bool lacks = !is_source(net, dc) && exceeds(needed[dc][product], received[dc][product]);
      if (!lacks && !exceeds(received[dc][product], needed[dc][product] + surplus)) continue;
      verdict.fully_costed = verdict.fully_costed && !lacks;
      violate(verdict, "DC {} needs {} of product {} and receives {}", quote(net.dcs[dc].name),
              readable(needed[dc][product]), quote(net.products[product].name), readable(received[dc][product]));
    }
  }
}

void Verifier::check_plants(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  const std::vector<bool> open = open_plant_flags(net, plan);
  if (const auto number = std::count(open.begin(), open.end(), true);
      number > net.max_open_plants.value_or(count(open)))
    violate(verdict, "{} plants are open, and max_open_plants is {}", number, *net.max_open_plants);
  const std::vector<double> used = plant_usage(plan);
  for (int at = 0; at < count(net.plants); ++at) {
    const Plant& plant = net.plants[at];
    if (open[at]) verdict.cost.plant_fixed += plant.fixed_cost;
    if (open[at] && plant.status == DcStatus::kClosed) violate(verdict, "plant {} must be closed", quote(plant.name));
    if (!open[at] && plant.status == DcStatus::kOpen) violate(verdict, "plant {} must be open", quote(plant.name));
    if (!exceeds(used[at], plant.capacity)) continue;
    violate(verdict, "plant {} uses {}, which is {} over its capacity of {}", quote(plant.name), readable(used[at]),
            readable(used[at] - plant.capacity), readable(plant.capacity));
  }
}

void Verifier::check_materials(const Plan& plan, Verdict& verdict) const {
  const Network& net = network_;
  const Matrix made = output(plan);
  Matrix needed(count(net.plants), count(net.materials));
  Matrix received = needed;
  for (int plant = 0; plant < count(net.plants); ++plant) {
    for (const Ingredient& row : net.bom) needed[plant][row.material] += made[plant][row.product] * row.quantity;
  }
  const auto rows = supply_rows(net);
  for (const Flow& flow : plan.material_flows) {
    received[flow.destination][flow.item] += flow.quantity;
    const auto row = rows.find({flow.origin, flow.item});
    const double carriage = shipment(LegKind::kSupplier, flow).unit_cost;
    if (row == rows.end() || carriage == kInfinity) {
      leave_uncosted(verdict, "supplier {} cannot sell material {} to plant {}", quote(net.suppliers[flow.origin].name),
                     quote(net.materials[flow.item].name), quote(net.plants[flow.destination].name));
      continue;
    }
    verdict.cost.materials += flow.quantity * net.supply[row->second].unit_cost;
    verdict.cost.supplier_freight += flow.quantity * carriage;
  }
  const double surplus = surplus_allowed(needed);
  for (int plant = 0; plant < count(net.plants); ++plant) {
    for (int material = 0; material < count(net.materials); ++material) {
      const bool lacks = exceeds(needed[plant][material], received[plant][material]);
      if (!lacks && !exceeds(received[plant][material], needed[plant][material] + surplus)) continue;
      verdict.fully_costed = verdict.fully_costed && !lacks;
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

}  // namespace echelon
