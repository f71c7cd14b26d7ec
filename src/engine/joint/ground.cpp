// The units are divided into as many zones as the links can afford. The coarse level has the same zones, so its prices
// carry over as they are, and only the bundles' values must be shared out.

#include "engine/joint/ground.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More zones give a better bound where gates are a choice, and take more iterations to reach it.
constexpr int kMostZones = 80;
constexpr int kMostZonesWithoutLinks = 32;
constexpr int kFewestZonesOfAPeriod = 20;
/// Smaller zones tighten the links, and have more multipliers to climb.
constexpr int kUnitsPerZone = 20;
/// A hub sees its own load only by its links.
constexpr int kUnitsPerZoneWithStock = 4;
/// Every iteration passes over all of them.
constexpr double kMostLinks = 60'000;
/// Over all zones, each of which must find its paths through every circle.
constexpr double kMostCirclingArcs = 2e6;

}  // namespace

void JointGround::build(const Deadline& deadline) {
  const bool has_coarse = coarse_problem_ && !coarse_problem_->is_the_problem();
  const Problem& zoned = has_coarse ? coarse_problem_->problem(deadline) : problem_;
  const std::scoped_lock lock(building_);
  if (fine_) return;
  const int linked = count(linked_facilities(problem_));
  double circling_arcs = 1;
  for (const std::vector<int>& circle : problem_.upstream.circles) {
    for (const int node : circle) circling_arcs += problem_.upstream.arcs_into(node);
  }
  const auto affordable = static_cast<int>(std::min(
      {kMostLinks / std::max(1, linked * problem_.products()), kMostCirclingArcs / circling_arcs,
       1.0 * problem_.distribution.units() / (problem_.stock.empty() ? kUnitsPerZone : kUnitsPerZoneWithStock)}));
  const int most_zones = linked > 0
                             ? std::max(kFewestZonesOfAPeriod, static_cast<int>(kMostZones / std::sqrt(periods_)))
                             : kMostZonesWithoutLinks;
  UnitGroups zones = Neighbours(zoned).divide({indices(zoned.distribution.units())},
                                              zoned_ ? std::clamp(affordable, 1, most_zones) : 1);
  if (has_coarse) {
    coarse_ = std::make_unique<Level>(zoned, zones);
    for (std::vector<int>& zone : zones) {
      for (const int bundle : std::exchange(zone, {}))
        std::ranges::copy(coarse_problem_->bundles()[bundle], std::back_inserter(zone));
    }
  }
  fine_ = std::make_unique<Level>(problem_, zones);
}

/// A unit gets what its own products cost at the site nearest to its bundle, and its share by load of the rest.
std::vector<double> JointGround::refine(const std::vector<double>& multipliers, const Prices& prices) const {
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

}  // namespace echelon
