#include "engine/search/limit_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "engine/search/local_supply.hpp"

namespace echelon {
namespace {

constexpr int kLanesPerSite = 30;
constexpr int kNearestSeen = 3;
constexpr Work kMendingWorkPerSite = 3'000'000;
/// After this much, what is still over has no room nearby, and goes wherever there is some.
constexpr Work kNearMendingWorkPerSite = 300'000;
constexpr double kFirstMendingWeight = 5;
constexpr int kLimitIterations = 150;
constexpr double kLimitWeightRise = 1.3;
constexpr double kLimitWeightFall = 0.9;

/// The idle sites that make up a least count need not be among those that the costs were made for.
std::vector<int> priced_sites_in_use(const PricedCosts& costs, const std::vector<int>& site_of) {
  std::vector<int> sites = sites_in_use(costs.distribution(), whole_shares(site_of));
  std::erase_if(sites, [&](int site) { return !costs.covers(site); });
  return sites;
}

/// Rows are the open sites' loads, and then the limits.
class LimitSearch {
 public:
  LimitSearch(const PricedCosts& costs, const std::vector<double>& site_price, const std::vector<int>& site_of,
              const Assigner& assigner)
      : costs_(costs),
        problem_(costs.problem()),
        load_(costs.distribution().load),
        site_price_(site_price),
        assigner_(assigner),
        site_of_(site_of),
        open_(priced_sites_in_use(costs, site_of)),
        slot_of_(costs.distribution().sites(), kNone),
        local_(problem_.is_dense() ? LocalSupply::of(costs, open_)
                                   : std::vector<std::optional<LocalSupply>>(open_.size())) {
    for (int slot = 0; slot < count(open_); ++slot) slot_of_[open_[slot]] = slot;
  }

  std::vector<int> run(int iterations) {
    choose_lanes();
    set_up_rows();
    if (count(open_) > kMostSitesSearchedWhole) return mend();
    std::vector<int> best;
    double best_cost = kInfinity;
    for (iteration_ = 1; iteration_ <= iterations && !assigner_.effort.deadline.passed(); ++iteration_) {
      if (adapt_weights() && cost_ < best_cost) {
        best_cost = cost_;
        best = site_of_;
      }
      for (const int lane : best_move(movable_, kInfinity)) {
        if (lane != kNone) move(lane);
      }
    }
    // A small network gets many more tries, but a large one would lose a design that took long to find.
    return best.empty() && !problem_.is_dense() ? mend() : best;
  }

 private:
  struct Lane {
    int unit;
    int slot;
    double cost;  ///< Without the prices of the limits.
    std::vector<Term> uses;
    int tabu_until = 0;
  };
  struct Row {
    double least;
    double most;
    double price;
    double extra_weight = 0;
    double used = 0;
  };

  void add_lane(int unit, int slot) {
    Lane lane{unit, slot, costs_.at(open_[slot], unit), {{slot, load_[unit]}}};
    for (const Term& term : problem_.terms(open_[slot], unit)) {
      if (!problem_.rows[term.row].on_arcs) lane.cost -= costs_.prices().row[term.row] * term.amount;
      lane.uses.push_back({count(open_) + term.row, term.amount});
    }
    if (local_[slot]) lane.cost += local_[slot]->surcharge(unit);
    into_[slot].push_back(count(lanes_));
    lanes_.push_back(std::move(lane));
  }

