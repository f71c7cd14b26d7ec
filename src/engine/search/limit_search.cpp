#include "engine/search/limit_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/search/local_supply.hpp"

namespace echelon {
namespace {

constexpr int kLanesPerSite = 30;
constexpr int kLimitIterations = 150;
constexpr double kLimitWeightRise = 1.3;
constexpr double kLimitWeightFall = 0.9;

/// Rows are the open sites' loads, and then the limits.
class LimitSearch {
 public:
  LimitSearch(const PricedCosts& costs, const std::vector<int>& site_of, const Assigner& assigner)
      : costs_(costs), problem_(costs.problem()), assigner_(assigner), site_of_(site_of) {
    open_.assign(costs, sites_in_use(costs.distribution(), whole_shares(site_of)));
    for (const int site : open_.sites) local_.push_back(LocalSupply::at(costs, site, open_.sites));
  }

  std::vector<int> run(int iterations) {
    const Transport transport = TransportSolver().solve(open_, {}, {}, assigner_.effort.deadline);
    assigner_.effort.work += transport.work;
    if (!transport.feasible) return {};
    choose_lanes(transport);
    set_up_rows(transport);
    std::vector<int> best;
    double best_cost = kInfinity;
    for (iteration_ = 1; iteration_ <= iterations && !assigner_.effort.deadline.passed(); ++iteration_) {
      if (adapt_weights() && cost_ < best_cost) {
        best_cost = cost_;
        best = site_of_;
      }
      for (const int lane : best_move()) {
        if (lane != kNone) move(lane);
      }
    }
    return best;
  }

 private:
  struct Use {
    int row;
    double amount;
  };
  struct Lane {
    int unit;
    int slot;
    double cost;  ///< Without the prices of the limits.
    std::vector<Use> uses;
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
    Lane lane{unit, slot, open_.cost[unit][slot], {{slot, open_.load(unit)}}};
    problem_.each_limit(open_.sites[slot], unit, [&](int limit, double amount) {
      lane.cost -= costs_.prices().limit[limit] * amount;
      lane.uses.push_back({open_.slots() + limit, amount});
    });
    if (local_[slot]) lane.cost += local_[slot]->surcharge(unit);
    into_[slot].push_back(count(lanes_));
    lanes_.push_back(std::move(lane));
  }

  /// Each unit's present lane comes first, at its own position. The others are those of least reduced cost.
  void choose_lanes(const Transport& transport) {
    const std::vector<int> slot_of = open_.to_slots(site_of_);
    into_.resize(open_.slots());
    std::vector<std::tuple<double, int, int>> others;
    for (int unit = 0; unit < open_.units(); ++unit) {
      add_lane(unit, slot_of[unit]);
      const auto priced = [&](int slot) { return open_.cost[unit][slot] + transport.price[slot] * open_.load(unit); };
      for (int slot = 0; slot < open_.slots(); ++slot) {
        if (slot != slot_of[unit] && priced(slot) < kInfinity)
          others.emplace_back(priced(slot) - priced(slot_of[unit]), unit, slot);
      }
    }
    const int kept = std::min(count(others), kLanesPerSite * (2 + open_.slots()));
    std::partial_sort(others.begin(), others.begin() + kept, others.end());
    lane_of_ = indices(open_.units());
    std::vector<bool> movable(open_.units());
    for (int at = 0; at < kept; ++at) {
      const auto [detour, unit, slot] = others[at];
      add_lane(unit, slot);
      movable[unit] = true;
      detours_ += std::abs(detour);
    }
    for (auto& lanes : into_) std::erase_if(lanes, [&](int lane) { return !movable[lanes_[lane].unit]; });
    assigner_.effort.work += Work{20} * count(others) + Work{100} * count(lanes_);
  }

  void set_up_rows(const Transport& transport) {
    for (int slot = 0; slot < open_.slots(); ++slot)
      rows_.push_back({open_.min_load[slot], open_.capacity[slot], std::abs(transport.price[slot])});
    for (int limit = 0; limit < problem_.limits.size(); ++limit)
      rows_.push_back({-kInfinity, problem_.limits.most[limit], costs_.prices().limit[limit]});
    double moved = kTiny;
    for (int lane = 0; lane < count(lanes_); ++lane) {
      if (lane < open_.units()) use(lane, 1);
      if (lane >= open_.units()) moved += open_.load(lanes_[lane].unit);
    }
    first_weight_ = detours_ > 0 ? detours_ / moved : 1;
    for (Row& row : rows_) row.extra_weight = first_weight_;
  }

