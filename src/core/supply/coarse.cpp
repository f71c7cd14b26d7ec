// Neighbouring units go to the same site in nearly every good plan, so a design can be valued on bundles of them. The
// LP of some hundred bundles ranks designs nearly as the whole one would, in a small part of the time.
#include "core/supply/coarse.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "core/problem/lanes.hpp"
#include "core/supply/bundle.hpp"
#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

/// More bundles value a design more truly, and take longer.
constexpr int kBundlesPerSite = 25;
constexpr int kFewestBundles = 400;
constexpr int kMostBundles = 1500;
constexpr int kMostBundlesInAll = 6000;  // Over the products and the periods.
/// With fewer, bundles by product would reach so far that it is better to mix the products.
constexpr int kFewestOfAProductPerSite = 5;
/// A unit of this share of a site's mean load is a bundle of its own.
constexpr double kLargeUnit = 0.15;
/// A bundle has the lanes that this share of its load has. It is halved if it then has less than the next share of the
/// lanes of its worst-connected unit.
constexpr double kLoadWithLane = 0.5;
constexpr double kLeastLanesKept = 0.6;
/// For each bundle. More cost it more truly where few sites open, and take longer.
constexpr int kPlacesCostedWhole = 40;
/// With more than this share of the lanes missing, bundles would lose more lanes than they save time.
constexpr double kSparseFrom = 0.8;
/// Beyond this, only the places that are best for some bundle may open, which is quicker and loses some good designs.
constexpr int kMostPlaces = 1200;

bool is_by_product(const Problem& problem) {
  return problem.products() > 1 &&
         std::ranges::all_of(problem.demand, [](const auto& wanted) { return count(wanted) == 1; });
}

/// By product: those of one kind may share a bundle. A product that DCs limit goes its own way, and in a mixed bundle
/// would take the others along.
std::vector<int> kinds_of_products(const Problem& fine, int most_kinds) {
  if (fine.products() <= most_kinds) return indices(fine.products());
  std::vector<int> kind(fine.products());
  int kinds = 1;
  for (const LimitRow& row : fine.rows) {
    if (row.product != kNone && kind[row.product] == 0 && kinds < most_kinds) kind[row.product] = kinds++;
  }
  return kind;
}

/// Large units stay alone, and those that may go unmet apart from the others.
UnitGroups kinds_of_units(const Problem& fine, int open, const std::vector<int>& kind_of_product) {
  const Distribution& distribution = fine.distribution;
  const int unmet = fine.upstream.unsupplied_site;
  UnitGroups groups(2 * static_cast<std::size_t>(fine.products()));
  for (int unit = 0; unit < distribution.units(); ++unit) {
    if (distribution.load[unit] > kLargeUnit * distribution.total_load / open) {
      groups.push_back({unit});
    } else {
      const bool may_go_unmet = unmet != kNone && fine.lane_cost(unmet, unit) < kInfinity;
      const int kind = kind_of_product.empty() ? 0 : kind_of_product[fine.demand[unit].front().item];
      groups[2 * kind + (may_go_unmet ? 1 : 0)].push_back(unit);
    }
  }
  std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
  return groups;
}

/// Those that may open.
std::vector<int> choose_places(const Problem& fine, int open, const UnitGroups& groups) {
  constexpr int kNearestSeen = 12;
  const Distribution& distribution = fine.distribution;
  std::vector<int> places = indices(count(fine.places));
  if (count(places) <= kMostPlaces) return places;
  const PricedCosts costs(fine, zero_prices(fine));
  const LaneFinder finder(costs);
  std::vector<bool> wanted(distribution.sites());
  std::vector<NearSite> nearest;
  for (const std::vector<int>& group : groups) {
    const int heaviest = heaviest_of(distribution, group);
    finder.cheapest(heaviest, kNearestSeen, nearest);
    if (nearest.empty()) continue;
    const double share = distribution.load[heaviest] * open / (distribution.total_load + kTiny);
    const auto with_rent = [&](const NearSite& lane) { return lane.cost + share * distribution.fixed_cost[lane.site]; };
    wanted[nearest.front().site] = wanted[std::ranges::min(nearest, {}, with_rent).site] = true;
    const auto when_full = [&](const NearSite& lane) {
      return lane.cost + distribution.load[heaviest] * distribution.rent_per_load(lane.site);
    };
    wanted[std::ranges::min(nearest, {}, when_full).site] = true;
  }
  const Tally tally(distribution.quotas);
  std::erase_if(places, [&](int place) {
    return std::ranges::none_of(fine.places[place], [&](int site) {
      const int set = distribution.quotas.set_of[site];
      return wanted[site] || fine.upstream.is_hub(site) || distribution.status[site] == DcStatus::kOpen ||
             (set > 0 && tally.is_wanted(site));
    });
  });
  return places;
}