  /// Each unit's present lane comes first, at its own position. The others are those of least reduced cost, over the
  /// root of the load: the smallest units would otherwise be all that can move.
  void choose_lanes() {
    into_.resize(open_.size());
    const LaneFinder finder(costs_, open_, site_price_);
    const int depth = problem_.is_dense() ? count(open_) : kNearestSeen;
    std::vector<NearSite> nearest;
    std::vector<std::tuple<double, double, int, int>> others;
    for (int unit = 0; unit < count(load_); ++unit) {
      const int home = site_of_[unit];
      add_lane(unit, slot_of_[home]);
      const double present = costs_.at(home, unit) + site_price_[home] * load_[unit];
      finder.cheapest(unit, depth, nearest);
      for (const auto& [cost, site] : nearest) {
        if (site != home)
          others.emplace_back((cost - present) / std::sqrt(load_[unit] + kTiny), cost - present, unit, slot_of_[site]);
      }
    }
    const int kept = std::min(count(others), kLanesPerSite * (2 + count(open_)));
    std::partial_sort(others.begin(), others.begin() + kept, others.end());
    lane_of_ = indices(count(load_));
    std::vector<bool> movable(load_.size());
    // A large network has borders that are dear to cross, and sites there need lanes too.
    std::vector<int> ways_out(open_.size());
    if (count(open_) > kMostSitesSearchedWhole) std::sort(others.begin() + kept, others.end());
    for (int at = 0; at < (count(open_) > kMostSitesSearchedWhole ? count(others) : kept); ++at) {
      const auto [rank, detour, unit, slot] = others[at];
      if (++ways_out[slot_of_[site_of_[unit]]] > kLanesPerSite && at >= kept) continue;
      add_lane(unit, slot);
      movable[unit] = true;
      detours_ += std::abs(detour);
    }
    for (auto& lanes : into_) std::erase_if(lanes, [&](int lane) { return !movable[lanes_[lane].unit]; });
    alternatives_.resize(load_.size());
    for (const std::vector<int>& lanes : into_) {
      for (const int lane : lanes) alternatives_[lanes_[lane].unit].push_back(movable_.emplace_back(lane));
    }
    assigner_.effort.work += finder.work(depth) * count(load_) + Work{100} * count(lanes_);
  }

  void set_up_rows() {
    const Distribution& distribution = costs_.distribution();
    for (const int site : open_)
      rows_.push_back({distribution.min_load[site], distribution.capacity[site], std::abs(site_price_[site])});
    const std::vector<double> opened = row_usage(problem_, open_, {});
    for (int at = 0; at < problem_.lane_rows; ++at) {
      // The flows make up for a change in a row on arcs, at its price. The lanes alone must still keep it.
      const LimitRow& row = problem_.rows[at];
      rows_.push_back(
          {-kInfinity, row.is_signed ? kInfinity : row.most - opened[at], row.on_arcs ? 0 : costs_.prices().row[at]});
    }
    double moved = kTiny;
    for (int lane = 0; lane < count(lanes_); ++lane) {
      if (lane < count(load_)) use(lane, 1);
      if (lane >= count(load_)) moved += load_[lanes_[lane].unit];
    }
    first_weight_ = detours_ > 0 ? detours_ / moved : 1;
    for (Row& row : rows_) row.extra_weight = first_weight_;
  }

  static double violation(const Row& row) { return std::max({0.0, row.used - row.most, row.least - row.used}); }

  static bool is_broken(const Row& row) { return violation(row) > tolerance::kLastDigits * std::abs(row.most); }

  /// True if no row is broken.
  bool adapt_weights() {
    constexpr double kLightest = 0.01;
    const bool feasible = std::ranges::none_of(rows_, is_broken);
    for (Row& row : rows_) {
      if (feasible) row.extra_weight = std::max(kLightest * first_weight_, row.extra_weight * kLimitWeightFall);
      if (violation(row) > 0)
        row.extra_weight = std::min(first_weight_ / tolerance::kProof, row.extra_weight * kLimitWeightRise);
    }
    return feasible;
  }

  /// Adds the lane to the totals, or takes it out, and returns the change in penalised cost.
  double use(int index, double sign) {
    const Lane& lane = lanes_[index];
    double change = sign * lane.cost + (local_[lane.slot] ? local_[lane.slot]->apply(lane.unit, sign) : 0);
    cost_ += change;
    for (const Term& part : lane.uses) {
      Row& row = rows_[part.row];
      const double before = violation(row);
      row.used += sign * part.amount;
      change += (row.price + row.extra_weight) * (violation(row) - before);
    }
    return change;
  }

