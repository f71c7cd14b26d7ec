// With units, rows and counts priced, nothing ties one asset to another. Each period gives an asset a net cost for
// every state, and a shortest path over the stages adds the cost of changing.

#include "engine/horizon/horizon_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A count's price moves whole sites at once, so it takes shorter steps than the values of their units would.
constexpr double kCountDamping = 0.3;

double size_of_costs(const Matrix& costs) {
  double size = 0;
  for (const double cost : costs.values()) {
    if (cost < kInfinity) size += std::abs(cost);
  }
  return size;
}

}  // namespace

// A period's slope is times its factor, and its scales are over that, so that all periods move alike in their own
// money.
HorizonRelaxation::HorizonRelaxation(const Horizon& horizon, const std::vector<const JointGround::Level*>& levels)
    : horizon_(horizon), parts_(levels.size()), openings_(horizon.stages.size() * horizon.facilities()) {
  const auto add_scales = [&](int period, std::span<const double> own) {
    for (const double scale : own) scales_.push_back(horizon.factor[period] > 0 ? scale / horizon.factor[period] : 0);
  };
  for (int period = 0; period < horizon.periods(); ++period) {
    if (levels[period] == nullptr) continue;
    const MultiplierLayout& layout = levels[period]->layout;
    parts_[period] = {.relaxation = std::make_unique<JointRelaxation>(levels[period]->tiles, layout),
                      .first_value = count(scales_),
                      .values = layout.values,
                      .prices = layout.size() - layout.values};
    add_scales(period, std::span(layout.step_scale).first(layout.values));
  }
  values_ = count(scales_);
  for (int period = 0; period < horizon.periods(); ++period) {
    if (levels[period] == nullptr) continue;
    parts_[period].first_price = count(scales_);
    add_scales(period, std::span(levels[period]->layout.step_scale).subspan(parts_[period].values));
  }
  for (const Stage& stage : horizon.stages) discount_.push_back(stage.discount);
  add_count_rows();
}

void HorizonRelaxation::add_count_rows() {
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    double units = 0;
    for (const int period : horizon_.stages[stage].periods)
      units +=
          horizon_.factor[period] * (parts_[period].relaxation ? parts_[period].relaxation->distribution().units() : 1);
    for (const Count& own : horizon_.stages[stage].counts) {
      for (const auto& [sign, most] : {std::pair(1.0, own.most), std::pair(-1.0, -own.least)}) {
        if (sign < 0 && own.least == 0) continue;
        count_rows_.push_back({stage, &own, sign, 1.0 * most});
        const double sites = std::max(1, std::abs(most));
        scales_.push_back(kCountDamping * units / (sites * sites));
      }
    }
  }
}

Climb::Terrain HorizonRelaxation::terrain() const {
  return {.scales = scales_, .values = values_, .facilities = count(openings_)};
}

std::vector<double> HorizonRelaxation::part_of(const std::vector<double>& multipliers, int period) const {
  const Part& part = parts_[period];
  std::vector<double> own(part.values + part.prices);
  std::copy_n(multipliers.begin() + part.first_value, part.values, own.begin());
  std::copy_n(multipliers.begin() + part.first_price, part.prices, own.begin() + part.values);
  return own;
}

void HorizonRelaxation::put_part(const std::vector<double>& own, int period, std::vector<double>& multipliers) const {
  const Part& part = parts_[period];
  std::copy_n(own.begin(), part.values, multipliers.begin() + part.first_value);
  std::copy_n(own.begin() + part.values, part.prices, multipliers.begin() + part.first_price);
}

/// Whether the counts can be kept, and the sites that are not closed could hold the load.
bool HorizonRelaxation::has_room(int stage, const std::vector<DcStatus>& status) const {
  const std::vector<double> costless(horizon_.problems.front().distribution.sites());
  const std::vector<DcStatus> of_sites(status.begin(), status.begin() + count(costless));
  return std::ranges::all_of(horizon_.stages[stage].periods, [&](int period) {
    const Problem& problem = horizon_.problems[period];
    double capacity = 0;
    for (const std::vector<int>& place : problem.places) {
      const int largest = std::ranges::max(place, {}, [&](int site) {
        return std::pair(status[site] == DcStatus::kOpen,
                         status[site] == DcStatus::kClosed ? 0 : problem.distribution.capacity[site]);
      });
      capacity += status[largest] == DcStatus::kClosed ? 0 : problem.distribution.capacity[largest];
    }
    return capacity >= problem.distribution.load_to_cover() &&
           problem.distribution.quotas.cheapest(costless, of_sites).feasible;
  });
}

