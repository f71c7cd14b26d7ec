// The units are divided into as many zones as the links can afford. The coarse level has the same zones, so its prices
// carry over as they are, and only the bundles' values must be shared out.

#include "engine/relax/ground.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More zones give a better bound where gates are a choice, and take more iterations to reach it.
constexpr int kMostZones = 80;
constexpr int kMostZonesWithoutLinks = 48;
constexpr int kFewestZonesOfAPeriod = 20;
/// Smaller zones tighten the links, and have more multipliers to climb.
constexpr int kUnitsPerZone = 20;
/// A hub sees its own load only by its links.
constexpr int kUnitsPerZoneWithStock = 4;
/// Every iteration passes over all of them.
constexpr double kMostLinks = 60'000;
/// Over all zones, each of which must find its paths through every circle.
constexpr double kMostCirclingArcs = 2e6;
/// The same for all arcs, where there are links.
constexpr double kMostArcs = 1e7;
/// Of a merged problem, whose lanes are all in a table: in that, and over the periods.
constexpr double kMostMergedLanes = 8e6;
constexpr double kMostLanesMerged = 2e8;

}  // namespace

JointGround::JointGround(const Problem& problem, const Coarse* coarse, int most_zones, Effort& effort)
    : problem_(problem), coarse_problem_(coarse) {
  const bool has_coarse = coarse != nullptr && !coarse->is_the_problem();
  const Problem& zoned = has_coarse ? coarse->problem() : problem_;
  const int linked = count(linked_facilities(problem_));
  double circling_arcs = 1;
  for (const std::vector<int>& circle : problem_.upstream.circles) {
    for (const int node : circle) circling_arcs += problem_.upstream.arcs_into(node);
  }
  const auto affordable = static_cast<int>(std::min(
      {kMostLinks / std::max(1, linked * problem_.products()), kMostCirclingArcs / circling_arcs,
       kMostArcs / (1 + std::min(linked, 1) * count(problem_.upstream.arcs)),
       1.0 * problem_.distribution.units() / (problem_.stock.empty() ? kUnitsPerZone : kUnitsPerZoneWithStock)}));
  const int wanted = std::clamp(affordable, 1, linked > 0 ? most_zones : std::min(most_zones, kMostZonesWithoutLinks));
  UnitGroups zones = Neighbours(zoned).divide({indices(zoned.distribution.units())}, wanted);
  if (has_coarse) {
    coarse_ = std::make_unique<Level>(zoned, zones, effort);
    for (std::vector<int>& zone : zones) {
      for (const int bundle : std::exchange(zone, {}))
        std::ranges::copy(coarse_problem_->bundles()[bundle], std::back_inserter(zone));
    }
  }
  fine_ = std::make_unique<Level>(problem_, zones, effort);
}

/// A unit gets what its own products cost at the site nearest to its bundle, and its share by load of the rest.
std::vector<double> JointGround::refine(const std::vector<double>& multipliers, const Prices& prices) const {
  if (!coarse_) return multipliers;
  const Problem& bundled = coarse_->tiles.problem();
  Landed landed(problem_, prices);
  std::vector<double> by_unit(problem_.distribution.units());
  for (int block = 0; block < count(coarse_->tiles.blocks()); ++block) {
    const std::vector<int>& bundles = coarse_->tiles.blocks()[block].units;
    for (int at = 0; at < count(bundles); ++at) {
      const int bundle = bundles[at];
      const int nearest = std::ranges::min(indices(bundled.distribution.sites()), {}, [&](int site) {
        return bundled.distribution.quotas.counts(site) ? bundled.outbound[site][bundle] : kInfinity;
      });
      const std::vector<int>& units = coarse_problem_->bundles()[bundle];
      double rest = multipliers[block * kTileUnits + at];
      for (const int unit : units) {
        for (const Amount& want : problem_.demand[unit]) {
          if (const double cost = landed.cost_at(nearest, want.item); cost < kInfinity)
            by_unit[unit] += want.quantity * cost;
        }
        rest -= by_unit[unit];
      }
      const double load = bundled.distribution.load[bundle];
      for (const int unit : units)
        by_unit[unit] += load > 0 ? rest * problem_.distribution.load[unit] / load : rest / count(units);
    }
  }
  std::vector<double> refined(fine_->layout.values);
  for (int block = 0; block < count(fine_->tiles.blocks()); ++block) {
    const std::vector<int>& units = fine_->tiles.blocks()[block].units;
    for (int at = 0; at < count(units); ++at) refined[block * kTileUnits + at] = by_unit[units[at]];
  }
  refined.insert(refined.end(), multipliers.begin() + coarse_->layout.values, multipliers.end());
  ECHELON_ASSERT(count(refined) == fine_->layout.size());
  return refined;
}

std::unique_ptr<const Merged> Merged::of(const Horizon& whole, Effort& effort) {
  const auto lanes = static_cast<double>(whole.problems[whole.busiest()].distribution.lanes());
  const bool suits = whole.fixes_assignments && count(whole.stages) == 1 && lanes > 0 && lanes <= kMostMergedLanes &&
                     whole.lanes() <= kMostLanesMerged;
  return suits ? std::make_unique<const Merged>(whole, effort) : nullptr;
}

std::vector<Duals> Ground::of_whole(std::vector<Duals> duals) const {
  if (merged == nullptr) return duals;
  std::vector<Duals> by_period;
  for (const Problem& problem : whole().problems) by_period.push_back({zero_prices(problem)});
  merged->joined.part(duals.front(), by_period);
  return by_period;
}

void Ground::coarsen(int open, Effort& effort) {
  std::vector<std::unique_ptr<const Coarse>> made(horizon.periods());
  const auto make = [&](int period, Effort& own) {
    made[period] = std::make_unique<const Coarse>(horizon.problems[period], open, own, horizon.periods());
  };
  if (horizon.fixes_assignments) make(horizon.busiest(), effort);
  in_parallel(horizon.periods(), effort, [&](int period, Effort& own) {
    if (!horizon.fixes_assignments) return make(period, own);
    if (period != horizon.busiest())
      made[period] = std::make_unique<const Coarse>(horizon.problems[period], *made[horizon.busiest()], own);
  });
  coarse = std::move(made);
}

std::vector<const Problem*> Ground::coarse_problems() const {
  std::vector<const Problem*> problems;
  problems.reserve(coarse.size());
  for (const std::unique_ptr<const Coarse>& period : coarse) problems.push_back(&period->problem());
  return problems;
}

std::vector<DcStatus> Ground::coarse_status() const {
  std::vector<DcStatus> status;
  for (const Stage& stage : horizon.stages)
    std::ranges::copy(coarse[stage.periods.front()]->problem().facilities.status, std::back_inserter(status));
  return status;
}

void Ground::tile(Effort& effort) {
  const int most_zones = std::max(kFewestZonesOfAPeriod, static_cast<int>(kMostZones / std::sqrt(horizon.periods())));
  std::vector<std::unique_ptr<const JointGround>> made(horizon.periods());
  in_parallel(horizon.periods(), effort, [&](int period, Effort& own) {
    const Problem& problem = horizon.problems[period];
    own.deadline.throw_if_passed();
    if (problem.distribution.lanes() > 0)
      made[period] = std::make_unique<const JointGround>(problem, has_coarse_root ? coarse[period].get() : nullptr,
                                                         has_zones ? most_zones : 1, own);
  });
  joint = std::move(made);
}

}  // namespace echelon
