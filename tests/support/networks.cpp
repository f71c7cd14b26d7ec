#include "support/networks.hpp"

#include "model/freight.hpp"
#include "model/random.hpp"

namespace echelon::test {
namespace {

void connect(Leg& leg, int origins, int destinations, double dearest, Random& random) {
  for (int from = 0; from < origins; ++from) {
    for (int to = 0; to < destinations; ++to)
      leg.lanes.push_back({from, to, random.uniform(0.1, dearest), kAnyItem, 0, random.uniform(1, 5)});
  }
}

Network unconstrained(Random& random) {
  Network net{{{"S1"}, {"S2"}}, {{"F1"}, {"F2"}}};
  for (int dc = 0; dc < 4; ++dc)
    net.dcs.push_back({"D" + std::to_string(dc), random.uniform(10, 80), kUnlimited, 0, random.unit()});
  for (int item = 0; item < 2; ++item) {
    net.products.push_back({"P" + std::to_string(item), random.uniform(0.5, 2), random.uniform(0.5, 2)});
    net.materials.push_back({"M" + std::to_string(item)});
    for (int other = 0; other < 2; ++other) {
      net.production.push_back({other, item, random.uniform(1, 4)});
      net.bom.push_back({item, other, random.uniform(0.2, 1)});
      net.supply.push_back({other, item, kUnlimited, random.uniform(0.5, 2)});
    }
  }
  for (int customer = 0; customer < 5; ++customer) {
    net.customers.push_back({"C" + std::to_string(customer)});
    for (int product = 0; product < 2; ++product) {
      if (product == customer % 2 || random.chance(0.7))
        net.demand.push_back({customer, product, random.uniform(2, 15)});
    }
  }
  connect(net.supplier_leg, 2, 2, 1, random);
  connect(net.plant_leg, 2, 4, 3, random);
  connect(net.customer_leg, 4, 5, 6, random);
  return net;
}

}  // namespace

Network tiny_network(std::uint64_t seed, Twist twist) {
  Random random(seed);
  Network net = unconstrained(random);
  const auto has = [&](Twist one) { return twist == one || (twist == Twist::kEverything && random.chance(0.55)); };
  const double load = sum(customer_loads(net));
  double use = 0;
  std::vector<double> needed(2);
  for (const Demand& row : net.demand) {
    use += row.quantity * net.products[row.product].capacity_use;
    for (const Ingredient& part : net.bom)
      needed[part.material] += part.product == row.product ? row.quantity * part.quantity : 0;
  }
  for (Dc& dc : net.dcs) {
    if (has(Twist::kCapacity)) dc.capacity = load * random.uniform(0.25, 0.55);
    if (has(Twist::kMinimum)) dc.min_throughput = load * random.uniform(0.2, twist == Twist::kMinimum ? 0.7 : 0.35);
  }
  if (has(Twist::kDcLimit)) net.max_open_dcs = twist == Twist::kDcLimit ? 1 : random.between(2, 3);
  if (has(Twist::kForcedSites)) {
    net.dcs[0].status = DcStatus::kOpen;
    net.dcs[1].status = DcStatus::kClosed;
  }
  if (has(Twist::kSparseLanes)) std::erase_if(net.customer_leg.lanes, [&](const Lane&) { return random.chance(0.35); });
  for (Customer& site : net.customers) {
    if (has(Twist::kServiceLimit)) site.max_lead_time = random.uniform(3, 5);
  }
  for (Plant& plant : net.plants) {
    if (has(Twist::kPlantCapacity)) plant.capacity = use * random.uniform(0.48, 0.62);
  }
  for (Supply& row : net.supply) {
    if (has(Twist::kSupplierCapacity)) row.capacity = needed[row.material] * random.uniform(0.49, 0.7);
  }
  if (has(Twist::kSparsePlantLanes)) {
    std::erase_if(net.plant_leg.lanes, [](const Lane& lane) { return lane.origin != lane.destination % 2; });
    net.plants[0].capacity = net.plants[1].capacity = use * random.uniform(0.52, 0.65);
  }
  return net;
}

Network two_dcs() {
  Network net{.dcs = {{"North", 100, 50}, {"South", 120, 50}},
              .customers = {{"Bakery"}, {"Grocer"}, {"Hotel"}},
              .products = {{"flour"}}};
  net.demand = {{0, 0, 20}, {1, 0, 25}, {2, 0, 30}};
  net.customer_leg.lanes = {{0, 0, 1}, {0, 1, 2}, {0, 2, 4}, {1, 0, 5}, {1, 1, 3}, {1, 2, 1}};
  return net;
}

Network two_roomy_dcs() {
  Network net = two_dcs();
  for (Dc& dc : net.dcs) dc.capacity = kUnlimited;
  return net;
}

Network four_echelons() {
  Network net = two_dcs();
  net.suppliers = {{"Farm"}};
  net.plants = {{"Mill"}};
  net.materials = {{"wheat"}};
  net.production = {{0, 0, 2}};
  net.bom = {{0, 0, 2}};
  net.supply = {{0, 0, kUnlimited, 0.5}};
  net.supplier_leg.lanes = {{0, 0, 0.25}};
  net.plant_leg.lanes = {{0, 0, 1}, {0, 1, 1}};
  return net;
}

}  // namespace echelon::test
