#include "model/generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <vector>

#include "echelon/error.hpp"
#include "model/freight.hpp"
#include "model/limits.hpp"
#include "model/random.hpp"
#include "model/validate.hpp"

namespace echelon {
namespace {

constexpr double kUpstreamSlack = 1.17;

double rounded(double value, double steps_per_unit = 100) {
  return std::round(value * steps_per_unit) / steps_per_unit;
}

class Generator {
 public:
  Generator(const NetworkSize& size, std::uint64_t seed) : size_(size), random_(seed) {
    for (int town = 0; town < 12; ++town) towns_.push_back(anywhere());
  }

  Network make() {
    const bool upstream = size_.plants > 0;
    name_all(net_.dcs, size_.dcs, 'D');
    name_all(net_.customers, size_.customers, 'C');
    name_all(net_.products, size_.products, 'P');
    name_all(net_.plants, size_.plants, 'F');
    name_all(net_.suppliers, upstream ? size_.suppliers : 0, 'S');
    name_all(net_.materials, upstream ? size_.materials : 0, 'M');
    validate_size(net_);
    net_.modes.emplace_back("truck");
    net_.customer_leg.rates = {{0.016, 1, 1.25, 450, 1}};
    add_demand();
    add_dcs();
    if (upstream) {
      net_.supplier_leg.rates = {{0.002, 0.2, 1.25, 600, 1}};
      net_.plant_leg.rates = {{0.005, 0.5, 1.25, 600, 1}};
      add_plants();
      add_suppliers();
    }
    return std::move(net_);
  }

 private:
  /// The band from Paraná to Bahia, clear of the sea.
  Location anywhere() {
    const double latitude = random_.uniform(-24, -10);
    return {latitude, random_.uniform(-53.5, -47.5 + 0.62 * std::min(latitude + 24, 9.0))};
  }

  template <class Item>
  void name_all(std::vector<Item>& items, int size, char letter) {
    for (int at = 1; at <= size; ++at) {
      items.push_back({fmt::format("{}{}", letter, at)});
      if constexpr (requires(Item item) { item.location; }) {
        const Location centre = random_.chance(0.6) ? random_.pick(towns_) : anywhere();
        items.back().location = Location{rounded(centre.latitude + 0.5 * random_.bell(), 1e4),
                                         rounded(centre.longitude + 0.5 * random_.bell(), 1e4)};
      }
    }
  }

  void add_demand() {
    demanded_.resize(size_.products);
    for (Product& product : net_.products)
      product = {product.name, rounded(random_.uniform(0.5, 2)), rounded(random_.uniform(0.5, 2))};
    for (int customer = 0; customer < size_.customers; ++customer) {
      const double share = random_.unit();
      const int favourite = random_.below(size_.products);
      for (int product = 0; product < size_.products; ++product) {
        if (product != favourite && random_.chance(0.5)) continue;
        net_.demand.push_back({customer, product, std::ceil((20 + 180 * share * share) * random_.uniform(0.2, 1.8))});
        demanded_[product] += net_.demand.back().quantity;
      }
    }
  }

  void add_dcs() {
    const std::vector<double> loads = customer_loads(net_);
    const double total = sum(loads);
    const double usual = std::max(4 * total / size_.dcs, 3 * std::ranges::max(loads));
    for (Dc& dc : net_.dcs) {
      dc.capacity = std::ceil(usual * random_.uniform(0.6, 1.4));
      dc.min_throughput = std::floor(0.25 * std::min(dc.capacity, total));
      dc.fixed_cost = std::round((1.2 * usual + 1.8 * dc.capacity) * random_.uniform(0.8, 1.2));
      dc.handling_cost = rounded(random_.uniform(0.8, 1.6));
    }
    if (size_.dcs >= 10) net_.max_open_dcs = size_.dcs / 2;
  }

  /// Capacities come from one way of making everything, so a plan exists.
  void add_plants() {
    for (Plant& plant : net_.plants) plant.capacity = 0;
    for (int product = 0; product < size_.products; ++product) {
      const int sure = random_.below(size_.plants);
      const double cost = random_.uniform(3, 9);
      std::vector<int> makers = indices(size_.plants);
      std::erase_if(makers, [&](int plant) { return plant != sure && random_.chance(0.2); });
      for (const int plant : makers) {
        net_.production.push_back({plant, product, rounded(cost * random_.uniform(0.85, 1.15))});
        net_.plants[plant].capacity +=
            std::ceil(kUpstreamSlack * demanded_[product] * net_.products[product].capacity_use / count(makers));
      }
    }
  }

  void add_suppliers() {
    for (int material = 0; material < size_.materials; ++material) {
      double needed = 0;
      for (int product = 0; product < size_.products; ++product) {
        if (product != material % size_.products && random_.chance(0.5)) continue;
        net_.bom.push_back({product, material, rounded(random_.uniform(0.05, 0.6))});
        needed += net_.bom.back().quantity * demanded_[product];
      }
      std::vector<double> shares(size_.suppliers);
      for (double& share : shares) share = random_.uniform(0.4, 1.6);
      const double total = sum(shares);
      for (int supplier = 0; supplier < size_.suppliers; ++supplier) {
        net_.supply.push_back({supplier, material, std::ceil(kUpstreamSlack * needed * shares[supplier] / total),
                               rounded(random_.uniform(0.9, 1.3))});
      }
    }
  }

  NetworkSize size_;
  Random random_;
  std::vector<Location> towns_;
  std::vector<double> demanded_;
  Network net_;
};

}  // namespace

Network generate_network(const NetworkSize& size, std::uint64_t seed, const std::vector<GeneratedRule>& rules) {
  const auto require = [](const char* what, int value, int least) {
    if (value < least || value > limits::kNames)
      throw InputError(fmt::format("{} is {}, but must be between {} and {}", what, value, least, limits::kNames));
  };
  require("dcs", size.dcs, 1);
  require("customers", size.customers, 1);
  require("products", size.products, 1);
  require("plants", size.plants, 0);
  require("suppliers", size.suppliers, 1);
  require("materials", size.materials, 0);
  Network network = Generator(size, seed).make();
  for (const GeneratedRule rule : std::set(rules.begin(), rules.end())) add_generated_rule(network, rule, seed);
  return network;
}

}  // namespace echelon