using Confined = std::vector<std::pair<std::vector<int>, int>>;

/// Keeps the fewest units so that places which reach these reach all, the worst-connected first, up to `most`.
void keep_narrowest(Confined& confined, int most) {
  std::ranges::stable_sort(confined, {}, [](const auto& one) { return one.first.size(); });
  Confined kept;
  for (auto& one : confined) {
    const auto implies_it = [&](const auto& other) { return std::ranges::includes(one.first, other.first); };
    if (count(kept) < most && std::ranges::none_of(kept, implies_it)) kept.push_back(std::move(one));
  }
  confined = std::move(kept);
}

/// Far places hardly ever serve the bundle, so there its heaviest unit may stand for all. That takes lanes from rates.
Bundle rough_bundle(const Problem& fine, const std::vector<int>& units, const std::vector<int>& places) {
  const int heaviest = heaviest_of(fine.distribution, units);
  const bool is_rated = fine.lanes && !fine.lanes->clusters().empty() && fine.distribution.load[heaviest] > 0;
  if (!is_rated || count(places) <= kPlacesCostedWhole) return bundle_of(fine, units, places, kLoadWithLane);
  Bundle rough = bundle_of(fine, {heaviest}, places);
  const auto is_bypass = [&](int at) { return !fine.distribution.quotas.counts(fine.places[places[at]].front()); };
  std::vector<int> near = indices(count(places));
  std::ranges::stable_sort(near, {}, [&](int at) { return is_bypass(at) ? 0 : rough.cost[at]; });
  if (rough.cost[near[2 * count(near) / 3]] == kInfinity) return bundle_of(fine, units, places, kLoadWithLane);
  near.resize(kPlacesCostedWhole);
  std::ranges::sort(near);
  std::vector<int> near_places = near;
  for (int& place : near_places) place = places[place];
  Bundle exact = bundle_of(fine, units, std::move(near_places), kLoadWithLane);
  double scale = 0;
  for (const int unit : units) scale += fine.distribution.load[unit] / fine.distribution.load[heaviest];
  for (double& cost : rough.cost) cost *= scale;
  for (std::vector<Term>& terms : rough.terms) {
    for (Term& term : terms) term.amount *= scale;
  }
  for (int at = 0; at < count(near); ++at) {
    rough.cost[near[at]] = exact.cost[at];
    if (fine.lane_rows > 0) rough.terms[near[at]] = std::move(exact.terms[at]);
  }
  rough.units = units;
  rough.confined = std::move(exact.confined);
  return rough;
}

/// One bundle of the units, or a few if one would lose too many lanes.
void add_bundles(const Problem& fine, const Neighbours& neighbours, const std::vector<int>& units,
                 const std::vector<int>& places, std::vector<Bundle>& bundles) {
  Bundle bundle = rough_bundle(fine, units, places);
  keep_narrowest(bundle.confined, count(units));
  const auto kept = static_cast<double>(count(places) - std::ranges::count(bundle.cost, kInfinity));
  if (bundle.confined.empty() || kept >= kLeastLanesKept * count(bundle.confined.front().first))
    return bundles.push_back(std::move(bundle));
  for (const std::vector<int>& half : neighbours.pack(units, (count(units) + 1) / 2))
    add_bundles(fine, neighbours, half, places, bundles);
}

/// The units that decide whether a design reaches all become bundles of their own.
void single_out_narrowest(const Problem& fine, std::vector<Bundle>& bundles, Effort& effort) {
  Confined confined;
  for (Bundle& bundle : bundles) std::ranges::move(std::exchange(bundle.confined, {}), std::back_inserter(confined));
  const auto is_always_open = [&](int place) {
    return fine.distribution.status[fine.places[place].front()] == DcStatus::kOpen;
  };
  std::erase_if(confined, [&](const auto& one) { return std::ranges::any_of(one.first, is_always_open); });
  keep_narrowest(confined, kMostBundles);
  std::vector<bool> is_single(fine.distribution.units());
  for (const auto& [places, unit] : confined) is_single[unit] = true;
  const std::vector<int> places = bundles.front().places;
  in_parallel(count(bundles), effort, [&](int at, Effort& /*own*/) {
    std::vector<int> rest = bundles[at].units;
    if (std::erase_if(rest, [&](int unit) { return is_single[unit]; }) > 0)
      bundles[at] = bundle_of(fine, std::move(rest), places, kLoadWithLane);
  });
  std::erase_if(bundles, [](const Bundle& bundle) { return bundle.units.empty(); });
  for (const auto& [own_places, unit] : confined) bundles.push_back(bundle_of(fine, {unit}, places));
}

