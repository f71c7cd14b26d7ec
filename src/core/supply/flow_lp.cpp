#include "core/supply/flow_lp.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace echelon {
namespace {

/// A unit of overrun costs this many times the mean total cost of a unit.
constexpr double kOverrunPenalty = 50;
/// The same for a charge's hold. It is less, so that the LP shows which holds to change before it breaks a limit.
constexpr double kBrokenHoldPenalty = 10;
/// Clp's tolerances are absolute, so the costs are scaled to about this total, whatever the user's currency.
constexpr double kScaledTotalCost = 1e4;
/// More columns at the start save rounds, and slow each.
constexpr int kFirstDiversions = 60;
/// Where stock is carried, the home paths overrun by far, and at the full penalty every round would rearrange all
/// periods. So a large LP holds its prices on a leash: at first this share of a unit's mean cost above the hint.
constexpr double kFirstLeash = 0.025;
constexpr double kLeashGrowth = 2.5;
constexpr int kForksWorthALeash = 1000;

}  // namespace

void FlowLp::SparseSum::add(int index, double amount) {
  if (position_[index] == kNone) {
    position_[index] = count(entries_);
    entries_.push_back({index, 0});
  }
  double& total = entries_[position_[index]].coefficient;
  // What is taken off one path and put on another must cancel exactly.
  total = std::abs(total + amount) <= tolerance::kLastDigits * std::abs(amount) ? 0 : total + amount;
}

FlowLp::Entries FlowLp::SparseSum::take() {
  for (const auto& entry : entries_) position_[entry.index] = kNone;
  return std::exchange(entries_, {});
}

FlowLp::FlowLp(const Problem& problem, const Prices& hint, const Draw& base, const std::vector<Amount>& wanted,
               std::vector<Range> ranges, const Deadline& deadline)
    : problem_(problem),
      upstream_(problem.upstream),
      hint_(hint),
      home_(problem, hint_),
      ranges_(std::move(ranges)),
      lp_(deadline),
      fork_of_(upstream_.nodes(), kNone),
      lp_row_(problem.rows.size() + ranges_.size() + hint.held.size(), kNone),
      followed_rows_(count(lp_row_)),
      followed_forks_(upstream_.nodes()) {
  home_.allow_unused_charges();
  find_forks(wanted);
  if (upstream_.carrying_periods > 1 && count(forks_) > kForksWorthALeash)
    leash_ = kFirstLeash / (kOverrunPenalty * upstream_.carrying_periods);
  for (int range = 0; range < count(ranges_); ++range) followed_rows_.add(count(problem.rows) + range, 0);
  // A minimum is broken even if nothing touches it.
  for (int row = 0; row < count(problem.rows); ++row) {
    if (problem.rows[row].most < 0) followed_rows_.add(row, 0);
  }
  hold_first_charges();
  follow(base);
  base_cost_ = std::exchange(followed_cost_, 0);
  cost_unit_ = base_cost_ > 0 ? base_cost_ / kScaledTotalCost : 1;
  for (const auto& [fork, quantity] : followed_forks_.take()) forks_[fork].base = quantity;
  for (const auto& [row, use] : followed_rows_.take()) add_row(row, use);
  // Clp wants at least one row and one column.
  lp_.add_column(0, {{lp_.add_row(0, 1), 1}}, 1);
  lp_.commit();
  add_diversions(hint_, kInfinity, std::max(kFirstDiversions, count(forks_) / 25));
}

void FlowLp::find_forks(const std::vector<Amount>& wanted) {
  std::vector<char> seen(upstream_.nodes());
  std::vector<Amount> waiting;
  const auto meet = [&](int node, double scale) {
    if (std::exchange(seen[node], 1) == 0 && home_.cost(node) < kInfinity) waiting.push_back({node, scale});
  };
  for (const Amount& want : wanted) meet(want.item, want.quantity);
  while (!waiting.empty()) {
    const auto [node, scale] = waiting.back();
    waiting.pop_back();
    if (upstream_.arcs_into(node) > 1 && scale > 0) {
      fork_of_[node] = count(forks_);
      forks_.push_back({.node = node, .scale = scale});
    }
    for (int arc = upstream_.first_arc[node]; arc < upstream_.first_arc[node + 1]; ++arc)
      upstream_.each_input(arc, [&](int input, double /*each*/) { meet(input, upstream_.reach[input]); });
  }
}

