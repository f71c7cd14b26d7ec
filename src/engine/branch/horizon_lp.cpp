// Each period's own model is copied in, with its openings mapped to those of its stage. Stock is concave, so the LP
// sees a chord under it, which the tree tightens by splitting the range of the load.

#include "engine/branch/horizon_lp.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/flow/tied_supply.hpp"
#include "core/supply/prices.hpp"

namespace echelon {
namespace {

/// As shares of a site's stock cost at its most: a cut that gains less is not worth an LP, and less is no sag at all.
constexpr double kWorthwhileStockCut = 2e-3;
constexpr double kLeastSag = tolerance::kLp;
/// The slope at no load is infinite, so that of this share of the site's most stands for it.
constexpr double kLeastSlopedLoad = 1e-6;

/// A charge that the LP takes for unused within its tolerance may have let a sliver of some unit pass.
void drop_stranded_slivers(const Problem& problem, Prices held, std::vector<Share>& shares) {
  constexpr double kLargestSliver = 1e-5;
  const PricedCosts costs(
      problem, with_hubs(problem, with_gates(problem, std::move(held), problem.gates()), problem.upstream.hubs));
  std::erase_if(shares, [&](const Share& row) {
    return row.share < kLargestSliver && costs.at(row.site, row.unit) == kInfinity;
  });
}

}  // namespace

HorizonLp::HorizonLp(const Horizon& horizon) : horizon_(horizon), status_(horizon.status()), costs_(status_.size()) {
  add_periods();
  add_all_changes();
  if (horizon.problems.front().has_stores()) add_carries();
  if (horizon.problems.front().has_stores() && horizon.problems.front().chooses_gates()) add_gate_covers();
  if (horizon.fixes_assignments) add_same_sources();
  drop_repeats(rows_);
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = horizon.problems[period];
    for (int site = 0; site < problem.distribution.sites(); ++site) {
      const bool may_load = problem.facilities.status[site] != DcStatus::kClosed && problem.most_load(site) > 0;
      if (problem.has_stock(site) && may_load) add_curve(period, site);
    }
  }
}

bool HorizonLp::is_settled_when_whole() const {
  const auto has_hubs = [](const Problem& problem) { return problem.has_hubs(); };
  return !horizon_.problems.front().distribution.split && std::ranges::all_of(models_, &LpModel::counts_all_trucks) &&
         (curves_.empty() || std::ranges::none_of(horizon_.problems, has_hubs));
}

/// Periods that share columns have many rows in common.
void HorizonLp::drop_repeats(std::vector<SafeLp::Row>& rows) const {
  if (horizon_.periods() == 1) return;
  std::set<SafeLp::Row> seen;
  std::erase_if(rows, [&](const SafeLp::Row& row) { return !seen.insert(row).second; });
}

int HorizonLp::add_column(double cost) {
  costs_.push_back(cost);
  return count(costs_) - 1;
}

/// Under fixed assignments a unit has one column for each site, unless the site's size may change between periods.
int HorizonLp::lane_column(int period, const Share& lane, SharedLanes& shared) {
  const int asset = horizon_.asset_of[lane.site];
  const bool may_resize = count(horizon_.stages) > 1 && asset != kNone && horizon_.assets[asset].changes.states() > 2;
  if (!horizon_.fixes_assignments || may_resize) return add_column(0);
  const auto [known, is_new] = shared.try_emplace({horizon_.problems[period].unit_numbers[lane.unit], lane.site});
  if (is_new) known->second = add_column(0);
  return known->second;
}

void HorizonLp::add_periods() {
  SharedLanes shared;
  models_.reserve(horizon_.problems.size());
  for (int period = 0; period < horizon_.periods(); ++period) {
    const LpModel& model = models_.emplace_back(horizon_.problems[period]);
    std::vector<int>& columns = column_.emplace_back();
    for (int facility = 0; facility < model.facilities(); ++facility)
      columns.push_back(horizon_.opening(horizon_.stage_of[period], facility));
    while (count(columns) < model.whole_columns()) {
      const Share lane = model.lane_of(count(columns));
      columns.push_back(lane_column(period, lane, shared));
      if (columns.back() == first_counter()) lanes_.push_back({lane.unit, period * horizon_.facilities() + lane.site});
    }
  }
  for (int period = 0; period < horizon_.periods(); ++period) {
    column_[period].resize(models_[period].costs().size(), kNone);
    for (const LpModel::Counter& counter : models_[period].counters()) {
      column_[period][counter.column] = add_column(0);
      steps_.push_back(counter.steps);
    }
  }
  for (int period = 0; period < horizon_.periods(); ++period) {
    const std::vector<double>& own = models_[period].costs();
    std::vector<int>& columns = column_[period];
    for (int at = 0; at < count(own); ++at) {
      if (columns[at] != kNone) continue;
      columns[at] =
          models_[period].is_lane(at) ? lane_column(period, models_[period].lane_of(at), shared) : add_column(0);
    }
    for (int at = 0; at < count(own); ++at) costs_[columns[at]] += horizon_.factor[period] * own[at];
    add_rows(period, models_[period].rows(), rows_);
  }
}

