// A move is estimated in every stage by itself. A shortest path then picks the stages in which to make it, so that one
// move stands for every timing of it.

#include "engine/walk/schedule_moves.hpp"
#include "engine/walk/best_moves.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More of each kind find better moves, and take more transport problems.
constexpr int kSimpleMovesListed = 6;
constexpr int kCompoundMovesListed = 6;
constexpr int kGateMovesListed = 4;
constexpr int kTabuMovesListed = 2;
constexpr int kSeedsOfCompounds = 12;
/// As a share of the usual cost. More spreads the walk wider, and overrules more good moves.
constexpr double kChargePerAssetMoved = 0.01;

bool has_distinct_assets(const SiteMove& move) {
  const std::array all = move.all();
  return std::ranges::all_of(all, [&](int asset) { return asset == kNone || std::ranges::count(all, asset) == 1; });
}

}  // namespace

SiteMove ScheduleMove::of_assets(const Horizon& horizon) const {
  const auto asset = [&](int facility) { return facility == kNone ? kNone : horizon.asset_of[facility]; };
  return {.opens = {asset(opens[0]), asset(opens[1])}, .closes = closes};
}

ScheduleMoves::ScheduleMoves(const Horizon& horizon, std::span<const double> weight, const Schedule& schedule)
    : horizon_(horizon), weight_(weight), states_{horizon.existing_states()}, running_(schedule.size()) {
  for (int stage = 0; stage < count(schedule); ++stage) {
    states_.push_back(horizon.states(schedule[stage]));
    spent_.push_back(horizon.spending(states_[stage], states_[stage + 1]));
    std::vector<int>& counted = counted_.emplace_back();
    for (const Count& own : horizon.stages[stage].counts) {
      const auto is_member = [&](int facility) { return std::ranges::binary_search(own.members, facility); };
      counted.push_back(static_cast<int>(std::ranges::count_if(schedule[stage], is_member)));
    }
  }
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = horizon.problems[period];
    double& spare = spare_.emplace_back(-problem.distribution.load_to_cover());
    for (const int site : sites_among(problem, schedule[horizon.stage_of[period]]))
      spare += problem.distribution.capacity[site];
  }
  for (const Asset& asset : horizon.assets) {
    const auto passes = [&](const Problem& problem) { return only_passes(problem, asset.first); };
    passes_.push_back(std::ranges::all_of(horizon.problems, passes) ? 1 : 0);
  }
}

bool ScheduleMoves::is_of_gates(const ScheduleMove& move) const {
  const SiteMove assets = move.of_assets(horizon_);
  const auto passes = [&](int asset) { return asset == kNone || passes_[asset] != 0; };
  return std::ranges::all_of(assets.opens, passes) && std::ranges::all_of(assets.closes, passes);
}

Swap ScheduleMoves::swap_in(const ScheduleMove& move, int stage) const {
  const std::vector<int>& states = states_[stage + 1];
  const std::vector<DcStatus>& status = horizon_.status(stage);
  Swap swap;
  int opened = 0;
  int closed = 0;
  for (const int facility : move.opens) {
    if (facility == kNone) break;
    const Asset& asset = horizon_.assets[horizon_.asset_of[facility]];
    const int state = states[horizon_.asset_of[facility]];
    if (state == asset.state_of(facility)) continue;
    if (status[facility] == DcStatus::kClosed) return {};
    swap.opens[opened++] = facility;
    if (state != kShut) swap.closes[closed++] = asset.facility(state);
  }
  for (const int asset : move.closes) {
    if (asset == kNone || states[asset] == kShut) continue;
    if (horizon_.stages[stage].must_open[asset]) return {};
    swap.closes[closed++] = horizon_.assets[asset].facility(states[asset]);
  }
  return swap;
}

