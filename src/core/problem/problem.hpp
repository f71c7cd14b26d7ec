#pragma once

#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// DCs and customer loads: the part of the model that is left once the upstream capacities are priced.
struct Distribution {
  std::vector<double> fixed_cost;
  std::vector<double> capacity;  ///< Finite. With `min_load`, it already allows for rounding in sums of loads.
  std::vector<double> min_load;
  std::vector<DcStatus> status;
  std::vector<double> load;
  double total_load = 0;
  int max_open = 0;
  bool split = false;

  [[nodiscard]] int dcs() const { return count(fixed_cost); }
  [[nodiscard]] int customers() const { return count(load); }
  [[nodiscard]] bool fits(int dc, double dc_load) const { return dc_load <= capacity[dc] && dc_load >= min_load[dc]; }
  /// Whether these DCs pass the tests that need no assignment: their number, total capacity and total minimum.
  [[nodiscard]] bool could_serve(const std::vector<int>& open) const;
};

/// A quantity of one product or material.
struct Amount {
  int item;
  double quantity;
};

/// One way to get a material to a plant.
struct Offer {
  int source;  ///< Row of the network's supply table.
  int supplier;
  int material;
  int plant;
  double unit_cost;  ///< Purchase and freight.
};

struct Upstream {
  int plants = 0;
  int products = 0;
  int materials = 0;
  std::vector<double> plant_capacity;
  std::vector<double> source_capacity;
  std::vector<double> capacity_use;
  std::vector<std::vector<Amount>> recipe;  ///< By product.
  std::vector<Offer> offers;
  /// Production and freight, a row for each DC and product and a column for each plant. Infinite where the plant
  /// cannot make the product, cannot get its materials or has no lane.
  Matrix inbound;

  [[nodiscard]] const double* inbound_costs(int dc, int product) const { return inbound[dc * products + product]; }
};

/// The dense, read-only form of a network that all searches share. Customers without demand are left out.
/// Infinity in a cost table marks a lane as absent: no move, flow or bound ever uses it.
struct Problem {
  Distribution distribution;
  Upstream upstream;
  Matrix outbound;                          ///< Handling and freight for a customer's whole demand, a row for each DC.
  std::vector<std::vector<Amount>> demand;  ///< By customer.
  std::vector<int> network_customer;        ///< Each customer's position in the network.
  bool whole_costs = false;                 ///< Every plan costs a whole number, so bounds round up.

  [[nodiscard]] bool has_plants() const { return upstream.plants > 0; }
};

/// The network must be valid. Throws OutOfTime.
Problem make_problem(const Network& network, int threads = 1, const Deadline& deadline = {});

}  // namespace echelon
