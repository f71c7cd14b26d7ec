// A step narrows the moves three times: by estimates, by transport problems, and by each period's LP. Each time the
// move's stages are chosen again. Periods that a move leaves alone keep their screens.
#include "engine/walk/design_valuer.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/supply/joined.hpp"
#include "engine/start/construction.hpp"
#include "engine/start/schedule_start.hpp"
#include "engine/walk/schedule_moves.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Moves that get LPs in one step: more find better ones, and fewer make more steps.
constexpr int kSiteMovesValued = 3;
constexpr int kGateMovesValued = 1;
/// Of a period that counts for nothing, against the heaviest.
constexpr double kLeastWeight = 1e-4;
/// Beside those that plans and the relaxation open, the screens see so many sites in the host's order, and as many at
/// random.
constexpr int kOrderedEntrants = 100;
/// With more, the LPs that move the tangents of a start take longer than they are worth.
constexpr int kMostOpenToSettle = 150;
constexpr double kLikedFrom = 0.01;

class DesignValuer final : public Valuer {
 public:
  DesignValuer(const Horizon& horizon, std::vector<const Problem*> problems, std::uint64_t salt)
      : horizon_(horizon), problems_(std::move(problems)), salt_(salt) {
    const double heaviest = std::ranges::max(horizon.factor);
    for (int period = 0; period < horizon.periods(); ++period) {
      weight_.push_back(std::max(horizon.factor[period], kLeastWeight * (heaviest > 0 ? heaviest : 1)));
      usual_cost_ += weight_.back() * sum(problems_[period]->facilities.fixed_cost) / horizon.facilities();
    }
    for (const Asset& asset : horizon.assets) usual_cost_ += sum(asset.changes.opening) / horizon.facilities();
  }

  std::optional<int> begin(const Start& start, Turn& turn) override {
    Random& random = turn.host.random();
    const int sites = problems_.front()->distribution.sites();
    order_ = order_sites(turn.outlook.guide, indices(sites), turn.host.settings().dc_order, random, turn.effort);
    Schedule schedule =
        start.open.empty() ? fresh_schedule(horizon_, problems_, random, turn.effort) : horizon_.schedule(start.open);
    std::vector<Duals> hints = first_hints(turn.outlook.elites);
    if (!mend_schedule(horizon_, problems_, schedule, hints, odds_by_order(sites, order_), random, turn.effort))
      return std::nullopt;
    const bool settles = !turn.outlook.elites.empty() && count(schedule.back()) <= kMostOpenToSettle;
    present_ = value_schedule(horizon_, problems_, std::move(schedule), hints, settles, turn.effort);
    screens_.clear();
    screens_.resize(problems_.size());
    return present_.is_solved() ? std::optional(count(horizon_.assets)) : std::nullopt;
  }

  std::optional<SiteMove> step(SiteTabu& tabu, Turn& turn) override {
    make_screens(turn);
    if (turn.effort.deadline.passed()) return std::nullopt;
    const ScheduleMoves moves(horizon_, weight_, present_.schedule);
    std::vector<Candidate> candidates;
    for (const ScheduleMove& move : moves.shortlist(screens_, entrants_, tabu, usual_cost_, turn.host, turn.effort))
      candidates.push_back(
          {move, std::vector<double>(problems_.size(), kInfinity), std::vector<PeriodValue>(problems_.size())});
    by_transport(moves, candidates, turn);
    std::vector<Candidate> reserve = narrow(moves, tabu, candidates, turn);
    Candidate* chosen = by_lp(moves, tabu, candidates, turn);
    // The way back from a design that is not feasible takes longer than to look further now.
    if (chosen != nullptr && present_.is_feasible() && !stays_feasible(*chosen)) {
      Candidate* other = by_lp(moves, tabu, reserve, turn);
      if (other != nullptr && other->move.estimate < chosen->move.estimate) chosen = other;
    }
    if (chosen == nullptr) return std::nullopt;
    const double predicted = stand().value + chosen->move.estimate;
    present_.schedule = schedule_after(*chosen);
    in_parallel(horizon_.periods(), turn.effort, [&](int period, Effort& own) {
      if (!changes(*chosen, period)) return;
      present_.periods[period] = std::move(chosen->periods[period]);
      if (!horizon_.is_tied()) settle_tangents(*problems_[period], present_.periods[period], own);
      screens_[period].reset();
    });
    ECHELON_ASSERT(!problems_.front()->stock.empty() ||
                   agree(stand().value, predicted, std::abs(chosen->move.estimate)));
    const SiteMove made = chosen->move.of_assets(horizon_);
    has_moved_gate_ = problems_.front()->is_gate(horizon_.assets[std::ranges::max(made.all())].first);
    return made;
  }

