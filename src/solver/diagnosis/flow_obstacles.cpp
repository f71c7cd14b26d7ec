// Flow limits, a mean distance or a cap on CO2 that cannot be met, whatever the capacities.
#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <vector>

#include "core/problem/translate_rows.hpp"
#include "core/supply/lane_finder.hpp"
#include "model/distance_unit.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {
namespace {

/// Beyond so many pairs of a site and a unit, the search is left to find out.
constexpr double kMostPairsTried = 5e6;

void check_minimums(const Network& network, const Problem& problem, const RuleRows& rows, Findings& found) {
  for (int at = 0; at < count(rows.flow_min); ++at) {
    if (rows.flow_min[at] == kNone) continue;
    const FlowLimit& limit = rows.limits.all()[at];
    const LimitRow& row = problem.rows[rows.flow_min[at]];
    const std::string opening =
        fmt::format("{} must be at least {}, but ", flow_limit_name(network, limit), readable(limit.min));
    if (exceeds(limit.min / (1 + tolerance::kLimit), limit.max)) {
      found.push_back(opening + "at most " + readable(limit.max));
    } else if (row.is_signed && !row.on_arcs) {
      found.push_back(opening + "no lane can carry it");
    } else if (!row.is_signed && -row.most > tolerance::kLimit * limit.min) {
      found.push_back(opening + "the demand for it is only " + readable(limit.min + row.most));
    }
  }
}

/// What the row takes if every unit comes by the way that takes least of it, if that is more than it allows. Else 0.
double least_if_too_much(const Problem& problem, int row, const Deadline& deadline) {
  if (row == kNone) return 0;
  Prices prices = zero_prices(problem);
  prices.row[row] = 1;
  Landed landed(problem, prices, 0);
  const auto total_by = [&](const auto& sites_for) {
    double total = 0;
    for (int facility = 0; facility < problem.facilities.size(); ++facility) {
      if (problem.facilities.status[facility] == DcStatus::kOpen)
        total += worth(problem.facilities.terms[facility], prices);
    }
    for (int unit = 0; unit < problem.distribution.units(); ++unit) {
      if (unit % 256 == 255) deadline.throw_if_passed();
      double least = kInfinity;
      for (const int site : sites_for(unit)) {
        double use = worth(problem.terms(site, unit), prices);
        for (int at = 0; at < count(problem.demand[unit]) && use < least; ++at)
          use += problem.demand[unit][at].quantity * landed.cost_at(site, problem.demand[unit][at].item);
        if (use < least && problem.lane_cost(site, unit) < kInfinity) least = use;
      }
      total += least;
    }
    return total;
  };
  // The nearest sites nearly always keep the row, and are quick to find.
  const std::vector<int> sites = usable_sites(problem.distribution);
  Work ignored = 0;
  const std::vector<int> nearest = nearest_sites(PricedCosts(problem, zero_prices(problem), deadline), sites, ignored);
  if (std::ranges::count(nearest, kNone) > 0 ||
      !exceeds(total_by([&](int unit) { return std::span(&nearest[unit], 1); }), problem.rows[row].most))
    return 0;
  const double least = total_by([&](int /*unit*/) { return std::span(sites); });
  return least < kInfinity && exceeds(least, problem.rows[row].most) ? least : 0;
}

}  // namespace

Findings flow_obstacles(const Network& network, const Problem& problem, const Deadline& deadline) {
  Findings found;
  const RuleRows rows(network, problem);
  check_minimums(network, problem, rows, found);
  if (1.0 * problem.distribution.sites() * problem.distribution.units() > kMostPairsTried) return found;
  if (const double least = least_if_too_much(problem, rows.co2, deadline); least > 0)
    found.push_back(fmt::format("max_co2 is {}, but even the cleanest way to every customer emits {} in all",
                                readable(network.max_co2), readable(least)));
  if (const double least = least_if_too_much(problem, rows.mean_distance, deadline); least > 0)
    found.push_back(
        fmt::format("max_mean_distance is {}, but even from each customer's nearest source the mean is at least {}",
                    readable(in_own_unit(network, network.max_mean_distance)),
                    readable_distance(network, least / problem.distribution.total_load)));
  return found;
}

}  // namespace echelon