  /// The change if the lane's unit moved to it.
  [[nodiscard]] double shift_change(int index) const {
    const Lane& to = lanes_[index];
    const Lane& from = lanes_[lane_of_[to.unit]];
    double change = to.cost - from.cost;
    if (local_[to.slot]) change += local_[to.slot]->change(to.unit, 1);
    if (local_[from.slot]) change += local_[from.slot]->change(to.unit, -1);
    const auto add = [&](int at, double amount) {
      const Row& row = rows_[at];
      const double after = row.used + amount;
      change +=
          (row.price + row.extra_weight) * (std::max({0.0, after - row.most, row.least - after}) - violation(row));
    };
    // Both lanes list their rows in rising order.
    auto left = from.uses.begin();
    for (const Term& taken : to.uses) {
      for (; left != from.uses.end() && left->row < taken.row; ++left) add(left->row, -left->amount);
      const bool is_shared = left != from.uses.end() && left->row == taken.row;
      add(taken.row, taken.amount - (is_shared ? (left++)->amount : 0));
    }
    for (; left != from.uses.end(); ++left) add(left->row, -left->amount);
    return change;
  }

  [[nodiscard]] bool is_allowed(int lane) const {
    return lanes_[lane].tabu_until < iteration_ && lane_of_[lanes_[lane].unit] != lane;
  }

  /// Visits the broken rows in turn, and makes a move only if it gains. A row weighs more with each visit, until its
  /// excess moves on to a neighbour.
  std::vector<int> mend() {
    for (Row& row : rows_) row.extra_weight = kFirstMendingWeight * first_weight_;
    const Work end = assigner_.effort.work + kMendingWorkPerSite * count(open_);
    const Work near_end = assigner_.effort.work + kNearMendingWorkPerSite * count(open_);
    for (int sound = 0; sound < count(rows_); focus_ = (focus_ + 1) % count(rows_)) {
      sound = is_broken(rows_[focus_]) ? 0 : sound + 1;
      if (sound > 0) continue;
      ++iteration_;
      if (assigner_.effort.work > end || assigner_.effort.deadline.passed()) return {};
      if (assigner_.effort.work > near_end && focus_ < count(open_) && send_away(focus_)) continue;
      for (const int lane : best_move(lanes_that_mend(), 0)) {
        if (lane != kNone) move(lane);
      }
      if (is_broken(rows_[focus_])) rows_[focus_].extra_weight *= kLimitWeightRise;
    }
    return site_of_;
  }

  /// Moves a unit of a site that is too full to any site with room for it. False if there is no such move.
  bool send_away(int slot) {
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
        if (rate < least) std::tie(least, best_unit, best_slot) = std::tuple(rate, unit, other);
      }
      assigner_.effort.work += Work{3} * count(open_);
    }
    assigner_.effort.work += count(load_);
    if (best_unit == kNone) return false;
    alternatives_[best_unit].push_back(count(lanes_));
    add_lane(best_unit, best_slot);
    move(count(lanes_) - 1);
    return true;
  }

  /// Those out of a site that is too full, or into one that is too empty, or else all.
  const std::vector<int>& lanes_that_mend() {
    if (focus_ >= count(open_)) return movable_;
    if (rows_[focus_].used < rows_[focus_].least) return into_[focus_];
    mending_.clear();
    for (const int lane : into_[focus_]) {
      if (lane_of_[lanes_[lane].unit] == lane)
        std::ranges::copy(alternatives_[lanes_[lane].unit], std::back_inserter(mending_));
    }
    return mending_;
  }

