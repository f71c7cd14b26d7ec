#include "core/problem/horizon.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "model/assertion.hpp"
#include "model/charges.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

/// Under a fixed design, a plant that one period would simply open may have to stay closed for another's sake.
bool ties_free_plants(const Network& network) {
  const auto closes = [](const SitePeriod& row) { return row.status.has_value(); };
  return network.design == DesignKind::kFixed &&
         (is_set_by_period(network, &Period::max_open_plants) || std::ranges::any_of(network.plant_periods, closes));
}

void add_assets(const Network& network, Horizon& horizon) {
  const Problem& problem = horizon.problems.front();
  horizon.asset_of.assign(problem.facilities.size(), kNone);
  int next_site = 0;
  for (ChangeCosts& changes : change_costs(network)) {
    const int at = count(horizon.assets);
    const int first = is_plant(network, at) ? gate_of_plant(problem, at - count(network.dcs)) : next_site;
    std::fill_n(horizon.asset_of.begin() + first, changes.states() - 1, at);
    next_site += changes.states() - 1;
    // The fixed costs of a plain problem hold its changes.
    if (horizon.is_plain) changes.opening = changes.closing = std::vector<double>(changes.states());
    horizon.assets.push_back({first, std::move(changes), !is_plant(network, at)});
  }
}

/// Gives all periods of the stage the strictest status of each facility.
void share_status(const Stage& stage, Horizon& horizon) {
  std::vector<DcStatus> status(horizon.facilities(), DcStatus::kOptional);
  for (const int period : stage.periods) {
    for (int facility = 0; facility < horizon.facilities(); ++facility) {
      const DcStatus own = horizon.problems[period].facilities.status[facility];
      if (own == DcStatus::kOptional || own == status[facility]) continue;
      if (status[facility] != DcStatus::kOptional) horizon.torn_asset = horizon.asset_of[facility];
      status[facility] = own;
    }
  }
  if (horizon.torn_asset != kNone) return;
  for (const int period : stage.periods) {
    Problem& problem = horizon.problems[period];
    problem.facilities.status = status;
    problem.distribution.status.assign(status.begin(), status.begin() + problem.distribution.sites());
  }
}

void add_counts(const Horizon& horizon, Stage& stage) {
  std::map<std::vector<int>, Quota> tightest;
  for (const int period : stage.periods) {
    const Quotas& quotas = horizon.problems[period].facilities.quotas;
    std::vector<std::vector<int>> members(quotas.sets.size());
    for (int facility = 0; facility < horizon.facilities(); ++facility) {
      for (int set = quotas.set_of[facility]; set != kNone; set = quotas.sets[set].parent)
        members[set].push_back(facility);
    }
    for (int set = 0; set < count(members); ++set) {
      Quota& known = tightest.try_emplace(std::move(members[set]), quotas.sets[set]).first->second;
      known.least = std::max(known.least, quotas.sets[set].least);
      known.most = std::min(known.most, quotas.sets[set].most);
    }
  }
  stage.must_open.resize(horizon.assets.size());
  for (const auto& [members, quota] : tightest) {
    std::set<int> assets;
    for (const int facility : members) assets.insert(horizon.asset_of[facility]);
    if (count(assets) == 1 && quota.least == 1 && quota.most >= 1) {
      stage.must_open[*assets.begin()] = true;
    } else if (quota.least > 0 || quota.most < count(assets)) {
      stage.counts.push_back({members, quota.least, quota.most});
    }
  }
}

/// Rules out each first change that would break the budget by itself.
void bar_unaffordable_changes(Horizon& horizon) {
  const Stage& stage = horizon.stages.front();
  std::vector<DcStatus>& status = horizon.problems.front().facilities.status;
  for (const Asset& asset : horizon.assets) {
    const int existing = asset.changes.existing;
    std::vector<int> affordable;
    for (int state = 0; state < asset.changes.states(); ++state) {
      if (stage.affords(asset.spending(existing, state))) {
        affordable.push_back(state);
      } else if (state != kShut && status[asset.facility(state)] == DcStatus::kOptional) {
        status[asset.facility(state)] = DcStatus::kClosed;
      }
    }
    if (existing != kShut && count(affordable) == 1 && status[asset.facility(existing)] == DcStatus::kOptional)
      status[asset.facility(existing)] = DcStatus::kOpen;
  }
}

