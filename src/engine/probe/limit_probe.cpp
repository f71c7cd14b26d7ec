#include "engine/probe/limit_probe.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/flow/schedule_lp.hpp"
#include "core/problem/translate.hpp"
#include "core/problem/translate_charges.hpp"
#include "engine/start/schedule_start.hpp"
#include "model/distance_unit.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

using RowKind = RowMeaning::Kind;

/// One unit of a service level is a percentage point.
constexpr double kLevelStep = 0.01;

Horizon split_horizon(const Verifier& verifier, const Deadline& deadline) {
  return make_horizon(verifier, {.lenient = true, .split = true, .over_time = true}, deadline);
}

}  // namespace

LimitProbe::LimitProbe(const Verifier& verifier, const Plan& plan, const Deadline& deadline)
    : deadline_(deadline),
      network_(frozen(verifier.network(), plan)),
      horizon_(split_horizon(verifier_, deadline)),
      schedule_(schedule_of(horizon_, plan)) {
  if (horizon_.lanes() == 0) return;
  std::vector<Duals> hints;
  if (horizon_.periods() > 1) {
    Ground ground{horizon_};
    Effort effort{deadline};
    hints = value_on_bundles(schedule_, ground, effort).duals();
  } else {
    hints = {{zero_prices(horizon_.problems.front())}};
  }
  for (int period = 0; period < horizon_.periods(); ++period) {
    const Network& network = *horizon_.networks[period];
    const Problem& problem = horizon_.problems[period];
    const Plan& own = plan_in(plan, period);
    const std::vector<int>& sites = dc_sites_.emplace_back(sites_of_dcs(network, problem, own));
    const std::vector<double> dc_loads = verifier_.period(period).dc_loads(own);
    std::vector<double> loads(problem.distribution.sites());
    for (const int dc : own.open_dcs) loads[sites[dc]] = dc_loads[dc];
    Design design = design_of(problem, schedule_[horizon_.stage_of[period]], std::move(hints[period]));
    fit_tangents(problem, loads, design);
    // The lanes and lines in use stay, like the sites. One more unit takes a fraction of a truck.
    design.duals.prices.held = with_any_trucks(holds_of(network, problem, own));
    hints[period] = std::move(design.duals);
  }
  std::optional<Solved> solved = solve(horizon_, problems_of(horizon_), std::move(hints));
  deadline.throw_if_passed();
  if (!solved) throw std::runtime_error("the LP of a feasible plan's sites has no solution");
  present_ = std::move(*solved);
  for (int period = 0; period < horizon_.periods(); ++period) add_limits(period, plan_in(plan, period));
}

std::optional<LimitProbe::Solved> LimitProbe::solve(const Horizon& horizon, const std::vector<const Problem*>& problems,
                                                    std::vector<Duals> hints) const {
  Effort effort{deadline_};
  std::optional<JoinedDesign> all;
  if (horizon.periods() > 1)
    all.emplace(horizon, problems, schedule_, hints, Joined::Content::kAll, indices(horizon.periods()), effort);
  const Problem& problem = all ? all->problem() : *problems.front();
  DesignLp lp(problem, all ? all->sites() : sites_among(problem, schedule_.front()), all ? all->hint : hints.front(),
              effort);
  const DesignLp::Outcome outcome = lp.solve();
  if (!outcome.feasible) return std::nullopt;
  if (!all) return Solved{outcome.value, {lp.duals()}};
  all->joined.part(lp.duals(), hints);
  return Solved{outcome.value, std::move(hints)};
}