  [[nodiscard]] Stand stand() const override {
    return {key_of(present_.schedule), value_of(present_), count(present_.periods.back().design.sites)};
  }

  void arrive(const SiteTabu& /*tabu*/, MoveKind kind, Turn& turn) override {
    const Stand now = stand();
    turn.host.record(std::exchange(has_moved_gate_, false) ? MoveKind::kPlants : kind, now.value, false, nullptr,
                     turn.effort);
    turn.notes.values[now.hash] = now.value;
    if (!present_.is_feasible()) return;
    DesignBook::Find& find = turn.notes.finds.emplace_back(DesignBook::Find{
        present_, {horizon_.openings(present_.schedule), present_.value(horizon_)}, turn.host.tenures()});
    for (PeriodValue& period : find.valued.periods) period.shares = {};
  }

  void pause(bool ends, Turn& turn) override {
    // The walk has no assignment to show, but has made an attempt.
    if (ends && turn.outlook.elites.empty())
      turn.host.nearest_miss().resize(horizon_.problems.front().distribution.units(), kNone);
  }

  [[nodiscard]] int patience() const override { return 12; }

 private:
  struct Candidate {
    ScheduleMove move;
    std::vector<double> changes;       ///< By period, weighted. Infinite where it cannot be made.
    std::vector<PeriodValue> periods;  ///< The designs that it leads to, and once they are solved, their values.
  };

  /// The plans of a merged horizon have other periods than it has.
  [[nodiscard]] std::vector<Duals> first_hints(const std::vector<SharedSolution>& elites) const {
    const bool has_plan = !elites.empty() && count(elites.front()->periods) <= horizon_.periods();
    const bool has_walked = !present_.periods.empty() && present_.is_feasible();
    if (has_walked && (horizon_.is_tied() || (!has_plan && !elites.empty()))) return present_.duals();
    std::vector<Duals> hints;
    hints.reserve(horizon_.periods());
    for (int period = 0; period < horizon_.periods(); ++period)
      hints.push_back({has_plan ? elites.front()->in(period).prices : zero_prices(*problems_[period])});
    return hints;
  }

  [[nodiscard]] bool changes(const Candidate& candidate, int period) const {
    return horizon_.is_tied() || candidate.move.stages[horizon_.stage_of[period]];
  }

  [[nodiscard]] std::vector<int> facilities_of(int period, const Design& design) const {
    return open_facilities(*problems_[period], design.sites, design.duals.prices);
  }
  [[nodiscard]] std::uint64_t key_of(int period, const Design& design) const {
    return combine(hash_of(facilities_of(period, design)), period) + salt_;
  }
  [[nodiscard]] std::uint64_t key_of(const Schedule& schedule) const {
    return hash_of(horizon_.openings(schedule)) + salt_;
  }
  [[nodiscard]] double weighted(int period, const PeriodValue& valued) const {
    return weight_[period] * valued.value + (valued.solved && !valued.feasible ? usual_cost_ : 0);
  }
  [[nodiscard]] double value_of(const ValuedSchedule& valued) const {
    double value = horizon_.change_cost(valued.schedule);
    for (int period = 0; period < horizon_.periods(); ++period) value += weighted(period, valued.periods[period]);
    return value;
  }

  [[nodiscard]] Schedule schedule_after(const Candidate& candidate) const {
    Schedule schedule = present_.schedule;
    for (int stage = 0; stage < count(schedule); ++stage) {
      const int period = horizon_.stages[stage].periods.front();
      if (candidate.move.stages[stage]) schedule[stage] = facilities_of(period, candidate.periods[period].design);
    }
    return schedule;
  }
  [[nodiscard]] bool stays_feasible(const Candidate& candidate) const {
    return std::ranges::all_of(indices(horizon_.periods()), [&](int period) {
      return !changes(candidate, period) || candidate.periods[period].feasible;
    });
  }
  void choose_stages(const ScheduleMoves& moves, Candidate& candidate) const {
    std::vector<double> sums(horizon_.stages.size());
    for (int period = 0; period < horizon_.periods(); ++period)
      sums[horizon_.stage_of[period]] += candidate.changes[period];
    moves.choose_stages(candidate.move, sums);
  }

