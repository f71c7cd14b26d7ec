// From a design to a plan. The solution of its LP splits few units: the large ones are held at one site in turn, and
// the limit search settles the rest.
#include "engine/assign/rounding.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "core/flow/balance.hpp"
#include "core/flow/shedding.hpp"
#include "engine/assign/limit_search.hpp"
#include "engine/assign/limit_state.hpp"
#include "engine/assign/spare_room.hpp"

namespace echelon {
namespace {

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
/// For that, in each unit of a plan's `length`, and so many times that for the second kind.
constexpr Work kSettlingWork = 40'000'000;
constexpr int kBudgetsForLargest = 3;

constexpr double kNegligibleLoss = 2e-4;
/// Up to so many units for each open site they are large, and a search of their own packs them better.
constexpr int kMostUnitsWorthPacking = 40;
/// Longer searches fit large units more tightly, and leave time for fewer schedules.
constexpr int kPackingStages = 3;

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
  const Work start = assigner.effort.work;
  const double mean_load = distribution.total_load / sites;
  bool feasible = true;
  while (!assigner.effort.deadline.passed()) {
    std::vector<Share> split = lp.split_shares();
    std::ranges::sort(split, std::greater{}, [&](const Share& one) {
      return std::tuple(distribution.load[one.unit], one.unit, one.share, one.site);
    });
    if (split.empty() || distribution.load[split[0].unit] < kWorthSettling * mean_load) break;
    const int unit = split[0].unit;
    const bool compares = distribution.load[unit] >= kWorthComparing * mean_load;
    if (assigner.effort.work - start > (compares ? kBudgetsForLargest : 1) * budget) break;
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

  /// Whether a closer search could gain next to nothing.
  [[nodiscard]] bool is_near_lp(const Solution& plan) const { return plan.cost <= lp_value_ * (1 + kNegligibleLoss); }

 private:
  SharedSolution round_lp(double cutoff) {
    is_overrun_ = false;
    DesignLp lp(problem_, sites_, hint_, effort_);
    lp.keep_clear(margins_);
    if (!lp.solve(cutoff).feasible) return nullptr;
    if (distribution_.split) return complete_solution(problem_, lp.shares(), lp.duals().prices, effort_, sites_);
    hint_ = lp.duals();
    lp_value_ = lp.value() + (problem_.stock.empty() ? 0 : stock_beyond_tangents(problem_, hint_.prices, lp.loads()));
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
    std::vector<int> within =
        meet_limits(costs, site_price, site_of, length_, assigner_, kNegligibleLoss / 10 * lp_value_);
    if (within.empty()) {
      if (assigner_.insists) note_broken_limits(site_of);
      return nullptr;
    }
    within = fill_spare_room(costs, sites_, std::move(within), effort_);
    const Completion completion = complete_or_shed(problem_, std::move(within), costs.prices(), effort_, sites_);
    for (const Term& overrun : completion.shortage.overruns) margins_.push_back({overrun.row, 2 * overrun.amount});
    is_overrun_ = !completion.shortage.overruns.empty();
    return completion.plan;
  }

  void note_broken_limits(const std::vector<int>& site_of) {
    const std::vector<double> used = row_usage(problem_, sites_, whole_shares(site_of));
    const std::vector<double> loads = delivered_loads(distribution_, whole_shares(site_of));
    const int before = count(margins_);
    for (int row = 0; row < problem_.lane_rows; ++row) {
      const double over = used[row] - problem_.rows[row].most;
      if (over > 0 && !problem_.rows[row].on_arcs) margins_.push_back({row, 2 * over});
    }
    for (int slot = 0; slot < count(sites_); ++slot) {
      const int site = sites_[slot];
      const double off = std::max(0.0, loads[site] - distribution_.capacity[site]) -
                         std::max(0.0, distribution_.min_load[site] - loads[site]);
      if (off != 0) margins_.push_back({count(problem_.rows) + slot, 2 * off});
    }
    is_overrun_ = count(margins_) > before && count(sites_) <= kMostSitesSearchedWhole;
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

SharedSolution realise(const Problem& problem, const Design& design, double cutoff, int length,
                       const Assigner& assigner) {
  return Rounding(problem, design, length, assigner).run(cutoff);
}

bool has_large_units(const Problem& problem, const std::vector<int>& sites) {
  return problem.is_dense() && !problem.distribution.split &&
         problem.distribution.units() <= kMostUnitsWorthPacking * count(sites);
}

SharedSolution plan_period(const Problem& problem, const Design& design, bool keeps_design, double cutoff, int length,
                           const Assigner& assigner) {
  const std::vector<int> open = open_facilities(problem, design.sites, design.duals.prices);
  if (problem.distribution.units() == 0)
    return complete_design(problem, open, {}, design.duals.prices, assigner.effort);
  const auto in_design = [&](SharedSolution plan) {
    if (!keeps_design || !plan || open_facilities(problem, plan->open, plan->prices) == open) return plan;
    return complete_design(problem, open, shares_of(*plan), plan->prices, assigner.effort);
  };
  // Small units nearly always fit after mending.
  const bool needs_packing = has_large_units(problem, design.sites);
  Assigner rounding = assigner;
  rounding.insists = !needs_packing;
  Rounding rounder(problem, design, length, rounding);
  SharedSolution plan = in_design(rounder.run(cutoff));
  if (!needs_packing || (plan && rounder.is_near_lp(*plan))) return plan;
  const PricedCosts costs(problem, design.duals.prices, design.sites);
  const Draft draft =
      assign_units(costs, design.sites, {}, {.to_beat = cutoff, .stages = kPackingStages, .length = length}, assigner);
  if (draft.cost == kInfinity) return plan;
  SharedSolution packed = in_design(complete_within_limits(costs, draft.site_of, costs.prices(), length, assigner));
  return packed && (!plan || packed->cost < plan->cost) ? packed : plan;
}

void plan_periods(const Horizon& horizon, const ValuedSchedule& valued, double cutoff, int length,
                  std::vector<SharedSolution>& plans, const Assigner& assigner) {
  const std::uint64_t seed = assigner.random.bits();
  in_parallel(horizon.periods(), assigner.effort, [&](int period, Effort& own) {
    if (plans[period]) return;
    Tenure tenure = assigner.tenure;
    Random random(combine(seed, period));
    plans[period] = plan_period(horizon.problems[period], valued.periods[period].design, !horizon.is_plain,
                                horizon.is_plain ? cutoff : kInfinity, length, {assigner.order, tenure, random, own});
  });
}

}  // namespace echelon
