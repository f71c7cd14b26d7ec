#include "engine/bound/relaxation.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace echelon {

Relaxation::Relaxation(const PricedCosts& costs, const LaneCore* core)
    : costs_(costs),
      core_(core),
      choice_(costs.sites().quotas.is_simple() ? static_cast<DcChoice*>(&cover_) : &quota_cover_),
      dcs_(costs.sites().dcs()) {
  assert(core != nullptr || costs.has_rows());
}

bool Relaxation::restrict_to(const Restriction& restriction) {
  const Distribution& all = sites();
  forced_open_.clear();
  undecided_.clear();
  forced_lanes_.clear();
  std::vector<double> capacities;
  double needed = all.load_to_cover();
  double least_load = 0;
  for (int dc = 0; dc < all.dcs(); ++dc) {
    DcState& state = dcs_[dc];
    // A DC could reach its minimum over lanes that the core leaves out.
    state.range = {core_ == nullptr ? all.min_load[dc] : 0, all.capacity[dc]};
    state.forbidden.clear();
    state.memory.gaining_only = core_ != nullptr;
    if (restriction.status[dc] == DcStatus::kOpen) {
      forced_open_.push_back(dc);
      needed -= all.capacity[dc];
      least_load += all.min_load[dc];
    } else if (restriction.status[dc] == DcStatus::kOptional) {
      state.item = count(undecided_);
      undecided_.push_back(dc);
      capacities.push_back(all.capacity[dc]);
    }
  }
  for (const LaneRule& rule : restriction.rules) {
    assert(core_ == nullptr && restriction.status[rule.dc] == DcStatus::kOpen);
    DcState& state = dcs_[rule.dc];
    if (!rule.forced) {
      state.forbidden.push_back(rule.customer);
      continue;
    }
    forced_lanes_.push_back({rule.customer, rule.dc, 1});
    state.range.least -= all.load[rule.customer];
    state.range.most -= all.load[rule.customer];
  }
  const Tally tally(all.quotas, forced_open_);
  if (choice_ == &cover_) cover_.reset(std::move(capacities), needed, all.quotas.most() - tally.open_in(0));
  if (choice_ != &cover_) quota_cover_.reset(all, restriction.status, needed);
  work_ += Work{30} * all.dcs();
  return least_load <= all.load_to_share() && tally.surplus() == 0;
}

GainRow Relaxation::gains(int dc) {
  if (core_ == nullptr) return {value_.data(), costs_[dc], sites().load.data(), count(value_)};
  const int first = core_->first[dc];
  const int size = core_->first[dc + 1] - first;
  gathered_.resize(std::max(count(gathered_), size));
  const int* customers = core_->customer.data() + first;
  for (int at = 0; at < size; ++at) gathered_[at] = value_[customers[at]];
  work_ += size / 2;
  return {gathered_.data(), core_->cost.data() + first, core_->load.data() + first, size};
}

void Relaxation::solve_dc(int dc) {
  DcState& state = dcs_[dc];
  std::vector<double> hidden;
  for (const int customer : state.forbidden) hidden.push_back(std::exchange(value_[customer], -kInfinity));
  const double gain = knapsack_.solve(gains(dc), state.range, !sites().split, state.memory, state.picks);
  for (int at = count(hidden) - 1; at >= 0; --at) value_[state.forbidden[at]] = hidden[at];
  for (int at = 0; core_ != nullptr && at < count(state.picks); ++at)
    state.picks[at].customer = core_->customer[core_->first[dc] + state.picks[at].customer];
  state.net_cost = sites().fixed_cost[dc] - gain;
  state.solved = true;
}

/// Most DCs are far from being chosen, and a quick bound shows it. Only the others get their knapsacks solved.
const DcChoice::Result& Relaxation::choose_dcs(bool thorough) {
  net_costs_.resize(undecided_.size());
  const auto refine = [&](int item) {
    solve_dc(undecided_[item]);
    net_costs_[item] = std::min(dcs_[undecided_[item]].net_cost, prohibitive_);
  };
  const auto estimate = [&](int item) {
    const int dc = undecided_[item];
    DcState& state = dcs_[dc];
    state.solved = false;
    const GainRow row = gains(dc);
    net_costs_[item] = state.net_cost = sites().fixed_cost[dc] - knapsack_.quick_bound(row, state.range, state.memory);
    work_ += 20 + row.size / 5;
  };
  for (int item = 0; item < count(undecided_); ++item) {
    const bool certain = std::exchange(dcs_[undecided_[item]].chosen, false) || thorough;
    if (!certain) estimate(item);
    if (certain || choice_->reduced(item, net_costs_[item]) < 0) refine(item);
  }
  for (;;) {
    const DcChoice::Result& result = choice_->solve(net_costs_);
    double reach = 0;
    bool settled = true;
    for (const int item : result.chosen) {
      settled = settled && dcs_[undecided_[item]].solved;
      reach = std::max(reach, choice_->reduced(item, net_costs_[item]));
    }
    if (settled) return result;
    for (int item = 0; item < count(undecided_); ++item) {
      if (!dcs_[undecided_[item]].solved && choice_->reduced(item, net_costs_[item]) <= reach) refine(item);
    }
  }
}

double Relaxation::evaluate(const std::vector<double>& customer_value, bool thorough) {
  value_ = customer_value;
  for (int at = 0; core_ != nullptr && at < count(value_); ++at)
    value_[at] = std::min(value_[at], core_->most_value[at]);
  double bound = costs_.offset();
  double magnitude = std::abs(bound);
  for (const Share& lane : forced_lanes_) value_[lane.customer] = costs_[lane.dc][lane.customer];
  for (const double value : value_) {
    bound += value;
    magnitude += std::abs(value);
  }
  for (const Share& lane : forced_lanes_) value_[lane.customer] = -kInfinity;
  // Stands in for the infinite cost of a DC that cannot reach its minimum. Being lower keeps the bound valid.
  prohibitive_ = 4 * (magnitude + std::abs(sum(sites().fixed_cost))) + kTiny;
  for (const int dc : forced_open_) {
    solve_dc(dc);
    bound += dcs_[dc].net_cost;
  }
  const DcChoice::Result& cover = choose_dcs(thorough);
  open_ = forced_open_;
  for (const int item : cover.chosen) {
    open_.push_back(undecided_[item]);
    dcs_[undecided_[item]].chosen = true;
  }
  weights_.assign(open_.size(), 1);
  std::ranges::copy(cover.weight, weights_.begin() + count(forced_open_));
  shares_ = forced_lanes_;
  for (int at = 0; at < count(open_); ++at) {
    for (const Pick& pick : dcs_[open_[at]].picks)
      shares_.push_back({pick.customer, open_[at], weights_[at] * pick.share});
  }
  work_ += Work{8} * count(value_);
  bound -= tolerance::kLastDigits * magnitude;  // Rounding must never lift the bound over the optimum.
  lp_bound_ = bound + cover.lp_bound;
  return costs_.or_infeasible(bound + cover.bound);
}

double Relaxation::bound_if(int dc, bool open) const {
  const DcState& state = dcs_[dc];
  if (state.net_cost == kInfinity) return open ? kInfinity : lp_bound_;
  const double reduced = choice_->reduced(state.item, net_costs_[state.item]);
  return costs_.or_infeasible(lp_bound_ + std::max(0.0, open ? reduced : -reduced));
}

}  // namespace echelon
