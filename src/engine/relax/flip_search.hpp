#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "model/basics.hpp"
#include "model/tolerance.hpp"

namespace echelon {

/// Taking an item that the LP leaves out, or the reverse.
struct Flip {
  double loss;    ///< The item's reduced cost, never negative.
  double weight;  ///< Signed change in the total weight.
  int item;
  bool drops = false;  ///< The item was taken. Its weight cannot say so, since that may be zero.
};

/// The range that a total must stay in. Each unit away from `anchor`, one of its ends, loses `price`.
struct Window {
  double low = -kInfinity;
  double high = kInfinity;
  double anchor = 0;
  double price = 0;

  /// The least loss over totals from `least` to `most`.
  [[nodiscard]] double loss(double least, double most) const {
    if (least > high || most < low) return kInfinity;
    return price * std::max({0.0, least - anchor, anchor - most});
  }
};

/// Finds how much an integer knapsack loses against its LP by enumerating flips of the items with the smallest
/// reduced costs. Cut short, it still gives a valid lower bound on that loss.
template <bool kCountsItems>
class FlipSearch {
 public:
  static constexpr int kMostFlips = 48;

  struct Result {
    double proven_loss;
    double found_loss;      ///< Of `flipped`. Infinite if that is no feasible set.
    std::uint64_t flipped;  ///< Bits are positions in the sorted flips.
    int nodes;
  };

  FlipSearch(Window weight, Window items, int node_limit) : weight_(weight), items_(items), nodes_left_(node_limit) {}

  /// Sorts `flips`. Any item left out of them must lose at least `outside_loss`.
  Result run(std::vector<Flip>& flips, double weight, int items, double outside_loss) {
    const auto by_loss = [](const Flip& a, const Flip& b) { return a.loss < b.loss; };
    if (count(flips) > kMostFlips) {
      std::nth_element(flips.begin(), flips.begin() + kMostFlips, flips.end(), by_loss);
      outside_loss = std::min(outside_loss, flips[kMostFlips].loss);
      flips.resize(kMostFlips);
    }
    std::sort(flips.begin(), flips.end(), by_loss);
    flips_ = flips.data();
    reach_[0] = {};
    for (int at = 0; at < count(flips); ++at) {
      const double change = flips[at].weight;
      const Reach& before = reach_[at];
      reach_[at + 1] = {before.less + std::min(0.0, change), before.more + std::max(0.0, change),
                        before.fewer - (flips[at].drops ? 1 : 0), before.extra + (flips[at].drops ? 0 : 1)};
    }
    // Totals are reached by adding and taking away, and their rounding must not rule out a set that is at a limit.
    const Reach& widest = reach_[flips.size()];
    const double rounding = tolerance::kLastDigits * (std::abs(weight) + widest.more - widest.less);
    weight_.low -= rounding;
    weight_.high += rounding;
    const int node_limit = nodes_left_;
    best_ = loss_within(reach_[0], weight, items);
    for (int last = 0; last < count(flips) && flips[last].loss < best_; ++last) {
      flip(last, 0, weight, items, 0);
      if (nodes_left_ > 0) continue;
      outside_loss = std::min(outside_loss, flips[last].loss);
      break;
    }
    return {std::min(best_, outside_loss), best_, best_flipped_, node_limit - nodes_left_};
  }

 private:
  /// What flipping items before some position can do to the totals.
  struct Reach {
    double less;
    double more;
    int fewer;
    int extra;
  };

  [[nodiscard]] double loss_within(const Reach& reach, double weight, int items) const {
    const double loss = weight_.loss(weight + reach.less, weight + reach.more);
    return kCountsItems ? loss + items_.loss(items + reach.fewer, items + reach.extra) : loss;
  }

  void flip(int at, double loss, double weight, int items, std::uint64_t flipped) {
    --nodes_left_;
    loss += flips_[at].loss;
    weight += flips_[at].weight;
    items += flips_[at].drops ? -1 : 1;
    flipped |= std::uint64_t{1} << at;
    const double floor = loss + loss_within(reach_[at], weight, items);
    if (floor >= best_) return;
    if (const double total = loss + loss_within(reach_[0], weight, items); total < best_) {
      best_ = total;
      best_flipped_ = flipped;
    }
    for (int next = 0; next < at && floor + flips_[next].loss < best_ && nodes_left_ > 0; ++next) {
      flip(next, loss, weight, items, flipped);
    }
  }

  Window weight_;
  Window items_;
  int nodes_left_;
  const Flip* flips_ = nullptr;
  std::array<Reach, kMostFlips + 1> reach_;  // NOLINT(cppcoreguidelines-pro-type-member-init): filled by run
  double best_ = kInfinity;
  std::uint64_t best_flipped_ = 0;
};

}  // namespace echelon
