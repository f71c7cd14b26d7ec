// With a price on capacity, what is left is the cheapest set that keeps the nested counts, which is found exactly. A
// few cutting planes find the best price.

#include "engine/relax/quota_cover.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {

void QuotaCover::reset(const Distribution& distribution, const std::vector<DcStatus>& status, double needed) {
  distribution_ = &distribution;
  status_ = status;
  needed_ = needed;
  threshold_.resize(distribution.quotas.sets.size());
  sites_ = indices(distribution.sites());
  std::erase_if(sites_, [&](int site) { return status[site] != DcStatus::kOptional; });
}

double QuotaCover::reduced(int item, double value) const {
  return value - capacity_price_ * distribution_->capacity[sites_[item]] -
         threshold_[distribution_->quotas.set_of[sites_[item]]];
}

QuotaCover::Probe QuotaCover::probe(const std::vector<double>& value, double price, double value_weight) {
  std::vector<double> priced(distribution_->sites());
  for (int item = 0; item < count(sites_); ++item)
    priced[sites_[item]] = value_weight * value[item] - price * distribution_->capacity[sites_[item]];
  Probe result{distribution_->quotas.cheapest(priced, status_)};
  for (int& chosen : result.choice.chosen) {
    result.capacity += distribution_->capacity[chosen];
    chosen = static_cast<int>(std::ranges::lower_bound(sites_, chosen) - sites_.begin());
    result.value += value[chosen];
  }
  work_ += work_of::building(3) + work_of::sorting(distribution_->sites());
  return result;
}

/// The bound is concave in the price. Its peak is where the tangents of a set with too little capacity and one with
/// enough meet.
const SiteChoice::Result& QuotaCover::solve(const std::vector<double>& value) {
  // Any price gives a bound, so stopping early only weakens it.
  constexpr int kMostCuts = 20;
  result_ = {};
  capacity_price_ = 0;
  Probe lacking = probe(value, 0);
  if (!lacking.choice.feasible) return result_;
  Probe enough = lacking.capacity >= needed_ ? lacking : probe(value, 1, 0);
  if (enough.capacity < needed_) return result_;
  Probe last = lacking;
  for (int cut = 0; cut < kMostCuts && lacking.capacity < needed_; ++cut) {
    capacity_price_ = std::max(0.0, (enough.value - lacking.value) / (enough.capacity - lacking.capacity));
    last = probe(value, capacity_price_);
    if (!cheaper(last.choice.value, lacking.value - capacity_price_ * lacking.capacity)) break;
    (last.capacity < needed_ ? lacking : enough) = last;
  }
  threshold_ = last.choice.threshold;
  result_.bound = last.choice.value + capacity_price_ * needed_;
  ECHELON_ASSERT(is_at_most(result_.bound, enough.value,
                            std::abs(last.value) + capacity_price_ * (last.capacity + enough.capacity)));
  result_.lp_bound = last.choice.dual_value + capacity_price_ * needed_;
  const double share =
      lacking.capacity < needed_ ? (needed_ - lacking.capacity) / (enough.capacity - lacking.capacity) : 1;
  std::map<int, double> weights;
  for (const int item : enough.choice.chosen) weights[item] += share;
  if (share < 1) {
    for (const int item : lacking.choice.chosen) weights[item] += 1 - share;
  }
  for (const auto& [item, weight] : weights) {
    result_.chosen.push_back(item);
    result_.weight.push_back(weight);
  }
  return result_;
}

}  // namespace echelon
