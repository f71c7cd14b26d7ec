// Each unit adds to three tables: the gain of opening a nearer site, the loss of closing its own, and the relief of
// doing both. A move takes out the units that it touches, and puts them in again.

#include "engine/walk/median_state.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "model/assertion.hpp"

namespace echelon {

MedianState::MedianState(const PricedCosts& costs, std::vector<int> candidates, int depth, Effort& effort)
    : candidates_(std::move(candidates)),
      lists_(costs.distribution().units()),
      listed_by_(candidates_.size()),
      nearest_(lists_.size()),
      is_touched_(lists_.size()),
      offset_(costs.offset()) {
  // Times the first lane left out. More shuns sets that leave a unit beyond its list, also good ones.
  constexpr double kBeyondList = 1.3;
  const int beyond = count(candidates_);
  std::vector<int> position(costs.distribution().sites());
  for (int at = 0; at < beyond; ++at) {
    position[candidates_[at]] = at;
    fixed_cost_.push_back(costs.distribution().fixed_cost[candidates_[at]]);
  }
  const LaneFinder finder(costs, candidates_);
  std::vector<double> next(lists_.size());
  double unserved = std::ranges::max(fixed_cost_);
  for (int unit = 0; unit < count(lists_); ++unit) {
    std::vector<NearSite>& list = lists_[unit];
    if (unit % 256 == 0) effort.deadline.throw_if_passed();
    next[unit] = finder.cheapest(unit, depth, list);
    for (int at = 0; at < count(list); ++at) listed_by_[list[at].site = position[list[at].site]].emplace_back(unit, at);
    unserved += list.empty() ? 0 : list.back().cost;
  }
  for (int unit = 0; unit < count(lists_); ++unit) {
    lists_[unit].push_back({next[unit] < kInfinity ? kBeyondList * next[unit] : 2 * unserved + 1, beyond});
    lists_[unit].shrink_to_fit();
  }
  effort.work += finder.work(depth) * count(lists_);
}

double MedianState::dearest_total() const {
  double total = offset_ + sum(fixed_cost_);
  for (const std::vector<NearSite>& list : lists_) total += list.back().cost;
  return total;
}

void MedianState::set_open(int candidate, bool open) {
  if (open) {
    if (free_rows_.empty()) {
      free_rows_.push_back(count(relief_));
      relief_.emplace_back();
    }
    row_of_[candidate] = free_rows_.back();
    free_rows_.pop_back();
    relief_[row_of_[candidate]].assign(padded(count(candidates_) + 1), 0);
    loss_[candidate] = 0;
  } else {
    free_rows_.push_back(std::exchange(row_of_[candidate], kNone));
  }
  if (candidate == count(candidates_)) return;
  cost_ += (open ? 1 : -1) * fixed_cost_[candidate];
  if (open) open_.push_back(candidate);
  if (!open) std::erase(open_, candidate);
}

void MedianState::reset(const std::vector<int>& open) {
  const int beyond = count(candidates_);
  cost_ = offset_;
  open_.clear();
  row_of_.assign(beyond + 1, kNone);
  free_rows_ = indices(count(relief_));
  gain_.assign(beyond + 1, 0);
  loss_ = gain_;
  set_open(beyond, true);
  for (const int candidate : open) set_open(candidate, true);
  for (int unit = 0; unit < count(lists_); ++unit) {
    find_nearest(unit);
    account(unit, 1);
  }
}

void MedianState::find_nearest(int unit) {
  const std::vector<NearSite>& list = lists_[unit];
  int at = 0;
  while (row_of_[list[at].site] == kNone) ++at;
  nearest_[unit].first = at;
  for (at = std::min(at + 1, count(list) - 1); row_of_[list[at].site] == kNone;) ++at;
  nearest_[unit].second = at;
}

void MedianState::account(int unit, double sign) {
  const NearSite* list = lists_[unit].data();
  const auto [first, second] = nearest_[unit];
  const double best = list[first].cost;
  const double next = list[second].cost;
  double* relief = relief_[row_of_[list[first].site]].data();
  cost_ += sign * best;
  loss_[list[first].site] += sign * (next - best);
  for (int at = 0; at < first; ++at) {
    gain_[list[at].site] += sign * (best - list[at].cost);
    relief[list[at].site] += sign * (next - best);
  }
  for (int at = first + 1; at < second; ++at) relief[list[at].site] += sign * (next - list[at].cost);
  work_ += work_of::following(1) + work_of::looping(second);
}

void MedianState::move(int opens, int closes) {
  ECHELON_ASSERT((opens == kNone || !is_open(opens)) && (closes == kNone || is_open(closes)));
  touched_.clear();
  for (const int candidate : {opens, closes}) {
    if (candidate == kNone) continue;
    for (const auto& [unit, at] : listed_by_[candidate]) {
      if (at <= nearest_[unit].second && std::exchange(is_touched_[unit], 1) == 0) touched_.push_back(unit);
    }
  }
  for (const int unit : touched_) account(unit, -1);
  if (opens != kNone) set_open(opens, true);
  if (closes != kNone) set_open(closes, false);
  for (const int unit : touched_) {
    is_touched_[unit] = 0;
    find_nearest(unit);
    account(unit, 1);
  }
}

}  // namespace echelon
