// Each lane lists what it adds to each row. A shift is then valued from the rows of two lanes alone, however many
// limits there are.

#include "engine/assign/limit_state.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <tuple>
#include <utility>

#include "core/supply/lane_finder.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More lanes find more ways to keep a limit, and slow every step.
constexpr int kLanesPerSite = 30;
/// Without a table of lanes, each unit looks only at so many sites.
constexpr int kNearestSeen = 3;
/// More first halves of pairs find better swaps, and slow every step.
constexpr int kPairsTried = 25;
/// A lane that was left stays tabu at least this long, or the penalties would only push units back and forth.
constexpr int kLeastStay = 3;

}  // namespace

std::vector<int> priced_sites_in_use(const PricedCosts& costs, const std::vector<int>& site_of) {
  std::vector<int> sites = sites_in_use(costs.distribution(), whole_shares(site_of));
  std::erase_if(sites, [&](int site) { return !costs.covers(site); });
  return sites;
}

double LimitState::Row::violation(double change) const {
  const double after = used + change;
  return std::max({0.0, after - most, least - after});
}

bool LimitState::Row::is_broken() const { return violation() > tolerance::kLastDigits * std::abs(most); }

LimitState::LimitState(const PricedCosts& costs, const std::vector<double>& site_price, const std::vector<int>& site_of,
                       const Assigner& assigner)
    : costs_(costs),
      problem_(costs.problem()),
      load_(costs.distribution().load),
      assigner_(assigner),
      site_of_(site_of),
      open_(priced_sites_in_use(costs, site_of)),
      slot_of_(costs.distribution().sites(), kNone),
      local_(problem_.is_dense() ? LocalSupply::of(costs, open_)
                                 : std::vector<std::optional<LocalSupply>>(open_.size())),
      into_(open_.size()) {
  for (int slot = 0; slot < count(open_); ++slot) slot_of_[open_[slot]] = slot;
  add_rows(site_price);
  add_supply_rows();
  weigh_rows(choose_lanes(site_price));
}

void LimitState::add_lane(int unit, int slot) {
  Lane lane{unit, slot, costs_.at(open_[slot], unit), {{slot, load_[unit]}}};
  for (const Term& term : problem_.terms(open_[slot], unit)) {
    if (!problem_.rows[term.row].on_arcs) lane.cost -= costs_.prices().row[term.row] * term.amount;
    lane.uses.push_back({count(open_) + term.row, term.amount});
  }
  for (const Amount& want : problem_.demand[unit]) {
    if (const int row = supply_rows_.empty() ? kNone : supply_rows_[slot * problem_.products() + want.item];
        row != kNone)
      lane.uses.push_back({row, want.quantity});
  }
  ECHELON_ASSERT(std::ranges::is_sorted(lane.uses, {}, &Term::row));
  if (std::optional<LocalSupply>& local = local_[slot]) lane.cost += local->surcharge(unit);
  into_[slot].push_back(count(lanes_));
  lanes_.push_back(std::move(lane));
}

/// Each unit's present lane comes first, at its own position. The others are those of least reduced cost, over the
/// root of the load: the smallest units would otherwise be all that can move.
double LimitState::choose_lanes(const std::vector<double>& site_price) {
  const LaneFinder finder(costs_, open_, site_price);
  const int depth = problem_.is_dense() ? count(open_) : kNearestSeen;
  std::vector<NearSite> nearest;
  std::vector<std::tuple<double, double, int, int>> others;
  for (int unit = 0; unit < count(load_); ++unit) {
    const int home = site_of_[unit];
    add_lane(unit, slot_of_[home]);
    const double present = costs_.at(home, unit) + site_price[home] * load_[unit];
    finder.cheapest(unit, depth, nearest);
    for (const auto& [cost, site] : nearest) {
      if (site != home)
        others.emplace_back((cost - present) / std::sqrt(load_[unit] + kTiny), cost - present, unit, slot_of_[site]);
    }
  }
  lane_of_ = indices(count(load_));

  const int kept = std::min(count(others), kLanesPerSite * (2 + count(open_)));
  std::partial_sort(others.begin(), others.begin() + kept, others.end());
  // A large network has borders that are dear to cross, and sites there need lanes too.
  if (count(open_) > kMostSitesSearchedWhole) {
    std::sort(others.begin() + kept, others.end());
  } else {
    others.resize(kept);
  }
  std::vector<bool> movable(load_.size());
  std::vector<int> ways_out(open_.size());
  double detours = 0;
  for (int at = 0; at < count(others); ++at) {
    const auto [rank, detour, unit, slot] = others[at];
    const bool has_enough_ways_out = ++ways_out[slot_of_[site_of_[unit]]] > kLanesPerSite;
    if (at >= kept && has_enough_ways_out) continue;
    add_lane(unit, slot);
    movable[unit] = true;
    detours += std::abs(detour);
  }

  alternatives_.resize(load_.size());
  for (std::vector<int>& lanes : into_) {
    std::erase_if(lanes, [&](int lane) { return !movable[lanes_[lane].unit]; });
    for (const int lane : lanes) {
      movable_.push_back(lane);
      alternatives_[lanes_[lane].unit].push_back(lane);
    }
  }
  assigner_.effort.work += finder.work(depth) * count(load_) + work_of::building(count(lanes_));
  return detours;
}

