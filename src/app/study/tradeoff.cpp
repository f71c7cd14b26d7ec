#include "app/study/tradeoff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "app/study/count_sweep.hpp"
#include "echelon/error.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kMostPoints = 100;
/// Of the time, for each of the two ends, on which all points between them depend.
constexpr double kLeastShareOfEnd = 0.15;
/// In the search for the far end, the measure weighs so many times the cost. More would let the cost drown in rounding.
constexpr double kTiltFactor = 1e4;
/// A limit at a plan's own measure leaves it this much room, for the rounding in an LP.
constexpr double kRoomAtTheEnd = 10 * tolerance::kLp;
/// Measures that differ by less than this share are the same.
constexpr double kSameMeasure = 10 * tolerance::kLimit;

struct MeasuredPlan {
  CostedPlan costed;
  double measure;
};

class Tradeoff {
 public:
  Tradeoff(const Network& network, Axis axis, const StudySetup& setup)
      : network_(network),
        verifier_(network),
        setup_(setup),
        sweep_{.axis = axis, .today = baseline_of_sweep(network, setup)},
        series_(setup,
                {[this](int at) { return sweep_.limited(at, network_); }, [this](int at) { return name_of_run(at); }}) {
  }

  Sweep run(int points) {
    const double share_of_end = std::max(kLeastShareOfEnd, 1.0 / (points + 1));
    const double own_limit = sweep_.axis == Axis::kCo2 ? network_.max_co2 : network_.max_mean_distance;
    solve(add_point(own_limit), {}, share_of_end, {});
    if (!known_.empty()) {
      find_far_end(add_point(own_limit), share_of_end / (1 - share_of_end));
      divide_range(points - 1);
    }
    sweep_.is_cut_short = sweep_.is_cut_short || series_.runner().is_interrupted();
    sweep_.runs = std::move(series_.runs());
    if (known_.empty()) return std::move(sweep_);
    drop_point(kFarEnd);
    for (int at = 0; at < count(sweep_.runs); ++at) {
      take_best_known(sweep_.limits[at], sweep_.runs[at].result);
      if (at > 0) inherit_bound(sweep_.runs[at - 1].result, sweep_.runs[at].result);
    }
    drop_dominated();
    return std::move(sweep_);
  }

 private:
  /// The run that searches for it, which is no point of the frontier.
  static constexpr int kFarEnd = 1;

  static bool is_better(double measure, double other) { return measure < other * (1 - kSameMeasure); }
  [[nodiscard]] double measure_of(const Plan& plan) const { return measure_on(sweep_.axis, verifier_, plan); }
  [[nodiscard]] double measure_at(int at) const { return measure_of(sweep_.runs[at].result.plans[0].plan); }
  [[nodiscard]] double cost_at(int at) const { return sweep_.runs[at].result.plans[0].cost.total(); }
  [[nodiscard]] const MeasuredPlan& far_end() const {
    return *std::ranges::min_element(known_, {}, &MeasuredPlan::measure);
  }

  [[nodiscard]] std::string name_of_run(int at) const {
    if (at == kFarEnd) return sweep_.axis == Axis::kCo2 ? "cleanest" : "nearest";
    return at == 0 ? "cheapest" : "at most " + readable(sweep_.limits[at]);
  }

  int add_point(double limit) {
    sweep_.limits.push_back(limit);
    series_.add_runs(1);
    return count(sweep_.limits) - 1;
  }

  void drop_point(int at) {
    sweep_.runs.erase(sweep_.runs.begin() + at);
    sweep_.limits.erase(sweep_.limits.begin() + at);
  }

  void solve(int at, std::vector<Plan> starts, double share, const Tilt& tilt) {
    series_.solve(at, std::move(starts), share, 1, tilt);
    for (const CostedPlan& plan : series_.runs()[at].result.plans) known_.push_back({plan, measure_of(plan.plan)});
  }