void LimitProbe::add_limits(int period, const Plan& plan) {
  const Problem& problem = horizon_.problems[period];
  const Network& network = *horizon_.networks[period];
  const auto add = [&](const RowMeaning& meaning, double step, double size) {
    const double price = price_of({period, meaning}, present_);
    if (size < kUnlimited && price * size > tolerance::kProof * present_.cost)
      limits_.push_back({period, meaning, step, price * step});
  };
  const std::vector<int> sizes = chosen_sizes(network, plan);
  for (const int dc : plan.open_dcs) {
    const DcSize size = figures_of(network.dcs[dc], sizes[dc]);
    add({RowKind::kHubCapacity, dc}, 1, size.capacity);
    add({RowKind::kHubMinimum, dc}, std::min(1.0, size.min_throughput), size.min_throughput);
  }
  for (int row = 0; row < count(problem.rows); ++row) {
    const RowMeaning& meaning = problem.legend.rows[row];
    if (meaning.kind == RowKind::kHubCapacity || meaning.kind == RowKind::kHubMinimum) continue;
    double step = 1;
    if (meaning.kind == RowKind::kServiceLevel) step = kLevelStep * problem.rows[row].reach;
    if (meaning.kind == RowKind::kMeanDistance) step = km_per_unit(network) * problem.distribution.total_load;
    add(meaning, step, problem.rows[row].scale);
  }
}

int LimitProbe::row_of(const Limit& limit) const {
  const std::vector<RowMeaning>& rows = horizon_.problems[limit.period].legend.rows;
  const auto found = std::ranges::find(rows, limit.meaning);
  return found == rows.end() ? kNone : static_cast<int>(found - rows.begin());
}

double LimitProbe::price_of(const Limit& limit, const Solved& solved) const {
  const Duals& duals = solved.duals[limit.period];
  const int row = row_of(limit);
  double price = row == kNone ? 0 : duals.prices.row[row];
  if (limit.meaning.kind == RowKind::kHubCapacity) price += std::max(0.0, duals.site_price[site_of_dc(limit)]);
  if (limit.meaning.kind == RowKind::kHubMinimum) price += std::max(0.0, -duals.site_price[site_of_dc(limit)]);
  return price;
}

double LimitProbe::saving(const Limit& limit, const Solved& eased) const {
  return (present_.cost - eased.cost) / horizon_.factor[limit.period];
}

/// The mean is over the load that is served, so its step is only the most that the row can gain.
std::optional<double> LimitProbe::value_of_longer_mean(const Limit& limit) const try {
  Network longer = network_;
  const double mean = horizon_.networks[limit.period]->max_mean_distance + km_per_unit(network_);
  if (longer.periods.empty()) {
    longer.max_mean_distance = mean;
  } else {
    longer.periods[limit.period].max_mean_distance = mean;
  }
  const Verifier verifier(longer);
  const Horizon horizon = split_horizon(verifier, deadline_);
  std::vector<Duals> hints = present_.duals;
  hints[limit.period].prices.row.assign(horizon.problems[limit.period].rows.size(), 0);
  const std::optional<Solved> eased = solve(horizon, problems_of(horizon), std::move(hints));
  return eased ? std::optional(saving(limit, *eased)) : std::nullopt;
} catch (const OutOfTime&) {
  return std::nullopt;
}

std::optional<double> LimitProbe::value(const Limit& limit) const {
  if (deadline_.passed()) return std::nullopt;
  const RowKind kind = limit.meaning.kind;
  if (kind == RowKind::kMeanDistance && may_leave_unmet(network_)) return value_of_longer_mean(limit);
  Problem own = horizon_.problems[limit.period];
  if (const int row = row_of(limit); row != kNone) own.rows[row].most += limit.step;
  if (kind == RowKind::kHubCapacity) own.distribution.capacity[site_of_dc(limit)] += limit.step;
  if (kind == RowKind::kHubMinimum) {
    double& minimum = own.distribution.min_load[site_of_dc(limit)];
    minimum = std::max(0.0, minimum - limit.step);
  }
  std::vector<const Problem*> problems = problems_of(horizon_);
  problems[limit.period] = &own;
  const std::optional<Solved> eased = solve(horizon_, problems, present_.duals);
  if (!eased) return std::nullopt;
  // Where the price holds over the whole step, it has more true digits than a difference of two large costs.
  const double value_at_end = price_of(limit, *eased) * limit.step;
  const bool is_linear = std::abs(value_at_end - limit.most_value) <= tolerance::kLimit * limit.most_value;
  return is_linear ? limit.most_value : saving(limit, *eased);
}

}  // namespace echelon