void LimitState::add_rows(const std::vector<double>& site_price) {
  const Distribution& distribution = costs_.distribution();
  for (const int site : open_)
    rows_.push_back({distribution.min_load[site], distribution.capacity[site], std::abs(site_price[site])});
  const std::vector<double> opened = row_usage(problem_, open_, {});
  for (int at = 0; at < problem_.lane_rows; ++at) {
    // The flows make up for a change in a row on arcs, at its price. The lanes alone must still keep it.
    const LimitRow& row = problem_.rows[at];
    rows_.push_back({-kInfinity, row.is_signed && row.on_arcs ? kInfinity : row.most - opened[at],
                     row.on_arcs ? 0 : costs_.prices().row[at]});
  }
}

void LimitState::add_supply_rows() {
  const Upstream& upstream = problem_.upstream;
  if (upstream.terms.empty()) return;
  const std::vector<double> most = most_brought(problem_);
  assigner_.effort.work += work_of::looping(count(upstream.arcs));
  for (const int site : open_) {
    for (int product = 0; product < problem_.products(); ++product) {
      const int node = upstream.supplies(site) ? upstream.node_at(site, product) : kNone;
      const bool may_bind = node != kNone && most[node] > 0 && most[node] < upstream.reach[node] &&
                            most[node] * problem_.weight[product] < problem_.distribution.capacity[site];
      supply_rows_.push_back(may_bind ? count(rows_) : kNone);
      if (may_bind) rows_.push_back({-kInfinity, most[node], 0});
    }
  }
}

void LimitState::weigh_rows(double detours) {
  for (const int lane : lane_of_) use(lane, 1);
  double moved = kTiny;
  for (int lane = count(load_); lane < count(lanes_); ++lane) moved += load_[lanes_[lane].unit];
  if (detours > 0) usual_weight_ = detours / moved;
  for (Row& row : rows_) row.extra_weight = usual_weight_;
}

double LimitState::use(int index, double sign) {
  const Lane& lane = lanes_[index];
  double change = sign * lane.cost;
  if (std::optional<LocalSupply>& local = local_[lane.slot]) change += local->apply(lane.unit, sign);
  cost_ += change;
  for (const Term& part : lane.uses) {
    Row& row = rows_[part.row];
    const double before = row.violation();
    row.used += sign * part.amount;
    change += (row.price + row.extra_weight) * (row.violation() - before);
  }
  return change;
}

double LimitState::shift_change(int index) const {
  const Lane& to = lanes_[index];
  const Lane& from = lanes_[lane_of_[to.unit]];
  if (to.slot == from.slot) return 0;  // `send_away` may add a lane again.
  double change = to.cost - from.cost;
  if (const std::optional<LocalSupply>& local = local_[to.slot]) change += local->change(to.unit, 1);
  if (const std::optional<LocalSupply>& local = local_[from.slot]) change += local->change(to.unit, -1);
  const auto add = [&](int at, double amount) {
    const Row& row = rows_[at];
    change += (row.price + row.extra_weight) * (row.violation(amount) - row.violation());
  };
  auto left = from.uses.begin();
  for (const Term& taken : to.uses) {
    for (; left != from.uses.end() && left->row < taken.row; ++left) add(left->row, -left->amount);
    const bool is_shared = left != from.uses.end() && left->row == taken.row;
    add(taken.row, taken.amount - (is_shared ? (left++)->amount : 0));
  }
  for (; left != from.uses.end(); ++left) add(left->row, -left->amount);
  return change;
}

