#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string_view>

#include "core/problem/solution.hpp"

namespace echelon {

/// What a slice of work is spent on.
enum class Activity : std::uint8_t {
  kWalk,
  kAdopt,
  kRegion,
  kDive,
  kRoot,
  kLpTree,
  kJointTree,
  kDesignWalk,
  kFlowWalk,
  kMedianWalk,
  kRound,
  kMosaic,
  kSettle
};

struct ActivityTraits {
  std::string_view name;
  double share = 1;  ///< Of the effort, against the other activities that are possible.
};

/// In the order of Activity.
inline constexpr std::array kActivityTraits{
    ActivityTraits{.name = "walk", .share = 0.7},
    ActivityTraits{.name = "adopt", .share = 2},
    ActivityTraits{.name = "region", .share = 2.5},
    ActivityTraits{.name = "dive", .share = 3},
    ActivityTraits{.name = "root"},
    ActivityTraits{.name = "lp_tree", .share = 4},
    ActivityTraits{.name = "joint_tree", .share = 8},
    ActivityTraits{.name = "design_walk", .share = 2},
    ActivityTraits{.name = "flow_walk", .share = 50},
    ActivityTraits{.name = "median_walk", .share = 4},
    ActivityTraits{.name = "round", .share = 0.5},
    ActivityTraits{.name = "mosaic", .share = 12},
    ActivityTraits{.name = "settle"},
};
inline constexpr int kActivities = static_cast<int>(kActivityTraits.size());

/// Parts of the portfolio that can be left out, to measure what each is worth.
enum class Part : std::uint8_t {
  kPool,
  kBound,
  kTree,
  kWalks,
  kRegions,
  kPolish,     ///< There is no such part, but commands and configs may name it.
  kCrossover,  ///< The splicing of periods' plans.
  kRelinking,  ///< As `kPolish`.
  kCompoundMoves,
  kLearning,  ///< As `kPolish`.
  kRecording,
  kLpTree
};
inline constexpr std::array<std::string_view, 12> kPartNames{
    "pool",      "bound",     "tree",           "walks",           "regions",   "polish",
    "crossover", "relinking", "compound-moves", "effort-learning", "recording", "lp-tree"};

class Parts {
 public:
  void leave_out(Part part) { missing_.set(static_cast<std::size_t>(part)); }
  [[nodiscard]] bool has(Part part) const { return !missing_.test(static_cast<std::size_t>(part)); }

 private:
  std::bitset<kPartNames.size()> missing_;
};

/// Shares the effort between activities, whatever the lengths of their slices.
class EffortShares {
 public:
  using Choices = std::array<bool, kActivities>;
  /// The possible activity that is furthest behind its share. It is charged its usual work until `settle`.
  Activity choose(const Choices& possible, Work& charged);
  void settle(Activity activity, Work charged, Work spent);
  /// Multiplies the activity's usual share from now on.
  void weigh(Activity activity, double factor) { accounts_[static_cast<int>(activity)].factor = factor; }

 private:
  struct Account {
    double position = 0;  ///< Work done over share: the clock of a weighted fair queue.
    double usual_work = 5e6;
    double factor = 1;
  };

  [[nodiscard]] double share(int activity) const;

  std::array<Account, kActivities> accounts_;
  double now_ = 0;
};

}  // namespace echelon
