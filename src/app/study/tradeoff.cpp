#include "app/study/tradeoff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "echelon/error.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kMostPoints = 100;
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
  Tradeoff(Network& network, Axis axis, const Options& options, const RunSetup& setup,
           const std::function<void(const std::string&, const Result&)>& on_done)
      : network_(network), verifier_(network), options_(options), setup_(setup), on_done_(on_done), sweep_{axis} {}

  Sweep run(int points) {
    add_point(sweep_.axis == Axis::kCo2 ? network_.max_co2 : network_.max_mean_distance, points + 1, options_.starts);
    if (known_.empty()) return std::move(sweep_);
    find_far_end(points);
    // Each limit divides what is left, since a plan may lie well within its own.
    for (int left = points - 1; left > 0 && is_better(far_end().measure, last_measure()); --left) {
      if (options_.cancel != nullptr && *options_.cancel) left = 1;
      const double end = far_end().measure * (1 + kRoomAtTheEnd);
      add_point(end + (last_measure() - end) * (left - 1) / left, left,
                {as_start(far_end().costed.plan), as_start(sweep_.runs.back().result.plans[0].plan)});
    }
    for (int at = 0; at < count(sweep_.runs); ++at) {
      take_best_known(at);
      if (at > 0) inherit_bound(sweep_.runs[at - 1].result, sweep_.runs[at].result);
    }
    drop_dominated();
    return std::move(sweep_);
  }

 private:
  static bool is_better(double measure, double other) { return measure < other * (1 - kSameMeasure); }
  [[nodiscard]] double measure_of(const Plan& plan) const { return measure_on(sweep_.axis, verifier_, plan); }
  [[nodiscard]] double measure_at(int at) const { return measure_of(sweep_.runs[at].result.plans[0].plan); }
  [[nodiscard]] double cost_at(int at) const { return sweep_.runs[at].result.plans[0].cost.total(); }
  [[nodiscard]] double last_measure() const { return measure_at(count(sweep_.runs) - 1); }
  [[nodiscard]] const MeasuredPlan& far_end() const {
    return *std::ranges::min_element(known_, {}, &MeasuredPlan::measure);
  }

  ScenarioRun solve(int runs_left, std::vector<Plan> starts, const Tilt& tilt) {
    Options own = with_share_of_time(options_, setup_, runs_left);
    own.starts = std::move(starts);
    // The periods of a verifier keep the limits that they were made with.
    const Verifier limited(network_);
    Solver solver(limited, own, {.parts = setup_.parts, .tilt = tilt});
    Result result = solver.run();
    for (const CostedPlan& plan : result.plans) known_.push_back({plan, measure_of(plan.plan)});
    return {solver.options(), std::move(result), solver.record()};
  }

  void add_point(double limit, int runs_left, std::vector<Plan> starts) {
    const int at = count(sweep_.runs);
    sweep_.limits.push_back(limit);
    sweep_.apply(at, network_);
    sweep_.runs.push_back(solve(runs_left, std::move(starts), {}));
    take_best_known(at);
    on_done_(at == 0 ? "cheapest" : "at most " + readable(limit), sweep_.runs[at].result);
  }

  void find_far_end(int runs_left) {
    const CostedPlan& cheapest = sweep_.runs[0].result.plans[0];
    const double measure = measure_at(0);
    if (measure <= 0) return;
    const double price = kTiltFactor * (cheapest.cost.total() > 0 ? cheapest.cost.total() : 1) / measure;
    const int heaviest =
        std::ranges::max(indices(verifier_.periods()), {}, [&](int at) { return verifier_.period(at).total_load(); });
    const Tilt tilt = sweep_.axis == Axis::kCo2
                          ? Tilt{.co2 = price}
                          : Tilt{.distance = price / verifier_.period(heaviest).total_load(), .unmet_km = measure};
    on_done_(sweep_.axis == Axis::kCo2 ? "cleanest" : "nearest",
             solve(runs_left, {as_start(cheapest.plan)}, tilt).result);
  }

  /// A plan of any run may be the cheapest within this one's limit.
  void take_best_known(int at) {
    for (const MeasuredPlan& plan : known_) {
      if (!exceeds(plan.measure, sweep_.limits[at])) offer_plan(plan.costed, sweep_.runs[at].result);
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
      sweep_.runs.erase(sweep_.runs.begin() + at);
      sweep_.limits.erase(sweep_.limits.begin() + at);
    }
  }

  Network& network_;
  Verifier verifier_;
  const Options& options_;
  const RunSetup& setup_;
  const std::function<void(const std::string&, const Result&)>& on_done_;
  Sweep sweep_;
  std::vector<MeasuredPlan> known_;  ///< The plans of all runs.
};

}  // namespace

const std::vector<std::string>& tradeoff_words() {
  static const std::vector<std::string> words{"co2", "distance"};
  return words;
}

double measure_on(Axis axis, const Verifier& verifier, const Plan& plan) {
  double worst = 0;
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const Plan& part = plan_in(plan, period);
    worst = std::max(worst, axis == Axis::kCo2 ? own.emissions(part).total() : own.mean_distance(part));
  }
  return worst;
}

void require_tradeoff(const Network& network, Axis axis, int points, const Options& options) {
  if (points < 2 || points > kMostPoints)
    throw InputError(fmt::format("points is {}, but must be between 2 and {}", points, kMostPoints));
  require_sweepable(network, axis);
  if (options.method == Method::kPaper)
    throw InputError("the paper's method cannot limit CO2 or the mean distance; use the portfolio");
  if (axis == Axis::kCo2 && !has_co2(network))
    throw InputError(
        "nothing in the network emits CO2; give the rates a co2_per_km, or lanes, sites or production a co2");
  for (const LegKind leg : {LegKind::kCustomer, LegKind::kDirect}) {
    if (axis == Axis::kDistance && std::ranges::count(leg_of(network, leg).lanes, kUnknown, &Lane::distance) > 0)
      throw InputError(
          fmt::format("a lane of the {} leg has no distance, so the mean distance is not known", leg_word(leg)));
  }
}

Sweep sweep_tradeoff(Network network, const std::optional<Plan>& today, Axis axis, int points, const Options& options,
                     const RunSetup& setup, const std::function<void(const std::string&, const Result&)>& on_done) {
  std::optional<Baseline> baseline = baseline_of_sweep(network, today, options);
  Sweep sweep = Tradeoff(network, axis, options, setup, on_done).run(points);
  sweep.today = std::move(baseline);
  return sweep;
}

}  // namespace echelon
