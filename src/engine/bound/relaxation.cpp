#include "engine/bound/relaxation.hpp"

#include <algorithm>
#include <cmath>

namespace echelon {

Relaxation::Relaxation(const PricedCosts& costs) : costs_(costs), dcs_(costs.sites().dcs()) {}

bool Relaxation::restrict_to(const Restriction& restriction) {
  const Distribution& all = sites();
  forced_open_.clear();
  undecided_.clear();
  forced_lanes_.clear();
  std::vector<double> capacities;
  double needed = all.total_load;
  double least_load = 0;
  for (int dc = 0; dc < all.dcs(); ++dc) {
    DcState& state = dcs_[dc];
    state.range = {all.min_load[dc], all.capacity[dc]};
    state.forbidden.clear();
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
    DcState& state = dcs_[rule.dc];
    if (!rule.forced) {
      state.forbidden.push_back(rule.customer);
      continue;
    }
    forced_lanes_.push_back({rule.customer, rule.dc, 1});
    state.range.least -= all.load[rule.customer];
    state.range.most -= all.load[rule.customer];
  }
  cover_.reset(std::move(capacities), needed, all.max_open - count(forced_open_));
  work_ += Work{30} * all.dcs();
  return least_load <= all.total_load && count(forced_open_) <= all.max_open;
}

GainRow Relaxation::gains(int dc) const { return {value_.data(), costs_[dc], sites().load.data(), count(value_)}; }

void Relaxation::solve_dc(int dc) {
  DcState& state = dcs_[dc];
  std::vector<double> hidden;
  for (const int customer : state.forbidden) hidden.push_back(std::exchange(value_[customer], -kInfinity));
  const double gain = knapsack_.solve(gains(dc), state.range, !sites().split, state.memory, state.picks);
  for (int at = count(hidden) - 1; at >= 0; --at) value_[state.forbidden[at]] = hidden[at];
  state.net_cost = sites().fixed_cost[dc] - gain;
  state.solved = true;
}

/// Most DCs are far from being chosen, and a quick bound shows it. Only the others get their knapsacks solved.
const Cover::Result& Relaxation::choose_dcs(bool thorough) {
  net_costs_.resize(undecided_.size());
  const auto refine = [&](int item) {
    solve_dc(undecided_[item]);
    net_costs_[item] = std::min(dcs_[undecided_[item]].net_cost, prohibitive_);
  };
  const auto estimate = [&](int item) {
    const int dc = undecided_[item];
    DcState& state = dcs_[dc];
    state.solved = false;
    net_costs_[item] = state.net_cost =
        sites().fixed_cost[dc] - knapsack_.quick_bound(gains(dc), state.range, state.memory);
    work_ += 20 + count(value_) / 5;
  };
  for (int item = 0; item < count(undecided_); ++item) {
    const bool certain = std::exchange(dcs_[undecided_[item]].chosen, false) || thorough;
    if (!certain) estimate(item);
    if (certain || cover_.reduced(item, net_costs_[item]) < 0) refine(item);
  }
  for (;;) {
    const Cover::Result& result = cover_.solve(net_costs_);
    double reach = 0;
    bool settled = true;
    for (const int item : result.chosen) {
      settled = settled && dcs_[undecided_[item]].solved;
      reach = std::max(reach, cover_.reduced(item, net_costs_[item]));
    }
    if (settled) return result;
    for (int item = 0; item < count(undecided_); ++item) {
      if (!dcs_[undecided_[item]].solved && cover_.reduced(item, net_costs_[item]) <= reach) refine(item);
    }
  }
}

double Relaxation::evaluate(const std::vector<double>& customer_value, bool thorough) {
  value_ = customer_value;
  double bound = costs_.offset();
  double magnitude = std::abs(bound);
  for (const Assignment& lane : forced_lanes_) value_[lane.customer] = costs_[lane.dc][lane.customer];
  for (const double value : value_) {
    bound += value;
    magnitude += std::abs(value);
  }
  for (const Assignment& lane : forced_lanes_) value_[lane.customer] = -kInfinity;
  // Stands in for the infinite cost of a DC that cannot reach its minimum. Being lower keeps the bound valid.
  prohibitive_ = 4 * (magnitude + sum(sites().fixed_cost)) + 1e-300;
  for (const int dc : forced_open_) {
    solve_dc(dc);
    bound += dcs_[dc].net_cost;
  }
  const Cover::Result& cover = choose_dcs(thorough);
  open_ = forced_open_;
  for (const int item : cover.chosen) {
    open_.push_back(undecided_[item]);
    dcs_[undecided_[item]].chosen = true;
  }
  shares_ = forced_lanes_;
  for (const int dc : open_) {
    for (const Pick& pick : dcs_[dc].picks) shares_.push_back({pick.customer, dc, pick.share});
  }
  work_ += Work{8} * count(value_);
  bound -= 1e-13 * magnitude;  // Rounding must never lift the bound over the optimum.
  lp_bound_ = bound + cover.lp_bound;
  return bound + cover.bound;
}

double Relaxation::bound_if(int dc, bool open) const {
  const DcState& state = dcs_[dc];
  if (state.net_cost == kInfinity) return open ? kInfinity : lp_bound_;
  const double reduced = cover_.reduced(state.item, net_costs_[state.item]);
  return lp_bound_ + std::max(0.0, open ? reduced : -reduced);
}

double cost_ceiling(const PricedCosts& costs, const std::vector<DcStatus>& status) {
  const Distribution& sites = costs.sites();
  std::vector<double> dearest(sites.customers(), -kInfinity);
  double total = 0;
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (status[dc] == DcStatus::kClosed) continue;
    total += sites.fixed_cost[dc];
    for (int customer = 0; customer < sites.customers(); ++customer) {
      if (costs[dc][customer] < kInfinity) dearest[customer] = std::max(dearest[customer], costs[dc][customer]);
    }
  }
  total += sum(dearest);
  return costs.offset() + (total == 0 ? 1 : total * 1.01);
}

}  // namespace echelon