double LimitState::size_of(int index) const {
  double size = std::abs(cost_) + std::abs(lanes_[index].cost);
  for (const Term& part : lanes_[index].uses) {
    const Row& row = rows_[part.row];
    size += (row.price + row.extra_weight) * (std::abs(row.used) + std::abs(part.amount) + row.violation());
  }
  return size;
}

bool LimitState::is_allowed(int lane) const {
  return lanes_[lane].tabu_until < iteration_ && lane_of_[lanes_[lane].unit] != lane;
}

LimitState::Move LimitState::best_move(const std::vector<int>& lanes, double to_beat) {
  Move best{.change = to_beat};
  // As the first of a pair, a shift is judged without most of the overflow that it causes.
  std::vector<std::pair<double, int>> firsts;
  for (const int lane : lanes) {
    if (!is_allowed(lane)) continue;
    const double change = shift_change(lane);
    if (change < best.change) best = {{lane, kNone}, change};
    const Row& target = rows_[lanes_[lane].slot];
    const double load = load_[lanes_[lane].unit];
    const double overflow = std::clamp(target.used + load - target.most, 0.0, load);
    firsts.emplace_back(change - target.extra_weight * overflow * assigner_.random.uniform(0.7, 1.3), lane);
  }
  const int tried = std::min(count(firsts), kPairsTried);
  std::partial_sort(firsts.begin(), firsts.begin() + tried, firsts.end());
  for (int at = 0; at < tried; ++at) {
    const int lane = firsts[at].second;
    const int old = lane_of_[lanes_[lane].unit];
    const double leaving = use(old, -1);
    const double first = leaving + use(lane, 1);
    for (const int second : into_[lanes_[old].slot]) {
      if (!is_allowed(second) || lanes_[second].unit == lanes_[lane].unit) continue;
      if (const double change = first + shift_change(second); change < best.change) best = {{lane, second}, change};
    }
    use(lane, -1);
    use(old, 1);
    assigner_.effort.work += work_of::following(count(into_[lanes_[old].slot]));
  }
  assigner_.effort.work += work_of::building(3) + work_of::sorting(count(firsts));
  return best;
}

void LimitState::shift(int lane) {
  const double predicted = assertions_are_on ? shift_change(lane) : 0;
  const int unit = lanes_[lane].unit;
  const int old = std::exchange(lane_of_[unit], lane);
  const double leaving = use(old, -1);
  const double arriving = use(lane, 1);
  ECHELON_ASSERT(agree(predicted, leaving + arriving, size_of(old) + size_of(lane)));
  lanes_[old].tabu_until =
      iteration_ + kLeastStay + assigner_.random.below(2 * kLeastStay) + assigner_.tenure.draw(assigner_.random);
  site_of_[unit] = open_[lanes_[lane].slot];
}

void LimitState::make(const Move& move) {
  for (const int lane : move.lanes) {
    if (lane != kNone) shift(lane);
  }
}

bool LimitState::send_away(int slot) {
  const double excess = rows_[slot].used - rows_[slot].most;
  double least = kInfinity;
  int best_unit = kNone;
  int best_slot = kNone;
  for (int unit = 0; unit < count(load_) && excess > 0; ++unit) {
    if (site_of_[unit] != open_[slot] || load_[unit] == 0) continue;
    const double present = costs_.at(open_[slot], unit);
    for (int other = 0; other < count(open_); ++other) {
      if (rows_[other].used + load_[unit] > rows_[other].most) continue;
      const double rate = (costs_.at(open_[other], unit) - present) / std::min(load_[unit], excess);
      if (rate >= least) continue;
      least = rate;
      best_unit = unit;
      best_slot = other;
    }
    assigner_.effort.work += work_of::looping(count(open_));
  }
  assigner_.effort.work += work_of::looping(count(load_));
  if (best_unit == kNone) return false;
  alternatives_[best_unit].push_back(count(lanes_));
  add_lane(best_unit, best_slot);
  shift(count(lanes_) - 1);
  return true;
}

const std::vector<int>& LimitState::lanes_that_mend(int row) {
  if (row >= slots()) return movable_;
  if (rows_[row].used < rows_[row].least) return into_[row];
  mending_.clear();
  for (const int lane : into_[row]) {
    const int unit = lanes_[lane].unit;
    if (lane_of_[unit] == lane) std::ranges::copy(alternatives_[unit], std::back_inserter(mending_));
  }
  return mending_;
}

}  // namespace echelon