void FlowLp::follow_node(int node, double quantity) {
  if (fork_of_[node] != kNone) followed_forks_.add(fork_of_[node], quantity);
  if (const int arc = home_.arc(node); arc != kNone) follow_arc(arc, quantity);
}

void FlowLp::follow_arc(int arc, double quantity) {
  followed_cost_ += quantity * arc_cost(upstream_, arc, hint_);
  for (const Term& term : upstream_.terms_of(arc)) followed_rows_.add(term.row, quantity * term.amount);
  if (!hint_.held.empty()) {
    const auto [charge, weight] = upstream_.charge_on(arc);
    if (charge != kNone) followed_rows_.add(first_charge() + charge, quantity * weight);
  }
  upstream_.each_input(arc, [&](int input, double each) { follow_node(input, quantity * each); });
  work_ += work_of::following(1);
}

void FlowLp::follow(const Draw& draw) {
  followed_cost_ += draw.cost;
  for (const Amount& drawn : draw.nodes) follow_node(drawn.item, drawn.quantity);
  for (const Term& term : draw.terms) followed_rows_.add(term.row, term.amount);
}

double FlowLp::scale_of(int row) const {
  if (row < count(problem_.rows)) return problem_.rows[row].scale;
  if (row >= first_charge()) {
    const Charge& charge = upstream_.charges[row - first_charge()];
    return charge.most + charge.rule.min_flow > 0 ? std::max(charge.most, charge.rule.min_flow) : 1;
  }
  const Range& range = ranges_[row - count(problem_.rows)];
  if (range.least > 0) return range.least;
  return range.most > 0 ? std::min(range.most, range.reach) : range.reach;
}

double FlowLp::penalty() const { return kOverrunPenalty * kScaledTotalCost * cost_unit_; }

double FlowLp::cost_of(const Overrun& overrun) const {
  if (overrun.row >= count(problem_.rows)) return overrun.penalty;
  return std::min(overrun.penalty,
                  hint_.row[overrun.row] * scale_of(overrun.row) / cost_unit_ + leash_ * overrun.penalty);
}

void FlowLp::add_overrun(int row, double sign, double penalty) {
  Overrun& overrun = overruns_.emplace_back(Overrun{kNone, row, penalty});
  overrun.column = lp_.add_column(cost_of(overrun), {{lp_row_[row], sign}});
}

void FlowLp::lengthen_leash() {
  leash_ = overruns() ? std::min(1.0, kLeashGrowth * leash_) : 1;
  for (const Overrun& overrun : overruns_) lp_.set_cost(overrun.column, cost_of(overrun));
}

void FlowLp::add_row(int row, double base_use) {
  if (row >= first_charge()) {
    add_charge_row(row - first_charge(), base_use);
    const double reach = std::max(scale_of(row), problem_.distribution.total_load);
    // It must outweigh the slope that a carrier takes back.
    const double price = scale_of(row) * (kBrokenHoldPenalty * kScaledTotalCost / reach +
                                          2 * upstream_.charges[row - first_charge()].slope / cost_unit_);
    for (const double sign : {-1, 1}) add_overrun(row, sign, price);
    return;
  }
  const int first_range = count(problem_.rows);
  const Range range =
      row < first_range ? Range{0, problem_.rows[row].most, problem_.rows[row].reach} : ranges_[row - first_range];
  const double scale = scale_of(row);
  const double price = kOverrunPenalty * kScaledTotalCost * scale / range.reach;
  lp_row_[row] =
      lp_.add_row(range.least > 0 ? (range.least - base_use) / scale : -kInfinity, (range.most - base_use) / scale);
  add_overrun(row, -1, price);
  if (range.least > 0) add_overrun(row, 1, price);
}

