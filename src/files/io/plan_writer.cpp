#include <fmt/format.h>

#include <algorithm>

#include "files/io/plan_files.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

double or_blank(double measure) { return measure == kUnknown ? kInfinity : measure; }

template <class Origin, class Destination, class Item>
OutputTable flow_table(std::string name, std::vector<std::string> columns, const Verifier& verifier, LegKind leg,
                       const std::vector<Flow>& flows, const std::vector<Origin>& origins,
                       const std::vector<Destination>& destinations, const std::vector<Item>& items) {
  columns.insert(columns.end(), {"quantity", "freight_cost", "mode"});
  return {std::move(name), std::move(columns), [&, leg](const RowSink& sink) {
            Freight::Link link;
            for (const Flow& flow : flows) {
              verifier.freight(leg).find(flow.origin, flow.destination, link);
              const Shipment shipment = link.ship(flow.item);
              sink({origins[flow.origin].name, destinations[flow.destination].name, items[flow.item].name,
                    flow.quantity, flow.quantity * shipment.unit_cost, verifier.network().modes[shipment.mode]});
            }
          }};
}

}  // namespace

Shipment main_shipment(const Verifier& verifier, int dc, int customer) {
  const std::vector<Demand>& demand = verifier.demand(customer);
  if (demand.empty()) return {};
  const auto weight = [&](const Demand& row) { return row.quantity * verifier.network().products[row.product].weight; };
  return verifier.freight(LegKind::kCustomer).link(dc, customer).ship(std::ranges::max(demand, {}, weight).product);
}

std::vector<std::string> dcs_only_in(const Network& network, const Plan& plan, const Plan& other) {
  std::vector<std::string> names;
  for (const int dc : plan.open_dcs) {
    if (std::ranges::find(other.open_dcs, dc) == other.open_dcs.end()) names.push_back(network.dcs[dc].name);
  }
  return names;
}

std::vector<OutputTable> plan_tables(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  const auto usage = [&](const RowSink& sink) {
    const std::vector<double> loads = verifier.dc_loads(plan);
    std::vector<double> open(net.dcs.size());
    std::vector<double> served(net.dcs.size());
    for (const int dc : plan.open_dcs) open[dc] = 1;
    for (const Assignment& row : plan.assignments) ++served[row.dc];
    for (int at = 0; at < count(net.dcs); ++at) {
      const Dc& dc = net.dcs[at];
      sink({dc.name, open[at], loads[at], dc.capacity, dc.capacity < kUnlimited ? loads[at] / dc.capacity : kInfinity,
            served[at], open[at] * dc.fixed_cost, loads[at] * dc.handling_cost});
    }
  };
  const auto assignments = [&](const RowSink& sink) {
    for (const Assignment& row : plan.assignments) {
      const Shipment shipment = main_shipment(verifier, row.dc, row.customer);
      sink({net.customers[row.customer].name, net.dcs[row.dc].name, row.share, row.share * verifier.load(row.customer),
            row.share * verifier.delivery_cost(row.dc, row.customer), net.modes[shipment.mode],
            or_blank(shipment.lead_time), or_blank(shipment.distance)});
    }
  };
  return {{"dc_usage",
           {"dc", "open", "load", "capacity", "utilisation", "customers", "fixed_cost", "handling_cost"},
           usage},
          {"assignments",
           {"customer", "dc", "share", "load", "freight_cost", "mode", "lead_time", "distance"},
           assignments},
          flow_table("plant_flows", {"plant", "dc", "product"}, verifier, LegKind::kPlant, plan.plant_flows, net.plants,
                     net.dcs, net.products),
          flow_table("material_flows", {"supplier", "plant", "material"}, verifier, LegKind::kSupplier,
                     plan.material_flows, net.suppliers, net.plants, net.materials)};
}

OutputTable alternatives_table(const Network& network, const std::vector<CostedPlan>& plans) {
  return {
      "alternatives", {"rank", "cost", "extra_cost", "open_dcs", "opens", "closes"}, [&](const RowSink& sink) {
        for (int rank = 0; rank < count(plans); ++rank) {
          const CostedPlan& other = plans[rank];
          const std::string opens = fmt::to_string(fmt::join(dcs_only_in(network, other.plan, plans[0].plan), "; "));
          const std::string closes = fmt::to_string(fmt::join(dcs_only_in(network, plans[0].plan, other.plan), "; "));
          sink({rank + 1.0, other.cost.total(), other.cost.total() - plans[0].cost.total(),
                1.0 * count(other.plan.open_dcs), opens, closes});
        }
      }};
}

void write_plan(const Network& network, const Plan& plan, const std::filesystem::path& path) {
  validate(network);
  validate(network, plan);
  const Verifier verifier(network);
  write_tables(plan_tables(verifier, plan), path);
}

}  // namespace echelon
