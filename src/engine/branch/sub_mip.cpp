// A region grows over the borders between sites. At each border the units that could cross most cheaply stay single,
// and those behind them are joined in ever larger bundles. All units outside the region stand as one for each site.
#include "engine/branch/sub_mip.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "core/supply/bundle.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/branch/lp_model.hpp"
#include "engine/branch/lp_tree.hpp"

namespace echelon {
namespace {

/// More miss fewer ways to empty a site, and make the LP larger.
constexpr int kOtherSitesSeen = 3;
/// For each site of the region, at most. More fit the limits more tightly, and leave work for smaller regions.
constexpr int kBundlesPerSite = 25;
/// A unit of this share of a site's mean load stays single.
constexpr double kLargeUnit = 0.05;
/// With more, the first LP alone would take the budget many times over.
constexpr double kMostSubColumns = 30'000;

class Neighbourhood {
 public:
  Neighbourhood(const SubMip& sub, Random& random, Effort& effort)
      : sub_(sub),
        problem_(sub.problem),
        distribution_(problem_.distribution),
        random_(random),
        home_(main_sites(distribution_.units(), sub.shares)),
        place_of_(distribution_.sites()),
        status_(problem_.facilities.size(), DcStatus::kClosed),
        is_inside_(distribution_.sites()) {
    for (int place = 0; place < count(problem_.places); ++place) {
      for (const int site : problem_.places[place]) place_of_[site] = place;
    }
    for (const int facility : sub.open) status_[facility] = DcStatus::kOpen;
    std::vector<int> usable;
    std::ranges::set_union(sub.open, sub.doubted, std::back_inserter(usable));
    list_lanes(sites_among(problem_, usable), effort);
    grow_region(sites_among(problem_, usable));
    for (const int facility : sub.doubted) {
      const bool is_upstream = problem_.is_gate(facility) || problem_.upstream.is_hub(facility);
      if (is_upstream || is_inside_[facility]) status_[facility] = DcStatus::kOptional;
    }
  }

  [[nodiscard]] const std::vector<DcStatus>& status() const { return status_; }

  /// The lanes into the region's sites stay a choice. So do a plant's lines and lanes, as often as a site is inside.
  void settle_charges_outside(Upstream& upstream) {
    if (!sub_.to_beat) return;
    const std::vector<int> held = holds_for(upstream, sub_.to_beat->flows);
    for (const Inlet& inlet : upstream.inlets) {
      const int site = inlet.place == kNone ? kNone : problem_.places[inlet.place].front();
      if (site == kNone ? random_.chance(1.0 * sub_.region / count(sub_.open))
                        : is_inside_[site] || status_[site] == DcStatus::kOptional)
        continue;
      for (const int charge : inlet.charges) upstream.charges[charge].settled = held[charge];
    }
  }

  std::vector<Bundle> bundles() {
    std::vector<int> sites_of_unit(distribution_.units());
    for (const Share& row : sub_.shares) ++sites_of_unit[row.unit];
    const double large = kLargeUnit * distribution_.total_load / count(sub_.open);
    std::vector<Bundle> all;
    std::map<int, std::vector<int>> staying;
    std::map<std::pair<int, int>, std::vector<int>> borders;
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      std::erase_if(others_[unit], [&](const NearSite& lane) { return !may_move(unit, lane.site); });
      if (sites_of_unit[unit] > 1) {
        all.push_back(bundle_of(problem_, {unit}, indices(count(problem_.places))));
      } else if (others_[unit].empty()) {
        staying[home_[unit]].push_back(unit);
      } else if (distribution_.load[unit] > large) {
        all.push_back(joined({unit}));
      } else {
        borders[{home_[unit], others_[unit].front().site}].push_back(unit);
      }
    }
    const int left = kBundlesPerSite * sub_.region - count(all);
    for (auto& [sites, units] : borders) add_border(std::move(units), std::max(2, left / count(borders)), all);
    for (auto& [site, units] : staying) all.push_back(joined(std::move(units)));
    return all;
  }

 private:
  /// Their costs are against the unit's home.
  void list_lanes(const std::vector<int>& sites, Effort& effort) {
    const Prices prices = with_hubs(problem_, sub_.prices, sites);
    const PricedCosts costs =
        problem_.is_dense() ? PricedCosts(problem_, prices, sites) : PricedCosts(problem_, prices);
    const LaneFinder finder(costs, sites);
    const int depth = 1 + (sub_.doubted.empty() ? 1 : 2) * kOtherSitesSeen;
    others_.resize(distribution_.units());
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      finder.cheapest(unit, depth, others_[unit]);
      std::erase_if(others_[unit], [&](const NearSite& lane) { return lane.site == home_[unit]; });
      const double at_home = costs.at(home_[unit], unit);
      for (NearSite& lane : others_[unit]) lane.cost -= at_home;
    }
    effort.work += costs.work_to_build() + (finder.work(depth) + work_of::building(3)) * distribution_.units();
  }