void HorizonLp::add_all_changes() {
  std::vector<std::array<SafeLp::Row, 2>> budgets;
  for (const Stage& stage : horizon_.stages)
    budgets.push_back({{{.high = stage.budget.money}, {.high = stage.budget.dcs}}});
  for (const Asset& asset : horizon_.assets) {
    if (!asset.changes.are_none() || (asset.is_dc && horizon_.has_budget())) add_changes(asset, budgets);
  }
  for (std::array<SafeLp::Row, 2>& rows : budgets) {
    for (SafeLp::Row& row : rows) {
      if (row.high == kInfinity || row.terms.empty()) continue;
      const double scale =
          row.high > 0 ? row.high : std::ranges::min(row.terms, {}, &SafeLp::Term::coefficient).coefficient;
      for (SafeLp::Term& term : row.terms) term.coefficient = std::min(2.0, term.coefficient / scale);
      row.high /= scale;
      rows_.push_back(std::move(row));
    }
  }
}

/// What a store keeps is what the next period finds there, and its site is open in both.
void HorizonLp::add_carries() {
  const Upstream& any = horizon_.problems.front().upstream;
  Grid<char> keeps(horizon_.periods(), count(any.stores));
  for (const auto& [from, to, cost] : horizon_.carries) {
    const Store& store = any.stores[from.store];
    const double most = any.most_kept[store.product];
    const int kept = column_[from.period][models_[from.period].kept_column(from.store)];
    keeps[from.period][from.store] = 1;
    costs_[kept] = cost * most;
    SafeLp::Row found{.terms = {{kept, -1}}, .low = 0, .high = 0};
    for (const SafeLp::Term& flow : models_[to.period].found_terms(to.store))
      found.terms.push_back({column_[to.period][flow.column], flow.coefficient / most});
    rows_.push_back(std::move(found));
    const Asset& asset = horizon_.assets[store.asset];
    for (const int stage : std::set{horizon_.stage_of[from.period], horizon_.stage_of[to.period]}) {
      SafeLp::Row& open = rows_.emplace_back(SafeLp::Row{.terms = {{kept, 1}}, .high = 0});
      for (int state = 1; state < asset.changes.states(); ++state)
        open.terms.push_back({horizon_.opening(stage, asset.facility(state)), -1});
    }
  }
  for (int period = 0; period < keeps.rows(); ++period) {
    for (int store = 0; store < keeps.columns(); ++store) {
      if (keeps[period][store] == 0)
        rows_.push_back({.terms = {{column_[period][models_[period].kept_column(store)], 1}}, .high = 0});
    }
  }
}

/// Whatever is kept, the open gates must cover all demand so far, or round a cycle that of all periods.
void HorizonLp::add_gate_covers() {
  const auto comes_round = [](const Carry& carry) { return carry.to.period <= carry.from.period; };
  const bool is_cycle = std::ranges::any_of(horizon_.carries, comes_round);
  KnapsackRow so_far;
  for (int period = 0; period < horizon_.periods(); ++period) {
    KnapsackRow own = models_[period].gate_cover();
    so_far.capacity += own.capacity;
    for (const SafeLp::Term& term : own.items) so_far.items.push_back({column_[period][term.column], term.coefficient});
    for (const SafeLp::Term& term : own.relief)
      so_far.relief.push_back({column_[period][term.column], term.coefficient});
    if (is_cycle && period + 1 < horizon_.periods()) continue;
    covers_.push_back(with_useful_items({merged(so_far.items), so_far.capacity, kNone, merged(so_far.relief)}));
  }
}

/// Each unit's share of a place is what it was in the last period in which it had demand.
void HorizonLp::add_same_sources() {
  std::map<int, std::pair<int, int>> last;
  for (int period = 0; period < horizon_.periods(); ++period) {
    const Problem& problem = horizon_.problems[period];
    for (int unit = 0; unit < problem.distribution.units(); ++unit) {
      const auto [known, is_first] = last.try_emplace(problem.unit_numbers[unit], period, unit);
      if (is_first) continue;
      const std::pair before = std::exchange(known->second, {period, unit});
      for (const std::vector<int>& sites : problem.places) {
        SafeLp::Row same{.low = 0, .high = 0};
        for (const int site : sites) {
          for (const auto& [end, sign] : {std::pair(before, 1.0), std::pair(known->second, -1.0)}) {
            if (const int column = models_[end.first].column_of(site, end.second); column != kNone)
              same.terms.push_back({column_[end.first][column], sign});
          }
        }
        same.terms = merged(std::move(same.terms));
        std::erase_if(same.terms, [](const SafeLp::Term& term) { return term.coefficient == 0; });
        if (!same.terms.empty()) rows_.push_back(std::move(same));
      }
    }
  }
}