bool HorizonRelaxation::restrict_to(const std::vector<DcStatus>& status) {
  status_ = status;
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    const auto first = status.begin() + horizon_.opening(stage, 0);
    const std::vector<DcStatus> own(first, first + horizon_.facilities());
    if (!has_room(stage, own)) return false;
    for (const int period : horizon_.stages[stage].periods) {
      if (parts_[period].relaxation && !parts_[period].relaxation->restrict_to(own)) return false;
    }
  }
  return true;
}

std::vector<double> HorizonRelaxation::first_multipliers(const Solution* plan) {
  std::vector<double> multipliers(scales_.size());
  for (int period = 0; period < count(parts_); ++period) {
    if (JointRelaxation* own = parts_[period].relaxation.get())
      put_part(own->first_multipliers(plan != nullptr ? plan->periods[period].get() : nullptr), period, multipliers);
  }
  return multipliers;
}

std::vector<double> HorizonRelaxation::to_relative(std::vector<double> multipliers, const Solution* plan) {
  for (int period = 0; period < count(parts_); ++period) {
    if (JointRelaxation* own = parts_[period].relaxation.get())
      put_part(own->to_relative(part_of(multipliers, period), plan != nullptr ? plan->periods[period].get() : nullptr),
               period, multipliers);
  }
  return multipliers;
}

std::vector<double> HorizonRelaxation::to_absolute(std::vector<double> multipliers) {
  for (int period = 0; period < count(parts_); ++period) {
    if (JointRelaxation* own = parts_[period].relaxation.get())
      put_part(own->to_absolute(part_of(multipliers, period)), period, multipliers);
  }
  return multipliers;
}

double HorizonRelaxation::cost_if_open(int stage, int facility, bool exactly) {
  double cost = count_price_[horizon_.opening(stage, facility)];
  for (const int period : horizon_.stages[stage].periods) {
    JointRelaxation* own = parts_[period].relaxation.get();
    const double net = own != nullptr ? own->cost_if_open(facility, exactly)
                                      : horizon_.problems[period].facilities.fixed_cost[facility];
    if (net == kInfinity) return net;
    cost += horizon_.factor[period] * net;
  }
  return cost;
}

/// Most states are far from being chosen, and a quick bound shows it. Only those on the cheapest course are costed
/// exactly, until that stays the same.
double HorizonRelaxation::plan_asset(int asset, bool thorough) {
  const Asset& own = horizon_.assets[asset];
  const int stages = count(horizon_.stages);
  cost_.reset(stages, own.changes.states(), kInfinity);
  is_exact_.reset(stages, own.changes.states(), 1);
  for (int stage = 0; stage < stages; ++stage) {
    const int first = horizon_.opening(stage, own.first);
    const auto status = std::span(status_).subspan(first, own.changes.states() - 1);
    const bool is_decided = std::ranges::count(status, DcStatus::kOpen) > 0;
    if (!is_decided && !horizon_.stages[stage].must_open[asset]) cost_[stage][kShut] = 0;
    for (int state = 1; state < own.changes.states(); ++state) {
      const bool was_chosen = std::exchange(openings_[first + state - 1], 0) > 0;
      if (is_decided ? status[state - 1] != DcStatus::kOpen : status[state - 1] == DcStatus::kClosed) continue;
      is_exact_[stage][state] = thorough || was_chosen ? 1 : 0;
      cost_[stage][state] = cost_if_open(stage, own.facility(state), thorough || was_chosen);
    }
  }
  double least = 0;
  for (bool is_settled = false; !is_settled && least < kInfinity;) {
    least = course_.solve(own.changes, discount_, cost_);
    work_ += work_of::following(stages) + work_of::looping(Work{stages} * own.changes.states() * own.changes.states());
    is_settled = true;
    for (int stage = 0; stage < stages && least < kInfinity; ++stage) {
      const int state = course_.states()[stage];
      if (std::exchange(is_exact_[stage][state], 1) != 0) continue;
      cost_[stage][state] = cost_if_open(stage, own.facility(state), true);
      is_settled = false;
    }
  }
  for (int stage = 0; stage < stages && least < kInfinity; ++stage) {
    if (const int state = course_.states()[stage]; state != kShut)
      openings_[horizon_.opening(stage, own.facility(state))] = 1;
  }
  if (thorough && least < kInfinity) note_alternatives(asset, least);
  return least;
}

