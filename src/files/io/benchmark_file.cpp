#include "files/io/benchmark_file.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <map>
#include <queue>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/number_stream.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Neighbours = std::vector<std::vector<std::pair<int, double>>>;

std::vector<double> shortest_paths(const Neighbours& neighbours, int source) {
  std::vector<double> distance(neighbours.size(), kInfinity);
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> waiting;
  waiting.emplace(distance[source] = 0, source);
  while (!waiting.empty()) {
    const auto [reached, node] = waiting.top();
    waiting.pop();
    if (reached > distance[node]) continue;
    for (const auto& [next, length] : neighbours[node]) {
      if (reached + length < distance[next]) waiting.emplace(distance[next] = reached + length, next);
    }
  }
  return distance;
}

void read_unit_costs(NumberStream& numbers, const char* meaning, int origins, int destinations, int products,
                     Leg& leg) {
  for (int product = 0; product < products; ++product) {
    for (int from = 0; from < origins; ++from) {
      for (int to = 0; to < destinations; ++to)
        leg.lanes.push_back({from, to, numbers.next({meaning, from, to}), products == 1 ? kAnyItem : product});
    }
  }
}

/// DCs and customers named 1, 2, ..., and one product, of which each customer demands 1.
Network numbered_network(int dcs, int customers) {
  Network network{.products = {{"product"}}};
  for (int dc = 0; dc < dcs; ++dc) network.dcs.push_back({std::to_string(dc + 1)});
  for (int customer = 0; customer < customers; ++customer) {
    network.customers.push_back({std::to_string(customer + 1)});
    network.demand.push_back({customer, 0, 1});
  }
  return network;
}

Network read_ufllib(NumberStream& numbers) {
  numbers.skip_line();
  const int dcs = numbers.next_count("the number of DCs");
  const int customers = numbers.next_count("the number of customers");
  numbers.require_size("DCs x customers", 1.0 * dcs * customers);
  if (numbers.next({"the 0 after the sizes"}) != 0) numbers.fail("the number after the sizes must be 0");
  Network network = numbered_network(dcs, customers);
  for (int dc = 0; dc < dcs; ++dc) {
    if (numbers.next({"the number of DC {}", dc}) != dc + 1)
      numbers.fail(fmt::format("the row of DC {0} must begin with {0}", dc + 1));
    network.dcs[dc].fixed_cost = numbers.next({"the fixed cost of DC {}", dc});
    for (int customer = 0; customer < customers; ++customer)
      network.customer_leg.lanes.push_back(
          {dc, customer, numbers.next({"the cost from DC {} to customer {}", dc, customer})});
  }
  return network;
}

Network read_pmed(NumberStream& numbers) {
  const int nodes = numbers.next_count("the number of nodes");
  numbers.require_size("DCs x customers", 1.0 * nodes * nodes);
  const int edges = numbers.next_count("the number of edges", 0, limits::kRows);
  Network network = numbered_network(nodes, nodes);
  network.max_open_dcs = numbers.next_count("the number of medians");
  std::map<std::pair<int, int>, double> lengths;
  for (int edge = 0; edge < edges; ++edge) {
    const int a = numbers.next_count("the first end of an edge", 1, nodes) - 1;
    const int b = numbers.next_count("the second end of an edge", 1, nodes) - 1;
    lengths[{std::min(a, b), std::max(a, b)}] = numbers.next({"the length of edge {}", edge});
  }
  Neighbours neighbours(nodes);
  for (const auto& [ends, length] : lengths) {
    neighbours[ends.first].emplace_back(ends.second, length);
    neighbours[ends.second].emplace_back(ends.first, length);
  }
  for (int customer = 0; customer < nodes; ++customer) {
    const std::vector<double> distance = shortest_paths(neighbours, customer);
    for (int dc = 0; dc < nodes; ++dc) {
      if (distance[dc] < kInfinity) network.customer_leg.lanes.push_back({dc, customer, distance[dc]});
    }
  }
  return network;
}

