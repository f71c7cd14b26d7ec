#include "support/brute_force.hpp"

#include <ClpSimplex.hpp>
#include <algorithm>
#include <map>

#include "model/basics.hpp"

namespace echelon::test {
namespace {

using Needs = std::map<std::pair<int, int>, double>;  // By DC and product.

double upstream_cost(const Network& net, const Needs& needs) {
  if (net.plants.empty()) return 0;
  ClpSimplex lp;
  lp.setLogLevel(0);
  const auto add_row = [&](double low, double high) {
    lp.addRow(0, nullptr, nullptr, std::max(low, -COIN_DBL_MAX), std::min(high, COIN_DBL_MAX));
    return lp.numberRows() - 1;
  };
  const auto add_column = [&](double cost, const std::vector<int>& rows, const std::vector<double>& values) {
    lp.addColumn(count(rows), rows.data(), values.data(), 0, COIN_DBL_MAX, cost);
  };
  for (const Plant& plant : net.plants) add_row(-kInfinity, plant.capacity);
  const auto balance = [&](int plant, int material) {
    return count(net.plants) + plant * count(net.materials) + material;
  };
  for (int at = 0; at < count(net.plants) * count(net.materials); ++at) add_row(0, kInfinity);
  for (const Supply& source : net.supply) {
    const int row = add_row(-kInfinity, source.capacity);
    for (const Lane& lane : net.supplier_leg.lanes) {
      if (lane.origin == source.supplier)
        add_column(source.unit_cost + lane.unit_cost, {row, balance(lane.destination, source.material)}, {1, 1});
    }
  }
  for (const auto& [key, quantity] : needs) {
    const int row = add_row(quantity, kInfinity);
    const Product& product = net.products[key.second];
    for (const Production& making : net.production) {
      for (const Lane& lane : net.plant_leg.lanes) {
        if (making.product != key.second || lane.origin != making.plant || lane.destination != key.first) continue;
        std::vector<int> rows{row, making.plant};
        std::vector<double> values{1, product.capacity_use};
        for (const Ingredient& part : net.bom) {
          if (part.product != making.product) continue;
          rows.push_back(balance(making.plant, part.material));
          values.push_back(-part.quantity);
        }
        add_column(making.unit_cost + lane.unit_cost * product.weight, rows, values);
      }
    }
  }
  lp.dual();
  return lp.isProvenOptimal() ? lp.objectiveValue() : kInfinity;
}

double downstream_cost(const Network& net, const std::vector<int>& dc_of, Needs& needs) {
  std::map<int, double> loads;
  double cost = 0;
  for (const Demand& row : net.demand) {
    const int dc = dc_of[row.customer];
    const auto lane = std::ranges::find_if(
        net.customer_leg.lanes, [&](const Lane& one) { return one.origin == dc && one.destination == row.customer; });
    if (lane == net.customer_leg.lanes.end() || lane->lead_time > net.customers[row.customer].max_lead_time)
      return kInfinity;
    const double load = row.quantity * net.products[row.product].weight;
    cost += load * (lane->unit_cost + net.dcs[dc].handling_cost);
    loads[dc] += load;
    needs[{dc, row.product}] += row.quantity;
  }
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    if (net.dcs[dc].status == DcStatus::kOpen) loads.try_emplace(dc, 0);
  }
  for (const auto& [at, load] : loads) {
    const Dc& dc = net.dcs[at];
    if (dc.status == DcStatus::kClosed || load > dc.capacity || load < dc.min_throughput) return kInfinity;
    cost += dc.fixed_cost;
  }
  return count(loads) > net.max_open_dcs.value_or(count(loads)) ? kInfinity : cost;
}

/// Each need made at its cheapest plant, with free materials and no limits. It spares most assignments their LP.
double upstream_floor(const Network& net, const Needs& needs) {
  if (net.plants.empty()) return 0;
  double floor = 0;
  for (const auto& [key, quantity] : needs) {
    double cheapest = kInfinity;
    for (const Production& making : net.production) {
      for (const Lane& lane : net.plant_leg.lanes) {
        if (making.product == key.second && lane.origin == making.plant && lane.destination == key.first)
          cheapest = std::min(cheapest, making.unit_cost + lane.unit_cost * net.products[key.second].weight);
      }
    }
    if (quantity > 0) floor += quantity * cheapest;
  }
  return floor;
}

}  // namespace

double brute_force(const Network& network) {
  std::multimap<double, Needs> candidates;
  std::vector<int> dc_of(network.customers.size());
  for (int digit = 0; digit < count(dc_of);) {
    Needs needs;
    if (const double cost = downstream_cost(network, dc_of, needs); cost < kInfinity) candidates.emplace(cost, needs);
    for (digit = 0; digit < count(dc_of) && ++dc_of[digit] == count(network.dcs); ++digit) dc_of[digit] = 0;
  }
  double best = kInfinity;
  for (const auto& [cost, needs] : candidates) {
    if (cost + upstream_floor(network, needs) < best) best = std::min(best, cost + upstream_cost(network, needs));
  }
  return best;
}

}  // namespace echelon::test
