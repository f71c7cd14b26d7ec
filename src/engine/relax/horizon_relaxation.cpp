// With units, rows and counts priced, nothing ties one asset to another. Each period gives an asset a net cost for
// every state, and a shortest path over the stages adds the cost of changing.

#include "engine/relax/horizon_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A count's price moves whole sites at once, so it takes shorter steps than the values of their units would.
constexpr double kCountDamping = 0.05;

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
HorizonRelaxation::HorizonRelaxation(const Ground& ground, bool coarse)
    : ground_(ground),
      horizon_(ground.horizon),
      parts_(horizon_.periods()),
      openings_(horizon_.stages.size() * horizon_.facilities()),
      course_cost_(horizon_.assets.size()) {
  const auto add_scales = [&](int period, std::span<const double> own) {
    for (const double scale : own) scales_.push_back(horizon_.factor[period] > 0 ? scale / horizon_.factor[period] : 0);
  };
  for (int period = 0; period < horizon_.periods(); ++period) {
    if (!ground.joint[period]) continue;
    const MultiplierLayout& layout = ground.joint[period]->level(coarse).layout;
    parts_[period] = {
        .relaxation = std::make_unique<JointRelaxation>(ground.joint[period]->level(coarse).tiles, layout),
        .first_value = count(scales_),
        .values = layout.values,
        .prices = layout.size() - layout.values};
    add_scales(period, std::span(layout.step_scale).first(layout.values));
  }
  values_ = count(scales_);
  for (int period = 0; period < horizon_.periods(); ++period) {
    if (!ground.joint[period]) continue;
    parts_[period].first_price = count(scales_);
    add_scales(period, std::span(ground.joint[period]->level(coarse).layout.step_scale).subspan(parts_[period].values));
  }
  if (horizon_.is_plain) return;
  add_budget_rows();
  add_count_rows();
  // A coarse problem has the same upstream.
  if (!horizon_.carries.empty()) storage_.emplace(horizon_, problems_of(horizon_));
}

double HorizonRelaxation::count_scale(int stage) const {
  double units = 0;
  for (const int period : horizon_.stages[stage].periods)
    units +=
        horizon_.factor[period] * (parts_[period].relaxation ? parts_[period].relaxation->distribution().units() : 1);
  return kCountDamping * units / ground_.open_sites;
}

void HorizonRelaxation::add_budget_rows() {
  double money = 0;
  int costly = 0;
  for (const Asset& asset : horizon_.assets) {
    money += std::max(std::ranges::max(asset.changes.opening), std::ranges::max(asset.changes.closing));
    costly += asset.changes.are_none() ? 0 : 1;
  }
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    for (const BudgetRow row :
         {BudgetRow{stage, &Spending::money, money / std::max(1, costly)}, {stage, &Spending::dcs, 1}}) {
      if (row.size == 0 || horizon_.stages[stage].budget.*row.measure == kInfinity) continue;
      budget_rows_.push_back(row);
      scales_.push_back(count_scale(stage));
    }
  }
}

double HorizonRelaxation::price_changes(const std::vector<double>& multipliers) {
  change_prices_.clear();
  for (const Stage& stage : horizon_.stages) change_prices_.push_back({stage.discount});
  double worth = 0;
  for (int at = 0; at < count(budget_rows_); ++at) {
    const auto [stage, measure, size] = budget_rows_[at];
    const double price = multipliers[first_budget() + at] / size;
    (measure == &Spending::money ? change_prices_[stage].of_money : change_prices_[stage].of_dc) += price;
    worth += price * horizon_.stages[stage].budget.*measure;
  }
  return worth;
}

// A period without units has no multipliers, so its limits are free.
void HorizonRelaxation::price_storage(const std::vector<double>& multipliers, Effort& effort) {
  if (!storage_) return;
  std::vector<Prices> prices;
  for (int period = 0; period < count(parts_); ++period) {
    JointRelaxation* own = parts_[period].relaxation.get();
    prices.push_back(own != nullptr ? own->prices_at(part_of(multipliers, period))
                                    : zero_prices(horizon_.problems[period]));
    if (own != nullptr) own->take_origins(storage_->origins(period));
  }
  storage_->solve(std::move(prices), status_, effort);
}

void HorizonRelaxation::add_storage_slopes(Effort& effort) {
  std::vector<std::vector<StoragePaths::Draft>> drafts(parts_.size());
  in_each_period(effort, [&](int period, Part& part, Effort& /*own*/) { drafts[period] = part.relaxation->drafts(); });
  const std::vector<std::vector<double>> used = storage_->usage(drafts, effort);
  in_each_period(effort, [&](int period, Part& part, Effort& /*own*/) {
    part.relaxation->add_to_slope(used[period], part.slope);
  });
}

