// The LP prices capacity and the count, which gives a bound and a reduced cost for each site. Only sites with a reduced
// cost near 0 can differ in the best whole choice, and `FlipSearch` tries those.

#include "engine/relax/cover.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More prove more of what the whole choice loses against the LP, and slow every evaluation.
constexpr int kCoverNodes = 2000;

}  // namespace

void Cover::reset(std::vector<double> capacity, double needed, int most) {
  capacity_ = capacity;
  needed_ = needed;
  most_ = std::min(most, count(capacity));
  std::ranges::sort(capacity, std::greater{});
  for (fewest_ = 0; needed > 0 && fewest_ < count(capacity); ++fewest_) needed -= capacity[fewest_];
  if (needed > 0) fewest_ = most_ + 1;
}

Cover::Probe Cover::probe(const std::vector<double>& value, double count_price) {
  Probe result{count_price, 0, -count_price * (count_price > 0 ? most_ : fewest_), 0};
  double missing = needed_;
  ratios_.clear();
  for (int item = 0; item < count(value); ++item) {
    const double cost = value[item] + count_price;
    if (cost <= 0) {
      missing -= capacity_[item];
      ++result.items;
    } else if (capacity_[item] > 0) {
      ratios_.emplace_back(cost / capacity_[item], capacity_[item]);
    }
  }
  // A weighted median by halving: only the ratio at which the capacity suffices matters.
  auto begin = ratios_.begin();
  auto end = ratios_.end();
  while (missing > 0 && begin != end) {
    const auto middle = begin + (end - begin) / 2;
    std::nth_element(begin, middle, end, [](const auto& a, const auto& b) { return a.first < b.first; });
    double cheaper_capacity = 0;
    for (auto at = begin; at != middle; ++at) cheaper_capacity += at->second;
    if (cheaper_capacity >= missing) {
      end = middle;
      continue;
    }
    missing -= cheaper_capacity;
    result.items += static_cast<double>(middle - begin) + std::min(1.0, missing / middle->second);
    result.capacity_price = middle->first;
    missing -= middle->second;
    begin = middle + 1;
  }
  result.bound += result.capacity_price * needed_;
  for (int item = 0; item < count(value); ++item) {
    result.bound += std::min(0.0, value[item] + count_price - result.capacity_price * capacity_[item]);
  }
  work_ += work_of::sorting(count(value));
  return result;
}

/// The bound is concave in the count price: bracket its peak, then intersect the two tangents.
Cover::Probe Cover::best_probe(const std::vector<double>& value) {
  Probe near = probe(value, 0);
  if (near.items >= fewest_ && near.items <= most_) return near;
  const double side = near.items > most_ ? 1 : -1;
  const double limit = side > 0 ? most_ : fewest_;
  const auto still_rising = [&](const Probe& at) { return (at.items - limit) * side > 0; };
  double step = 1.05 * count_price_ * side;
  if (step <= 0) {
    step = 0;
    for (const double one : value) step = std::max(step, std::abs(one) / 8);
    if (step == 0) step = 1;
  }
  Probe far = probe(value, side * step);
  for (int doubling = 0; still_rising(far); ++doubling) {
    if (doubling == 12) return far;
    near = std::exchange(far, probe(value, 2 * far.count_price));
  }
  for (int cut = 0; cut < 10; ++cut) {
    const double near_slope = near.items - limit;
    const double far_slope = far.items - limit;
    const double crossing = (far.bound - near.bound + near_slope * near.count_price - far_slope * far.count_price) /
                            (near_slope - far_slope);
    if (crossing * side <= 0) break;
    const double promised = near.bound + near_slope * (crossing - near.count_price);
    const Probe middle = probe(value, crossing);
    if (middle.bound >= promised - tolerance::kProof * std::abs(promised)) return middle;
    (still_rising(middle) ? near : far) = middle;
  }
  return near.bound > far.bound ? near : far;
}

bool Cover::bounds_choice(const std::vector<double>& value) const {
  double total = 0;
  for (const int item : result_.chosen) total += value[item];
  double size = std::abs(count_price_) * most_ + capacity_price_ * (std::abs(needed_) + sum(capacity_));
  for (const double one : value) size += std::abs(one);
  return count(result_.chosen) <= most_ && is_at_most(result_.bound, total, size);
}

const Cover::Result& Cover::solve(const std::vector<double>& value) {
  result_.chosen.clear();
  result_.bound = result_.lp_bound = kInfinity;
  if (fewest_ > most_) return result_;
  const Probe lp = best_probe(value);
  capacity_price_ = lp.capacity_price;
  count_price_ = lp.count_price;
  double capacity = 0;
  int items = 0;
  flips_.clear();
  taken_.resize(value.size());
  for (int item = 0; item < count(value); ++item) {
    const double cost = reduced(item, value[item]);
    const bool taken = cost <= 10 * tolerance::kLastDigits * std::abs(value[item]);
    taken_[item] = taken ? 1 : 0;
    capacity += taken ? capacity_[item] : 0;
    items += taken ? 1 : 0;
    flips_.push_back({std::abs(cost), taken ? -capacity_[item] : capacity_[item], item, taken});
  }
  const Window weights{needed_, kInfinity, needed_, capacity_price_};
  const double fewest = fewest_;
  const double most = most_;
  const Window counts{fewest, most, count_price_ > 0 ? most : fewest, std::abs(count_price_)};
  const auto found = FlipSearch<true>(weights, counts, kCoverNodes).run(flips_, capacity, items, kInfinity);
  work_ += work_of::following(found.nodes) + work_of::sorting(count(value));
  for (int at = 0; at < count(flips_); ++at) {
    if (((found.flipped >> at) & 1U) != 0) taken_[flips_[at].item] ^= 1;
  }
  for (int item = 0; item < count(value); ++item) {
    if (taken_[item] != 0) result_.chosen.push_back(item);
  }
  result_.lp_bound = lp.bound;
  result_.bound = lp.bound + found.proven_loss;
  ECHELON_ASSERT(found.proven_loss >= 0);
  ECHELON_ASSERT(found.found_loss == kInfinity || bounds_choice(value));
  return result_;
}

}  // namespace echelon