  /// The assets that plans or the relaxation open enter with all their sizes.
  void choose_entrants(Turn& turn) {
    std::vector<bool> is_seen(horizon_.facilities());
    const auto see_asset = [&](int opening) {
      const int asset = horizon_.asset_of[opening % horizon_.facilities()];
      for (int state = 1; asset != kNone && state < horizon_.assets[asset].changes.states(); ++state)
        is_seen[horizon_.assets[asset].facility(state)] = true;
    };
    std::ranges::for_each(horizon_.openings(present_.schedule), see_asset);
    for (const SharedSolution& elite : turn.outlook.elites) std::ranges::for_each(elite->open, see_asset);
    for (const Asset& asset : horizon_.assets) {
      if (asset.changes.existing != kShut || only_passes(horizon_.problems.front(), asset.first))
        see_asset(asset.first);
    }
    const auto may_open = [&](int facility) {
      return std::ranges::any_of(problems_, [&](const Problem* problem) {
        return problem->facilities.status[facility] == DcStatus::kOptional;
      });
    };
    std::vector<int> others = indices(problems_.front()->distribution.sites());
    for (const int site : others) {
      if (turn.outlook.guide.openness[site] > kLikedFrom) see_asset(site);
    }
    turn.host.random().shuffle(others);
    for (const std::vector<int>* sites : {&order_, &others}) {
      int left = kOrderedEntrants;
      for (const int site : *sites) {
        if (!is_seen[site] && may_open(site) && left-- > 0) is_seen[site] = true;
      }
    }
    entrants_ = indices(horizon_.facilities());
    std::erase_if(entrants_, [&](int facility) { return !is_seen[facility] || !may_open(facility); });
  }

  /// All screens must have the same entrants, so those change only with all of them.
  void make_screens(Turn& turn) {
    if (std::count(screens_.begin(), screens_.end(), nullptr) == count(screens_)) choose_entrants(turn);
    in_parallel(horizon_.periods(), turn.effort, [&](int period, Effort& own) {
      if (screens_[period] || own.deadline.passed()) return;
      std::vector<int> usable = entrants_;
      std::erase_if(usable, [&](int facility) {
        return horizon_.problems[period].facilities.status[facility] == DcStatus::kClosed;
      });
      screens_[period] = std::make_unique<PeriodScreen>(*problems_[period], present_.periods[period], usable, own);
    });
  }

  void by_transport(const ScheduleMoves& moves, std::vector<Candidate>& candidates, Turn& turn) const {
    in_parallel(count(candidates) * horizon_.periods(), turn.effort, [&](int at, Effort& own) {
      Candidate& candidate = candidates[at / horizon_.periods()];
      const int period = at % horizon_.periods();
      const Swap swap = moves.swap_in(candidate.move, horizon_.stage_of[period]);
      if (swap.is_empty() || !moves.is_allowed(swap, horizon_.stage_of[period]) || own.deadline.passed()) return;
      Design& next = candidate.periods[period].design;
      double& change = candidate.changes[period] = weight_[period] * screens_[period]->transport(swap, next, own);
      if (change < kInfinity && !horizon_.is_tied())
        change = std::max(
            change, turn.book.known(key_of(period, next), turn.notes) - weighted(period, present_.periods[period]));
    });
    for (Candidate& candidate : candidates) choose_stages(moves, candidate);
    std::ranges::stable_sort(candidates, {}, [](const Candidate& one) { return one.move.estimate; });
  }

  /// To the few that are worth LPs. Returns the next best.
  std::vector<Candidate> narrow(const ScheduleMoves& moves, SiteTabu& tabu, std::vector<Candidate>& candidates,
                                const Turn& turn) const {
    const double to_aspire = tabu.to_aspire() - stand().value;
    int site_moves_left = kSiteMovesValued;
    int gate_moves_left = (present_.is_feasible() ? 1 : 3) * kGateMovesValued;
    std::vector<Candidate> kept;
    std::vector<Candidate> reserve;
    for (Candidate& candidate : candidates) {
      const bool is_tabu = tabu.is_tabu(candidate.move.of_assets(horizon_));
      if (candidate.move.estimate >= (is_tabu ? to_aspire : kInfinity)) continue;
      const bool is_visited = turn.book.known(key_of(schedule_after(candidate)), turn.notes) > -kInfinity;
      if (is_visited && kept.empty()) tabu.note_shunned_cycle();
      int& left = moves.is_of_gates(candidate.move) ? gate_moves_left : site_moves_left;
      if (!is_visited) (left-- > 0 ? kept : reserve).push_back(std::move(candidate));
    }
    candidates = std::move(kept);
    return reserve;
  }

