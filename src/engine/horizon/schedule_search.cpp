// A step narrows the moves three times: by estimates, by transport problems, and by each period's LP. Each time the
// move's stages are chosen again. Periods that a move leaves alone keep their screens.

#include "engine/horizon/schedule_search.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "model/assertion.hpp"
#include "model/random.hpp"

namespace echelon {
namespace {

/// Moves that get LPs in one step: more find better ones, and fewer make more steps.
constexpr int kSiteMovesValued = 3;
constexpr int kGateMovesValued = 1;
/// Of a period that counts for nothing, against the heaviest.
constexpr double kLeastWeight = 1e-4;

}  // namespace

ScheduleSearch::ScheduleSearch(const Horizon& horizon, std::vector<const Problem*> problems,
                               const SearchSettings& settings, bool compound_moves)
    : horizon_(horizon),
      problems_(std::move(problems)),
      tabu_(count(horizon.assets), settings, compound_moves),
      screens_(problems_.size()) {
  const double heaviest = std::ranges::max(horizon.factor);
  for (int period = 0; period < horizon.periods(); ++period) {
    weight_.push_back(std::max(horizon.factor[period], kLeastWeight * (heaviest > 0 ? heaviest : 1)));
    usual_cost_ += weight_.back() * sum(problems_[period]->facilities.fixed_cost) / horizon.facilities();
  }
  for (const Asset& asset : horizon.assets) usual_cost_ += sum(asset.changes.opening) / horizon.facilities();
}

std::uint64_t ScheduleSearch::key_of(int period, const Design& design) const {
  return combine(hash_of(open_facilities(*problems_[period], design.sites, design.duals.prices)), period);
}

double ScheduleSearch::weighted(int period, const PeriodValue& valued) const {
  return weight_[period] * valued.value + (valued.solved && !valued.feasible ? usual_cost_ : 0);
}

std::vector<double> ScheduleSearch::by_stage(const std::vector<double>& changes) const {
  std::vector<double> sums(horizon_.stages.size());
  for (int period = 0; period < count(changes); ++period) sums[horizon_.stage_of[period]] += changes[period];
  return sums;
}

void ScheduleSearch::take(int period, PeriodValue valued, Effort& effort) {
  settle_tangents(*problems_[period], valued, effort);
  known_[key_of(period, valued.design)] = weighted(period, valued);
  present_.schedule[horizon_.stage_of[period]] =
      open_facilities(*problems_[period], valued.design.sites, valued.design.duals.prices);
  present_.periods[period] = std::move(valued);
  screens_[period].reset();
}

void ScheduleSearch::arrive() {
  present_.value = horizon_.change_cost(present_.schedule);
  for (int period = 0; period < horizon_.periods(); ++period)
    present_.value += weighted(period, present_.periods[period]);
  tabu_.visit(horizon_.openings(present_.schedule));
  if (!cheaper(present_.value, best_value_)) return;
  best_value_ = present_.value;
  best_iteration_ = tabu_.iteration();
}

bool ScheduleSearch::begin(Schedule schedule, std::vector<Duals> hints, Effort& effort) {
  present_ = {schedule, std::vector<PeriodValue>(problems_.size())};
  for (int period = 0; period < horizon_.periods(); ++period) {
    const Problem& problem = *problems_[period];
    const Design design = design_of(problem, schedule[horizon_.stage_of[period]], std::move(hints[period]));
    PeriodValue valued = value_period(problem, design, kInfinity, effort);
    if (!valued.solved) return false;
    take(period, std::move(valued), effort);
  }
  arrive();
  return true;
}

ScheduleSearch::Candidate ScheduleSearch::by_transport(const ScheduleMoves& moves, const ScheduleMove& move,
                                                       Effort& effort) {
  Candidate candidate{move, std::vector<double>(problems_.size(), kInfinity),
                      std::vector<PeriodValue>(problems_.size())};
  for (int period = 0; period < horizon_.periods() && !effort.deadline.passed(); ++period) {
    const Swap swap = moves.swap_in(move, horizon_.stage_of[period]);
    if (swap.is_empty() || !moves.is_allowed(swap, horizon_.stage_of[period])) continue;
    Design& next = candidate.periods[period].design;
    double& change = candidate.changes[period] = weight_[period] * screens_[period]->transport(swap, next, effort);
    if (const auto known = change < kInfinity ? known_.find(key_of(period, next)) : known_.end(); known != known_.end())
      change = std::max(change, known->second - weighted(period, present_.periods[period]));
  }
  moves.choose_stages(candidate.move, by_stage(candidate.changes));
  return candidate;
}

bool ScheduleSearch::by_lp(const ScheduleMoves& moves, Candidate& candidate, double cutoff, Effort& effort) {
  // The estimates of gates keep the units where they are, so they rank those moves but bound nothing.
  const bool is_bounded = !moves.is_of_gates(candidate.move);
  for (int period = 0; period < horizon_.periods(); ++period) {
    if (candidate.move.estimate == kInfinity || (is_bounded && candidate.move.estimate >= cutoff)) return false;
    const int stage = horizon_.stage_of[period];
    double& change = candidate.changes[period];
    if (!candidate.move.stages[stage]) {
      change = kInfinity;
    } else {
      const double before = weighted(period, present_.periods[period]);
      const bool may_stop = is_bounded && count(horizon_.stages) == 1;
      const double room = may_stop ? before + change + cutoff - candidate.move.estimate : kInfinity;
      PeriodValue& valued = candidate.periods[period];
      valued = value_period(*problems_[period], valued.design, room / weight_[period], effort);
      known_[key_of(period, valued.design)] = weighted(period, valued);
      change = valued.solved ? weighted(period, valued) - before : kInfinity;
    }
    moves.choose_stages(candidate.move, by_stage(candidate.changes));
  }
  return candidate.move.estimate < cutoff;
}

std::optional<MoveKind> ScheduleSearch::step(const std::vector<int>& entrants, Random& random, Effort& effort) {
  tabu_.begin_step();
  for (int period = 0; period < horizon_.periods(); ++period) {
    if (effort.deadline.passed()) return std::nullopt;
    if (screens_[period]) continue;
    std::vector<int> usable = entrants;
    std::erase_if(usable, [&](int facility) {
      return horizon_.problems[period].facilities.status[facility] == DcStatus::kClosed;
    });
    screens_[period] = std::make_unique<PeriodScreen>(*problems_[period], present_.periods[period], usable, effort);
  }
  const ScheduleMoves moves(horizon_, weight_, present_.schedule);
  std::vector<Candidate> candidates;
  for (const ScheduleMove& move : moves.shortlist(screens_, entrants, tabu_, usual_cost_, random, effort))
    candidates.push_back(by_transport(moves, move, effort));
  std::ranges::stable_sort(candidates, {}, [](const Candidate& one) { return one.move.estimate; });

  const double to_aspire = best_value_ - tolerance::kProof * std::abs(best_value_) - present_.value;
  int site_moves_left = kSiteMovesValued;
  int gate_moves_left = (present_.is_feasible() ? 1 : 3) * kGateMovesValued;
  Candidate* chosen = nullptr;
  for (Candidate& candidate : candidates) {
    const bool is_tabu = tabu_.is_tabu(candidate.move.of_assets(horizon_));
    int& lps_left = moves.is_of_gates(candidate.move) ? gate_moves_left : site_moves_left;
    const bool is_barred = is_tabu && candidate.move.estimate >= to_aspire;
    if (is_barred || lps_left == 0) continue;
    --lps_left;
    const double cutoff =
        std::min(chosen != nullptr ? chosen->move.estimate : kInfinity, is_tabu ? to_aspire : kInfinity);
    if (by_lp(moves, candidate, cutoff, effort)) chosen = &candidate;
  }
  if (chosen == nullptr) return std::nullopt;
  const double predicted = present_.value + chosen->move.estimate;
  for (int period = 0; period < horizon_.periods(); ++period) {
    if (chosen->move.stages[horizon_.stage_of[period]]) take(period, std::move(chosen->periods[period]), effort);
  }
  arrive();
  ECHELON_ASSERT(!problems_.front()->stock.empty() ||
                 agree(present_.value, predicted, std::abs(chosen->move.estimate)));
  const SiteMove made = chosen->move.of_assets(horizon_);
  tabu_.forbid_undoing(made, count(present_.periods.back().design.sites), random);
  return problems_.front()->is_gate(horizon_.assets[made.sites().front()].first) ? MoveKind::kPlants : made.kind();
}

}  // namespace echelon
