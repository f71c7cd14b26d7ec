#include "engine/regional/median_state.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/kernels/kernels.hpp"

namespace echelon {

MedianState::MedianState(const PricedCosts& costs, std::vector<int> candidates, int depth, Effort& effort)
    : candidates_(std::move(candidates)),
      lists_(costs.sites().customers()),
      listed_by_(candidates_.size()),
      nearest_(lists_.size()),
      is_touched_(lists_.size()),
      offset_(costs.offset()) {
  constexpr double kBeyondList = 1.3;
  const int beyond = count(candidates_);
  std::vector<int> position(costs.sites().dcs());
  for (int at = 0; at < beyond; ++at) {
    position[candidates_[at]] = at;
    fixed_cost_.push_back(costs.sites().fixed_cost[candidates_[at]]);
  }
  const LaneFinder finder(costs, candidates_);
  std::vector<double> next(lists_.size());
  double unserved = std::ranges::max(fixed_cost_);
  for (int customer = 0; customer < count(lists_); ++customer) {
    std::vector<NearDc>& list = lists_[customer];
    if (customer % 256 == 0) effort.deadline.throw_if_passed();
    next[customer] = finder.cheapest(customer, depth, list);
    for (int at = 0; at < count(list); ++at) listed_by_[list[at].dc = position[list[at].dc]].emplace_back(customer, at);
    unserved += list.empty() ? 0 : list.back().cost;
  }
  for (int customer = 0; customer < count(lists_); ++customer) {
    lists_[customer].push_back({next[customer] < kInfinity ? kBeyondList * next[customer] : 2 * unserved + 1, beyond});
    lists_[customer].shrink_to_fit();
  }
  effort.work += finder.work(depth) * count(lists_);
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
  for (int customer = 0; customer < count(lists_); ++customer) {
    find_nearest(customer);
    account(customer, 1);
  }
}

void MedianState::find_nearest(int customer) {
  const std::vector<NearDc>& list = lists_[customer];
  int at = 0;
  while (row_of_[list[at].dc] == kNone) ++at;
  nearest_[customer].first = at;
  for (at = std::min(at + 1, count(list) - 1); row_of_[list[at].dc] == kNone;) ++at;
  nearest_[customer].second = at;
}

void MedianState::account(int customer, double sign) {
  const NearDc* list = lists_[customer].data();
  const auto [first, second] = nearest_[customer];
  const double best = list[first].cost;
  const double next = list[second].cost;
  double* relief = relief_[row_of_[list[first].dc]].data();
  cost_ += sign * best;
  loss_[list[first].dc] += sign * (next - best);
  for (int at = 0; at < first; ++at) {
    gain_[list[at].dc] += sign * (best - list[at].cost);
    relief[list[at].dc] += sign * (next - best);
  }
  for (int at = first + 1; at < second; ++at) relief[list[at].dc] += sign * (next - list[at].cost);
  work_ += 25 + Work{3} * second / 2;
}

void MedianState::move(int opens, int closes) {
  touched_.clear();
  for (const int candidate : {opens, closes}) {
    if (candidate == kNone) continue;
    for (const auto& [customer, at] : listed_by_[candidate]) {
      if (at <= nearest_[customer].second && std::exchange(is_touched_[customer], 1) == 0) touched_.push_back(customer);
    }
    work_ += count(listed_by_[candidate]);
  }
  for (const int customer : touched_) account(customer, -1);
  if (opens != kNone) set_open(opens, true);
  if (closes != kNone) set_open(closes, false);
  for (const int customer : touched_) {
    is_touched_[customer] = 0;
    find_nearest(customer);
    account(customer, 1);
  }
}

}  // namespace echelon
