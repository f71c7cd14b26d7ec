#include "engine/bound/relaxation.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace echelon {

Relaxation::Relaxation(const PricedCosts& costs, const LaneCore* core)
    : costs_(costs),
      core_(core),
      choice_(costs.distribution().quotas.is_simple() ? static_cast<SiteChoice*>(&cover_) : &quota_cover_),
      sites_(costs.distribution().sites()) {
  assert(core != nullptr || costs.has_rows());
}

bool Relaxation::restrict_to(const Restriction& restriction) {
  const Distribution& all = distribution();
  forced_open_.clear();
  undecided_.clear();
  forced_lanes_.clear();
  std::vector<double> capacities;
  double needed = all.load_to_cover();
  double least_load = 0;
  for (int site = 0; site < all.sites(); ++site) {
    SiteState& state = sites_[site];
    // A site could reach its minimum over lanes that the core leaves out.
    state.range = {core_ == nullptr ? all.min_load[site] : 0, all.capacity[site]};
    state.forbidden.clear();
    state.memory.gaining_only = core_ != nullptr;
    if (restriction.status[site] == DcStatus::kOpen) {
      forced_open_.push_back(site);
      needed -= all.capacity[site];
      least_load += all.min_load[site];
    } else if (restriction.status[site] == DcStatus::kOptional) {
      state.item = count(undecided_);
      undecided_.push_back(site);
      capacities.push_back(all.capacity[site]);
    }
  }
  for (const LaneRule& rule : restriction.rules) {
    assert(core_ == nullptr && restriction.status[rule.site] == DcStatus::kOpen);
    SiteState& state = sites_[rule.site];
    if (!rule.forced) {
      state.forbidden.push_back(rule.unit);
      continue;
    }
    forced_lanes_.push_back({rule.unit, rule.site, 1});
    state.range.least -= all.load[rule.unit];
    state.range.most -= all.load[rule.unit];
  }
  const Tally tally(all.quotas, forced_open_);
  if (choice_ == &cover_) cover_.reset(std::move(capacities), needed, all.quotas.most() - tally.open_in(0));
  if (choice_ != &cover_) quota_cover_.reset(all, restriction.status, needed);
  work_ += Work{30} * all.sites();
  return least_load <= all.load_to_share() && tally.surplus() == 0;
}

GainRow Relaxation::gains(int site) {
  if (core_ == nullptr) return {value_.data(), costs_[site], distribution().load.data(), count(value_)};
  const int first = core_->first[site];
  const int size = core_->first[site + 1] - first;
  gathered_.resize(std::max(count(gathered_), size));
  const int* units = core_->unit.data() + first;
  for (int at = 0; at < size; ++at) gathered_[at] = value_[units[at]];
  work_ += size / 2;
  return {gathered_.data(), core_->cost.data() + first, core_->load.data() + first, size};
}

void Relaxation::solve_site(int site) {
  SiteState& state = sites_[site];
  std::vector<double> hidden;
  for (const int unit : state.forbidden) hidden.push_back(std::exchange(value_[unit], -kInfinity));
  const double gain = knapsack_.solve(gains(site), state.range, !distribution().split, state.memory, state.picks);
  for (int at = count(hidden) - 1; at >= 0; --at) value_[state.forbidden[at]] = hidden[at];
  for (int at = 0; core_ != nullptr && at < count(state.picks); ++at)
    state.picks[at].unit = core_->unit[core_->first[site] + state.picks[at].unit];
  state.net_cost = distribution().fixed_cost[site] - gain;
  state.solved = true;
}

/// Most sites are far from being chosen, and a quick bound shows it. Only the others get their knapsacks solved.
const SiteChoice::Result& Relaxation::choose_sites(bool thorough) {
  net_costs_.resize(undecided_.size());
  const auto refine = [&](int item) {
    solve_site(undecided_[item]);
    net_costs_[item] = std::min(sites_[undecided_[item]].net_cost, prohibitive_);
  };
  const auto estimate = [&](int item) {
    const int site = undecided_[item];
    SiteState& state = sites_[site];
    state.solved = false;
    const GainRow row = gains(site);
    net_costs_[item] = state.net_cost =
        distribution().fixed_cost[site] - knapsack_.quick_bound(row, state.range, state.memory);
    work_ += 20 + row.size / 5;
  };
  for (int item = 0; item < count(undecided_); ++item) {
    const bool certain = std::exchange(sites_[undecided_[item]].chosen, false) || thorough;
    if (!certain) estimate(item);
    if (certain || choice_->reduced(item, net_costs_[item]) < 0) refine(item);
  }
  for (;;) {
    const SiteChoice::Result& result = choice_->solve(net_costs_);
    double reach = 0;
    bool settled = true;
    for (const int item : result.chosen) {
      settled = settled && sites_[undecided_[item]].solved;
      reach = std::max(reach, choice_->reduced(item, net_costs_[item]));
    }
    if (settled) return result;
    for (int item = 0; item < count(undecided_); ++item) {
      if (!sites_[undecided_[item]].solved && choice_->reduced(item, net_costs_[item]) <= reach) refine(item);
    }
  }
}

double Relaxation::evaluate(const std::vector<double>& unit_value, bool thorough) {
  value_ = unit_value;
  for (int at = 0; core_ != nullptr && at < count(value_); ++at)
    value_[at] = std::min(value_[at], core_->most_value[at]);
  double bound = costs_.offset();
  double magnitude = std::abs(bound);
  for (const Share& lane : forced_lanes_) value_[lane.unit] = costs_[lane.site][lane.unit];
  for (const double value : value_) {
    bound += value;
    magnitude += std::abs(value);
  }
  for (const Share& lane : forced_lanes_) value_[lane.unit] = -kInfinity;
  // Stands in for the infinite cost of a site that cannot reach its minimum. Being lower keeps the bound valid.
  prohibitive_ = 4 * (magnitude + std::abs(sum(distribution().fixed_cost))) + kTiny;
  for (const int site : forced_open_) {
    solve_site(site);
    bound += sites_[site].net_cost;
  }
  const SiteChoice::Result& cover = choose_sites(thorough);
  open_ = forced_open_;
  for (const int item : cover.chosen) {
    open_.push_back(undecided_[item]);
    sites_[undecided_[item]].chosen = true;
  }
  weights_.assign(open_.size(), 1);
  std::ranges::copy(cover.weight, weights_.begin() + count(forced_open_));
  shares_ = forced_lanes_;
  for (int at = 0; at < count(open_); ++at) {
    for (const Pick& pick : sites_[open_[at]].picks)
      shares_.push_back({pick.unit, open_[at], weights_[at] * pick.share});
  }
  work_ += Work{8} * count(value_);
  bound -= tolerance::kLastDigits * magnitude;  // Rounding must never lift the bound over the optimum.
  lp_bound_ = bound + cover.lp_bound;
  return costs_.or_infeasible(bound + cover.bound);
}

double Relaxation::bound_if(int site, bool open) const {
  const SiteState& state = sites_[site];
  if (state.net_cost == kInfinity) return open ? kInfinity : lp_bound_;
  const double reduced = choice_->reduced(state.item, net_costs_[state.item]);
  return costs_.or_infeasible(lp_bound_ + std::max(0.0, open ? reduced : -reduced));
}

}  // namespace echelon
