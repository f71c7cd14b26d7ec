// What the portfolio does beside its subsolvers: before they have a plan, and after they are done.
#include "engine/portfolio/outside.hpp"

#include <memory>
#include <utility>
#include <vector>

#include "core/flow/gate_choice.hpp"
#include "core/flow/tied_supply.hpp"
#include "core/problem/translate_charges.hpp"
#include "engine/start/schedule_start.hpp"
#include "engine/walk/design_valuer.hpp"
#include "engine/walk/transport_valuer.hpp"
#include "model/periods.hpp"

namespace echelon {
namespace {

/// More gives better alternatives, and delays the end of a run that has its proof.
constexpr Work kAlternativesWork = 40'000'000;
constexpr int kSetsTried = 64;

void add_neighbouring_sets(Board& board, const Solution& best, Effort& effort) {
  const Problem& problem = board.problem();
  if (best.open.empty() || problem.distribution.units() == 0 || !problem.is_dense()) return;
  // A proof can come before the guide has prices.
  const Guide guide =
      problem.is_priced() ? plain_guide(std::make_shared<const PricedCosts>(problem, best.prices)) : *board.guide;
  ElitePool& pool = board.commons.front().pool;
  Search host(1, {}, true);
  const Outlook outlook{guide};
  Turn turn{outlook, host, board.commons.front().book, effort};
  TransportValuer valuer;
  if (!valuer.begin({best.open}, turn)) return;
  for (std::vector<int>& sites : valuer.neighbours(kSetsTried / 2, turn)) {
    if (effort.deadline.passed() || effort.work > kAlternativesWork) return;
    const ElitePool::Snapshot elites = pool.snapshot();
    const double bar = count(*elites) < kPlansReported ? kInfinity : (*elites)[kPlansReported - 1].solution->cost;
    host.adopt({guide, bar, bar}, {std::move(sites)}, 1, effort);
    for (const Step& step : host.take_steps()) {
      if (step.solution) pool.publish({step.solution});
    }
  }
}

/// Those that a short walk from the best plan meets.
void add_neighbouring_schedules(Board& board, const SharedSolution& best, Effort& effort) {
  if (!board.is_coarsened) return;
  Search host(1, {}, false);
  const Outlook outlook{.guide = *board.guide, .elites = {best}};
  const DesignBook unread;
  Turn turn{outlook, host, unread, effort};
  Walk walk(make_design_valuer(board.ground.horizon, board.ground.coarse_problems()));
  walk.begin({best->open}, turn);
  while (walk.is_under_way() && count(turn.notes.finds) <= 2 * kPlansReported && effort.work < kAlternativesWork / 2 &&
         !effort.deadline.passed())
    walk.advance(1, kInfinity, turn);
  for (const DesignBook::Find& find : turn.notes.finds) {
    if (effort.work > kAlternativesWork) return;
    std::vector<SharedSolution> plans = board.commons.front().period_plans->find(find.valued.schedule);
    if (SharedSolution plan =
            plan_schedule(board.ground, find.valued, std::move(plans), kInfinity, 1, false, host.assigner(effort)))
      board.commons.front().pool.publish({std::move(plan)});
  }
}

}  // namespace

Arrival take_in(const Horizon& horizon, const Plan& plan, const Solution* best, Effort& effort) {
  const Schedule schedule = schedule_of(horizon, plan);
  if (horizon.is_plain) {
    const Problem& problem = horizon.problems.front();
    const Sketch sketch = to_sketch(*horizon.networks.front(), problem, plan);
    return {complete_sketch(problem, sketch, best != nullptr ? best->prices : zero_prices(problem), effort),
            {schedule.front(), main_sites(problem.distribution.units(), sketch.shares)}};
  }
  Outline outline{schedule, {}, {}};
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = horizon.problems[period];
    const Plan& own = plan_in(plan, period);
    const Sketch sketch = to_sketch(*horizon.networks[period], problem, own);
    const std::vector<int>& open = schedule[horizon.stage_of[period]];
    Design design = design_of(problem, open, {zero_prices(problem)});
    design.duals.prices.held = holds_of(*horizon.networks[period], problem, own);
    if (!problem.stock.empty()) {
      std::vector<double> loads = delivered_loads(problem.distribution, sketch.shares);
      add_transfers(problem, sites_of_dcs(*horizon.networks[period], problem, own), own.transfer_flows, loads);
      design.duals.prices.stock = own.transfer_flows.empty() ? tangent_slopes(problem, design.sites, loads)
                                                             : slopes_keeping_hubs(problem, design.sites, loads);
    }
    outline.shares.push_back(sketch.shares);
    outline.hints.push_back(std::move(design.duals.prices));
  }
  return {complete_horizon(horizon, std::move(outline), effort), {horizon.openings(schedule), {}}};
}

void add_alternatives(Board& board, const Deadline& deadline) {
  const ElitePool::Snapshot elites = board.pool().snapshot();
  if (elites->empty() || count(*elites) == kPoolSize) return;
  Effort effort{deadline};
  if (board.horizon.is_plain) return add_neighbouring_sets(board, *elites->front().solution, effort);
  add_neighbouring_schedules(board, elites->front().solution, effort);
}

}  // namespace echelon
