#include "core/problem/problem.hpp"

#include <algorithm>
#include <cmath>

#include "model/freight.hpp"

namespace echelon {
namespace {

/// Sums of fractional loads may miss a limit that they meet on paper.
constexpr double kLoadRounding = 1e-11;

bool is_whole(double value) { return std::abs(value - std::round(value)) <= 1e-13 * std::abs(value); }

void add_customers(const Network& network, Problem& problem) {
  const std::vector<double> loads = customer_loads(network);
  const auto demand = demand_by_customer(network);
  for (int customer = 0; customer < count(demand); ++customer) {
    if (demand[customer].empty()) continue;
    problem.network_customer.push_back(customer);
    problem.distribution.load.push_back(loads[customer]);
    auto& wanted = problem.demand.emplace_back();
    wanted.reserve(demand[customer].size());
    for (const Demand& row : demand[customer]) wanted.push_back({row.product, row.quantity});
  }
  problem.distribution.total_load = sum(problem.distribution.load);
}

void add_dcs(const Network& network, Distribution& sites) {
  sites.split = network.sourcing == Sourcing::kSplit;
  sites.max_open = std::min(count(network.dcs), network.max_open_dcs.value_or(count(network.dcs)));
  const bool whole_loads = !sites.split && std::ranges::all_of(sites.load, is_whole);
  for (const Dc& dc : network.dcs) {
    double capacity = std::min(dc.capacity, sites.total_load);
    double minimum = dc.min_throughput;
    if (whole_loads) {
      capacity = std::floor(capacity * (1 + kLoadRounding));
      minimum = std::ceil(minimum * (1 - kLoadRounding));
    }
    sites.fixed_cost.push_back(dc.fixed_cost);
    sites.capacity.push_back(capacity * (1 + kLoadRounding));
    sites.min_load.push_back(minimum * (1 - kLoadRounding));
    const bool unusable = sites.min_load.back() > sites.capacity.back() && dc.status == DcStatus::kOptional;
    sites.status.push_back(unusable ? DcStatus::kClosed : dc.status);
  }
}

void add_offers(const Network& network, Upstream& upstream) {
  const Freight freight(network, LegKind::kSupplier);
  for (int source = 0; source < count(network.supply); ++source) {
    const Supply& row = network.supply[source];
    upstream.source_capacity.push_back(row.capacity);
    for (int plant = 0; plant < upstream.plants && row.capacity > 0; ++plant) {
      const double cost = row.unit_cost + freight.link(row.supplier, plant).ship(row.material).unit_cost;
      if (cost < kInfinity) upstream.offers.push_back({source, row.supplier, row.material, plant, cost});
    }
  }
}

Matrix making_costs(const Network& network, const Upstream& upstream) {
  Grid<char> obtainable(upstream.plants, upstream.materials);
  for (const Offer& offer : upstream.offers) obtainable[offer.plant][offer.material] = 1;
  Matrix costs(upstream.plants, upstream.products, kInfinity);
  for (const Production& row : network.production) {
    const bool has_room = upstream.plant_capacity[row.plant] > 0 || upstream.capacity_use[row.product] == 0;
    const bool has_materials = std::ranges::all_of(
        upstream.recipe[row.product], [&](const Amount& part) { return obtainable[row.plant][part.item] != 0; });
    if (has_room && has_materials) costs[row.plant][row.product] = row.unit_cost;
  }
  return costs;
}

Upstream make_upstream(const Network& network) {
  Upstream upstream;
  upstream.plants = count(network.plants);
  upstream.products = count(network.products);
  upstream.materials = count(network.materials);
  if (upstream.plants == 0) return upstream;
  for (const Plant& plant : network.plants) upstream.plant_capacity.push_back(plant.capacity);
  for (const Product& product : network.products) upstream.capacity_use.push_back(product.capacity_use);
  upstream.recipe.resize(upstream.products);
  for (const Ingredient& row : network.bom) {
    if (row.quantity > 0) upstream.recipe[row.product].push_back({row.material, row.quantity});
  }
  add_offers(network, upstream);
  const Matrix making = making_costs(network, upstream);
  const Freight freight(network, LegKind::kPlant);
  upstream.inbound.reset(count(network.dcs) * upstream.products, upstream.plants);
  Freight::Link link;
  for (int dc = 0; dc < count(network.dcs); ++dc) {
    for (int plant = 0; plant < upstream.plants; ++plant) {
      freight.find(plant, dc, link);
      for (int product = 0; product < upstream.products; ++product) {
        upstream.inbound[dc * upstream.products + product][plant] =
            making[plant][product] + link.ship(product).unit_cost;
      }
    }
  }
  return upstream;
}

double delivery_cost(const Freight::Link& link, const std::vector<Amount>& demand, double load) {
  if (link.by_weight_only()) {
    const double rate = link.cost_per_weight();
    return rate < kInfinity ? rate * load : kInfinity;
  }
  double cost = 0;
  for (const Amount& want : demand) cost += want.quantity * link.ship(want.item).unit_cost;
  return cost;
}

void add_outbound(const Network& network, Problem& problem, int threads, const Deadline& deadline) {
  const Distribution& sites = problem.distribution;
  const Freight freight(network, LegKind::kCustomer);
  problem.outbound.reset(sites.dcs(), sites.customers(), kInfinity);
  // Starting a team costs more than it saves on small tables.
  const double work = static_cast<double>(sites.dcs()) * sites.customers() + count(network.customer_leg.lanes);
  const int team = work > 300'000 ? threads : 1;
#pragma omp parallel for num_threads(team) schedule(dynamic, 32) if (team > 1)
  for (int customer = 0; customer < sites.customers(); ++customer) {
    if (deadline.passed()) continue;
    Freight::Link link;
    const double load = sites.load[customer];
    for (int dc = 0; dc < sites.dcs(); ++dc) {
      if (!sites.split && load > sites.capacity[dc]) continue;
      freight.find(dc, problem.network_customer[customer], link);
      problem.outbound[dc][customer] =
          delivery_cost(link, problem.demand[customer], load) + network.dcs[dc].handling_cost * load;
    }
  }
  deadline.throw_if_passed();
}

}  // namespace

bool Distribution::could_serve(const std::vector<int>& open) const {
  double most = 0;
  double least = 0;
  for (const int dc : open) {
    most += capacity[dc];
    least += min_load[dc];
  }
  return count(open) <= max_open && most >= total_load && least <= total_load && (!open.empty() || load.empty());
}

Problem make_problem(const Network& network, int threads, const Deadline& deadline) {
  Problem problem;
  add_customers(network, problem);
  add_dcs(network, problem.distribution);
  problem.upstream = make_upstream(network);
  add_outbound(network, problem, threads, deadline);
  const auto whole_or_absent = [](double cost) { return cost == kInfinity || is_whole(cost); };
  problem.whole_costs = !problem.has_plants() && !problem.distribution.split &&
                        std::ranges::all_of(problem.distribution.fixed_cost, is_whole) &&
                        std::ranges::all_of(problem.outbound.values(), whole_or_absent);
  return problem;
}

}  // namespace echelon
