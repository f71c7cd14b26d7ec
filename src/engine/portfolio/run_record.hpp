#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "echelon/solve.hpp"
#include "engine/assign/settings.hpp"
#include "engine/walk/trace.hpp"
#include "model/basics.hpp"

namespace echelon {

/// Rows in time order, thinned evenly whenever there are too many. The first, the last and marked rows stay longest.
template <class Row>
class BoundedLog {
 public:
  explicit BoundedLog(int capacity = 4096) : capacity_(capacity) {}

  void add(const Row& row, bool marked = false) {
    if (provisional_) {
      rows_.pop_back();
      marks_.pop_back();
    }
    provisional_ = !marked && seen_ % stride_ != 0;
    ++seen_;
    rows_.push_back(row);
    marks_.push_back(marked ? 1 : 0);
    if (static_cast<int>(rows_.size()) > capacity_) thin();
  }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// All of its state, to be stored.
  auto fields() { return std::tie(capacity_, seen_, stride_, provisional_, rows_, marks_); }

 private:
  void thin() {
    const bool keep_marked = std::count(marks_.begin(), marks_.end(), 1) < capacity_ / 4;
    std::size_t kept = 0;
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      const bool is_last = at + 1 == rows_.size();
      const bool is_kept_for_mark = keep_marked && marks_[at] != 0;
      if (at % 2 != 0 && !is_last && !is_kept_for_mark) continue;
      rows_[kept] = rows_[at];
      marks_[kept++] = marks_[at];
    }
    rows_.resize(kept);
    marks_.resize(kept);
    stride_ *= 2;
  }

  int capacity_;
  std::int64_t seen_ = 0;
  std::int64_t stride_ = 1;
  bool provisional_ = false;  ///< The last row is there only because it is the latest.
  std::vector<Row> rows_;
  std::vector<std::uint8_t> marks_;
};

/// What a slice of work is spent on. The numbers are stored in run.h5: add to the end only.
enum class Activity : std::uint8_t {
  kNothing,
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
  kSettle,
  kCoarsen,
  kRealise,
  kCrossover,
  kSubMip,
  kLaneWalk
};
inline constexpr std::array<std::string_view, 19> kActivityNames{
    "none",       "walk",        "adopt",     "region",      "dive",     "root",   "lp_tree",
    "joint_tree", "design_walk", "flow_walk", "median_walk", "round",    "mosaic", "settle",
    "coarsen",    "realise",     "crossover", "sub_mip",     "lane_walk"};

struct SearchRecord {
  std::uint64_t seed = 0;
  SearchSettings first_settings;
  SearchSettings last_settings;
  BoundedLog<TracePoint> trajectory{};
};

/// A change of the best plan or of the bound.
struct IncumbentPoint {
  double seconds = 0;
  double cost = 0;
  double lower_bound = 0;
  std::int32_t search = 0;                 ///< That found the plan, or one of the values below.
  Activity activity = Activity::kNothing;  ///< That made this change.
  TabuSizes tenures{kNone, kNone, kNone};  ///< Of the lists that had a part in a new plan.
};
inline constexpr std::int32_t kFoundByTree = -1;
inline constexpr std::int32_t kFoundBefore = -2;
inline constexpr std::int32_t kFoundRemotely = -3;

struct ActivityRecord {
  std::string name;
  std::int64_t slices = 0;
  std::int64_t work = 0;
  std::int64_t new_bests = 0;
  double seconds = 0;          ///< Over all cores.
  std::vector<double> busy{};  ///< Those seconds, by the record's spans of time.
};

/// Which of a search's settings have had any effect.
struct SettingsUsed {
  bool of_sites = false;  ///< The lists of closed and of opened sites, and their order.
  bool arcs = false;
  bool customer_order = false;
};

/// How a run went: all that run.h5 and the summary tell beyond the plans.
struct RunRecord {
  std::int64_t iterations = 0;
  std::vector<SearchRecord> searches;
  BoundedLog<IncumbentPoint> incumbents{8192};
  SearchSettings favourite_settings;               ///< What the learner found to pay best.
  std::optional<SearchSettings> winning_settings;  ///< Those of the last search to improve the best plan.
  std::vector<ActivityRecord> activities;
  double setup_seconds = 0;      ///< Before the first search began.
  double locked_seconds = 0;     ///< In the director, which one thread uses at a time.
  double recording_seconds = 0;  ///< Spent keeping this record.
  std::int64_t remote_elites_used = 0;
  std::vector<std::string> methods;  ///< The engines that worked.
  SettingsUsed used{true, true, true};
  double span_seconds = 1.0 / 1024;

  /// Spreads the cores' seconds over the spans from `began` to `ended`. Spans are joined in pairs to keep them few.
  void add_busy(ActivityRecord& activity, double began, double ended, double seconds);
};

}  // namespace echelon