  static double violation(const Row& row) { return std::max({0.0, row.used - row.most, row.least - row.used}); }

  /// True if no row is broken.
  bool adapt_weights() {
    constexpr double kLightest = 0.01;
    const bool feasible = std::ranges::all_of(
        rows_, [](const Row& row) { return violation(row) <= tolerance::kLastDigits * std::abs(row.most); });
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
    for (const Use& part : lane.uses) {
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
    const auto add = [&](const Lane& lane, const Lane& other, double sign) {
      for (int at = 0; at < count(lane.uses); ++at) {
        // Both lanes list the service levels that they miss first, so one that both miss stands at the same place.
        if (at < count(other.uses) && other.uses[at].row == lane.uses[at].row) continue;
        const Row& row = rows_[lane.uses[at].row];
        const double after = row.used + sign * lane.uses[at].amount;
        change +=
            (row.price + row.extra_weight) * (std::max({0.0, after - row.most, row.least - after}) - violation(row));
      }
    };
    add(to, from, 1);
    add(from, to, -1);
    return change;
  }

  [[nodiscard]] bool is_allowed(int lane) const {
    return lanes_[lane].tabu_until < iteration_ && lane_of_[lanes_[lane].unit] != lane;
  }

  /// The best shift, or a pair of which the second fills the room that the first leaves. Pairs are tried from a sample.
  std::array<int, 2> best_move() {
    constexpr int kPairsTried = 25;
    std::array<int, 2> best{kNone, kNone};
    double least = kInfinity;
    std::vector<std::pair<double, int>> firsts;
    for (const std::vector<int>& lanes : into_) {
      for (const int lane : lanes) {
        if (!is_allowed(lane)) continue;
        const double change = shift_change(lane);
        if (change < least) std::tie(least, best) = std::pair(change, std::array{lane, kNone});
        const Row& target = rows_[lanes_[lane].slot];
        const double overflow =
            std::clamp(target.used + open_.load(lanes_[lane].unit) - target.most, 0.0, open_.load(lanes_[lane].unit));
        firsts.emplace_back(change - target.extra_weight * overflow * assigner_.random.uniform(0.7, 1.3), lane);
      }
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
    assigner_.effort.work += Work{35} * count(firsts) + Work{4} * count(rows_);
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
    site_of_[unit] = open_.sites[lanes_[lane].slot];
  }

  const PricedCosts& costs_;
  const Problem& problem_;
  const Assigner& assigner_;
  std::vector<int> site_of_;
  OpenSites open_;
  std::vector<std::optional<LocalSupply>> local_;  ///< By slot.
  std::vector<Lane> lanes_;
  std::vector<std::vector<int>> into_;  ///< By slot: the lanes of the units that may move.
  std::vector<int> lane_of_;
  std::vector<Row> rows_;
  double cost_ = 0;
  double detours_ = 0;
  double first_weight_ = 1;
  int iteration_ = 0;
};

}  // namespace

std::vector<int> meet_limits(const PricedCosts& costs, const std::vector<int>& site_of, int length,
                             const Assigner& assigner) {
  return LimitSearch(costs, site_of, assigner).run(length * kLimitIterations);
}

SharedSolution complete_within_limits(const PricedCosts& costs, const std::vector<int>& site_of, const Prices& hint,
                                      int length, const Assigner& assigner) {
  const Problem& problem = costs.problem();
  const std::vector<int> open =
      problem.has_plants() ? sites_in_use(costs.distribution(), whole_shares(site_of)) : std::vector<int>{};
  const bool is_local =
      std::ranges::any_of(open, [&](int site) { return LocalSupply::at(costs, site, open).has_value(); });
  if (!problem.has_limits() && !is_local) return complete_solution(problem, site_of, hint, assigner.effort);
  const std::vector<int> within = meet_limits(costs, site_of, length, assigner);
  return within.empty() ? nullptr : complete_solution(problem, within, hint, assigner.effort);
}

}  // namespace echelon