Network read_cpmp(NumberStream& numbers) {
  const int nodes = numbers.next_count("the number of nodes");
  Network network = numbered_network(nodes, nodes);
  network.max_open_dcs = numbers.next_count("the number of medians");
  network.planar = true;
  network.customer_leg = {.rates = {{.cost_per_km = 1}}, .per_customer = true};
  for (int node = 0; node < nodes; ++node) {
    const double x = numbers.next({"the x of node {}", node}, NumberStream::Kind::kCoordinate);
    const double y = numbers.next({"the y of node {}", node}, NumberStream::Kind::kCoordinate);
    network.dcs[node].location = network.customers[node].location = Location{y, x};
    network.dcs[node].capacity = numbers.next({"the capacity of node {}", node});
    network.demand[node].quantity = numbers.next({"the demand of node {}", node});
  }
  return network;
}

Network read_two_stage(NumberStream& numbers, bool many_products) {
  const int plants = numbers.next_count("the number of plants");
  const int dcs = numbers.next_count("the number of DCs");
  const int customers = numbers.next_count("the number of customers");
  const int products = many_products ? numbers.next_count("the number of products") : 1;
  numbers.require_size("the number of lanes", 1.0 * dcs * (plants + customers) * products);
  Network network = numbered_network(dcs, customers);
  network.sourcing = Sourcing::kSplit;
  network.demand.clear();
  if (many_products) {
    network.source_by = SourceBy::kProduct;
    network.products.clear();
    for (int product = 0; product < products; ++product) network.products.push_back({std::to_string(product + 1)});
  }
  for (int customer = 0; customer < customers; ++customer) {
    for (int product = 0; product < products; ++product)
      network.demand.push_back({customer, product, numbers.next({"the demand of customer {}", customer})});
  }
  for (int at = 0; at < plants; ++at) {
    Plant& plant = network.plants.emplace_back(Plant{std::to_string(at + 1)});
    for (int product = 0; product < products; ++product) {
      Production& line = network.production.emplace_back(Production{at, product});
      (many_products ? line.capacity : plant.capacity) = numbers.next({"the capacity of plant {}", at});
    }
    plant.fixed_cost = numbers.next({"the fixed cost of plant {}", at});
  }
  read_unit_costs(numbers, "the cost from plant {} to DC {}", plants, dcs, products, network.plant_leg);
  for (int dc = 0; dc < dcs; ++dc) {
    for (int product = 0; product < products; ++product) {
      double& capacity =
          many_products ? network.dc_products.emplace_back(DcProduct{dc, product}).capacity : network.dcs[dc].capacity;
      capacity = numbers.next({"the capacity of DC {}", dc});
    }
    network.dcs[dc].fixed_cost = numbers.next({"the fixed cost of DC {}", dc});
  }
  read_unit_costs(numbers, "the cost from DC {} to customer {}", dcs, customers, products, network.customer_leg);
  return network;
}

/// Each destination is a customer with an open, free DC of its own.
Network read_fixed_charges(NumberStream& numbers, bool has_trucks) {
  const int plants = numbers.next_count("the number of origins");
  const int customers = numbers.next_count("the number of destinations");
  numbers.require_size("origins x destinations", 1.0 * plants * customers);
  Network network = numbered_network(customers, customers);
  for (int at = 0; at < plants; ++at) {
    network.plants.push_back({std::to_string(at + 1), numbers.next({"the supply of origin {}", at})});
    network.production.push_back({at, 0});
  }
  for (int at = 0; at < customers; ++at) {
    network.demand[at].quantity = numbers.next({"the demand of destination {}", at});
    network.dcs[at].status = DcStatus::kOpen;
    network.customer_leg.lanes.push_back({at, at, 0});
  }
  Leg& leg = network.plant_leg;
  read_unit_costs(numbers, "the cost from origin {} to destination {}", plants, customers, 1, leg);
  leg.charges.resize(leg.lanes.size());
  const auto read_block = [&](const char* meaning, double LaneCharges::*figure) {
    for (int at = 0; at < count(leg.lanes); ++at) {
      leg.charges[at].*figure = numbers.next({meaning, leg.lanes[at].origin, leg.lanes[at].destination});
      if (leg.charges[at].truck_capacity == 0) numbers.fail("a truck's capacity must be above zero");
    }
  };
  read_block("the charge from origin {} to destination {}",
             has_trucks ? &LaneCharges::truck_cost : &LaneCharges::fixed_cost);
  if (has_trucks) read_block("the truck's capacity from origin {} to destination {}", &LaneCharges::truck_capacity);
  return network;
}

