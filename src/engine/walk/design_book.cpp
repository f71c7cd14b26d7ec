// A plan takes far longer than a step, so only the best designs become plans. Those made so far tell how far a plan's
// cost lies from the value of its design.
#include "engine/walk/design_book.hpp"

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <shared_mutex>
#include <utility>

namespace echelon {
namespace {

constexpr int kMostValuesKnown = 400'000;
constexpr int kMostLeads = 16;
constexpr int kMostFindsWaiting = 8;
/// The coarse values rank designs wrongly by about this share.
constexpr double kCoarseDoubt = 0.001;

}  // namespace

double DesignBook::known(std::uint64_t key, const Notes& own) const {
  if (const auto found = own.values.find(key); found != own.values.end()) return found->second;
  const std::shared_lock lock(mutex_);
  const auto found = values_.find(key);
  return found == values_.end() ? -kInfinity : found->second;
}

void DesignBook::take_in(Notes notes) {
  std::ranges::stable_sort(notes.finds, {}, [](const Find& find) { return find.lead.value; });
  for (int at = 0; at < count(notes.finds); ++at) {
    Find& find = notes.finds[at];
    const double value = find.lead.value;
    if (!found_.insert(hash_of(find.lead.open)).second) continue;
    if (at == 0) leads_.insert(std::ranges::upper_bound(leads_, value, {}, &Lead::value), find.lead);
    waiting_.emplace(value, std::move(find));
    if (count(waiting_) > kMostFindsWaiting) waiting_.erase(std::prev(waiting_.end()));
  }
  leads_.resize(std::min(kMostLeads, count(leads_)));
  const std::scoped_lock lock(mutex_);
  if (count(values_) > kMostValuesKnown) {
    values_.clear();
    found_.clear();
  }
  for (const auto& [key, value] : notes.values) values_[key] = value;
}

double DesignBook::hope(double best_cost) const {
  if (waiting_.empty()) return 0;
  const double to_beat = taken_.empty() ? best_cost : std::min(best_cost, markup_ * *taken_.begin());
  // Another design may lose less in the rounding.
  const double hoped = waiting_.begin()->first * std::min(markup_, (1 + markup_) / 2) * (1 - kCoarseDoubt);
  return hoped < to_beat ? 1 - hoped / to_beat : 0;
}

DesignBook::Find DesignBook::take() {
  taken_.insert(waiting_.begin()->first);
  return std::move(waiting_.extract(waiting_.begin()).mapped());
}

void DesignBook::report(double value, double cost) {
  taken_.erase(taken_.find(value));
  if (cost >= least_cost_ || value <= 0) return;
  least_cost_ = cost;
  markup_ = cost / value;
}

}  // namespace echelon