bool ScheduleMoves::is_allowed(const Swap& swap, int stage, bool minds_capacity) const {
  const auto net = [&](const auto& amount) {
    double total = 0;
    for (const int facility : swap.opens) total += facility == kNone ? 0 : amount(facility);
    for (const int facility : swap.closes) total -= facility == kNone ? 0 : amount(facility);
    return total;
  };
  for (const int period : horizon_.stages[stage].periods) {
    const Distribution& sites = horizon_.problems[period].distribution;
    const double gained = net([&](int facility) { return facility < sites.sites() ? sites.capacity[facility] : 0; });
    if (minds_capacity && gained < std::min(0.0, -spare_[period])) return false;
  }
  for (int at = 0; at < count(counted_[stage]); ++at) {
    const Count& own = horizon_.stages[stage].counts[at];
    const double more =
        net([&](int facility) { return std::ranges::binary_search(own.members, facility) ? 1.0 : 0.0; });
    const double after = counted_[stage][at] + more;
    const bool opens_too_many = more > 0 && after > own.most;
    const bool leaves_too_few = more < 0 && after < own.least;
    if (opens_too_many || leaves_too_few) return false;
  }
  return true;
}

/// A shortest path on which each stage is either changed or left, after one at least has been changed.
void ScheduleMoves::choose_stages(ScheduleMove& move, std::span<const double> running, bool minds_budget) const {
  const SiteMove assets = move.of_assets(horizon_);
  // What the changes at the start of the stage cost more, if the move is made in it or in the one before.
  const auto dearer = [&](int stage, bool before, bool now) {
    Spending more;
    const auto add = [&](int asset, int target) {
      const int from = states_[stage][asset];
      const int to = states_[stage + 1][asset];
      const Spending so_far = horizon_.assets[asset].spending(from, to);
      more += horizon_.assets[asset].spending(before ? target : from, now ? target : to);
      more += {-so_far.money, -so_far.dcs};
    };
    for (int at = 0; at < 2; ++at) {
      if (assets.opens[at] != kNone) add(assets.opens[at], horizon_.assets[assets.opens[at]].state_of(move.opens[at]));
      if (assets.closes[at] != kNone) add(assets.closes[at], kShut);
    }
    const Stage& own = horizon_.stages[stage];
    return minds_budget && !own.affords(Spending(spent_[stage]) += more) ? kInfinity : own.discount * more.money;
  };
  // Under fixed assignments a DC serves in all periods or in none, which the periods' own estimates do not know.
  const auto resizes = [&](int asset) {
    return asset == kNone || std::ranges::all_of(std::span(states_).subspan(1),
                                                 [&](const auto& states) { return states[asset] != kShut; });
  };
  if (horizon_.fixes_assignments && !is_of_gates(move) &&
      !(move.closes[0] == kNone && std::ranges::all_of(assets.opens, resizes))) {
    move.stages.reset();
    move.estimate = 0;
    for (int stage = 0; stage < count(running); ++stage) {
      move.stages[stage] = running[stage] < kInfinity;
      move.estimate += (move.stages[stage] ? running[stage] : 0) +
                       dearer(stage, stage > 0 && move.stages[stage - 1], move.stages[stage]);
    }
    if (move.stages.none()) move.estimate = kInfinity;
    return;
  }
  struct Path {
    double change = kInfinity;
    Stages stages{};
  };
  Path changed;
  Path left;
  for (int stage = 0; stage < count(running); ++stage) {
    Path now_changed;
    if (running[stage] < kInfinity) {
      now_changed = left.change < 0 ? left : Path{0};
      now_changed.change += dearer(stage, false, true);
      if (const double on = changed.change < kInfinity ? changed.change + dearer(stage, true, true) : kInfinity;
          on <= now_changed.change)
        now_changed = {on, changed.stages};
      now_changed.change += running[stage];
      now_changed.stages.set(stage);
    }
    if (const double off = changed.change < kInfinity ? changed.change + dearer(stage, true, false) : kInfinity;
        off < left.change)
      left = {off, changed.stages};
    changed = now_changed;
  }
  const Path& best = changed.change <= left.change ? changed : left;
  ECHELON_ASSERT(best.change == kInfinity || best.stages.any());
  move.stages = best.stages;
  move.estimate = best.change;
}