void settle_stage(Stage& stage, Horizon& horizon) {
  share_status(stage, horizon);
  add_counts(horizon, stage);
  const std::vector<DcStatus>& status = horizon.problems[stage.periods.front()].facilities.status;
  for (int at = 0; at < count(horizon.assets); ++at) {
    const Asset& asset = horizon.assets[at];
    const auto own = std::span(status).subspan(asset.first, asset.changes.states() - 1);
    if (std::ranges::count(own, DcStatus::kOpen) > 0) stage.must_open[at] = true;
    const bool is_barred = std::ranges::count(own, DcStatus::kClosed) == count(own);
    if (stage.must_open[at] && is_barred && count(stage.periods) > 1) horizon.torn_asset = at;
  }
}

void add_ties(const Network& network, Horizon& horizon) {
  horizon.fixes_assignments = fixes_assignments(network);
  for (int period = 0; period < horizon.periods(); ++period) {
    Problem& problem = horizon.problems[period];
    for (int at = 0; at < count(problem.legend.units) && horizon.fixes_assignments; ++at) {
      const auto [customer, product] = problem.legend.units[at];
      problem.unit_numbers.push_back(customer * problem.products() + std::max(0, product));
    }
    const int next = period_after(network, period);
    for (int at = 0; at < count(problem.upstream.stores) && next != kNone; ++at) {
      const Store& store = problem.upstream.stores[at];
      ECHELON_ASSERT(horizon.problems[next].upstream.stores[at].node == store.node);
      horizon.carries.push_back(
          {{period, at}, {next, at}, horizon.factor[period] * keeping_cost(network, store.asset, store.product)});
    }
  }
}

}  // namespace

std::vector<DcStatus> Horizon::status() const {
  std::vector<DcStatus> all;
  for (int stage = 0; stage < count(stages); ++stage) std::ranges::copy(status(stage), std::back_inserter(all));
  return all;
}

int Horizon::busiest(const std::vector<int>& among) const {
  return std::ranges::max(among, {}, [&](int period) {
    return std::pair(problems[period].distribution.total_load, problems[period].distribution.units());
  });
}

std::vector<int> Horizon::states(const std::vector<int>& open) const {
  std::vector<int> all(assets.size(), kShut);
  for (const int facility : open) {
    if (const int asset = asset_of[facility]; asset != kNone) all[asset] = assets[asset].state_of(facility);
  }
  return all;
}

std::vector<int> Horizon::existing_states() const {
  std::vector<int> all;
  all.reserve(assets.size());
  for (const Asset& asset : assets) all.push_back(asset.changes.existing);
  return all;
}

bool Horizon::has_budget() const {
  return std::ranges::any_of(stages, [](const Stage& stage) { return !stage.affords({kInfinity, kInfinity}); });
}

Spending Horizon::spending(const std::vector<int>& states_before, const std::vector<int>& states_after) const {
  Spending spent;
  for (int at = 0; at < count(assets); ++at) {
    if (states_before[at] != states_after[at]) spent += assets[at].spending(states_before[at], states_after[at]);
  }
  return spent;
}

bool Horizon::is_open(const Schedule& schedule, int period, int asset) const {
  const std::vector<int>& open = schedule[stage_of[period]];
  const auto first = std::ranges::lower_bound(open, assets[asset].first);
  return first != open.end() && asset_of[*first] == asset;
}

double Horizon::change_cost(const Schedule& schedule) const {
  std::vector<int> before = existing_states();
  double cost = 0;
  for (int stage = 0; stage < count(stages); ++stage) {
    std::vector<int> after = states(schedule[stage]);
    const Spending spent = spending(before, after);
    if (!stages[stage].affords(spent)) return kInfinity;
    cost += stages[stage].discount * spent.money;
    before = std::move(after);
  }
  return cost;
}

std::vector<int> Horizon::openings(const Schedule& schedule) const {
  std::vector<int> all;
  for (int stage = 0; stage < count(schedule); ++stage) {
    for (const int facility : schedule[stage]) all.push_back(opening(stage, facility));
  }
  return all;
}

std::vector<int> Horizon::openings(const Solution& plan) const {
  return is_plain ? open_facilities(problems.front(), plan.open, plan.prices) : plan.open;
}

double Horizon::lanes() const {
  double all = 0;
  for (const Problem& problem : problems) all += static_cast<double>(problem.distribution.lanes());
  return all;
}

Schedule Horizon::schedule(const std::vector<int>& openings) const {
  Schedule by_stage(stages.size());
  for (const int one : openings) by_stage[one / facilities()].push_back(one % facilities());
  return by_stage;
}