/// The layouts that hold the same figures in other orders.
Network read_capacitated(NumberStream& numbers, Format format) {
  int customers = format == Format::kDiaz ? numbers.next_count("the number of customers") : 0;
  const int dcs = numbers.next_count("the number of DCs");
  if (format != Format::kDiaz) customers = numbers.next_count("the number of customers");
  numbers.require_size("DCs x customers", 1.0 * dcs * customers);
  Network network = numbered_network(dcs, customers);
  const auto each = [](int size, const auto&... fields) {
    for (int at = 0; at < size; ++at) (fields(at), ...);
  };
  const auto capacity = [&](int dc) {
    network.dcs[dc].capacity = numbers.next({"the capacity of DC {}", dc}, NumberStream::Kind::kCapacity);
  };
  const auto fixed_cost = [&](int dc) { network.dcs[dc].fixed_cost = numbers.next({"the fixed cost of DC {}", dc}); };
  const auto demand = [&](int at) { network.demand[at].quantity = numbers.next({"the demand of customer {}", at}); };
  const auto cost = [&](int dc, int at) {
    network.customer_leg.lanes.push_back({dc, at, numbers.next({"the cost from DC {} to customer {}", dc, at})});
  };
  const auto dc_costs = [&](int dc) { each(customers, [&](int customer) { cost(dc, customer); }); };
  const auto customer_costs = [&](int customer) { each(dcs, [&](int dc) { cost(dc, customer); }); };
  if (format == Format::kDiaz) {
    each(customers, customer_costs);
    each(customers, demand);
    each(dcs, fixed_cost);
    each(dcs, capacity);
  } else if (format == Format::kTbed) {
    each(customers, demand);
    each(dcs, capacity);
    each(dcs, fixed_cost);
    each(dcs, dc_costs);
  } else if (format == Format::kOrlib) {
    each(dcs, capacity, fixed_cost);
    each(customers, demand, customer_costs);
  } else {
    each(dcs, capacity, fixed_cost);
    each(customers, demand);
    each(dcs, dc_costs);
  }
  for (Lane& lane : network.customer_leg.lanes) {
    const double quantity = network.demand[lane.destination].quantity;
    if (format != Format::kTbed && quantity > 0) lane.unit_cost /= quantity;
  }
  return network;
}

Network read_layout(NumberStream& numbers, Format format) {
  switch (format) {
    case Format::kUfllib:
      return read_ufllib(numbers);
    case Format::kPmed:
      return read_pmed(numbers);
    case Format::kCpmp:
      return read_cpmp(numbers);
    case Format::kPsc:
    case Format::kPscmp:
      return read_two_stage(numbers, format == Format::kPscmp);
    case Format::kFctp:
    case Format::kTrucks:
      return read_fixed_charges(numbers, format == Format::kTrucks);
    default:
      return read_capacitated(numbers, format);
  }
}

}  // namespace

Network read_benchmark(ByteSource& bytes, const std::string& name, const ReadOptions& options) {
  NumberStream numbers(bytes, name, options);
  Network network = read_layout(numbers, options.format);
  numbers.expect_end();
  return network;
}

}  // namespace echelon
