#pragma once

#include <utility>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "core/problem/solution.hpp"
#include "engine/plants/two_stage.hpp"

namespace echelon {

/// Which facility stands in which slot. A few slots are spare, for those that a move opens.
struct Slots {
  std::vector<int> dcs;  ///< kNone where spare. Padded, as are the plants.
  std::vector<int> plants;
};

/// One product's unit costs between the slots, which all flows of a walk share.
struct SlotCosts {
  SlotCosts(const TwoStage::Product& of, const Slots& slots);
  void set_dc(int slot, int dc, const Slots& slots);
  void set_plant(int slot, int plant, const Slots& slots);

  const TwoStage::Product* product;
  Matrix outbound;  ///< By customer and DC slot.
  Matrix inbound;   ///< By DC slot and plant slot.
};

/// The slots that a move empties and fills.
struct SlotChange {
  std::vector<int> closed_dcs, opened_dcs, closed_plants, opened_plants;
};

/// The price at which those that gain most per unit ask for no more than the capacity. It reorders its arguments, which
/// are gains and quantities.
double clearing_price(std::vector<std::pair<double, double>>& gains, double capacity);

/// One product's cheapest flow from plants through DCs to customers, by successive shortest paths on a graph of the
/// facilities alone. After a change it starts from the old flow and prices, and has a rising lower bound at every step,
/// so a poor move is given up early.
class ProductFlow {
 public:
  struct Part {
    int customer;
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
  /// What one more unit costs, leaving each DC slot; infinite where it is spare.
  [[nodiscard]] const double* dc_values() const { return value_.data(); }
  [[nodiscard]] const double* plant_values() const { return value_.data() + plant_node(0); }
  [[nodiscard]] double arrival_value(int slot) const { return value_[arrival_node(slot)]; }
  [[nodiscard]] double throughput(int slot) const { return passed_[slot]; }
  Work take_work() { return std::exchange(work_, 0); }

 private:
  // The nodes are the DCs' doors to the customers, their doors to the plants, the plants, and one sink. Unmet need
  // moves along that order.
  [[nodiscard]] int arrival_node(int slot) const { return dcs_ + slot; }
  [[nodiscard]] int plant_node(int slot) const { return 2 * dcs_ + slot; }
  [[nodiscard]] int sink() const { return 2 * dcs_ + plants_; }
  /// The one arc out of a DC's first node, or out of a plant, has a capacity.
  [[nodiscard]] int after(int node) const { return node < dcs_ ? arrival_node(node) : sink(); }

  void pass(int node, double quantity);
  void ship(int dc, int plant, double quantity);
  void add_part(int slot, const Part& part);
  void take_part(int slot, int member, double quantity);
  void close_dc(int slot);
  void open_dc(int slot, double capacity);
  void close_plant(int slot);
  void open_plant(int slot, double capacity);
  [[nodiscard]] int cheapest_dc(int customer) const;
  const double* handover_costs(int slot);
  [[nodiscard]] int cheapest_handover(int from, int to) const;
  void relax_from(int node);
  int find_path(int source);
  void push(int source, int target);

  const SlotCosts* costs_;
  int dcs_;
  int plants_;
  double tolerance_;
  std::vector<std::vector<Part>> parts_;
  std::vector<Part> waiting_;  ///< Without a DC.
  Matrix handover_;            ///< The least cost per unit of moving need from one DC to another.
  std::vector<char> stale_;
  Matrix shipped_;                ///< By plant slot and DC slot.
  std::vector<double> capacity_;  ///< By node, as are the following.
  std::vector<double> passed_;
  std::vector<double> value_;
  std::vector<double> excess_;
  double cost_ = 0;
  double bound_ = 0;
  Work work_ = 0;
};

}  // namespace echelon
