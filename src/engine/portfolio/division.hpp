#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/branch/tree.hpp"

namespace echelon {

/// The trees that can bound a problem. Each is divided on its own, and the best of their bounds counts.
enum class TreeKind : std::uint8_t { kFixedPrices, kLp, kJoint };
inline constexpr int kTreeKinds = 3;

/// What a rank tells the others of its part of one tree.
struct PartReport {
  double bound = kInfinity;  ///< No plan in the part costs less, be its node here or on its way in or out.
  double next = kInfinity;   ///< The bound of the best node that waits.
  double deep = kInfinity;   ///< That of the one Division::kDeep places behind it.
  int waiting = 0;           ///< Counted up to twice Division::kMostInParcel.
  bool can_take = false;
};

/// Nodes for another rank.
struct Parcel {
  TreeKind tree = TreeKind::kFixedPrices;
  int to = kNone;
  std::vector<PackedNode> nodes{};
};

/// What a rank tells in one round.
struct RankReport {
  std::array<PartReport, kTreeKinds> parts{};
  int parcel_to = kNone;
};

/// What a run leaves of one tree for the next.
struct StoredTree {
  TreeKind kind = TreeKind::kFixedPrices;
  bool is_whole =
      true;  ///< Else it is one rank's part, which counts only with those that the others stored at the same time.
  TreeImage image{};
};

/// One rank's part in dividing the trees among all; see "Dividing the tree" in docs/formulation.md.
///
/// Rank 0 begins with the whole of each tree. Another rank begins with no part, and works on a whole tree of its own
/// until its first nodes arrive. Invariant: the reports of one round cover every plan, because a parcel counts in its
/// sender's report of the round that carries it, and in its receiver's from the next round on.
///
/// Thread-safe: the engine calls `trade` and `bound` while another thread runs the rounds.
class Division {
 public:
  static constexpr int kDeep = 16;
  static constexpr int kMostInParcel = 32;

  explicit Division(int rank);

  /// Moves nodes in and out of a tree that nothing else is using, and notes its state for the next report. True
  /// while the tree still covers every plan.
  bool trade(TreeKind kind, Tree& tree);
  /// No plan at all costs less, by the reports of all ranks.
  [[nodiscard]] double bound(TreeKind kind) const;
  /// Where the tree is this rank's part alone, marks it so and adds the nodes that wait to come in or go out.
  void qualify(StoredTree& stored) const;
  /// There will be no more trades. What the rank still holds counts in its reports for good.
  void close();

  /// Begins a round. Its parcel must reach the other rank's `receive` before that rank begins its next round.
  RankReport report(std::optional<Parcel>& parcel);
  /// With the reports of all ranks, in their order: raises the bounds, and decides whom this rank owes nodes.
  void learn(const std::vector<RankReport>& reports);
  void receive(Parcel parcel);

 private:
  struct Part {
    PartReport state;
    bool is_spare = false;  ///< The tree is the rank's own whole one, which the reports do not count on.
    bool is_whole = true;
    int owed_to = kNone;
    int parcel_size = kMostInParcel;
    std::vector<PackedNode> inbox;
    std::optional<Parcel> outbox;
    double global_bound = -kInfinity;
  };

  int rank_;
  mutable std::mutex mutex_;
  std::array<Part, kTreeKinds> parts_;
};

/// For each rank, whom it should give nodes of this tree, or kNone. The ranks with the best work are paired with those
/// that have none, little, or only nodes whose bounds lie far above the best.
std::vector<int> pair_ranks(const std::vector<RankReport>& reports, TreeKind kind);

}  // namespace echelon
