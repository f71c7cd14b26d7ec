#include "engine/probe/limit_probe.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/problem/translate.hpp"
#include "core/problem/translate_charges.hpp"
#include "model/distance_unit.hpp"
#include "model/edits.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

using RowKind = RowMeaning::Kind;

/// One unit of a service level is a percentage point.
constexpr double kLevelStep = 0.01;

}  // namespace

LimitProbe::LimitProbe(const Verifier& verifier, const Plan& plan, const Deadline& deadline)
    : deadline_(deadline),
      network_(frozen(verifier.network(), plan)),
      problem_(make_problem(network_, {.lenient = true, .split = true}, deadline)),
      design_(widest_design(problem_)) {
  if (problem_.distribution.units() == 0) return;
  const std::vector<double> dc_loads = verifier.dc_loads(plan);
  std::vector<double> loads(problem_.distribution.sites());
  for (const int dc : plan.open_dcs) loads[site_of_dc(dc)] = dc_loads[dc];
  fit_tangents(problem_, loads, design_);
  // The lanes and lines in use stay, like the sites. One more unit takes a fraction of a truck.
  design_.duals.prices.held = with_any_trucks(holds_of(network_, problem_, plan));
  Effort effort{deadline};
  DesignLp lp(problem_, design_.sites, design_.duals, effort);
  const DesignLp::Outcome outcome = lp.solve();
  deadline.throw_if_passed();
  if (!outcome.feasible) throw std::runtime_error("the LP of a feasible plan's sites has no solution");
  design_.duals = lp.duals();
  cost_ = outcome.value;
  add_limits(verifier, plan);
}

void LimitProbe::add_limits(const Verifier& verifier, const Plan& plan) {
  const auto add = [&](const RowMeaning& meaning, double step, double size) {
    const double price = price_of(meaning, design_.duals);
    if (size < kUnlimited && price * size > tolerance::kProof * cost_) limits_.push_back({meaning, step, price * step});
  };
  for (const int dc : plan.open_dcs) {
    const DcSize size = figures_of(network_.dcs[dc], sizes_of(network_.dcs[dc]).front());
    add({RowKind::kHubCapacity, dc}, 1, size.capacity);
    add({RowKind::kHubMinimum, dc}, std::min(1.0, size.min_throughput), size.min_throughput);
  }

  for (int row = 0; row < count(problem_.rows); ++row) {
    const RowMeaning& meaning = problem_.legend.rows[row];
    if (meaning.kind == RowKind::kHubCapacity || meaning.kind == RowKind::kHubMinimum) continue;
    double step = 1;
    if (meaning.kind == RowKind::kServiceLevel) step = kLevelStep * problem_.rows[row].reach;
    if (meaning.kind == RowKind::kMeanDistance) step = km_per_unit(network_) * verifier.total_load();
    add(meaning, step, problem_.rows[row].scale);
  }
}

int LimitProbe::row_of(const RowMeaning& meaning) const {
  const auto found = std::ranges::find(problem_.legend.rows, meaning);
  return found == problem_.legend.rows.end() ? kNone : static_cast<int>(found - problem_.legend.rows.begin());
}

double LimitProbe::price_of(const RowMeaning& meaning, const Duals& duals) const {
  const int row = row_of(meaning);
  double price = row == kNone ? 0 : duals.prices.row[row];
  if (meaning.kind == RowKind::kHubCapacity) price += std::max(0.0, duals.site_price[site_of_dc(meaning.entry)]);
  if (meaning.kind == RowKind::kHubMinimum) price += std::max(0.0, -duals.site_price[site_of_dc(meaning.entry)]);
  return price;
}

/// The mean is over the load that is served, so its step is only the most that the row can gain.
std::optional<double> LimitProbe::value_of_longer_mean() const try {
  Network longer = network_;
  longer.max_mean_distance += km_per_unit(network_);
  const Problem eased = make_problem(longer, {.lenient = true, .split = true}, deadline_);
  Duals hint = design_.duals;
  hint.prices.row.assign(eased.rows.size(), 0);
  Effort effort{deadline_};
  const DesignLp::Outcome outcome = DesignLp(eased, design_.sites, hint, effort).solve();
  if (!outcome.feasible) return std::nullopt;
  return cost_ - outcome.value;
} catch (const OutOfTime&) {
  return std::nullopt;
}

std::optional<double> LimitProbe::value(const Limit& limit) const {
  if (deadline_.passed()) return std::nullopt;
  if (limit.meaning.kind == RowKind::kMeanDistance && may_leave_unmet(network_)) return value_of_longer_mean();
  Problem eased = problem_;
  const RowMeaning& meaning = limit.meaning;
  if (const int row = row_of(meaning); row != kNone) eased.rows[row].most += limit.step;
  if (meaning.kind == RowKind::kHubCapacity) eased.distribution.capacity[site_of_dc(meaning.entry)] += limit.step;
  if (meaning.kind == RowKind::kHubMinimum) {
    double& minimum = eased.distribution.min_load[site_of_dc(meaning.entry)];
    minimum = std::max(0.0, minimum - limit.step);
  }
  Effort effort{deadline_};
  DesignLp lp(eased, design_.sites, design_.duals, effort);
  const DesignLp::Outcome outcome = lp.solve();
  if (!outcome.feasible) return std::nullopt;
  // Where the price holds over the whole step, it has more true digits than a difference of two large costs.
  const double value_at_end = price_of(meaning, lp.duals()) * limit.step;
  const bool is_linear = std::abs(value_at_end - limit.most_value) <= tolerance::kLimit * limit.most_value;
  return is_linear ? limit.most_value : cost_ - outcome.value;
}

}  // namespace echelon
