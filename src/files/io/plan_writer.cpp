#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "files/io/network_writer.hpp"
#include "files/io/plan_files.hpp"
#include "model/rules.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

double or_blank(double measure) { return measure == kUnknown ? kInfinity : measure; }

OutputTable flow_table(std::string name, std::vector<std::string> columns, const Verifier& verifier, const Plan& plan,
                       LegKind leg) {
  columns.insert(columns.end(), {"quantity", "freight_cost", "mode", "weight", "distance", "co2"});
  return {std::move(name), std::move(columns), [&, leg](const RowSink& sink) {
            const Network& net = verifier.network();
            for (const Flow& flow : flows_of(plan, leg)) {
              const Shipment shipment = verifier.shipment(leg, flow);
              sink({origin_name(net, leg, flow.origin), destination_name(net, leg, flow.destination),
                    item_name(net, leg, flow.item), flow.quantity, flow.quantity * shipment.unit_cost,
                    net.modes[shipment.mode], flow.quantity * item_weight(net, leg, flow.item),
                    or_blank(shipment.distance), flow.quantity * shipment.co2});
            }
          }};
}

OutputTable limit_usage_table(const Verifier& verifier, const Plan& plan) {
  return {"flow_limit_usage",
          {"leg", "origin", "destination", "item", "mode", "min", "max", "flow", "binds"},
          [&](const RowSink& sink) {
            const Network& net = verifier.network();
            const std::vector<double> moved = verifier.limited_flows(plan);
            for (int at = 0; at < count(moved); ++at) {
              const FlowLimit& limit = verifier.flow_limits().all()[at];
              std::vector<Value> row = flow_limit_cells(net, limit);
              row.insert(row.end(), {moved[at], binds(limit, moved[at]) ? 1.0 : 0.0});
              sink(row);
            }
          }};
}

OutputTable dc_usage_table(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  std::vector<std::string> columns{"dc",          "open",      "load",       "capacity",
                                   "utilisation", "customers", "fixed_cost", "handling_cost"};
  if (has_sizes(net)) columns.emplace_back("size");
  return {"dc_usage", columns, [&, width = columns.size()](const RowSink& sink) {
            const std::vector<double> loads = verifier.dc_loads(plan);
            const std::vector<bool> open = open_flags(net, plan);
            const std::vector<int> sizes = chosen_sizes(net, plan);
            const std::vector<int> served = customers_served(net, plan);
            for (int at = 0; at < count(net.dcs); ++at) {
              const DcSize size = figures_of(net.dcs[at], sizes[at]);
              std::vector<Value> row{net.dcs[at].name,
                                     open[at] ? 1.0 : 0.0,
                                     loads[at],
                                     size.capacity,
                                     size.capacity < kUnlimited ? loads[at] / size.capacity : kInfinity,
                                     1.0 * served[at],
                                     open[at] ? size.fixed_cost : 0,
                                     loads[at] * size.handling_cost,
                                     size.name};
              row.resize(width);
              sink(row);
            }
          }};
}

OutputTable assignments_table(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  std::vector<std::string> columns{"customer", "dc", "share", "load", "freight_cost", "mode", "lead_time", "distance"};
  const bool by_product =
      net.source_by == SourceBy::kProduct ||
      std::ranges::any_of(plan.assignments, [](const Assignment& row) { return row.product != kAnyItem; });
  const bool direct = has_direct_leg(net);
  if (by_product) columns.emplace_back("product");
  if (direct) columns.emplace_back("plant");
  const bool counts_co2 = has_co2(net);
  if (counts_co2) columns.emplace_back("co2");
  return {"assignments", columns, [&, by_product, direct, counts_co2](const RowSink& sink) {
            std::vector<Value> cells;
            for (const Assignment& row : plan.assignments) {
              const Shipment shipment = main_shipment(verifier, row);
              const Delivery delivery = verifier.delivery(row);
              cells = {net.customers[row.customer].name,
                       name_at(net.dcs, row.dc),
                       row.share,
                       verifier.load(row),
                       row.share * delivery.cost,
                       net.modes[shipment.mode],
                       or_blank(shipment.lead_time),
                       or_blank(shipment.distance)};
              if (by_product) cells.emplace_back(name_at(net.products, row.product));
              if (direct) cells.emplace_back(name_at(net.plants, row.plant));
              if (counts_co2) cells.emplace_back(row.share * delivery.co2);
              sink(cells);
            }
          }};
}