/// A column for each pair of states, before and after the start of each stage.
void HorizonLp::add_changes(const Asset& asset, std::vector<std::array<SafeLp::Row, 2>>& budgets) {
  const int states = asset.changes.states();
  for (int stage = 0; stage < count(horizon_.stages); ++stage) {
    std::vector<SafeLp::Row> leaves(states, {.low = 0, .high = 0});
    std::vector<SafeLp::Row> arrives = leaves;
    for (int before = 0; before < states; ++before) {
      for (int after = 0; after < states && (stage > 0 || before == asset.changes.existing); ++after) {
        const Spending spent = asset.spending(before, after);
        const int column = add_column(horizon_.stages[stage].discount * spent.money);
        if (spent.money > 0) budgets[stage][0].terms.push_back({column, spent.money});
        if (spent.dcs > 0) budgets[stage][1].terms.push_back({column, spent.dcs});
        leaves[before].terms.push_back({column, 1});
        arrives[after].terms.push_back({column, 1});
      }
    }
    SafeLp::Row& whole = leaves[stage == 0 ? asset.changes.existing : kShut];
    whole.low = whole.high = 1;
    for (int state = 1; state < states; ++state) {
      arrives[state].terms.push_back({horizon_.opening(stage, asset.facility(state)), -1});
      rows_.push_back(std::move(arrives[state]));
      if (stage == 0) continue;
      leaves[state].terms.push_back({horizon_.opening(stage - 1, asset.facility(state)), -1});
      leaves[kShut].terms.push_back({horizon_.opening(stage - 1, asset.facility(state)), 1});
    }
    std::ranges::copy_if(leaves, std::back_inserter(rows_), [](const SafeLp::Row& row) { return !row.terms.empty(); });
  }
}

void HorizonLp::add_curve(int period, int site) {
  const Problem& problem = horizon_.problems[period];
  const double most = problem.most_load(site);
  Curve curve{.period = period,
              .site = site,
              .shape = {1, 1, problem.stock[site].exponent},
              .loads = models_[period].load_terms(site),
              .load_column = add_column(0),
              .cost_column = add_column(horizon_.factor[period] * problem.stock[site].at(most)),
              .chord_row = count(rows_)};
  for (SafeLp::Term& term : curve.loads) term = {column_[period][term.column], term.coefficient / most};
  std::erase_if(curve.loads, [](const SafeLp::Term& term) { return term.coefficient == 0; });
  rows_.push_back({.terms = {{curve.load_column, -1}, {curve.cost_column, 1}}, .low = 0});
  rows_.push_back({.terms = curve.loads, .low = 0, .high = 0});
  rows_.back().terms.push_back({curve.load_column, -1});
  curves_.push_back(std::move(curve));
}

int HorizonLp::column_of(int site, int unit) const {
  const int period = site / horizon_.facilities();
  return column_[period][models_[period].column_of(site % horizon_.facilities(), unit)];
}

std::vector<double> HorizonLp::values_in(int period, const std::vector<double>& values) const {
  std::vector<double> own;
  own.reserve(column_[period].size());
  for (const int column : column_[period]) own.push_back(values[column]);
  return own;
}

void HorizonLp::add_rows(int period, std::vector<SafeLp::Row> own, std::vector<SafeLp::Row>& all) const {
  for (SafeLp::Row& row : own) {
    for (SafeLp::Term& term : row.terms) term.column = column_[period][term.column];
    all.push_back(std::move(row));
  }
}

/// In any order of the columns, each may be charged what it adds to the curve after all before it. The order of
/// falling values gives the most. No load passes the site's most, so from there the curve may go on as its tangent.
void HorizonLp::add_stock_cut(const Curve& curve, const std::vector<double>& values, std::vector<SafeLp::Row>& cuts) {
  SafeLp::Row cut{.terms = curve.loads, .high = tolerance::kRounding};
  std::ranges::stable_sort(cut.terms, std::greater{}, [&](const SafeLp::Term& term) { return values[term.column]; });
  const auto cost_at = [&](double load) {
    return load <= 1 ? curve.shape.at(load) : 1 + curve.shape.exponent * (load - 1);
  };
  double load = 0;
  double charged = 0;
  for (SafeLp::Term& term : cut.terms) {
    const double before = std::exchange(load, load + term.coefficient);
    term.coefficient = cost_at(load) - cost_at(before);
    charged += term.coefficient * values[term.column];
  }
  if (charged < values[curve.cost_column] + kWorthwhileStockCut) return;
  cut.terms.push_back({curve.cost_column, -1});
  cuts.push_back(std::move(cut));
}