void HorizonRelaxation::add_count_rows() {
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    for (const Count& own : horizon_.stages[stage].counts) {
      for (const auto& [sign, most] : {std::pair(1.0, own.most), std::pair(-1.0, -own.least)}) {
        if (sign < 0 && own.least == 0) continue;
        count_rows_.push_back({stage, &own, sign, 1.0 * most});
        scales_.push_back(count_scale(stage));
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

bool HorizonRelaxation::has_inlets() const {
  return std::ranges::any_of(horizon_.problems, [](const Problem& problem) {
    return std::ranges::any_of(problem.upstream.inlets,
                               [&](const Inlet& inlet) { return InletBound::suits(problem, inlet); });
  });
}

void HorizonRelaxation::see_inlets(bool sees) {
  for (Part& part : parts_) {
    if (part.relaxation) part.relaxation->see_inlets(sees);
  }
}

bool HorizonRelaxation::restrict_to(const std::vector<DcStatus>& status) {
  status_ = status;
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    const auto first = status.begin() + horizon_.opening(stage, 0);
    const std::vector<DcStatus> own(first, first + horizon_.facilities());
    if (!horizon_.is_plain && !has_room(stage, own)) return false;
    for (const int period : horizon_.stages[stage].periods) {
      if (parts_[period].relaxation && !parts_[period].relaxation->restrict_to(own)) return false;
    }
  }
  return true;
}

template <class Body>
void HorizonRelaxation::in_each_period(Effort& effort, const Body& body) {
  in_parallel(count(parts_), effort, [&](int period, Effort& own) {
    if (parts_[period].relaxation) body(period, parts_[period], own);
  });
}

std::vector<double> HorizonRelaxation::first_multipliers(const Solution* plan, Effort& effort) {
  std::vector<double> multipliers(scales_.size());
  in_each_period(effort, [&](int period, Part& part, Effort& own) {
    // The first values are those of a period that finds nothing in storage.
    if (storage_)
      part.relaxation->take_origins(std::make_shared<const Origins>(horizon_.problems[period].upstream.stores.size()));
    put_part(part.relaxation->first_multipliers(plan != nullptr ? &plan->in(period) : nullptr, own), period,
             multipliers);
  });
  return multipliers;
}

std::vector<double> HorizonRelaxation::to_relative(std::vector<double> multipliers, const Solution* plan,
                                                   Effort& effort) {
  price_storage(multipliers, effort);
  in_each_period(effort, [&](int period, Part& part, Effort& own) {
    const Solution* own_plan = plan != nullptr ? &plan->in(period) : nullptr;
    put_part(part.relaxation->to_relative(part_of(multipliers, period), own_plan, own), period, multipliers);
  });
  return multipliers;
}

std::vector<double> HorizonRelaxation::to_absolute(std::vector<double> multipliers, Effort& effort) {
  price_storage(multipliers, effort);
  in_each_period(effort, [&](int period, Part& part, Effort& own) {
    put_part(part.relaxation->to_absolute(part_of(multipliers, period), own), period, multipliers);
  });
  return multipliers;
}

std::vector<double> HorizonRelaxation::refined(const HorizonRelaxation& coarse, const std::vector<double>& absolute,
                                               Effort& effort) {
  std::vector<double> fine(scales_.size());
  in_each_period(effort, [&](int period, Part& /*part*/, Effort& /*own*/) {
    put_part(ground_.joint[period]->refine(coarse.part_of(absolute, period), coarse.period(period)->prices()), period,
             fine);
  });
  std::copy_n(absolute.rbegin(), budget_rows_.size() + count_rows_.size(), fine.rbegin());
  return fine;
}

std::vector<int> HorizonRelaxation::sites_to_value(int period, Valuing valuing) const {
  std::vector<int> sites = indices(horizon_.problems[period].distribution.sites());
  std::erase_if(sites, [&](int site) {
    const int opening = horizon_.opening(horizon_.stage_of[period], site);
    return valuing_[opening] != valuing || status_[opening] == DcStatus::kClosed;
  });
  return sites;
}

double HorizonRelaxation::cost_if_open(int stage, int facility) const {
  double cost = count_price_[horizon_.opening(stage, facility)];
  for (const int period : horizon_.stages[stage].periods) {
    const JointRelaxation* own = parts_[period].relaxation.get();
    const double net =
        own != nullptr ? own->cost_if_open(facility) : horizon_.problems[period].facilities.fixed_cost[facility];
    if (net == kInfinity) return net;
    cost += horizon_.factor[period] * net;
  }
  return cost;
}

/// Finds the asset's cheapest course. False if that passes states which are valued only roughly, and are now wanted.
bool HorizonRelaxation::plan_asset(int asset, bool thorough) {
  const Asset& own = horizon_.assets[asset];
  const int stages = count(horizon_.stages);
  thread_local Matrix cost;
  thread_local Course course;
  cost.reset(stages, own.changes.states(), kInfinity);
  for (int stage = 0; stage < stages; ++stage) {
    const int first = horizon_.opening(stage, own.first);
    const auto status = std::span(status_).subspan(first, own.changes.states() - 1);
    const bool is_decided = std::ranges::count(status, DcStatus::kOpen) > 0;
    if (!is_decided && !horizon_.stages[stage].must_open[asset]) cost[stage][kShut] = 0;
    for (int state = 1; state < own.changes.states(); ++state) {
      openings_[first + state - 1] = 0;
      if (is_decided ? status[state - 1] == DcStatus::kOpen : status[state - 1] != DcStatus::kClosed)
        cost[stage][state] = cost_if_open(stage, own.facility(state));
    }
  }
  const double least = course_cost_[asset] = course.solve(own, change_prices_, cost);
  if (least == kInfinity) return true;
  bool is_settled = true;
  for (int stage = 0; stage < stages; ++stage) {
    if (course.states()[stage] == kShut) continue;
    const int opening = horizon_.opening(stage, own.facility(course.states()[stage]));
    openings_[opening] = 1;
    if (valuing_[opening] == Valuing::kExactly) continue;
    valuing_[opening] = Valuing::kWanted;
    is_settled = false;
  }
  if (!thorough) return is_settled;
  const Matrix totals = course.totals_through(own, change_prices_, cost);
  for (int stage = 0; stage < totals.rows(); ++stage) {
    for (int state = 1; state < totals.columns(); ++state) {
      double otherwise = kInfinity;
      for (int other = 0; other < totals.columns(); ++other) {
        if (other != state) otherwise = std::min(otherwise, totals[stage][other]);
      }
      const int opening = horizon_.opening(stage, own.facility(state));
      ECHELON_ASSERT(is_at_most(least, std::min(totals[stage][state], otherwise), size_of_costs(cost)));
      loss_if_open_[opening] = totals[stage][state] - least;
      loss_if_closed_[opening] = otherwise - least;
    }
  }
  return is_settled;
}

/// Most states are far from being chosen, and a quick bound shows it. Only those on the cheapest courses are costed
/// exactly, until these stay the same.
void HorizonRelaxation::plan_assets(bool thorough, Effort& effort) {
  loss_if_closed_ = loss_if_open_ = std::vector<double>(openings_.size());
  std::vector<char> is_settled(horizon_.assets.size());
  do {
    in_each_period(effort, [&](int period, Part& part, Effort& own) {
      part.relaxation->solve_sites(sites_to_value(period, Valuing::kWanted), own);
    });
    std::ranges::replace(valuing_, Valuing::kWanted, Valuing::kExactly);
    in_parallel(count(is_settled), effort, [&](int asset, Effort& own) {
      if (is_settled[asset] != 0) return;
      is_settled[asset] = plan_asset(asset, thorough) ? 1 : 0;
      own.work += work_of::following(Work{horizon_.periods()} * horizon_.assets[asset].changes.states());
    });
  } while (std::ranges::count(is_settled, 0) > 0);
}

double HorizonRelaxation::evaluate(const std::vector<double>& multipliers, bool thorough, Effort& effort) {
  if (horizon_.is_plain) {
    Part& part = parts_.front();
    bound_ = part.relaxation->evaluate(part.multipliers = multipliers, thorough, effort);
    openings_ = part.relaxation->openings();
    return bound_;
  }
  valuing_.clear();
  for (int opening = 0; opening < count(openings_); ++opening) {
    const bool is_likely = thorough || openings_[opening] > 0 || status_[opening] == DcStatus::kOpen;
    valuing_.push_back(is_likely ? Valuing::kWanted : Valuing::kRoughly);
  }
  price_storage(multipliers, effort);
  in_each_period(effort, [&](int period, Part& part, Effort& own) {
    part.base = part.relaxation->take_multipliers(part.multipliers = part_of(multipliers, period), own);
    part.relaxation->estimate_sites(sites_to_value(period, Valuing::kRoughly), own);
  });
  double bound = 0;
  double magnitude = 0;
  const auto add = [&](double part) {
    bound += part;
    magnitude += std::abs(part);
  };
  for (int period = 0; period < count(parts_); ++period) {
    bound += horizon_.factor[period] * parts_[period].base.first;
    magnitude += horizon_.factor[period] * (parts_[period].base.second + std::abs(parts_[period].base.first));
  }
  count_price_.assign(openings_.size(), 0);
  for (int row = 0; row < count(count_rows_); ++row) {
    const CountRow& own = count_rows_[row];
    const double price = multipliers[first_count() + row];
    add(-price * own.most);
    for (const int member : own.count->members) count_price_[horizon_.opening(own.stage, member)] += own.sign * price;
  }
  add(-price_changes(multipliers));
  plan_assets(thorough, effort);
  for (const double cost : course_cost_) add(cost);
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    std::vector<int> open;
    for (int facility = 0; facility < horizon_.facilities(); ++facility) {
      if (horizon_.asset_of[facility] == kNone) {
        add(cost_if_open(stage, facility));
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

void HorizonRelaxation::find_slope(std::vector<double>& slope, Effort& effort) {
  if (horizon_.is_plain) return parts_.front().relaxation->find_slope(slope, effort);
  slope.resize(scales_.size());
  in_each_period(effort,
                 [&](int /*period*/, Part& part, Effort& own) { part.relaxation->find_slope(part.slope, own); });
  if (storage_) add_storage_slopes(effort);
  in_each_period(effort, [&](int period, Part& part, Effort& /*own*/) {
    for (double& one : part.slope) one *= horizon_.factor[period];
    put_part(part.slope, period, slope);
  });
  const auto states_in = [&](int stage) {
    if (stage < 0) return horizon_.existing_states();
    std::vector<int> open = indices(horizon_.facilities());
    std::erase_if(open, [&](int facility) { return openings_[horizon_.opening(stage, facility)] == 0; });
    return horizon_.states(open);
  };
  for (int at = 0; at < count(budget_rows_); ++at) {
    const auto [stage, measure, size] = budget_rows_[at];
    const Spending spent = horizon_.spending(states_in(stage - 1), states_in(stage));
    slope[first_budget() + at] = (spent.*measure - horizon_.stages[stage].budget.*measure) / size;
  }
  for (int row = 0; row < count(count_rows_); ++row) {
    const CountRow& own = count_rows_[row];
    double& excess = slope[first_count() + row] = -own.most;
    for (const int member : own.count->members) excess += own.sign * openings_[horizon_.opening(own.stage, member)];
  }
}

Climb::Pace HorizonRelaxation::suited(Climb::Pace pace) const {
  constexpr double kUsualOpenSites = 40;
  constexpr double kShorteningAmongProducts = 0.05;
  double shortening = std::min(1.0, std::sqrt(kUsualOpenSites / ground_.open_sites));
  // Flows of several products get a higher bound from short, patient steps. Those of one product get a lower one.
  if (!ground_.has_zones && horizon_.problems.front().products() > 1) {
    shortening = kShorteningAmongProducts;
    pace.patience *= 3;
    pace.iterations += (pace.iterations - pace.roaming.iterations) / 2;
  }
  pace.roaming.first_step *= shortening;
  pace.roaming.last_step *= shortening;
  return pace;
}

bool HorizonRelaxation::take_step(Climb& climb, double known_cost, double cutoff, Effort& effort) {
  const Work before = effort.work;
  climb.note(evaluate(climb.trial(), false, effort));
  if (climb.bound() >= cutoff) return false;
  find_slope(slope_, effort);
  const double size = std::max(climb.magnitude(), climb.bound());
  const double unknown_size = known_cost > 0 && known_cost < kInfinity ? known_cost : 1;
  const bool goes_on = climb.step(slope_, openings_, size > 0 ? size : unknown_size, kInfinity, effort);
  // The tiles seldom fit the cache, so that all takes twice its usual time.
  effort.work += effort.work - before + work_of::following(count(slope_));
  return goes_on;
}

double HorizonRelaxation::bound_if(int opening, bool open) const {
  if (horizon_.is_plain) return parts_.front().relaxation->bound_if(opening, open);
  const double loss = (open ? loss_if_open_ : loss_if_closed_)[opening];
  return bound_ + std::max(0.0, loss * (1 - tolerance::kRounding));
}

}  // namespace echelon
