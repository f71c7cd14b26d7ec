// The LP that minimises the overruns prices what is scarce. At those prices each unit relieves the shortage by some
// amount if it goes unserved, and the units that lose least for their relief go first. Another row may then be the
// scarce one, so this is repeated.

#include "core/flow/shedding.hpp"

#include <algorithm>
#include <utility>

#include "core/supply/prices.hpp"

namespace echelon {
namespace {

/// More get past more scarce rows, at an LP each.
constexpr int kMostSheddings = 8;

struct Sacrifice {
  int unit;
  double loss;
  double relief;
};

/// Of the units that may go unserved and would relieve something, the least loss for its relief first.
std::vector<Sacrifice> list_sacrifices(const Problem& problem, const std::vector<int>& site_of,
                                       const Prices& scarcity) {
  const int unmet = problem.upstream.unsupplied_site;
  Prices unpriced = scarcity;
  std::ranges::fill(unpriced.row, 0);
  Landed scarce(problem, scarcity, 0);
  Landed real(problem, unpriced);
  std::vector<Sacrifice> sacrifices;
  for (int unit = 0; unit < count(site_of); ++unit) {
    const int site = site_of[unit];
    if (site == unmet || problem.lane_cost(unmet, unit) == kInfinity) continue;
    Sacrifice one{unit, problem.lane_cost(unmet, unit) - problem.lane_cost(site, unit),
                  worth(problem.terms(site, unit), scarcity)};
    one.relief -= worth(problem.terms(unmet, unit), scarcity);
    for (const Amount& want : problem.demand[unit]) {
      one.loss -= want.quantity * real.cost_at(site, want.item);
      one.relief += want.quantity * scarce.cost_at(site, want.item);
    }
    if (one.relief > 0 && one.relief < kInfinity) sacrifices.push_back(one);
  }
  std::ranges::stable_sort(sacrifices, {}, [](const Sacrifice& one) { return one.loss / one.relief; });
  return sacrifices;
}

/// Units that together relieve the shortage. Each that would be enough by then is only noted as a possible last one,
/// since smaller ones may do it for less.
std::vector<int> choose_sacrifices(const Distribution& distribution, const std::vector<int>& site_of,
                                   const std::vector<Sacrifice>& sacrifices, double shortage) {
  std::vector<double> loads = delivered_loads(distribution, whole_shares(site_of));
  std::vector<int> taken;
  double loss = 0;
  std::vector<int> best;
  double best_loss = kInfinity;
  for (const Sacrifice& one : sacrifices) {
    const int site = site_of[one.unit];
    const double load_left = loads[site] - distribution.load[one.unit];
    if (distribution.min_load[site] > 0 && load_left < distribution.min_load[site]) continue;
    if (one.relief < shortage) {
      taken.push_back(one.unit);
      loads[site] = load_left;
      shortage -= one.relief;
      loss += one.loss;
    } else if (loss + one.loss < best_loss) {
      best = taken;
      best.push_back(one.unit);
      best_loss = loss + one.loss;
    }
  }
  return best.empty() ? taken : best;
}

}  // namespace

Completion complete_or_shed(const Problem& problem, std::vector<int> site_of, const Prices& hint, Effort& effort,
                            const std::vector<int>& design) {
  if (std::ranges::count(site_of, kNone) > 0) return {};
  Completion given = try_to_complete(problem, whole_shares(site_of), hint, effort, design);
  if (problem.upstream.unsupplied_site == kNone) return given;
  Shortage left = given.shortage;
  for (int round = 0; round < kMostSheddings && !left.overruns.empty(); ++round) {
    const std::vector<Sacrifice> sacrifices = list_sacrifices(problem, site_of, left.scarcity);
    const std::vector<int> shed =
        choose_sacrifices(problem.distribution, site_of, sacrifices, worth(left.overruns, left.scarcity));
    effort.work += work_of::building(count(site_of));
    if (shed.empty()) break;
    for (const int unit : shed) site_of[unit] = problem.upstream.unsupplied_site;
    Completion lighter = try_to_complete(problem, whole_shares(site_of), hint, effort, design);
    given.plan = std::move(lighter.plan);
    left = std::move(lighter.shortage);
  }
  return given;
}

}  // namespace echelon
