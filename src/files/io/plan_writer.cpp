#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "files/io/network_writer.hpp"
#include "files/io/plan_files.hpp"
#include "files/io/plan_words.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/cost_parts.hpp"
#include "model/distance_unit.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/stock.hpp"
#include "model/storage.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

double or_blank(double measure) { return measure == kUnknown ? kInfinity : measure; }

/// Blank where there is no limit, or no room.
double share_of(double used, double room) { return room > 0 && room < kUnlimited ? used / room : kInfinity; }

OutputTable flow_table(std::string name, std::vector<std::string> columns, const Verifier& verifier, const Plan& plan,
                       LegKind leg) {
  columns.insert(columns.end(), {"quantity", "freight_cost", "mode", "weight", "distance", "co2"});
  if (!verifier.network().duties.empty()) columns.emplace_back("duty");
  return {
      std::move(name), std::move(columns), [&, leg](const RowSink& sink) {
        const Network& net = verifier.network();
        for (const Flow& flow : flows_of(plan, leg)) {
          const Shipment shipment = verifier.shipment(leg, flow);
          std::vector<Value> row{origin_name(net, leg, flow.origin),
                                 destination_name(net, leg, flow.destination),
                                 item_name(net, leg, flow.item),
                                 flow.quantity,
                                 flow.quantity * shipment.unit_cost,
                                 net.modes[shipment.mode],
                                 flow.quantity * item_weight(net, leg, flow.item),
                                 or_blank(in_own_unit(net, shipment.distance)),
                                 flow.quantity * shipment.co2};
          if (!net.duties.empty())
            row.emplace_back(flow.quantity * verifier.duty({leg, flow.origin, flow.destination, flow.item, flow.mode}));
          sink(row);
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

OutputTable dc_usage_table(const Verifier& verifier, const Plan& plan, bool with_stock) {
  const Network& net = verifier.network();
  std::vector<std::string> columns{"dc",          "open",      "load",       "capacity",
                                   "utilisation", "customers", "fixed_cost", "handling_cost"};
  const bool sized = has_sizes(net);
  if (sized) columns.emplace_back("size");
  if (with_stock) columns.emplace_back("stock_cost");
  const bool with_volume = limits_volume(net);
  if (with_volume) columns.insert(columns.end(), {"volume", "volume_capacity"});
  return {"dc_usage", columns, [&, sized, with_stock, with_volume](const RowSink& sink) {
            const std::vector<double> volumes = with_volume ? verifier.dc_volumes(plan) : std::vector<double>{};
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
                                     loads[at] * size.handling_cost};
              if (sized) row.emplace_back(size.name);
              if (with_stock) row.emplace_back(open[at] ? stock_curve(net, at).at(loads[at]) : 0);
              if (with_volume) row.insert(row.end(), {volumes[at], volume_capacity(net.dcs[at], sizes[at])});
              sink(row);
            }
          }};
}

OutputTable assignments_table(const Verifier& verifier, const Plan& plan, bool by_product) {
  const Network& net = verifier.network();
  std::vector<std::string> columns{"customer", "dc", "share", "load", "freight_cost", "mode", "lead_time", "distance"};
  const bool direct = has_direct_leg(net);
  if (by_product) columns.emplace_back("product");
  if (direct) columns.emplace_back("plant");
  const bool counts_co2 = has_co2(net);
  if (counts_co2) columns.emplace_back("co2");
  if (!net.duties.empty()) columns.emplace_back("duty");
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
                       or_blank(in_own_unit(net, shipment.distance))};
              if (by_product) cells.emplace_back(name_at(net.products, row.product));
              if (direct) cells.emplace_back(name_at(net.plants, row.plant));
              if (counts_co2) cells.emplace_back(row.share * delivery.co2);
              if (!net.duties.empty()) cells.emplace_back(row.share * delivery.duty);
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

OutputTable output_table(const Verifier& verifier, const Plan& plan) {
  return {"plant_output", {"plant", "product", "line", "quantity", "production_cost"}, [&](const RowSink& sink) {
            const Network& net = verifier.network();
            const std::vector<double> made = verifier.production(plan);
            for (int at = 0; at < count(made); ++at) {
              const Production& row = net.production[at];
              if (made[at] > 0)
                sink({net.plants[row.plant].name, net.products[row.product].name, name_at(net.lines, row.line),
                      made[at], made[at] * row.unit_cost});
            }
          }};
}

OutputTable line_usage_table(const Verifier& verifier, const Plan& plan) {
  return {"line_usage",
          {"plant", "line", "runs", "used", "capacity", "utilisation", "fixed_cost"},
          [&](const RowSink& sink) {
            const Network& net = verifier.network();
            const std::vector<LineLoad> loads = line_loads(net, verifier.production(plan));
            for (int at = 0; at < count(loads); ++at) {
              const Line& line = net.lines[at];
              sink({net.plants[line.plant].name, line.name, loads[at].runs() ? 1.0 : 0.0, loads[at].used, line.capacity,
                    share_of(loads[at].used, line.capacity), loads[at].runs() ? line.fixed_cost : 0});
            }
          }};
}

OutputTable lane_usage_table(const Verifier& verifier, const Plan& plan) {
  return {"lane_usage",
          {"leg", "origin", "destination", "mode", "weight", "trucks", "cost", "utilisation", "min_flow"},
          [&](const RowSink& sink) {
            const Network& net = verifier.network();
            for (const LaneLoad& lane : lane_loads(net, plan))
              sink({leg_word(lane.leg), origin_name(net, lane.leg, lane.origin),
                    destination_name(net, lane.leg, lane.destination), net.modes[lane.mode], lane.weight, lane.trucks(),
                    lane.cost(), share_of(lane.weight, lane.trucks() * lane.charges.truck_capacity),
                    lane.charges.min_flow});
          }};
}

OutputTable stock_levels_table(const Network& net, const Plan& plan) {
  return {"stock_levels", {"kind", "site", "product", "quantity", "load", "cost"}, [&](const RowSink& sink) {
            for (const Stored& row : plan.kept) {
              const int site = site_of(net, row);
              const Product& product = net.products[row.product];
              sink({site_kind(net, site), site_name(net, site), product.name, row.quantity,
                    row.quantity * product.weight, row.quantity * keeping_cost(net, site, row.product)});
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

bool names_products(const Plan& plan) {
  return std::ranges::any_of(plan.assignments, [](const Assignment& row) { return row.product != kAnyItem; }) ||
         std::ranges::any_of(plan.periods, names_products);
}

/// Every period has the same tables and columns.
std::vector<OutputTable> tables_of_period(const Verifier& whole, const Plan& whole_plan, int period) {
  const Network& net = whole.network();
  const Verifier& verifier = whole.period(period);
  const Plan& plan = plan_in(whole_plan, period);
  std::vector<OutputTable> tables{
      dc_usage_table(verifier, plan, has_stock(net)),
      assignments_table(verifier, plan, net.source_by == SourceBy::kProduct || names_products(whole_plan)),
      flow_table("plant_flows", {"plant", "dc", "product"}, verifier, plan, LegKind::kPlant),
      flow_table("material_flows", {"supplier", "plant", "material"}, verifier, plan, LegKind::kSupplier),
      plant_usage_table(verifier, plan),
      output_table(verifier, plan)};
  if (!net.lines.empty()) tables.push_back(line_usage_table(verifier, plan));
  if (has_lane_charges(net)) tables.push_back(lane_usage_table(verifier, plan));
  if (has_storage(net)) tables.push_back(stock_levels_table(net, plan));
  if (may_leave_unmet(net)) tables.push_back(unmet_table(verifier, plan));
  if (has_transfers(net))
    tables.push_back(flow_table("transfer_flows", {"from_dc", "to_dc", "product"}, verifier, plan, LegKind::kTransfer));
  if (!whole.flow_limits().all().empty()) tables.push_back(limit_usage_table(verifier, plan));
  return tables;
}

/// Each table with the rows of all periods, and their names in a last column.
std::vector<OutputTable> joined_periods(const Network& net, const std::vector<std::vector<OutputTable>>& by_period) {
  std::vector<OutputTable> tables = by_period.front();
  for (int at = 0; at < count(tables); ++at) {
    std::vector<OutputTable> parts;
    parts.reserve(by_period.size());
    for (const std::vector<OutputTable>& own : by_period) parts.push_back(own[at]);
    tables[at].columns.emplace_back("period");
    tables[at].rows = [&net, parts = std::move(parts)](const RowSink& sink) {
      std::vector<Value> cells;
      for (int period = 0; period < count(parts); ++period) {
        parts[period].rows([&](const std::vector<Value>& row) {
          cells = row;
          cells.emplace_back(net.periods[period].name);
          sink(cells);
        });
      }
    };
  }
  return tables;
}

OutputTable changes_table(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  std::vector<std::string> columns{"kind", "site", "change", "from_size", "to_size", "cost"};
  if (!net.periods.empty()) columns.emplace_back("period");
  return {"site_changes", columns, [&](const RowSink& sink) {
            for (const SiteChange& change : verifier.changes(plan)) {
              std::vector<Value> row{site_kind(net, change.site),
                                     site_name(net, change.site),
                                     change_word(change),
                                     size_name(net, change.site, change.before),
                                     size_name(net, change.site, change.after),
                                     change.cost()};
              if (!net.periods.empty()) row.emplace_back(net.periods[change.period].name);
              sink(row);
            }
          }};
}

OutputTable period_costs_table(const Verifier& verifier, const Plan& plan) {
  std::vector<std::string> columns{"period",      "weight",       "discount", "running_cost",
                                   "change_cost", "counted_cost", "load",     "open_dcs"};
  for (const CostPart& part : kCostParts) columns.emplace_back(part.name);
  return {"period_costs", columns, [&](const RowSink& sink) {
            const std::vector<CostBreakdown> costs = verifier.verify(plan).period_costs;
            for (int at = 0; at < count(costs); ++at) {
              const Network& net = verifier.network();
              const Period& period = net.periods[at];
              const double running = running_cost(costs[at]);
              const double changes = costs[at].opening + costs[at].closing;
              std::vector<Value> row{period.name,
                                     period.weight,
                                     discount_of(net, at),
                                     running,
                                     changes,
                                     running_factor(net, at) * running + discount_of(net, at) * changes,
                                     verifier.period(at).total_load(),
                                     1.0 * count(plan_in(plan, at).open_dcs)};
              for (const CostPart& part : kCostParts) row.emplace_back(costs[at].*part.amount);
              sink(row);
            }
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

std::vector<OutputTable> plan_tables(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  std::vector<std::vector<OutputTable>> by_period;
  by_period.reserve(verifier.periods());
  for (int period = 0; period < verifier.periods(); ++period)
    by_period.push_back(tables_of_period(verifier, plan, period));
  std::vector<OutputTable> tables = net.periods.empty() ? std::move(by_period.front()) : joined_periods(net, by_period);
  if (changes_matter(net)) tables.push_back(changes_table(verifier, plan));
  if (!net.periods.empty()) tables.push_back(period_costs_table(verifier, plan));
  return tables;
}

OutputTable cost_to_serve_table(const Network& network, std::shared_ptr<const CostToServe> costs) {
  std::vector<std::string> columns{"customer", "product", "quantity", "cost", "unit_cost"};
  for (const CostPart& part : kCostParts) columns.emplace_back(part.name);
  // Programs may count on where the period stands, so later parts come after it.
  const auto period_at = std::ranges::find(columns, "duties") - columns.begin();
  if (!network.periods.empty()) columns.insert(columns.begin() + period_at, "period");
  return {"cost_to_serve", columns, [&network, period_at, costs = std::move(costs)](const RowSink& sink) {
            std::vector<Value> cells;
            for (int at = 0; at < count(costs->rows()); ++at) {
              const CostToServe::Row& row = costs->rows()[at];
              const Period& period = period_of(network, row.period);
              const double counted_units = row.quantity * running_factor(network, row.period);
              cells = {name_at(network.customers, row.customer), name_at(network.products, row.product), row.quantity,
                       row.cost, counted_units > 0 ? row.cost / counted_units : kInfinity};
              for (int part = 0; part < count(kCostParts); ++part) cells.emplace_back(costs->part(at, part));
              if (!network.periods.empty()) cells.insert(cells.begin() + period_at, period.name);
              sink(cells);
            }
          }};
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
                1.0 * count(last_of(other.plan).open_dcs), joined(dcs_only_in(network, other.plan, best)),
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