  /// From a doubted site if there is one, to those that share the most load with the region.
  void grow_region(std::vector<int> outside) {
    std::vector<std::map<int, double>> shared(distribution_.sites());
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      double weight = distribution_.load[unit] + kTiny;
      for (const NearSite& lane : others_[unit]) {
        shared[home_[unit]][lane.site] += weight;
        shared[lane.site][home_[unit]] += weight;
        weight /= 4;
      }
    }
    random_.shuffle(outside);
    std::vector<double> pull(distribution_.sites());
    if (const std::vector<int> doubted = sites_among(problem_, sub_.doubted); !doubted.empty())
      pull[random_.pick(doubted)] = 1;
    for (int size = 0; size < sub_.region && !outside.empty(); ++size) {
      const int site = std::ranges::max(outside, {}, [&](int one) { return pull[one]; });
      std::erase(outside, site);
      for (const int other_size : problem_.places[place_of_[site]]) is_inside_[other_size] = true;
      for (const auto& [other, load] : shared[site]) pull[other] += load * random_.unit();
    }
  }

  /// The units of a site that may close can also leave the region.
  [[nodiscard]] bool may_move(int unit, int site) const {
    if (status_[site] == DcStatus::kClosed) return false;
    return status_[home_[unit]] == DcStatus::kOptional || status_[site] == DcStatus::kOptional ||
           (is_inside_[home_[unit]] && is_inside_[site]);
  }

  [[nodiscard]] Bundle joined(std::vector<int> units) const {
    const int heaviest = heaviest_of(distribution_, units);
    std::set<int> places{place_of_[home_[heaviest]]};
    for (const NearSite& lane : others_[heaviest]) {
      if (count(places) <= kOtherSitesSeen) places.insert(place_of_[lane.site]);
    }
    return bundle_of(problem_, std::move(units), {places.begin(), places.end()});
  }

  /// At most `most` bundles, whose sizes grow from 1 by a steady factor.
  void add_border(std::vector<int> units, int most, std::vector<Bundle>& all) {
    std::vector<std::pair<double, int>> ranked;
    ranked.reserve(units.size());
    for (const int unit : units)
      ranked.emplace_back(others_[unit].front().cost / (distribution_.load[unit] + kTiny), unit);
    std::ranges::sort(ranked);
    std::ranges::transform(ranked, units.begin(), [](const auto& entry) { return entry.second; });
    const double offset = random_.unit();
    for (int first = 0, made = 1; first < count(units); ++made) {
      const auto grown = static_cast<int>(std::pow(count(units), (made - offset) / (most - offset)));
      const int end = made == most ? count(units) : std::max(first + 1, grown);
      all.push_back(joined({units.begin() + std::exchange(first, end), units.begin() + end}));
    }
  }

  const SubMip& sub_;
  const Problem& problem_;
  const Distribution& distribution_;
  Random& random_;
  std::vector<int> home_;
  std::vector<std::vector<NearSite>> others_;  ///< By unit.
  std::vector<int> place_of_;
  std::vector<DcStatus> status_;
  std::vector<bool> is_inside_;
};

/// With the costs of changes only if the design may change.
Horizon horizon_for(const SubMip& sub, Problem part) {
  Horizon horizon;
  horizon.asset_of.assign(part.facilities.size(), kNone);
  horizon.problems.push_back(std::move(part));
  horizon.stage_of = {0};
  if (sub.doubted.empty()) {
    horizon.factor = {1};
    horizon.stages = {{.periods = {0}}};
    horizon.is_plain = false;
    return horizon;
  }
  horizon.factor = sub.horizon->factor;
  horizon.stages = sub.horizon->stages;
  horizon.is_plain = sub.horizon->is_plain;
  horizon.assets = sub.horizon->assets;
  horizon.asset_of = sub.horizon->asset_of;
  return horizon;
}

}  // namespace

SubMipResult solve_sub_mip(const SubMip& sub, Random& random, Effort& effort) {
  Neighbourhood neighbourhood(sub, random, effort);
  const std::vector<Bundle> bundles = neighbourhood.bundles();
  Problem part = bundled(sub.problem, bundles, sub.problem.distribution.split, effort);
  part.facilities.status = neighbourhood.status();
  std::copy_n(part.facilities.status.begin(), part.distribution.sites(), part.distribution.status.begin());
  neighbourhood.settle_charges_outside(part.upstream);
  if (LpModel::size_of(part) > kMostSubColumns) return {.is_too_large = true};
  const Horizon horizon = horizon_for(sub, std::move(part));
  const Errand errand{.nodes = {lp_root(horizon)}, .best = join_periods(horizon, {sub.to_beat}), .slice = sub.budget};
  const Explored explored = make_lp_bounder(horizon)->explore(errand, effort);
  SubMipResult result{.exhausted = explored.nodes.empty()};
  if (!explored.solution) return result;
  const Solution& found = explored.solution->in(0);
  result.open = open_facilities(sub.problem, found.open, found.prices);
  result.prices = found.prices;
  result.prices.held = holds_for(sub.problem.upstream, found.flows);
  for (const Share& row : shares_of(found)) {
    for (const int unit : bundles[row.unit].units) result.shares.push_back({unit, row.site, row.share});
  }
  std::ranges::stable_sort(result.shares, {}, &Share::unit);
  return result;
}

}  // namespace echelon
