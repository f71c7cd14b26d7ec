#pragma once

#include <memory>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/supply/supply_lp.hpp"
#include "model/random.hpp"

namespace echelon {

/// The search over lanes where supply is a transport problem: each need draws straight on sources with a capacity, and
/// has its charges to itself. A pivot then sends goods round a cycle of lanes, and has an exact value at little cost.
class LanePivots {
 public:
  /// Null unless the order's supply is of that kind. It begins at the plan's flows, and cools down over
  /// `length`, from a `heat` between 0 and 1.
  static std::unique_ptr<LanePivots> of(const Problem& problem, const Order& order, const Solution& plan, Work length,
                                        double heat);

  /// For one slice. A lane that was emptied stays so for `tenure` pivots. False once it has cooled down.
  bool advance(Work slice, int tenure, Random& random, Effort& effort);
  /// Of the best flows so far, against those that it began at.
  [[nodiscard]] double saving() const { return -best_change_; }
  /// By charge, for those flows.
  [[nodiscard]] std::vector<int> best_holds() const;

 private:
  /// Its flow counts in the source's measure.
  struct Lane {
    int source;
    int need;  ///< Needs are numbered on after the sources. The last takes what the sources have left.
    double unit_cost = 0;
    int charge = kNone;
    double weight = 0;  ///< Of a unit of flow.
    double paid = 0;    ///< As soon as it has any.
    double least = 0;
    double truck = kInfinity;  ///< The flow that fills one.
    double truck_cost = 0;
    double free_trucks = 0;
    double flow = 0;
    double cost = 0;
    std::int64_t barred_until = 0;
  };
  struct Vertex {
    std::vector<int> used{};       ///< Its lanes that have flow.
    std::vector<int> promising{};  ///< Its cheapest lanes.
    int parent_lane = kNone;       ///< In a spanning tree of its component.
    int parent = kNone;
    int depth = 0;
    int component = kNone;
  };
  struct Turn {
    int lane;
    double sign;
  };

  explicit LanePivots(const Upstream& upstream) : upstream_(upstream) {}
  bool build(const Problem& problem, const Order& order, const Solution& plan);
  void find_promising();
  [[nodiscard]] double cost_at(const Lane& lane, double flow) const;
  void set_flow(int lane, double flow);
  void span(int root, Random& random);
  void add_path(int from, int to);
  bool draw_cycle(Random& random);
  [[nodiscard]] double draw_amount(Random& random) const;
  void pivot(double amount, double change, int tenure, Random& random);

  const Upstream& upstream_;
  std::vector<Lane> lanes_;
  std::vector<Vertex> vertices_;
  int sources_ = 0;
  std::vector<int> entrants_;              ///< The promising lanes of all vertices.
  std::vector<std::vector<int>> members_;  ///< By the root of a component: its vertices.
  std::vector<Turn> cycle_;
  bool has_steps_ = false;  ///< Trucks or minimums.
  double negligible_ = 0;   ///< A flow.
  double first_temperature_ = 0;
  double last_temperature_ = 0;
  Work length_ = 0;
  Work done_ = 0;
  std::int64_t pivots_ = 0;
  double change_ = 0;
  double best_change_ = 0;
  std::vector<std::pair<int, double>> best_flows_;
};

}  // namespace echelon