Horizon make_horizon(const Verifier& verifier, TranslateOptions options, const Deadline& deadline) {
  const Network& network = verifier.network();
  Horizon horizon;
  horizon.names_periods = !network.periods.empty();
  horizon.is_plain = !options.over_time && !horizon.names_periods && !has_stock(network) && !has_charges(network) &&
                     !has_budget(network) && can_fold_changes(network);
  options.folds_changes = horizon.is_plain;
  options.has_unmet_site = may_leave_unmet(network);
  options.chooses_free_plants = ties_free_plants(network);
  if (has_storage(network)) options.most_kept = most_kept(network);
  horizon.problems.resize(verifier.periods());
  Effort effort{.deadline = deadline, .cores = options.threads};
  if (deadline.simulated() != nullptr) options.threads = 1;
  // Periods share their rating, so side by side they would do it twice.
  for (int period = 0; period < verifier.periods(); ++period) {
    for (const LegKind leg : kLastLegs) verifier.period(period).freight(leg).rate_all(options.threads, deadline);
  }
  if (verifier.periods() > 1) options.threads = 1;
  in_parallel(verifier.periods(), effort, [&](int period, Effort& /*own*/) {
    TranslateOptions own = options;
    own.finds_goods = period_before(network, period) != kNone;
    horizon.problems[period] = make_problem(verifier.period(period).network(), own, deadline);
  });
  for (int period = 0; period < verifier.periods(); ++period) {
    horizon.networks.push_back(&verifier.period(period).network());
    ECHELON_ASSERT(horizon.problems[period].facilities.size() == horizon.problems.front().facilities.size());
    // The problem of a network without periods holds its years.
    horizon.factor.push_back(horizon.names_periods ? running_factor(network, period) : 1);
    if (period == 0 || network.design == DesignKind::kEvolving) {
      Spending budget = budget_in(network, period);
      budget.money *= 1 + tolerance::kAllowance;
      horizon.stages.push_back({.periods = {}, .discount = discount_of(network, period), .budget = budget});
    }
    horizon.stages.back().periods.push_back(period);
    horizon.stage_of.push_back(count(horizon.stages) - 1);
  }
  add_assets(network, horizon);
  bar_unaffordable_changes(horizon);
  for (Stage& stage : horizon.stages) settle_stage(stage, horizon);
  add_ties(network, horizon);
  return horizon;
}

double pruning_level(const Horizon& horizon, double cost) {
  if (horizon.is_plain) return pruning_level(horizon.problems.front(), cost);
  return cost < kInfinity ? cost - tolerance::kProof * std::abs(cost) : cost;
}

SharedSolution join_periods(const Horizon& horizon, std::vector<SharedSolution> periods) {
  if (std::ranges::count(periods, nullptr) > 0) return nullptr;
  if (horizon.is_plain) return periods.front();
  Solution whole{.open = {}, .site_of = {}, .shares = {}, .flows = {}, .prices = {}, .cost = 0};
  Schedule schedule(horizon.stages.size());
  for (int period = 0; period < horizon.periods(); ++period) {
    std::vector<int> open = open_facilities(horizon.problems[period], periods[period]->open, periods[period]->prices);
    std::vector<int>& design = schedule[horizon.stage_of[period]];
    ECHELON_ASSERT(period == horizon.stages[horizon.stage_of[period]].periods.front() || open == design);
    design = std::move(open);
    whole.cost += horizon.factor[period] * periods[period]->cost;
  }
  whole.cost += horizon.change_cost(schedule);
  if (whole.cost == kInfinity) return nullptr;
  whole.open = horizon.openings(schedule);
  whole.periods = std::move(periods);
  return std::make_shared<const Solution>(std::move(whole));
}

Plan to_plan(const Horizon& horizon, const Solution& solution) {
  Plan whole;
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = horizon.problems[period];
    const Solution& own = solution.in(period);
    Plan& plan = whole.periods.emplace_back(to_plan(problem, own));
    trim_shares(*horizon.networks[period], plan);
    if (!horizon.is_plain) {
      plan.open_plants = open_facilities(problem, {}, own.prices);
      for (int& plant : plan.open_plants) plant -= gate_of_plant(problem, 0);
    }
    // An empty list alone would leave the plants unsaid.
    if (problem.chooses_gates() && plan.open_plants.empty())
      plan.closed_plants = indices(count(horizon.networks[period]->plants));
  }
  carry_round(whole);
  return horizon.names_periods ? whole : std::move(whole.periods.front());
}

}  // namespace echelon
