#include "engine/design/design.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "core/flow/balance.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/search/limit_search.hpp"

namespace echelon {
namespace {

constexpr int kMostOpeningRounds = 14;
constexpr double kShareOfSlackSpread = 0.7;
constexpr double kMostSpare = 0.003;
/// A split unit of this share of a site's mean load is settled by the LP, and from the second on both ways are tried.
constexpr double kWorthSettling = 0.01;
constexpr double kWorthComparing = 0.05;
/// For that, in each unit of a plan's `length`.
constexpr Work kSettlingWork = 40'000'000;

/// Opens the site, or enlarges to it another that it excludes. False if the counts allow neither.
bool admit(const Distribution& distribution, int site, Tally& tally, std::vector<int>& open) {
  if (std::ranges::count(open, site) > 0) return false;
  if (const int full = tally.full_set(site); full != kNone) {
    const auto smaller = std::ranges::find_if(open, [&](int other) {
      return distribution.quotas.set_of[other] == full && distribution.quotas.set_of[site] == full &&
             distribution.quotas.sets[full].most == 1 && distribution.status[other] == DcStatus::kOptional &&
             distribution.capacity[other] < distribution.capacity[site];
    });
    if (smaller == open.end()) return false;
    tally.add(*smaller, -1);
    open.erase(smaller);
  }
  tally.add(site, 1);
  open.push_back(site);
  return true;
}

/// One site for the dearest unit of each of the dearest open sites, and as many as the unserved units need.
bool add_sites(const Problem& problem, const DesignLp& lp, std::vector<int>& open, Effort& effort) {
  constexpr int kNearestSeen = 6;
  const Distribution& distribution = problem.distribution;
  const PricedCosts costs(problem, lp.duals().prices);
  const LaneFinder finder(costs, usable_sites(distribution), lp.duals().site_price);
  std::vector<NearSite> nearest;
  std::vector<std::pair<double, int>> gains;
  for (int unit = 0; unit < distribution.units() && !effort.deadline.passed(); ++unit) {
    const double least = finder.cheapest(unit, 0, nearest);
    if (cheaper(least, lp.unit_value(unit))) gains.emplace_back(lp.unit_value(unit) - least, unit);
  }
  effort.work += costs.work_to_build() + finder.work(0) * distribution.units();
  std::ranges::sort(gains, std::greater{});
  const std::vector<int> home = main_sites(distribution.units(), lp.shares());
  std::vector<bool> relieved(distribution.sites());
  std::vector<int> added;
  Tally tally(distribution.quotas, open);
  int left = 1 + count(open) / 3;
  for (const auto& entry : gains) {
    const int unit = entry.second;
    const auto reaches = [&](int site) { return costs.at(site, unit) < kInfinity; };
    if (home[unit] == kNone ? std::ranges::any_of(added, reaches) : left == 0 || relieved[home[unit]]) continue;
    finder.cheapest(unit, kNearestSeen, nearest);
    const auto taken = std::ranges::find_if(nearest, [&](const NearSite& lane) {
      return lane.cost < lp.unit_value(unit) && admit(distribution, lane.site, tally, open);
    });
    if (taken == nearest.end()) continue;
    added.push_back(taken->site);
    if (home[unit] == kNone) continue;
    relieved[home[unit]] = true;
    --left;
  }
  std::ranges::sort(open);
  return !added.empty();
}

/// The emptier half of the sites that are under their minimum.
bool drop_sites(const Distribution& distribution, const DesignLp& lp, std::vector<int>& open) {
  std::vector<double> loads(distribution.sites());
  for (const Share& share : lp.shares()) loads[share.site] += share.share * distribution.load[share.unit];
  std::vector<int> underfilled = open;
  std::erase_if(underfilled, [&](int site) {
    return distribution.status[site] != DcStatus::kOptional || !exceeds(distribution.min_load[site], loads[site]);
  });
  std::ranges::stable_sort(underfilled, {}, [&](int site) { return loads[site] / distribution.min_load[site]; });
  Tally tally(distribution.quotas, open);
  const int before = count(open);
  for (const int site : std::span(underfilled).first((underfilled.size() + 1) / 2)) {
    tally.add(site, -1);
    if (tally.shortage() == 0) {
      std::erase(open, site);
    } else {
      tally.add(site, 1);
    }
  }
  return count(open) < before;
}

/// Among many full sites, a load that is over must find room nearby.
double spare_for(const Distribution& distribution, const std::vector<int>& sites) {
  if (distribution.split) return 0;
  double capacity = 0;
  for (const int site : sites) capacity += distribution.capacity[site];
  return std::clamp(kShareOfSlackSpread * (1 - distribution.total_load / capacity), 0.0, kMostSpare);
}

/// False if the LP then overruns a row, or has failed.
bool settle_large_units(const Distribution& distribution, int sites, DesignLp& lp, Work budget,
                        const Assigner& assigner) {
  const Work end = assigner.effort.work + budget;
  const double mean_load = distribution.total_load / sites;
  bool feasible = true;
  while (assigner.effort.work < end && !assigner.effort.deadline.passed()) {
    std::vector<Share> split = lp.split_shares();
    std::ranges::sort(split, std::greater{}, [&](const Share& one) {
      return std::tuple(distribution.load[one.unit], one.unit, one.share, one.site);
    });
    if (split.empty() || distribution.load[split[0].unit] < kWorthSettling * mean_load) break;
    const int unit = split[0].unit;
    const bool compares = distribution.load[unit] >= kWorthComparing * mean_load;
    const double at_second = compares ? lp.hold(unit, split[1].site).value : kInfinity;
    DesignLp::Outcome held = lp.hold(unit, split[0].site);
    if (held.value > at_second) held = lp.hold(unit, split[1].site);
    if (!held.solved) return false;
    feasible = held.feasible;
  }
  return feasible;
}

}  // namespace

Prices with_allowed_gates(const Problem& problem, Prices prices, Random& random) {
  std::vector<int> open = open_facilities(problem, {}, prices);
  int surplus = count(open) - problem.facilities.most_gates();
  random.shuffle(open);
  std::ranges::stable_sort(open, {}, [&](int gate) { return problem.gate_capacity(gate); });
  for (const int gate : open) {
    if (problem.facilities.status[gate] == DcStatus::kOptional && surplus-- > 0) prices.shut[gate] = true;
  }
  return prices;
}

bool open_until_feasible(const Problem& problem, Design& design, Effort& effort) {
  for (int round = 0; round < kMostOpeningRounds; ++round) {
    DesignLp lp(problem, design.sites, design.duals, effort);
    const DesignLp::Outcome outcome = lp.solve();
    if (outcome.feasible) design.duals = lp.duals();
    if (outcome.feasible || !outcome.solved) return outcome.feasible;
    if (!drop_sites(problem.distribution, lp, design.sites) && !add_sites(problem, lp, design.sites, effort))
      return false;
  }
  return false;
}

bool open_more(const Problem& problem, Design& design, Effort& effort) {
  DesignLp lp(problem, design.sites, design.duals, effort);
  return lp.solve().solved && add_sites(problem, lp, design.sites, effort);
}

SharedSolution realise(const Problem& problem, const Design& design, double cutoff, int length,
                       const Assigner& assigner) {
  const Distribution& distribution = problem.distribution;
  Effort& effort = assigner.effort;
  const auto complete = [&](const PricedCosts& costs, const std::vector<double>& site_price,
                            const std::vector<int>& site_of) {
    effort.work += costs.work_to_build();
    const std::vector<int> within = meet_limits(costs, site_price, site_of, length, assigner);
    return within.empty() ? nullptr : complete_solution(problem, within, costs.prices(), effort);
  };
  Duals hint = design.duals;
  if (count(design.sites) > kMostSitesSearchedWhole) {
    // With so many sites the LP is slow, and is needed only to price rows on the lanes or to split units.
    const PricedCosts costs(problem, hint.prices);
    const std::vector<int> site_of =
        balance_sites(costs, design.sites, spare_for(distribution, design.sites), hint.site_price, effort);
    if (std::ranges::count(site_of, kNone) > 0) return nullptr;
    if (!distribution.split && problem.lane_rows == 0) return complete(costs, hint.site_price, site_of);
  }
  DesignLp lp(problem, design.sites, std::move(hint), effort);
  if (!lp.solve(cutoff).feasible) return nullptr;
  if (distribution.split) return complete_solution(problem, lp.shares(), lp.duals().prices, effort);
  const Duals unsettled = lp.duals();
  const bool is_within_limits =
      settle_large_units(distribution, count(design.sites), lp, length * kSettlingWork, assigner);
  const std::vector<int> site_of = main_sites(distribution.units(), lp.shares());
  if (effort.deadline.passed() || std::ranges::count(site_of, kNone) > 0) return nullptr;
  // Where a row is overrun, its price is a mere penalty.
  const Duals& duals = is_within_limits ? lp.duals() : unsettled;
  return complete(
      problem.is_dense() ? PricedCosts(problem, duals.prices, design.sites) : PricedCosts(problem, duals.prices),
      duals.site_price, site_of);
}

}  // namespace echelon