  void find_far_end(int at, double share) {
    const CostedPlan& cheapest = *series_.best(0);
    const double measure = measure_of(cheapest.plan);
    if (measure <= 0) return;
    const double price = kTiltFactor * (cheapest.cost.total() > 0 ? cheapest.cost.total() : 1) / measure;
    const int heaviest = std::ranges::max(indices(verifier_.periods()), {},
                                          [&](int period) { return verifier_.period(period).total_load(); });
    const Tilt tilt = sweep_.axis == Axis::kCo2
                          ? Tilt{.co2 = price}
                          : Tilt{.distance = price / verifier_.period(heaviest).total_load(), .unmet_km = measure};
    solve(at, {as_start(cheapest.plan)}, share, tilt);
    const bool has_ended_by_itself = series_.runs()[at].result.stop_reason != StopReason::kTimeLimit;
    if (!has_ended_by_itself && !is_better(far_end().measure, measure)) sweep_.is_cut_short = true;
  }

  /// Each limit divides what is left, since a plan may lie well within its own.
  void divide_range(int points) {
    int last = 0;
    for (int wanted = points; wanted > 0; --wanted) {
      const double last_measure = measure_of(series_.best(last)->plan);
      if (!is_better(far_end().measure, last_measure)) return;
      const int left = std::max(1, series_.affordable(wanted, setup_.seconds_to_write));
      const double end = far_end().measure * (1 + kRoomAtTheEnd);
      const double limit = end + (last_measure - end) * (left - 1) / left;
      std::vector<Plan> starts{as_start(far_end().costed.plan), as_start(series_.best(last)->plan)};
      last = add_point(limit);
      take_best_known(limit, series_.runs()[last].result);
      solve(last, std::move(starts), 1.0 / left, {});
      if (left < wanted) sweep_.is_cut_short = true;
      if (left == 1) return;
    }
  }

  /// A plan of any run may be the cheapest within this one's limit.
  void take_best_known(double limit, Result& result) const {
    for (const MeasuredPlan& plan : known_) {
      if (!exceeds(plan.measure, limit)) offer_plan(plan.costed, result);
    }
  }

  /// Of two points that are the same, the one with the tighter limit stays, since its bound is the higher.
  void drop_dominated() {
    // Each takes a pass over the whole plan.
    std::vector<double> measures(sweep_.runs.size());
    for (int at = 0; at < count(measures); ++at) measures[at] = measure_at(at);
    for (int at = 0; at < count(sweep_.runs);) {
      const auto dominates = [&](int other) {
        return other != at && !cheaper(cost_at(at), cost_at(other)) && !is_better(measures[at], measures[other]);
      };
      if (std::ranges::none_of(indices(count(sweep_.runs)), dominates)) {
        ++at;
        continue;
      }
      measures.erase(measures.begin() + at);
      drop_point(at);
    }
  }

  const Network& network_;
  Verifier verifier_;
  const StudySetup& setup_;
  Sweep sweep_;
  Series series_;
  std::vector<MeasuredPlan> known_;  ///< The plans of all runs.
};

}  // namespace

const std::vector<std::string>& tradeoff_words() {
  static const std::vector<std::string> words{"co2", "distance", "changes"};
  return words;
}

void require_tradeoff(const Network& network, Axis axis, int points, const Options& options) {
  if (points < 2 || points > kMostPoints)
    throw InputError(fmt::format("points is {}, but must be between 2 and {}", points, kMostPoints));
  require_sweepable(network, axis);
  if (options.method == Method::kPaper)
    throw InputError("the paper's method cannot limit CO2, the mean distance or the changes; use the portfolio");
  if (axis == Axis::kCo2 && !has_co2(network))
    throw InputError(
        "nothing in the network emits CO2; give the rates a co2_per_km, or lanes, sites or production a co2");
  for (const LegKind leg : {LegKind::kCustomer, LegKind::kDirect}) {
    if (axis == Axis::kDistance && !has_all_distances(network, leg))
      throw InputError(
          fmt::format("a lane of the {} leg has no distance, so the mean distance is not known", leg_word(leg)));
  }
}

Sweep sweep_tradeoff(const Network& network, Axis axis, int points, const StudySetup& setup) {
  return axis == Axis::kChanges ? sweep_changes(network, points, setup) : Tradeoff(network, axis, setup).run(points);
}

}  // namespace echelon
