// The LP takes units by falling gain per load, up to a price. That price moves little between solves, so only the units
// near the last one are collected. `FlipSearch` then proves what whole units lose against the LP.

#include "engine/relax/knapsack.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "model/assertion.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

double anchor_of(LoadRange range, double price) { return price < 0 ? range.least : range.most; }

/// The more units a site holds, the less an exact fit loses against the LP, and the less it is worth proving.
int node_limit(int units) { return static_cast<int>(std::clamp(2e5 / (1.0 + 1.0 * units * units), 60.0, 2000.0)); }

/// Picks that keep the limits cannot gain more than the bound.
bool is_bound_on(double bound, const GainRow& row, LoadRange range, double price, const std::vector<Pick>& picks) {
  double gain = 0;
  double load = 0;
  // The loss of a unit that does not fit is summed from its whole load, however little room there is.
  double size =
      std::abs(price) * (std::abs(anchor_of(range, price)) + sum(std::span(row.load, row.size)) * tolerance::kLimit);
  for (const auto& [unit, share] : picks) {
    gain += share * (row.value[unit] - row.cost[unit]);
    load += share * row.load[unit];
    size += std::abs(row.value[unit] - row.cost[unit]) + std::abs(price) * row.load[unit];
  }
  return load < range.least || load > range.most || is_at_most(gain, bound, size);
}

}  // namespace

double Knapsack::quick_bound(const GainRow& row, LoadRange range, const Memory& memory) const {
  return kernels_.total_gain(row, memory.price) + memory.price * anchor_of(range, memory.price);
}

void Knapsack::collect(const GainRow& row, double price, double margin) {
  units_.resize(row.size + 1);
  items_.resize(kernels_.gains_above(row, price, -margin, units_.data()));
  for (int at = 0; at < count(items_); ++at) {
    const int unit = units_[at];
    items_[at] = {row.value[unit] - row.cost[unit], row.load[unit], false};
  }
  work_ += work_of::building(1) + work_of::scanning(row.size) + work_of::following(count(items_));
}

/// Solves the LP over the collected items, moving from the old price. False if they cannot reach the minimum.
bool Knapsack::fill(LoadRange range, double& price) {
  double gaining_load = 0;
  for (const Item& item : items_) gaining_load += item.gain > 0 ? item.load : 0;
  const int side = gaining_load > range.most ? 1 : (gaining_load < range.least ? -1 : 0);
  if (price * side <= 0) price = 0;
  taken_load_ = 0;
  for (Item& item : items_) {
    item.taken = item.gain > price * item.load;
    taken_load_ += item.taken ? item.load : 0;
  }
  partial_ = kNone;
  if (side == 0) return true;
  const double target = side > 0 ? range.most : range.least;
  const bool shedding = taken_load_ > target;
  queue_.clear();
  for (int at = 0; at < count(items_); ++at) {
    const Item& item = items_[at];
    if (item.taken == shedding && item.load > 0)
      queue_.emplace_back((shedding ? -item.gain : item.gain) / item.load, at);
  }
  const auto by_ratio = [](const auto& a, const auto& b) { return a.first < b.first; };
  constexpr int kScans = 4;  // A warm start needs few steps, and scanning for them beats sorting.
  constexpr int kFewToSort = 12;
  for (int step = 0; !queue_.empty(); ++step) {
    if (step < kScans) std::iter_swap(std::max_element(queue_.begin(), queue_.end(), by_ratio), queue_.end() - 1);
    // Halving: the better half is either passed whole, or holds the item at which the target is reached.
    while (step == kScans && count(queue_) > kFewToSort) {
      const auto middle = queue_.begin() + count(queue_) / 2;
      std::nth_element(queue_.begin(), middle, queue_.end(), by_ratio);
      double load = 0;
      for (auto at = middle; at != queue_.end(); ++at) load += items_[at->second].load;
      if (load * (1 + tolerance::kRounding) >= std::abs(target - taken_load_)) {
        if (load * (1 - tolerance::kRounding) <= std::abs(target - taken_load_)) break;
        queue_.erase(queue_.begin(), middle);
        continue;
      }
      for (auto at = middle; at != queue_.end(); ++at) items_[at->second].taken = !shedding;
      taken_load_ += shedding ? -load : load;
      queue_.erase(middle, queue_.end());
    }
    if (step == kScans) std::sort(queue_.begin(), queue_.end(), by_ratio);
    partial_ = queue_.back().second;
    queue_.pop_back();
    Item& item = items_[partial_];
    price = item.gain / item.load;
    if (!shedding && taken_load_ + item.load >= target) return true;
    item.taken = !shedding;
    taken_load_ += shedding ? -item.load : item.load;
    if (shedding && taken_load_ <= target) return true;
  }
  return shedding || side > 0 || taken_load_ >= target;
}