void HorizonRelaxation::note_alternatives(int asset, double least) {
  const Asset& own = horizon_.assets[asset];
  const Matrix totals = course_.totals_through(own.changes, discount_, cost_);
  for (int stage = 0; stage < totals.rows(); ++stage) {
    for (int state = 1; state < totals.columns(); ++state) {
      double otherwise = kInfinity;
      for (int other = 0; other < totals.columns(); ++other) {
        if (other != state) otherwise = std::min(otherwise, totals[stage][other]);
      }
      const int opening = horizon_.opening(stage, own.facility(state));
      ECHELON_ASSERT(is_at_most(least, std::min(totals[stage][state], otherwise), size_of_costs(cost_)));
      loss_if_open_[opening] = totals[stage][state] - least;
      loss_if_closed_[opening] = otherwise - least;
    }
  }
}

double HorizonRelaxation::evaluate(const std::vector<double>& multipliers, bool thorough) {
  double bound = 0;
  double magnitude = 0;
  const auto add = [&](double part) {
    bound += part;
    magnitude += std::abs(part);
  };
  for (int period = 0; period < count(parts_); ++period) {
    Part& part = parts_[period];
    if (!part.relaxation) continue;
    part.multipliers = part_of(multipliers, period);
    add(horizon_.factor[period] * part.relaxation->take_multipliers(part.multipliers));
  }
  count_price_.assign(openings_.size(), 0);
  for (int row = 0; row < counts(); ++row) {
    const CountRow& own = count_rows_[row];
    const double price = multipliers[size() - counts() + row];
    add(-price * own.most);
    for (const int member : own.count->members) count_price_[horizon_.opening(own.stage, member)] += own.sign * price;
  }
  loss_if_open_.assign(openings_.size(), 0);
  loss_if_closed_.assign(openings_.size(), 0);
  for (int asset = 0; asset < count(horizon_.assets); ++asset) add(plan_asset(asset, thorough));
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    std::vector<int> open;
    for (int facility = 0; facility < horizon_.facilities(); ++facility) {
      if (horizon_.asset_of[facility] == kNone) {
        add(cost_if_open(stage, facility, true));
        openings_[horizon_.opening(stage, facility)] = 1;
      }
      if (openings_[horizon_.opening(stage, facility)] > 0) open.push_back(facility);
    }
    for (const int period : horizon_.stages[stage].periods) {
      if (parts_[period].relaxation) parts_[period].relaxation->choose_facilities(open);
    }
  }
  // Rounding must never lift the bound over the optimum.
  return bound_ = bound < kInfinity ? bound - tolerance::kLastDigits * magnitude : bound;
}

void HorizonRelaxation::find_slope(std::vector<double>& slope) {
  slope.resize(scales_.size());
  for (int period = 0; period < count(parts_); ++period) {
    if (!parts_[period].relaxation) continue;
    parts_[period].relaxation->find_slope(slope_);
    for (double& part : slope_) part *= horizon_.factor[period];
    put_part(slope_, period, slope);
  }
  for (int row = 0; row < counts(); ++row) {
    const CountRow& own = count_rows_[row];
    double& excess = slope[size() - counts() + row] = -own.most;
    for (const int member : own.count->members) excess += own.sign * openings_[horizon_.opening(own.stage, member)];
  }
}

double HorizonRelaxation::bound_if(int opening, bool open) const {
  const double loss = (open ? loss_if_open_ : loss_if_closed_)[opening];
  return bound_ + std::max(0.0, loss * (1 - tolerance::kRounding));
}

Work HorizonRelaxation::take_work() {
  for (Part& part : parts_) {
    if (part.relaxation) work_ += part.relaxation->take_work();
  }
  return std::exchange(work_, 0);
}

}  // namespace echelon
