// Makes a design feasible. Its LP shows where sites are missing or too empty.
#include "engine/start/mending.hpp"

#include <algorithm>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "core/flow/gate_choice.hpp"
#include "core/flow/gate_screen.hpp"
#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

/// More rescue designs that are farther from feasible, at an LP each.
constexpr int kMostOpeningRounds = 14;
/// Beyond the fewest, they end after so much work.
constexpr int kFewestOpeningRounds = 4;
constexpr Work kMostMendingWork = 4'000'000'000;
/// A move of gates or hubs that gains this much is taken to relieve an overrun, and not merely to save.
constexpr double kShareOfValueWorthAGate = 0.05;

/// Opens the site, or enlarges to it another that it excludes. False if the counts allow neither.
bool admit(const Distribution& distribution, int site, Tally& tally, std::vector<int>& open) {
  if (std::ranges::count(open, site) > 0) return false;
  if (const int full = tally.full_set(site); full != kNone) {
    const auto smaller = std::ranges::find_if(open, [&](int other) {
      const Quotas& quotas = distribution.quotas;
      const bool excludes_it =
          quotas.set_of[other] == full && quotas.set_of[site] == full && quotas.sets[full].most == 1;
      return excludes_it && distribution.status[other] == DcStatus::kOptional &&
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
  const PricedCosts costs(problem, with_hubs(problem, lp.duals().prices, problem.upstream.hubs));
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
    const bool is_seen_to =
        home[unit] == kNone ? std::ranges::any_of(added, reaches) : left == 0 || relieved[home[unit]];
    if (is_seen_to) continue;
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

/// Makes the move of gates or hubs that gains most at the LP's penalties. One that closes may break what is now kept.
bool change_supply(const Problem& problem, const DesignLp& lp, bool may_close, Design& design, Effort& effort) {
  const std::vector<int> movable = problem.optional_gates_and_hubs();
  if (movable.empty()) return false;
  const Prices& prices = lp.duals().prices;
  std::vector<GateMove> moves =
      GateScreen(problem, make_order(problem, {}, lp.shares()), prices, effort).moves(movable, design.sites);
  std::erase_if(moves, [&](const GateMove& move) {
    return move.estimate > -kShareOfValueWorthAGate * lp.value() || (move.closes != kNone && !may_close);
  });
  std::ranges::stable_sort(moves, {}, [](const GateMove& move) { return move.closes != kNone; });
  if (moves.empty()) return false;
  std::vector<int> open = open_facilities(problem, design.sites, prices);
  std::erase(open, moves.front().closes);
  if (moves.front().opens != kNone)
    open.insert(std::ranges::upper_bound(open, moves.front().opens), moves.front().opens);
  design = design_of(problem, open, std::move(design.duals));
  return true;
}

/// The emptier half of the sites that are under their minimum.
bool drop_sites(const Distribution& distribution, const DesignLp& lp, std::vector<int>& open) {
  const std::vector<double> loads = delivered_loads(distribution, lp.shares());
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
  design.sites = with_feeding_hubs(problem, design.sites, design.duals.prices);
  const Work end = effort.work + kMostMendingWork;
  for (int round = 0; round < kMostOpeningRounds && (round < kFewestOpeningRounds || effort.work < end); ++round) {
    DesignLp lp(problem, design.sites, design.duals, effort);
    const DesignLp::Outcome outcome = lp.solve();
    if (outcome.feasible) design.duals = lp.duals();
    if (outcome.feasible || !outcome.solved) return outcome.feasible;
    if (!drop_sites(problem.distribution, lp, design.sites) &&
        !change_supply(problem, lp, round % 3 == 0, design, effort) && !add_sites(problem, lp, design.sites, effort))
      return false;
    design.sites = with_feeding_hubs(problem, design.sites, design.duals.prices);
  }
  return false;
}

bool open_more(const Problem& problem, Design& design, Effort& effort) {
  DesignLp lp(problem, design.sites, design.duals, effort);
  return lp.solve().solved && add_sites(problem, lp, design.sites, effort);
}

}  // namespace echelon
