#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/problem/effort.hpp"
#include "engine/branch/safe_lp.hpp"
#include "engine/relax/guide.hpp"
#include "model/packed.hpp"

namespace echelon {

/// What the LP of a node's parent leaves to it. Every rank numbers the columns alike.
struct LpHint {
  int cut_rounds = 1;
  int column = kNone;                            ///< That the parent branched on.
  double moved = 0;                              ///< How far up that took it from the parent's value.
  std::shared_ptr<const SafeLp::Basis> basis{};  ///< The parent's. It does not travel.
};

/// An open node of a branch-and-bound tree, however it is bounded. All but its bound and restriction only saves time.
struct Node {
  double bound = -kInfinity;  ///< No plan within the restriction costs less.
  Restriction restriction;
  std::shared_ptr<const std::vector<double>> multipliers{};  ///< For its ascent to start from.
  bool sites_decided = false;                                ///< Only lanes are left to branch on.
  std::shared_ptr<const Prices> prices{};                    ///< Its own, once it has them.
  bool is_root = false;                                      ///< The tree is still at work on its root.
  bool sees_inlets = false;                                  ///< Its joint relaxation does. It does not travel.
  LpHint lp{};
  std::int64_t ticket = 0;  ///< By which the tree knows it while it is taken.

  [[nodiscard]] bool holds(const Problem& problem, const Solution& plan) const;
};

/// A node on its way to another rank, or in a file. Its bound holds whatever prices, cuts and plans it meets there.
struct PackedNode {
  double bound = -kInfinity;
  Packed rest;
};

PackedNode pack_node(const Node& node);
/// Throws std::out_of_range if the numbers end too soon.
Node unpack_node(const PackedNode& packed);

/// A design that a bound could not rule out.
struct Proposal {
  std::vector<int> open;  ///< Openings, rising. A tree at fixed prices names no gates.
  double bound = -kInfinity;
  std::vector<int> site_of{};        ///< Each unit's main site in the LP, if the set comes from one.
  std::vector<double> site_price{};  ///< By site, if the set comes from the joint relaxation.
};

/// The joint root on the coarse level. Its bound proves nothing, but is comparable with the values of designs.
struct CoarseRoot {
  double bound = -kInfinity;
  std::vector<double> multipliers;  ///< Absolute.
};

/// What has become of some nodes.
struct Explored {
  std::vector<Node> nodes{};  ///< Together with `closed`, they cover every plan of those.
  double closed = kInfinity;  ///< The least bound of the parts that were pruned, solved or given up.
  std::vector<Proposal> proposals{};
  SharedSolution solution{};             ///< The best one met, if it beats the known cost.
  std::shared_ptr<const Guide> guide{};  ///< From work on a root.
  std::shared_ptr<const CoarseRoot> coarse_root{};

  /// Whether this still covers the plan, at no more than its cost.
  [[nodiscard]] bool keeps(const Problem& problem, const Solution& plan) const;
};

/// A slice of work on a tree.
struct Errand {
  std::vector<Node> nodes;
  SharedSolution best{};
  double rival = kInfinity;  ///< The bound of the best node that still waits.
  Work slice = 100'000'000;  ///< About how long to go on.
};

/// One way to bound and branch. It may keep what it learns, so one thread at a time uses it.
class Bounder {
 public:
  virtual ~Bounder() = default;
  virtual Explored explore(const Errand& errand, Effort& effort) = 0;
};

}  // namespace echelon