double Knapsack::whole_loss(LoadRange range, double price, double outside_loss, Memory& memory) {
  const Window window{range.least, range.most, anchor_of(range, price), std::abs(price)};
  double known = window.loss(taken_load_, taken_load_);
  if (known == 0) return 0;
  flips_.clear();
  int taken = 0;
  for (int at = 0; at < count(items_); ++at) {
    const Item& item = items_[at];
    const double loss = std::abs(item.gain - price * item.load);
    const double change = item.taken ? -item.load : item.load;
    taken += item.taken ? 1 : 0;
    if (loss >= known || change == 0) continue;
    flips_.push_back({loss, change, at, item.taken});
    known = std::min(known, loss + window.loss(taken_load_ + change, taken_load_ + change));
  }
  std::erase_if(flips_, [&](const Flip& flip) { return flip.loss > known; });
  const auto result = FlipSearch<false>(window, {}, node_limit(taken)).run(flips_, taken_load_, 0, outside_loss);
  work_ += work_of::following(result.nodes + count(flips_));
  // The picks give the slope, so they must be worth about the bound. Where a large unit leaves a hole that a few flips
  // cannot fill, the LP's are nearer.
  if (result.found_loss <= 2 * result.proven_loss) {
    partial_ = kNone;
    for (int at = 0; at < count(flips_); ++at) {
      if (((result.flipped >> at) & 1U) != 0) items_[flips_[at].item].taken ^= true;
    }
  }
  if (result.proven_loss < kInfinity) {
    const bool too_narrow = result.proven_loss >= outside_loss;
    memory.margin = too_narrow ? 2 * memory.margin : std::max(0.9 * memory.margin, 2 * result.proven_loss);
  }
  return result.proven_loss;
}

double Knapsack::solve(const GainRow& row, LoadRange range, bool whole, Memory& memory, std::vector<Pick>& picks) {
  picks.clear();
  if (range.most < 0 || range.least > range.most) return -kInfinity;
  if (!memory.gaining_only && memory.measured_loads != row.load) {
    memory.measured_loads = row.load;
    memory.largest_load = row.size == 0 ? 0 : *std::max_element(row.load, row.load + row.size);
  }
  double price = memory.price;
  double margin = memory.margin > 0 ? memory.margin : kInfinity;
  double outside_loss = 0;
  for (int attempt = 1;; ++attempt) {
    // Without a minimum, a unit that gains nothing at all is never taken. Where loads differ widely, those are all
    // that can safely be left out.
    if (range.least <= 0 && (attempt > 1 || memory.gaining_only)) {
      collect(row, 0, 0);
      fill(range, price);
      outside_loss = kInfinity;
      break;
    }
    const double collected_at = price;
    collect(row, price, margin);
    const bool filled = fill(range, price);
    if (!filled && margin == kInfinity) return -kInfinity;
    // A lower price brings the units that were not collected closer to being taken.
    outside_loss = margin - std::max(0.0, collected_at - price) * memory.largest_load;
    if (filled && outside_loss >= margin / 2) break;
    if (attempt > 1 || !filled) margin = attempt < 4 ? 4 * margin : kInfinity;
  }
  memory.price = price;
  memory.margin = margin < kInfinity ? margin : std::abs(price) * memory.largest_load / 8;
  double gain = price * anchor_of(range, price);
  double best_gain = 0;
  for (const Item& item : items_) {
    gain += std::max(0.0, item.gain - price * item.load);
    best_gain = std::max(best_gain, item.gain);
  }
  if (memory.margin == 0) memory.margin = best_gain / 16;
  const double loss = whole ? whole_loss(range, price, outside_loss, memory) : 0;
  if (partial_ != kNone && !items_[partial_].taken && taken_load_ != anchor_of(range, price))
    picks.push_back({units_[partial_], (anchor_of(range, price) - taken_load_) / items_[partial_].load});
  for (int at = 0; at < count(items_); ++at) {
    if (items_[at].taken) picks.push_back({units_[at], 1});
  }
  ECHELON_ASSERT(is_bound_on(partial_ == kNone ? gain - loss : gain, row, range, price, picks));
  return gain - loss;
}

}  // namespace echelon