OutputTable plant_usage_table(const Verifier& verifier, const Plan& plan) {
  return {
      "plant_usage", {"plant", "open", "used", "capacity", "utilisation", "fixed_cost"}, [&](const RowSink& sink) {
        const std::vector<bool> open = open_plant_flags(verifier.network(), plan);
        const std::vector<double> used = verifier.plant_usage(plan);
        for (int at = 0; at < count(open); ++at) {
          const Plant& plant = verifier.network().plants[at];
          sink({plant.name, open[at] ? 1.0 : 0.0, used[at], plant.capacity,
                plant.capacity < kUnlimited ? used[at] / plant.capacity : kInfinity, open[at] ? plant.fixed_cost : 0});
        }
      }};
}

OutputTable unmet_table(const Verifier& verifier, const Plan& plan) {
  return {
      "unmet_demand", {"customer", "product", "share", "load", "cost"}, [&](const RowSink& sink) {
        const Network& net = verifier.network();
        for (const Shortfall& row : verifier.shortfalls(plan))
          sink({net.customers[row.customer].name, name_at(net.products, row.product), row.share, row.load, row.cost});
      }};
}

}  // namespace

Shipment main_shipment(const Verifier& verifier, const Assignment& row) {
  const std::span<const Demand> demand = verifier.demand(row.customer, row.product);
  if (demand.empty()) return {};
  const auto weight = [&](const Demand& want) {
    return want.quantity * verifier.network().products[want.product].weight;
  };
  return verifier.link(row).ship(std::ranges::max(demand, {}, weight).product);
}

std::vector<std::string> open_plant_names(const Network& network, const Plan& plan) {
  const std::vector<bool> open = open_plant_flags(network, plan);
  std::vector<std::string> names;
  for (int plant = 0; plant < count(open); ++plant) {
    if (open[plant]) names.push_back(network.plants[plant].name);
  }
  return names;
}

std::vector<std::string> plants_only_in(const Network& network, const Plan& plan, const Plan& other) {
  std::vector<std::string> names = open_plant_names(network, plan);
  const std::vector<std::string> there = open_plant_names(network, other);
  std::erase_if(names, [&](const std::string& name) { return std::ranges::count(there, name) > 0; });
  return names;
}

std::vector<std::string> resized_dcs(const Network& network, const Plan& plan, const Plan& other) {
  const std::vector<int> sizes = chosen_sizes(network, plan);
  const std::vector<int> before = chosen_sizes(network, other);
  std::vector<std::string> names;
  for (const int dc : plan.open_dcs) {
    if (sizes[dc] != before[dc] && sizes[dc] != kAbsent && before[dc] != kAbsent)
      names.push_back(network.dcs[dc].name + " at " + network.dcs[dc].sizes[sizes[dc]].name);
  }
  return names;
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
  std::vector<OutputTable> tables{
      dc_usage_table(verifier, plan), assignments_table(verifier, plan),
      flow_table("plant_flows", {"plant", "dc", "product"}, verifier, plan, LegKind::kPlant),
      flow_table("material_flows", {"supplier", "plant", "material"}, verifier, plan, LegKind::kSupplier),
      plant_usage_table(verifier, plan)};
  if (may_leave_unmet(net)) tables.push_back(unmet_table(verifier, plan));
  if (has_transfers(net))
    tables.push_back(flow_table("transfer_flows", {"from_dc", "to_dc", "product"}, verifier, plan, LegKind::kTransfer));
  if (!verifier.flow_limits().all().empty()) tables.push_back(limit_usage_table(verifier, plan));
  return tables;
}

OutputTable alternatives_table(const Network& network, const std::vector<CostedPlan>& plans) {
  return {
      "alternatives",
      {"rank", "cost", "extra_cost", "open_dcs", "opens", "closes", "resizes", "opens_plants", "closes_plants"},
      [&](const RowSink& sink) {
        for (int rank = 0; rank < count(plans); ++rank) {
          const CostedPlan& other = plans[rank];
          const auto joined = [](const std::vector<std::string>& names) {
            return fmt::to_string(fmt::join(names, "; "));
          };
          const Plan& best = plans[0].plan;
          sink({rank + 1.0, other.cost.total(), other.cost.total() - plans[0].cost.total(),
                1.0 * count(other.plan.open_dcs), joined(dcs_only_in(network, other.plan, best)),
                joined(dcs_only_in(network, best, other.plan)), joined(resized_dcs(network, other.plan, best)),
                joined(plants_only_in(network, other.plan, best)), joined(plants_only_in(network, best, other.plan))});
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
