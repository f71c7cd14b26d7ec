#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <shared_mutex>
#include <unordered_map>
#include <vector>

#include "engine/assign/design.hpp"
#include "engine/assign/settings.hpp"

namespace echelon {

/// Openings that a walk may begin at.
struct Lead {
  std::vector<int> open;
  double value = kInfinity;
};

/// What the walks know of designs, so that none repeats another: the values of those tried, the best of them, and those
/// that still wait to be made plans. `known` may be called at any time, and the rest by one thread at a time.
class DesignBook {
 public:
  /// A feasible schedule, and the walk that met it.
  struct Find {
    ValuedSchedule valued;
    Lead lead;
    TabuSizes tenures{};
  };
  /// What a slice has learnt. Others see it once it is taken in, which keeps a run in rounds repeatable.
  struct Notes {
    std::unordered_map<std::uint64_t, double> values{};
    std::vector<Find> finds{};
  };

  /// A value or a bound on it, by a valuer's own key. Minus infinity if there is none.
  [[nodiscard]] double known(std::uint64_t key, const Notes& own) const;
  void take_in(Notes notes);
  /// The best find of each slice, best first.
  [[nodiscard]] const std::vector<Lead>& leads() const { return leads_; }

  /// About what the best find that waits would save, as a share of this cost. Not above 0 if it is hopeless.
  [[nodiscard]] double hope(double best_cost) const;
  /// It must then be reported, with its plan's cost or infinity.
  Find take();
  void report(double value, double cost);

 private:
  mutable std::shared_mutex mutex_;  ///< Guards the values.
  std::unordered_map<std::uint64_t, double> values_;
  std::vector<Lead> leads_;
  std::multimap<double, Find> waiting_;
  std::set<std::uint64_t> found_;
  std::multiset<double> taken_;  ///< The values of those that are being made plans.
  double least_cost_ = kInfinity;
  double markup_ = 1;  ///< Of that plan's cost over its design's value.
};

}  // namespace echelon