void ScheduleMoves::estimate(ScheduleMove& move, std::span<const std::unique_ptr<PeriodScreen>> screens,
                             bool minds_capacity) const {
  for (int stage = 0; stage < count(running_); ++stage) {
    const Swap swap = swap_in(move, stage);
    double& change = running_[stage] = !swap.is_empty() && is_allowed(swap, stage, minds_capacity) ? 0 : kInfinity;
    for (const int period : horizon_.stages[stage].periods) {
      if (change < kInfinity && minds_capacity && screens[period]->breaks_a_row(swap)) change = kInfinity;
      if (change < kInfinity) change += weight_[period] * screens[period]->estimate(swap);
    }
  }
  choose_stages(move, running_, minds_capacity);
}

std::vector<ScheduleMove> ScheduleMoves::shortlist(std::span<const std::unique_ptr<PeriodScreen>> screens,
                                                   const std::vector<int>& entrants, const SiteTabu& tabu,
                                                   double usual_cost, Search& host, Effort& effort) const {
  const std::vector<double> charges = tabu.charges(kChargePerAssetMoved * usual_cost, host.random());
  // Gives false for a move that is tabu.
  const auto weigh = [&](ScheduleMove& move, bool minds_capacity) {
    const SiteMove assets = move.of_assets(horizon_);
    estimate(move, screens, minds_capacity);
    effort.work += work_of::sorting(horizon_.periods() + count(running_));
    bool is_free = true;
    for (const int asset : assets.all()) {
      move.estimate += asset == kNone ? 0 : charges[asset];
      is_free = is_free && (asset == kNone || !tabu.is_tabu(asset));
    }
    return is_free;
  };
  std::vector<int> leavers = indices(count(horizon_.assets));
  std::erase_if(leavers, [&](int asset) {
    return std::all_of(states_.begin() + 1, states_.end(),
                       [&](const std::vector<int>& states) { return states[asset] == kShut; });
  });
  BestMoves<ScheduleMove> simple(kSimpleMovesListed);
  BestMoves<ScheduleMove> of_gates(kGateMovesListed);
  BestMoves<ScheduleMove> aspiring(kTabuMovesListed);
  BestMoves<ScheduleMove> seeds(kSeedsOfCompounds);
  const Problem& any = horizon_.problems.front();
  each_simple_move<ScheduleMove>(entrants, leavers, [&](ScheduleMove move) {
    const bool is_pair = move.opens[0] != kNone && move.closes[0] != kNone;
    const bool mixes_kinds =
        is_pair && any.is_gate(move.opens[0]) != any.is_gate(horizon_.assets[move.closes[0]].first);
    if (mixes_kinds || !has_distinct_assets(move.of_assets(horizon_))) return;
    const bool is_free = weigh(move, true);
    if (is_of_gates(move)) {
      if (is_free) of_gates.offer(move);
      return;
    }
    (is_free ? simple : aspiring).offer(move);
    // A seed may lack capacity or break the budget, since a second part can make up for that.
    if (is_free && host.has_compound_moves() && (move.estimate < kInfinity || weigh(move, false))) seeds.offer(move);
  });
  std::vector<int> serving = entrants;
  std::erase_if(serving, [&](int facility) { return passes_[horizon_.asset_of[facility]] != 0; });
  std::erase_if(leavers, [&](int asset) { return passes_[asset] != 0; });
  BestMoves<ScheduleMove> compound(kCompoundMovesListed);
  each_compound_move(seeds.moves(), serving, leavers, [&](ScheduleMove move) {
    if (has_distinct_assets(move.of_assets(horizon_)) && weigh(move, true)) compound.offer(move);
  });
  std::vector<ScheduleMove> moves;
  for (const BestMoves<ScheduleMove>* kind : {&simple, &compound, &aspiring, &of_gates})
    std::ranges::copy(kind->moves(), std::back_inserter(moves));
  return moves;
}

}  // namespace echelon