/// Where most lanes are missing, neighbours have few in common. Bundles of fewer than two units save little, and still
/// misjudge a tight service level.
bool stands_for_itself(const Problem& fine, double bundles) {
  const std::span<const double> lanes = fine.outbound.values();
  const bool is_sparse = static_cast<double>(std::ranges::count(lanes, kInfinity)) > kSparseFrom * count(lanes);
  const int units = fine.distribution.units();
  return units == 0 || (fine.is_dense() && (is_sparse || 2 * bundles > units));
}

}  // namespace

Coarse::Coarse(const Problem& fine, int open, Effort& effort, int periods) : fine_(&fine) {
  const double most = std::max(kMostBundlesInAll / periods, kFewestBundles);
  const double usual = std::clamp(kBundlesPerSite * open, kFewestBundles, kMostBundles);
  // A bundle of one product is less work than one of all, and there must be more of them.
  const double of_products = std::min(most, usual * std::sqrt(fine.products()));
  const auto most_kinds = static_cast<int>(of_products / (kFewestOfAProductPerSite * std::max(1, open)));
  const std::vector<int> kinds = is_by_product(fine) ? kinds_of_products(fine, most_kinds) : std::vector<int>{};
  const double wanted = std::min(most, usual * std::sqrt(kinds.empty() ? 1 : 1 + std::ranges::max(kinds)));
  if (stands_for_itself(fine, wanted)) return;
  const Neighbours neighbours(fine);
  const UnitGroups groups = neighbours.divide(kinds_of_units(fine, open, kinds), static_cast<int>(wanted));
  places_ = choose_places(fine, open, groups);
  std::vector<std::vector<Bundle>> by_group(groups.size());
  in_parallel(count(groups), effort, [&](int at, Effort& own) {
    own.deadline.throw_if_passed();
    add_bundles(fine, neighbours, groups[at], places_, by_group[at]);
    own.work += work_of::following(Work{count(groups[at])} * count(places_));
  });
  std::vector<Bundle> bundles;
  for (std::vector<Bundle>& some : by_group) std::ranges::move(some, std::back_inserter(bundles));
  single_out_narrowest(fine, bundles, effort);
  take(std::move(bundles), effort);
  if (!fine.unit_numbers.empty()) coarse_->unit_numbers = indices(count(bundles_));
}

// A unit that the model lacks is a bundle of its own, whose number follows all of the model's.
Coarse::Coarse(const Problem& fine, const Coarse& model, Effort& effort) : fine_(&fine), places_(model.places_) {
  if (fine.distribution.units() == 0 || (model.is_the_problem() && fine.is_dense())) return;
  if (model.is_the_problem()) places_ = indices(count(fine.places));
  std::map<int, int> bundle_of_unit;
  for (int bundle = 0; bundle < count(model.bundles_); ++bundle) {
    for (const int unit : model.bundles_[bundle]) bundle_of_unit[model.fine_->unit_numbers[unit]] = bundle;
  }
  std::map<int, std::vector<int>> groups;
  for (int unit = 0; unit < fine.distribution.units(); ++unit) {
    const int number = fine.unit_numbers[unit];
    groups[bundle_of_unit.try_emplace(number, count(model.bundles_) + number).first->second].push_back(unit);
  }
  std::vector<Bundle> bundles;
  std::vector<int> numbers;
  for (const auto& [number, units] : groups) {
    effort.deadline.throw_if_passed();
    bundles.push_back(rough_bundle(fine, units, places_));
    numbers.push_back(number);
    effort.work += work_of::following(Work{count(units)} * count(places_));
  }
  take(std::move(bundles), effort);
  coarse_->unit_numbers = std::move(numbers);
}

void Coarse::take(std::vector<Bundle> bundles, Effort& effort) {
  const Problem& fine = *fine_;
  Problem& coarse = coarse_.emplace(bundled(fine, bundles, true, effort));
  for (Bundle& bundle : bundles) bundles_.push_back(std::move(bundle.units));
  for (int place = 0; place < count(fine.places); ++place) {
    if (std::ranges::binary_search(places_, place)) continue;
    for (const int site : fine.places[place])
      coarse.distribution.status[site] = coarse.facilities.status[site] = DcStatus::kClosed;
  }
}

}  // namespace echelon