int FlowLp::add_followed_column(Entries entries, double high) {
  for (const auto& [row, amount] : followed_rows_.take()) {
    if (amount == 0) continue;
    if (lp_row_[row] == kNone) add_row(row, 0);
    entries.push_back({lp_row_[row], amount / scale_of(row)});
  }
  const Entries passed = followed_forks_.take();
  for (const auto& [at, quantity] : passed) {
    if (forks_[at].row != kNone) entries.push_back({forks_[at].row, -quantity / forks_[at].scale});
  }
  const double cost = std::exchange(followed_cost_, 0) / cost_unit_;
  const int column = lp_.add_column(cost_weight_ * cost, entries, high);
  column_costs_.emplace_back(column, cost);
  for (const auto& [at, quantity] : passed) {
    if (forks_[at].row == kNone) forks_[at].passing.push_back({column, -quantity / forks_[at].scale});
  }
  return column;
}

int FlowLp::add_exclusion(const std::vector<int>& earlier) {
  Entries entries;
  for (const int choice : earlier) entries.push_back({choice, 1});
  return lp_.add_row(-kInfinity, 1, entries);
}

int FlowLp::add_choice(const Draw& change, int exclusion) {
  follow(change);
  return add_followed_column(exclusion == kNone ? Entries{} : Entries{{exclusion, 1}}, 1);
}

/// Adds up to `most` diversions that lose less than `tolerated` per unit at `prices` against what the LP has.
/// Those that were closest to paying at the hinted prices come first, since prices usually overshoot.
bool FlowLp::add_diversions(const Prices& prices, double tolerated, int most) {
  Landed landed(problem_, prices, cost_weight_);
  std::vector<std::tuple<double, int, int>> found;
  for (int at = 0; at < count(forks_); ++at) {
    const int node = forks_[at].node;
    const int home = home_.arc(node);
    double held = landed.cost_by(node, home);
    for (const auto& [arc, column] : forks_[at].diversions) held = std::min(held, landed.cost_by(node, arc));
    // Where all that the LP has passes unused charges, the cheapest way round comes first.
    if (held == kInfinity && landed.arc(node) != kNone) found.emplace_back(0, at, landed.arc(node));
    for (int arc = upstream_.first_arc[node]; arc < upstream_.first_arc[node + 1] && held < kInfinity; ++arc) {
      if (arc != home && landed.cost_by(node, arc) < held - tolerance::kProof / 10 * std::abs(held) + tolerated)
        found.emplace_back(home_.cost_by(node, arc) - home_.cost(node), at, arc);
    }
    work_ += work_of::following(upstream_.arcs_into(node));
  }
  const int taken = std::min(most, count(found));
  std::partial_sort(found.begin(), found.begin() + taken, found.end());
  found.resize(taken);
  // All rows come first, since a new row can name only columns that the LP already has.
  for (const auto& [loss, at, arc] : found) {
    Fork& fork = forks_[at];
    if (fork.row == kNone) fork.row = lp_.add_row(-kInfinity, fork.base / fork.scale, std::exchange(fork.passing, {}));
  }
  for (const auto& [loss, at, arc] : found) {
    Fork& fork = forks_[at];
    follow_arc(arc, fork.scale);
    follow_arc(home_.arc(fork.node), -fork.scale);
    fork.diversions.emplace_back(arc, add_followed_column({{fork.row, 1}}, kInfinity));
  }
  return taken > 0;
}

double FlowLp::price_of(int row) const {
  return lp_row_[row] == kNone ? 0 : -lp_.dual(lp_row_[row]) * cost_unit_ / scale_of(row);
}

Prices FlowLp::prices() const {
  Prices prices = hint_;
  for (int row = 0; row < count(prices.row); ++row) prices.row[row] = std::max(0.0, price_of(row));
  prices.surcharge = surcharges();
  return prices;
}

bool FlowLp::optimise(const std::function<bool(const Prices&)>& add_choices) {
  constexpr int kMostAtOnce = 100'000;
  for (int most = 80;; most = std::min(kMostAtOnce, most + most / 2)) {
    if (lp_.solve() != LinearProgram::Result::kOptimal) return false;
    if (cost_weight_ == 0 && !overruns()) return true;
    const Prices now = prices();
    const bool has_diversions = add_diversions(now, 0, most);
    const bool has_choices = add_choices && add_choices(now);
    if (has_diversions || has_choices) continue;
    if (leash_ == 1) return true;
    lengthen_leash();
  }
}