  /// The move keeps the stages that its estimates chose.
  void solve_tied(const ScheduleMoves& moves, Candidate& candidate, double cutoff, Effort& effort) const {
    const double hoped = std::exchange(candidate.move.estimate, kInfinity);
    if (hoped >= (moves.is_of_gates(candidate.move) ? kInfinity : cutoff)) return;
    ValuedSchedule next{schedule_after(candidate), std::move(candidate.periods)};
    for (int period = 0; period < horizon_.periods(); ++period) {
      if (!candidate.move.stages[horizon_.stage_of[period]])
        next.periods[period].design = present_.periods[period].design;
    }
    const double before = stand().value;
    value_tied_periods(horizon_, problems_, next, before + cutoff - horizon_.change_cost(next.schedule), effort);
    if (next.is_solved()) candidate.move.estimate = value_of(next) - before;
    candidate.periods = std::move(next.periods);
  }

  /// Solves the periods in batches, while the move may still change the value by less than the cutoff.
  void solve_periods(const ScheduleMoves& moves, Candidate& candidate, double cutoff, int batch, Effort& effort) const {
    // The estimates of gates keep the units where they are, so they rank those moves but bound nothing.
    const bool is_bounded = !moves.is_of_gates(candidate.move);
    const bool may_stop = is_bounded && count(horizon_.stages) == 1;
    for (int first = 0; first < horizon_.periods(); first += batch) {
      if (candidate.move.estimate >= (is_bounded ? cutoff : kInfinity)) return;
      in_parallel(std::min(batch, horizon_.periods() - first), effort, [&](int at, Effort& own) {
        const int period = first + at;
        const double hoped = std::exchange(candidate.changes[period], kInfinity);
        if (!candidate.move.stages[horizon_.stage_of[period]]) return;
        const double before = weighted(period, present_.periods[period]);
        const double room = may_stop ? before + hoped + cutoff - candidate.move.estimate : kInfinity;
        PeriodValue& valued = candidate.periods[period];
        valued = value_period(*problems_[period], valued.design, room / weight_[period], own);
        if (valued.solved) candidate.changes[period] = weighted(period, valued) - before;
      });
      choose_stages(moves, candidate);
    }
  }

  /// Gives the best, or null.
  Candidate* by_lp(const ScheduleMoves& moves, const SiteTabu& tabu, std::vector<Candidate>& candidates,
                   Turn& turn) const {
    const double to_aspire = tabu.to_aspire() - stand().value;
    Candidate* chosen = nullptr;
    const auto cutoff_of = [&](const Candidate& candidate) {
      return std::min(chosen != nullptr ? chosen->move.estimate : kInfinity,
                      tabu.is_tabu(candidate.move.of_assets(horizon_)) ? to_aspire : kInfinity);
    };
    const int periods_at_once = horizon_.is_tied() ? 1 : std::min(turn.moves_at_once, horizon_.periods());
    const int batch = turn.moves_at_once / periods_at_once;
    for (int first = 0; first < count(candidates); first += batch) {
      const std::span<Candidate> some =
          std::span(candidates).subspan(first, std::min(batch, count(candidates) - first));
      in_parallel(count(some), turn.effort, [&](int at, Effort& own) {
        if (horizon_.is_tied()) return solve_tied(moves, some[at], cutoff_of(some[at]), own);
        solve_periods(moves, some[at], cutoff_of(some[at]), periods_at_once, own);
      });
      for (Candidate& candidate : some) {
        for (int period = 0; period < horizon_.periods() && !horizon_.is_tied(); ++period) {
          const PeriodValue& valued = candidate.periods[period];
          if (std::isfinite(valued.value)) turn.notes.values[key_of(period, valued.design)] = weighted(period, valued);
        }
        if (candidate.move.estimate < cutoff_of(candidate)) chosen = &candidate;
      }
    }
    return chosen;
  }

  const Horizon& horizon_;
  std::vector<const Problem*> problems_;
  std::uint64_t salt_;
  std::vector<double> weight_;  ///< By period. None is 0, so that each is kept feasible.
  double usual_cost_ = 0;       ///< Of a site, over the horizon.
  std::vector<int> order_;
  std::vector<int> entrants_;
  ValuedSchedule present_;
  std::vector<std::unique_ptr<PeriodScreen>> screens_;  ///< By period. Null once its design has changed.
  bool has_moved_gate_ = false;
};

}  // namespace

std::unique_ptr<Valuer> make_design_valuer(const Horizon& horizon, std::vector<const Problem*> problems) {
  return std::make_unique<DesignValuer>(horizon, std::move(problems), 0);
}

std::unique_ptr<Valuer> make_fine_design_valuer(const Horizon& horizon) {
  return std::make_unique<DesignValuer>(horizon, problems_of(horizon), 1);
}

}  // namespace echelon
