#pragma once

#include <utility>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "core/problem/solution.hpp"
#include "engine/walk/two_stage.hpp"

namespace echelon {

/// Which facility stands in which slot. A few slots are spare, for those that a move opens.
struct Slots {
  std::vector<int> sites;  ///< kNone where spare. Padded, as are the plants.
  std::vector<int> plants;
};

/// One product's unit costs between the slots, which all flows of a walk share.
struct SlotCosts {
  SlotCosts(const TwoStage::Product& of, const Slots& slots);
  void set_site(int slot, int site, const Slots& slots);
  void set_plant(int slot, int plant, const Slots& slots);

  const TwoStage::Product* product;
  Matrix outbound;  ///< By unit and site slot.
  Matrix inbound;   ///< By site slot and plant slot.
};

/// The slots that a move empties and fills.
struct SlotChange {
  std::vector<int> closed_sites, opened_sites, closed_plants, opened_plants;
};

/// The price at which those that gain most per unit ask for no more than the capacity. It reorders its arguments, which
/// are gains and quantities.
double clearing_price(std::vector<std::pair<double, double>>& gains, double capacity);

/// One product's cheapest flow from plants through sites to units, by successive shortest paths on a graph of the
/// facilities alone. After a change it starts from the old flow and prices, and has a rising lower bound at every step,
/// so a poor move is given up early.
class ProductFlow {
 public:
  struct Part {
    int unit;
    double quantity;
  };

  /// With nothing open yet.
  explicit ProductFlow(const SlotCosts& costs);

  /// The costs must hold the opened facilities, and `slots` too.
  void change(const SlotChange& change, const Slots& slots);
  /// True once the flow is optimal; false once the bound reaches `cutoff`, or there is no flow.
  bool solve(double cutoff);

  /// The flow's cost once it is optimal.
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const std::vector<Part>& parts(int slot) const { return parts_[slot]; }
  /// What one more unit costs, leaving each site slot; infinite where it is spare.
  [[nodiscard]] const double* site_values() const { return value_.data(); }
  [[nodiscard]] const double* plant_values() const { return value_.data() + plant_node(0); }
  [[nodiscard]] double arrival_value(int slot) const { return value_[arrival_node(slot)]; }
  [[nodiscard]] double throughput(int slot) const { return passed_[slot]; }
  Work take_work() { return std::exchange(work_, 0); }

 private:
  // The nodes are the sites' doors to the units, their doors to the plants, the plants, and one sink. Unmet need
  // moves along that order.
  [[nodiscard]] int arrival_node(int slot) const { return sites_ + slot; }
  [[nodiscard]] int plant_node(int slot) const { return 2 * sites_ + slot; }
  [[nodiscard]] int sink() const { return 2 * sites_ + plants_; }
  /// The one arc out of a site's first node, or out of a plant, has a capacity.
  [[nodiscard]] int after(int node) const { return node < sites_ ? arrival_node(node) : sink(); }

  void pass(int node, double quantity);
  void ship(int site, int plant, double quantity);
  void add_part(int slot, const Part& part);
  void take_part(int slot, int member, double quantity);
  void close_site(int slot);
  void open_site(int slot, double capacity);
  void close_plant(int slot);
  void open_plant(int slot, double capacity);
  [[nodiscard]] int cheapest_site(int unit) const;
  const double* handover_costs(int slot);
  [[nodiscard]] int cheapest_handover(int from, int to) const;
  void relax_from(int node);
  int find_path(int source);
  void push(int source, int target);

  const SlotCosts* costs_;
  int sites_;
  int plants_;
  double tolerance_;
  std::vector<std::vector<Part>> parts_;
  std::vector<Part> waiting_;  ///< Without a site.
  Matrix handover_;            ///< The least cost per unit of moving need from one site to another.
  std::vector<char> stale_;
  Matrix shipped_;                ///< By plant slot and site slot.
  std::vector<double> capacity_;  ///< By node, as are the following.
  std::vector<double> passed_;
  std::vector<double> value_;
  std::vector<double> excess_;
  double cost_ = 0;
  double bound_ = 0;
  Work work_ = 0;
};

}  // namespace echelon