void FlowLp::weigh_costs(double weight) {
  cost_weight_ = weight;
  for (const auto& [column, cost] : column_costs_) lp_.set_cost(column, weight * cost);
}

void FlowLp::forbid_overruns() {
  for (const Overrun& overrun : overruns_) lp_.set_range(overrun.column, 0, 0);
}

bool FlowLp::overruns() const {
  return std::ranges::any_of(overruns_,
                             [&](const Overrun& overrun) { return lp_.value(overrun.column) > tolerance::kSliver; });
}

std::vector<Term> FlowLp::overrun_rows() const {
  std::vector<Term> overrun;
  for (const auto& [column, row, penalty] : overruns_) {
    if (row < count(problem_.rows) && lp_.value(column) > tolerance::kSliver)
      overrun.push_back({row, lp_.value(column) * scale_of(row)});
  }
  return overrun;
}

std::vector<int> FlowLp::nodes_downstream_first() {
  std::vector<int> nodes = indices(upstream_.nodes());
  const auto steps_on_circle = [&](int node) {
    int steps = 0;
    for (const int circle = upstream_.circle_of[node]; node != kNone && upstream_.circle_of[node] == circle; ++steps)
      node = home_.arc(node) == kNone ? kNone : upstream_.arcs[home_.arc(node)].from;
    return steps;
  };
  for (const std::vector<int>& circle : upstream_.circles) {
    std::vector<int> sorted = circle;
    std::ranges::stable_sort(sorted, {}, steps_on_circle);
    for (int at = 0; at < count(circle); ++at) nodes[circle[at]] = sorted[at];
  }
  std::ranges::reverse(nodes);
  return nodes;
}

/// From the last node to the first, so that the balances hold exactly. A diversion on a circle may draw on a node whose
/// turn is over, so those are taken first, as the LP has them.
std::vector<ArcFlow> FlowLp::flows(const std::vector<Amount>& drawn) {
  std::vector<double> passing(upstream_.nodes());
  std::vector<double> brought(upstream_.nodes());
  for (const Amount& want : drawn) passing[want.item] += want.quantity;
  std::vector<ArcFlow> all;
  const auto ship = [&](int node, int arc, double quantity) {
    all.push_back({node, arc, quantity});
    brought[node] += quantity;
    upstream_.each_input(arc, [&](int input, double each) { passing[input] += quantity * each; });
  };
  // What is mere rounding beside a node's whole flow may be all that a small minimum asks for.
  double least_minimum = kInfinity;
  for (const LimitRow& row : problem_.rows) {
    if (row.is_signed) least_minimum = std::min(least_minimum, row.scale);
  }
  const auto negligible_in = [&](double flow) { return std::min(tolerance::kRounding * flow, least_minimum / 1000); };
  for (const Fork& fork : forks_) {
    if (!upstream_.is_on_circle(fork.node)) continue;
    for (const auto& [arc, column] : fork.diversions) {
      if (const double quantity = lp_.value(column) * fork.scale; quantity > negligible_in(fork.scale))
        ship(fork.node, arc, quantity);
    }
  }
  std::vector<ArcFlow> into_node;
  for (const int node : nodes_downstream_first()) {
    if (passing[node] <= 0 || home_.arc(node) == kNone) continue;
    const double negligible = negligible_in(passing[node]);
    double left = passing[node] - brought[node];
    into_node.clear();
    if (fork_of_[node] != kNone && !upstream_.is_on_circle(node)) {
      const Fork& fork = forks_[fork_of_[node]];
      for (const auto& [arc, column] : fork.diversions) {
        const double wanted = lp_.value(column) * fork.scale;
        const double quantity = wanted > left - negligible ? left : wanted;
        if (quantity > negligible) left -= into_node.emplace_back(ArcFlow{node, arc, quantity}).quantity;
      }
    }
    if (left > negligible) into_node.push_back({node, home_.arc(node), left});
    drop_slivers_on_unused_charges(into_node, passing[node]);
    for (const ArcFlow& flow : into_node) ship(node, flow.arc, flow.quantity);
  }
  work_ += work_of::looping(upstream_.nodes()) + work_of::sorting(count(all));
  return all;
}

}  // namespace echelon
