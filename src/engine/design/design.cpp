#include "engine/design/design.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <cstdio>
#include "core/tune.hpp"

#include "core/flow/balance.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/search/limit_search.hpp"

namespace echelon {
namespace {

constexpr int kMostOpeningRounds = 14;
constexpr double kShareOfSlackSpread = 0.7;
constexpr double kMostSpare = 0.003;
/// A split unit of this share of a site's mean load is settled by the LP, and from the second on both ways are tried.
#define kWorthSettling TUNE(WS, 0.01)
#define kWorthComparing TUNE(WC, 0.05)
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

void settle_large_units(const Distribution& distribution, int sites, DesignLp& lp, Work budget, const Assigner& assigner) {
  const Work end = assigner.effort.work + budget;
  const double mean_load = distribution.total_load / sites;
  while (assigner.effort.work < end && !assigner.effort.deadline.passed()) {
    std::vector<Share> split = lp.split_shares();
    std::ranges::sort(split, std::greater{}, [&](const Share& one) { return std::tuple(distribution.load[one.unit], one.unit, one.share, one.site); });
    if (split.empty() || distribution.load[split[0].unit] < kWorthSettling * mean_load) return;
    const int unit = split[0].unit;
    if (distribution.load[unit] < kWorthComparing * mean_load) {
      if (lp.hold(unit, split[0].site) == kInfinity) return;
      continue;
    }
    const double at_second = lp.hold(unit, split[1].site);
    if (lp.hold(unit, split[0].site) > at_second) lp.hold(unit, split[1].site);
  }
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
    if (!drop_sites(problem.distribution, lp, design.sites) && !add_sites(problem, lp, design.sites, effort)) return false;
  }
  return false;
}

SharedSolution realise(const Problem& problem, const Design& design, double cutoff, int length, const Assigner& assigner) {
  const Distribution& distribution = problem.distribution;
  Effort& effort = assigner.effort;
  const double t0 = effort.deadline.elapsed();
  Duals hint = design.duals;
  if (count(design.sites) > kMostSitesSearchedWhole) {
    // With so many sites the LP is slow, and is needed only to price rows on the lanes or to split units.
    const PricedCosts costs(problem, hint.prices);
    const std::vector<int> site_of = balance_sites(costs, design.sites, spare_for(distribution, design.sites), hint.site_price, effort);
    if (std::ranges::count(site_of, kNone) > 0) return nullptr;
    if (TUNE(DBG, 0) > 0) { std::vector<double> l(distribution.sites()); for (int u = 0; u < count(site_of); ++u) l[site_of[u]] += distribution.load[u]; double over = 0; for (int s : design.sites) over += std::max(0.0, l[s] - distribution.capacity[s]); std::fprintf(stderr, "%.2f balanced %.0f over %.0f\n", effort.deadline.elapsed(), costs.total(design.sites, site_of), over); }
    if (!distribution.split && problem.lane_rows == 0) {
      const std::vector<int> within = meet_limits(costs, hint.site_price, site_of, length, assigner);
      SharedSolution x = within.empty() ? nullptr : complete_solution(problem, within, hint.prices, effort);
      if (TUNE(DBG, 0) > 0) std::fprintf(stderr, "%.2f mended %.0f\n", effort.deadline.elapsed(), x ? x->cost : 0);
      return x;
    }
  }
  DesignLp lp(problem, design.sites, std::move(hint), effort);
  const auto outcome = lp.solve(cutoff);
  const double t1 = effort.deadline.elapsed();
  if (TUNE(DBG, 0) > 0 && !outcome.feasible) std::fprintf(stderr, "%.2f realise cut %.0f in %.3f\n", t1, outcome.bound, t1 - t0);
  if (!outcome.feasible) return nullptr;
  const Prices prices = lp.duals().prices;
  if (distribution.split || lp.split_shares().empty()) {
    if (SharedSolution whole = complete_solution(problem, lp.shares(), prices, effort); whole || distribution.split) return whole;
  }
  const std::vector<double> site_price = lp.duals().site_price;
  settle_large_units(distribution, count(design.sites), lp, length * kSettlingWork, assigner);
  if (effort.deadline.passed()) return nullptr;
  const double t2 = effort.deadline.elapsed();
  std::optional<PricedCosts> costs;
  const Duals duals = TUNE(OD, 0) > 0 ? Duals{prices, site_price} : lp.duals();
  problem.is_dense() ? costs.emplace(problem, duals.prices, design.sites) : costs.emplace(problem, duals.prices);
  effort.work += costs->work_to_build();
  const std::vector<int> within = meet_limits(*costs, duals.site_price, main_sites(distribution.units(), lp.shares()), length, assigner);
  const double t3 = effort.deadline.elapsed();
  SharedSolution done = within.empty() ? nullptr : complete_solution(problem, within, prices, effort);
  if (TUNE(DBG, 0) > 0) std::fprintf(stderr, "%.2f realise open %d lp %.0f plan %.0f loss %.4f%% times %.3f %.3f %.3f %.3f\n", t3, count(design.sites), outcome.value, done ? done->cost : 0, done ? 100 * (done->cost / outcome.value - 1) : 0, t1 - t0, t2 - t1, t3 - t2, effort.deadline.elapsed() - t3);
  return done;
}

}  // namespace echelon