  /// The best shift, or a pair of which the second fills the room that the first leaves. Pairs are tried from a sample.
  /// It must change the penalised cost by less than `least`.
  std::array<int, 2> best_move(const std::vector<int>& lanes, double least) {
    constexpr int kPairsTried = 25;
    std::array<int, 2> best{kNone, kNone};
    std::vector<std::pair<double, int>> firsts;
    for (const int lane : lanes) {
      if (!is_allowed(lane)) continue;
      const double change = shift_change(lane);
      if (change < least) std::tie(least, best) = std::pair(change, std::array{lane, kNone});
      const Row& target = rows_[lanes_[lane].slot];
      const double overflow =
          std::clamp(target.used + load_[lanes_[lane].unit] - target.most, 0.0, load_[lanes_[lane].unit]);
      firsts.emplace_back(change - target.extra_weight * overflow * assigner_.random.uniform(0.7, 1.3), lane);
    }
    const int tried = std::min(count(firsts), kPairsTried);
    std::partial_sort(firsts.begin(), firsts.begin() + tried, firsts.end());
    for (int at = 0; at < tried; ++at) {
      const int lane = firsts[at].second;
      const int old = lane_of_[lanes_[lane].unit];
      const double first = use(old, -1) + use(lane, 1);
      for (const int second : into_[lanes_[old].slot]) {
        if (!is_allowed(second) || lanes_[second].unit == lanes_[lane].unit) continue;
        if (const double change = first + shift_change(second); change < least)
          std::tie(least, best) = std::pair(change, std::array{lane, second});
      }
      use(lane, -1);
      use(old, 1);
      assigner_.effort.work += Work{15} * count(into_[lanes_[old].slot]);
    }
    assigner_.effort.work += 500 + Work{35} * count(firsts);
    return best;
  }

  void move(int lane) {
    constexpr int kLeastStay = 3;
    const int unit = lanes_[lane].unit;
    const int old = std::exchange(lane_of_[unit], lane);
    use(old, -1);
    use(lane, 1);
    lanes_[old].tabu_until =
        iteration_ + kLeastStay + assigner_.random.below(2 * kLeastStay) + assigner_.tenure.draw(assigner_.random);
    site_of_[unit] = open_[lanes_[lane].slot];
  }

  const PricedCosts& costs_;
  const Problem& problem_;
  const std::vector<double>& load_;
  const std::vector<double>& site_price_;
  const Assigner& assigner_;
  std::vector<int> site_of_;
  std::vector<int> open_;
  std::vector<int> slot_of_;
  std::vector<std::optional<LocalSupply>> local_;  ///< By slot.
  std::vector<Lane> lanes_;
  std::vector<std::vector<int>> into_;          ///< By slot: the lanes of the units that may move.
  std::vector<int> movable_;                    ///< All of those.
  std::vector<std::vector<int>> alternatives_;  ///< The same by unit.
  std::vector<int> mending_;
  int focus_ = 0;
  std::vector<int> lane_of_;
  std::vector<Row> rows_;
  double cost_ = 0;
  double detours_ = 0;
  double first_weight_ = 1;
  int iteration_ = 0;
};

}  // namespace

std::vector<int> meet_limits(const PricedCosts& costs, const std::vector<double>& site_price,
                             const std::vector<int>& site_of, int length, const Assigner& assigner) {
  return LimitSearch(costs, site_price, site_of, assigner).run(length * kLimitIterations);
}

SharedSolution complete_within_limits(const PricedCosts& costs, const std::vector<int>& site_of, const Prices& hint,
                                      int length, const Assigner& assigner) {
  const Problem& problem = costs.problem();
  Effort& effort = assigner.effort;
  if (!problem.is_priced()) return complete_solution(problem, site_of, hint, effort);
  const std::vector<int> open = priced_sites_in_use(costs, site_of);
  const auto is_local = [](const std::optional<LocalSupply>& supply) { return supply.has_value(); };
  if (problem.lane_rows == 0 && std::ranges::none_of(LocalSupply::of(costs, open), is_local))
    return complete_solution(problem, site_of, hint, effort);
  std::vector<double> site_price(costs.distribution().sites());
  // Without a table the sites' prices are too dear to find, and the search raises its own.
  if (costs.has_rows()) {
    OpenSites table;
    table.assign(costs, open);
    const Transport transport = TransportSolver().solve(table, {}, {}, effort.deadline);
    effort.work += transport.work;
    if (!transport.feasible) return nullptr;
    for (int slot = 0; slot < count(open); ++slot) site_price[open[slot]] = transport.price[slot];
  }
  const std::vector<int> within = meet_limits(costs, site_price, site_of, length, assigner);
  return within.empty() ? nullptr : complete_solution(problem, within, hint, effort);
}

}  // namespace echelon
