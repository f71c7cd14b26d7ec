// With a value on each unit in place of "serve it once", every site takes the units whose value is above their cost
// there. The bound is the sum of the values, and the net cost of the best choice of sites.

#include "engine/relax/relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {

Relaxation::Relaxation(const PricedCosts& costs, const LaneCore* core)
    : SiteRelaxation(costs.distribution(), core == nullptr),
      costs_(costs),
      core_(core),
      forbidden_(distribution().sites()) {
  ECHELON_ASSERT(core != nullptr || costs.has_rows());
}

bool Relaxation::restrict_to(const Restriction& restriction) {
  const bool feasible = restrict_sites(restriction.status);
  forced_lanes_.clear();
  for (std::vector<int>& units : forbidden_) units.clear();
  for (const LaneRule& rule : restriction.rules) {
    ECHELON_ASSERT(core_ == nullptr && restriction.status[rule.site] == DcStatus::kOpen);
    if (rule.forced) {
      forced_lanes_.push_back({rule.unit, rule.site, 1});
      reserve(rule.site, distribution().load[rule.unit]);
    } else {
      forbidden_[rule.site].push_back(rule.unit);
    }
  }
  return feasible;
}

GainRow Relaxation::gains(int site, Effort& effort) const {
  if (core_ == nullptr && forbidden_[site].empty())
    return {value_.data(), costs_[site], distribution().load.data(), count(value_)};
  thread_local std::vector<double> gathered;
  if (core_ == nullptr) {
    gathered = value_;
    for (const int unit : forbidden_[site]) gathered[unit] = -kInfinity;
    return {gathered.data(), costs_[site], distribution().load.data(), count(value_)};
  }
  const int first = core_->first[site];
  const int size = core_->first[site + 1] - first;
  gathered.resize(std::max(count(gathered), size));
  std::transform(core_->unit.data() + first, core_->unit.data() + first + size, gathered.data(),
                 [&](int unit) { return value_[unit]; });
  effort.work += size / 2;
  return {gathered.data(), core_->cost.data() + first, core_->load.data() + first, size};
}

void Relaxation::name_units(int site, std::vector<Pick>& picks) const {
  if (core_ == nullptr) return;
  for (Pick& pick : picks) pick.unit = core_->unit[core_->first[site] + pick.unit];
}

double Relaxation::evaluate(const std::vector<double>& unit_value, Effort& effort, bool thorough) {
  value_ = unit_value;
  if (core_ != nullptr) {
    for (int at = 0; at < count(value_); ++at) value_[at] = std::min(value_[at], core_->most_value[at]);
  }
  double base = costs_.offset();
  double magnitude = std::abs(base);
  for (const Share& lane : forced_lanes_) value_[lane.unit] = costs_[lane.site][lane.unit];
  for (const double value : value_) {
    base += value;
    magnitude += std::abs(value);
  }
  for (const Share& lane : forced_lanes_) value_[lane.unit] = -kInfinity;
  const double bound = choose(base, magnitude, thorough, effort);
  shares_ = forced_lanes_;
  for (int at = 0; at < count(open()); ++at) {
    for (const Pick& pick : picks(open()[at])) shares_.push_back({pick.unit, open()[at], weight(at) * pick.share});
  }
  effort.work += work_of::following(count(value_));
  return costs_.or_infeasible(bound);
}

}  // namespace echelon
