// From a set of facilities to a plan. The design's LP shows where sites are missing or too empty. Its solution splits
// few units: the large ones are held at one site in turn, and the limit search settles the rest.

#include "engine/design/design.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "core/flow/balance.hpp"
#include "core/flow/gate_choice.hpp"
#include "core/flow/gate_screen.hpp"
#include "core/flow/shedding.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/search/limit_search.hpp"
#include "engine/search/limit_state.hpp"
#include "engine/search/spare_room.hpp"

namespace echelon {
namespace {

/// More rescue designs that are farther from feasible, at an LP each.
constexpr int kMostOpeningRounds = 14;
/// A move of hubs that gains this much is taken to relieve an overrun, and not merely to save.
constexpr double kShareOfValueWorthAHub = 0.05;
/// Each keeps farther clear of the rows that the last overran, and costs an LP.
constexpr int kRoundingsUnderFlowRows = 4;
/// A plan that had to leave units unserved is kept if it is within this share of the LP. Less takes more roundings.
constexpr double kLossWorthRoundingAgain = 0.005;
/// Of the spare capacity, so much is kept free at every site, up to the next share. More lets whole units fit nearby,
/// and costs detours.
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

/// Makes the move of hubs that gains most at the LP's penalties.
bool change_hubs(const Problem& problem, const DesignLp& lp, std::vector<int>& open, Effort& effort) {
  if (!problem.has_hubs()) return false;
  const Prices& prices = lp.duals().prices;
  const std::vector<int> movable = sites_among(problem, problem.optional_gates_and_hubs());
  const std::vector<GateMove> moves =
      GateScreen(problem, make_order(problem, {}, lp.shares()), prices, effort).moves(movable, open);
  if (moves.empty() || moves.front().estimate > -kShareOfValueWorthAHub * lp.value()) return false;
  std::erase(open, moves.front().closes);
  if (moves.front().opens != kNone)
    open.insert(std::ranges::upper_bound(open, moves.front().opens), moves.front().opens);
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

class Rounding {
 public:
  Rounding(const Problem& problem, const Design& design, int length, const Assigner& assigner)
      : problem_(problem),
        distribution_(problem.distribution),
        sites_(design.sites),
        hint_{with_hubs(problem, design.duals.prices, design.sites), design.duals.site_price},
        length_(length),
        assigner_(assigner),
        effort_(assigner.effort) {}

  SharedSolution run(double cutoff) {
    if (count(sites_) > kMostSitesSearchedWhole) {
      // With so many sites the LP is slow, and is needed only to price rows on the lanes or to split units.
      const PricedCosts costs(problem_, hint_.prices);
      const std::vector<int> site_of =
          balance_sites(costs, sites_, spare_for(distribution_, sites_), hint_.site_price, effort_);
      if (std::ranges::count(site_of, kNone) > 0) return nullptr;
      if (!distribution_.split && problem_.lane_rows == 0) {
        if (SharedSolution plan = complete(costs, hint_.site_price, site_of); plan || !is_overrun_) return plan;
      }
    }
    SharedSolution plan = round_lp(cutoff);
    for (int again = 1; again < kRoundingsUnderFlowRows && is_overrun_; ++again) {
      if (plan && plan->cost <= lp_value_ * (1 + kLossWorthRoundingAgain)) break;
      SharedSolution next = round_lp(cutoff);
      if (next && (!plan || next->cost < plan->cost)) plan = std::move(next);
    }
    return plan;
  }

 private:
  SharedSolution round_lp(double cutoff) {
    is_overrun_ = false;
    DesignLp lp(problem_, sites_, hint_, effort_);
    lp.keep_clear(margins_);
    if (!lp.solve(cutoff).feasible) return nullptr;
    if (distribution_.split) return complete_solution(problem_, lp.shares(), lp.duals().prices, effort_, sites_);
    hint_ = lp.duals();
    lp_value_ = lp.value();
    const bool is_within_limits =
        settle_large_units(distribution_, count(sites_), lp, length_ * kSettlingWork, assigner_);
    const std::vector<int> site_of = main_sites(distribution_.units(), lp.shares());
    if (effort_.deadline.passed() || std::ranges::count(site_of, kNone) > 0) return nullptr;
    // Where a row is overrun, its price is a mere penalty.
    const Duals& duals = is_within_limits ? lp.duals() : hint_;
    return complete(
        problem_.is_dense() ? PricedCosts(problem_, duals.prices, sites_) : PricedCosts(problem_, duals.prices),
        duals.site_price, site_of);
  }

  /// Where the flows cannot make up for the rounding, the next LP keeps clear of the rows that were overrun. For now
  /// units go unserved, if they may.
  SharedSolution complete(const PricedCosts& costs, const std::vector<double>& site_price,
                          const std::vector<int>& site_of) {
    effort_.work += costs.work_to_build();
    std::vector<int> within = meet_limits(costs, site_price, site_of, length_, assigner_);
    if (within.empty()) return nullptr;
    within = fill_spare_room(costs, sites_, std::move(within), effort_);
    const Completion completion = complete_or_shed(problem_, std::move(within), costs.prices(), effort_, sites_);
    for (const Term& overrun : completion.shortage.overruns) margins_.push_back({overrun.row, 2 * overrun.amount});
    is_overrun_ = !completion.shortage.overruns.empty();
    return completion.plan;
  }

  const Problem& problem_;
  const Distribution& distribution_;
  const std::vector<int>& sites_;
  Duals hint_;
  int length_;
  const Assigner& assigner_;
  Effort& effort_;
  std::vector<Term> margins_;
  bool is_overrun_ = false;
  double lp_value_ = 0;
};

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
  for (int round = 0; round < kMostOpeningRounds; ++round) {
    DesignLp lp(problem, design.sites, design.duals, effort);
    const DesignLp::Outcome outcome = lp.solve();
    if (outcome.feasible) design.duals = lp.duals();
    if (outcome.feasible || !outcome.solved) return outcome.feasible;
    if (!drop_sites(problem.distribution, lp, design.sites) && !change_hubs(problem, lp, design.sites, effort) &&
        !add_sites(problem, lp, design.sites, effort))
      return false;
    design.sites = with_feeding_hubs(problem, design.sites, design.duals.prices);
  }
  return false;
}

bool open_more(const Problem& problem, Design& design, Effort& effort) {
  DesignLp lp(problem, design.sites, design.duals, effort);
  return lp.solve().solved && add_sites(problem, lp, design.sites, effort);
}

SharedSolution realise(const Problem& problem, const Design& design, double cutoff, int length,
                       const Assigner& assigner) {
  return Rounding(problem, design, length, assigner).run(cutoff);
}

}  // namespace echelon