std::vector<SafeLp::Row> HorizonLp::broken_links(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> broken;
  for (int period = 0; period < horizon_.periods(); ++period)
    add_rows(period, models_[period].broken_links(values_in(period, values)), broken);
  drop_repeats(broken);
  for (const Curve& curve : curves_) {
    if (values[curve.load_column] > 0 && costs_[curve.cost_column] > 0) add_stock_cut(curve, values, broken);
  }
  return broken;
}

std::vector<SafeLp::Row> HorizonLp::rounding_cuts(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> cuts;
  for (int period = 0; period < horizon_.periods(); ++period)
    add_rows(period, models_[period].rounding_cuts(values_in(period, values)), cuts);
  drop_repeats(cuts);
  for (const KnapsackRow& cover : covers_) {
    if (auto cut = rounding_cut(cover, values)) cuts.push_back(std::move(*cut));
  }
  return cuts;
}

void HorizonLp::restrict_loads(const std::vector<LoadRule>& rules, SafeLp& lp) const {
  std::vector<LoadRule> ranges(curves_.size(), {kNone, 0, 1});
  for (const LoadRule& rule : rules) ranges[rule.curve] = rule;
  for (int at = 0; at < count(curves_); ++at) {
    const Curve& curve = curves_[at];
    const double slope = curve.shape.chord_slope(ranges[at].low, ranges[at].high);
    lp.set_range(curve.load_column, ranges[at].low, ranges[at].high);
    lp.change_row(curve.chord_row, -slope, curve.shape.at(ranges[at].low) - slope * ranges[at].low);
  }
}

HorizonLp::Sag HorizonLp::worst_sag(const std::vector<double>& values, const SafeLp& lp) const {
  Sag sag;
  double worst = 0;
  for (int at = 0; at < count(curves_); ++at) {
    const Curve& curve = curves_[at];
    const double load = values[curve.load_column];
    const double low = lp.low(curve.load_column);
    const double high = lp.high(curve.load_column);
    const double below = curve.shape.at(load) - values[curve.cost_column];
    if (below < kLeastSag || std::min(load - low, high - load) < tolerance::kSliver) continue;
    const double understated = below * costs_[curve.cost_column];
    sag.in_all += understated;
    if (understated <= worst) continue;
    worst = understated;
    sag = {.curve = at, .low = low, .high = high, .load = load, .in_all = sag.in_all};
  }
  return sag;
}

SharedSolution HorizonLp::plan_of(const std::vector<double>& values, const Solution* best, Effort& effort) const {
  Outline outline{horizon_.schedule(proposal_of(values).open), {}, {}};
  for (int period = 0; period < horizon_.periods(); ++period) {
    const Problem& problem = horizon_.problems[period];
    const std::vector<double> own = values_in(period, values);
    std::vector<Share> shares = models_[period].shares(own);
    if (std::ranges::count(shares, kNone, &Share::site) > 0) return nullptr;
    Prices hint = best != nullptr ? best->in(period).prices : zero_prices(problem);
    hint.held = models_[period].holds(own);
    hint.origins = nullptr;
    if (problem.has_charges() && problem.distribution.split) drop_stranded_slivers(problem, hint, shares);
    hint.stock.assign(problem.stock.size(), 0);
    for (const Curve& curve : rows_with(curves_, &Curve::period, period)) {
      const double share = std::max(kLeastSlopedLoad, values[curve.load_column]);
      hint.stock[curve.site] = problem.stock[curve.site].slope(share * problem.most_load(curve.site));
    }
    outline.shares.push_back(std::move(shares));
    outline.hints.push_back(std::move(hint));
  }
  return complete_horizon(horizon_, std::move(outline), effort);
}

Proposal HorizonLp::proposal_of(const std::vector<double>& values) const {
  std::vector<int> open = indices(count(status_));
  const Problem& first = horizon_.problems.front();
  // What passes a gate that is partly open may have no other way.
  std::erase_if(open, [&](int opening) {
    return values[opening] < (first.is_gate(opening % horizon_.facilities()) ? tolerance::kLimit : 0.5);
  });
  Proposal proposal{std::move(open)};
  if (horizon_.is_plain && first.is_priced() && !first.distribution.split)
    proposal.site_of = main_sites(first.distribution.units(), models_.front().shares(values));
  return proposal;
}

std::vector<double> HorizonLp::known_optimum() const {
  const SharedSolution& optimum = horizon_.problems.front().known_optimum;
  return optimum ? models_.front().values_of(*optimum) : std::vector<double>{};
}

}  // namespace echelon
