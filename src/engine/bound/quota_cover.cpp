#include "engine/bound/quota_cover.hpp"

#include <algorithm>
#include <map>
#include <vector>

namespace echelon {

void QuotaCover::reset(const Distribution& sites, const std::vector<DcStatus>& status, double needed) {
  sites_ = &sites;
  status_ = status;
  needed_ = needed;
  threshold_.resize(sites.quotas.sets.size());
  dcs_ = indices(sites.dcs());
  std::erase_if(dcs_, [&](int dc) { return status[dc] != DcStatus::kOptional; });
}

double QuotaCover::reduced(int item, double value) const {
  return value - capacity_price_ * sites_->capacity[dcs_[item]] - threshold_[sites_->quotas.set_of[dcs_[item]]];
}

QuotaCover::Probe QuotaCover::probe(const std::vector<double>& value, double price, double value_weight) {
  std::vector<double> priced(sites_->dcs());
  for (int item = 0; item < count(dcs_); ++item)
    priced[dcs_[item]] = value_weight * value[item] - price * sites_->capacity[dcs_[item]];
  Probe result{sites_->quotas.cheapest(priced, status_)};
  for (int& chosen : result.choice.chosen) {
    result.capacity += sites_->capacity[chosen];
    chosen = static_cast<int>(std::ranges::lower_bound(dcs_, chosen) - dcs_.begin());
    result.value += value[chosen];
  }
  work_ += 500 + Work{50} * sites_->dcs();
  return result;
}

/// The bound is concave in the price. Its peak is where the tangents of a set with too little capacity and one with
/// enough meet.
const DcChoice::Result& QuotaCover::solve(const std::vector<double>& value) {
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
  result_.lp_bound = last.choice.dual_value + capacity_price_ * needed_;
  const double share =
      lacking.capacity < needed_ ? (needed_ - lacking.capacity) / (enough.capacity - lacking.capacity) : 1;
  std::map<int, double> weights;
  for (const int item : enough.choice.chosen) weights[item] += share;
  for (const int item : share < 1 ? lacking.choice.chosen : std::vector<int>{}) weights[item] += 1 - share;
  for (const auto& [item, weight] : weights) {
    result_.chosen.push_back(item);
    result_.weight.push_back(weight);
  }
  return result_;
}

}  // namespace echelon
