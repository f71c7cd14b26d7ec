#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string_view>

#include "core/problem/solution.hpp"

namespace echelon {

/// What a slice of work is spent on.
enum class Activity : std::uint8_t { kWalk, kAdopt, kPolish, kRegion, kDive, kRoot, kCrossover };
inline constexpr int kActivities = 7;
inline constexpr std::array<std::string_view, kActivities> kActivityNames{"walk", "adopt", "polish",   "region",
                                                                          "dive", "root",  "crossover"};

/// Parts of the portfolio that can be left out, to measure what each is worth.
enum class Part : std::uint8_t {
  kPool,
  kBound,
  kTree,
  kWalks,
  kRegions,
  kPolish,
  kCrossover,
  kRelinking,
  kCompoundMoves,
  kLearning,
  kRecording
};
inline constexpr std::array<std::string_view, 11> kPartNames{
    "pool",      "bound",     "tree",           "walks",           "regions",  "polish",
    "crossover", "relinking", "compound-moves", "effort-learning", "recording"};

class Parts {
 public:
  void leave_out(Part part) { missing_.set(static_cast<std::size_t>(part)); }
  [[nodiscard]] bool has(Part part) const { return !missing_.test(static_cast<std::size_t>(part)); }

 private:
  std::bitset<kPartNames.size()> missing_;
};

/// Shares the effort between activities, and moves it toward those that have lately improved the best plan.
class EffortShares {
 public:
  explicit EffortShares(bool learning) : learning_(learning) {}

  using Choices = std::array<bool, kActivities>;
  /// The possible activity that is furthest behind its share. It is charged its usual work until `settle`.
  Activity choose(const Choices& possible, Work& charged);
  void settle(Activity activity, Work charged, Work spent, bool improved);

 private:
  struct Account {
    double position = 0;  ///< Work done over share: the clock of a weighted fair queue.
    double usual_work = 5e6;
    double recent_work = 0;
    double recent_gains = 0;
  };

  [[nodiscard]] double share(int activity) const;

  bool learning_;
  std::array<Account, kActivities> accounts_;
  double now_ = 0;
};

}  // namespace echelon
