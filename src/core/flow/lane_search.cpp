// The LP lets every hold be broken at a penalty, so a set of charges that is not feasible still has a value, and prices
// that show what it lacks.
#include "core/flow/lane_search.hpp"

#include <algorithm>
#include <cmath>

#include "core/supply/intake.hpp"

namespace echelon {
namespace {

/// Each opens what is used, or closes what falls short, at an LP.
constexpr int kMendingRounds = 25;
/// Of a short search, and of its trucks. More give better first plans, and fewer of them.
constexpr Work kQuickWork = 100'000'000;
constexpr Work kQuickTruckWork = 15'000'000;
/// More follow the prices more closely, at two LPs each.
constexpr int kStepsOfADive = 40;
/// A search that has no feasible flows goes on for so many budgets.
constexpr int kBudgetsToMend = 3;
/// Of an excursion, and the LPs of each step. More follow a change farther, and leave time for fewer.
constexpr int kStepsOfAnExcursion = 4;
constexpr int kTriesOfAStep = 4;
/// A gain of less than this share of the value is not worth an LP.
constexpr double kLeastLaneGain = 1e-6;

}  // namespace

LaneSearch::LaneSearch(const Problem& problem, const Order& order, Prices hint, Effort& effort)
    : problem_(problem),
      upstream_(problem.upstream),
      order_(order),
      effort_(effort),
      draw_(draw_of(problem, order, hint)) {
  const bool is_fresh = hint.held.empty();
  hint.held = with_any_trucks(std::move(hint.held));
  hint.held.resize(upstream_.charges.size(), kAtSlope);
  held_ = hint.held;
  lp_.emplace(problem, hint, draw_, draw_.nodes, std::vector<Range>{}, effort.deadline);
  present_ = solve();
  if (is_fresh) {
    dive(false);
    descend(kQuickWork / 2);
    dive(true);
  }
  mend();
}

// The inlets that are still at their slopes make up for each choice, so the prices follow what is taken. Where a site's
// best set does not bear that out, it keeps the lanes in use too.
void LaneSearch::dive(bool of_sites) {
  std::vector<double> passing = passing_nodes(upstream_, present_.flows);
  const auto size_of = [&](const Inlet* inlet) {
    return sum(std::span(passing).subspan(inlet->first_node, inlet->end_node - inlet->first_node));
  };
  std::vector<const Inlet*> waiting;
  for (const Inlet& inlet : upstream_.inlets) {
    if ((inlet.place != kNone) == of_sites) waiting.push_back(&inlet);
  }
  std::ranges::stable_sort(waiting, std::greater{}, size_of);
  const auto in_use =
      static_cast<int>(std::ranges::count_if(waiting, [&](const Inlet* inlet) { return size_of(inlet) > 0; }));
  const int batch = of_sites ? 1 + in_use / kStepsOfADive : count(waiting);
  for (int first = 0, end = 0; first < count(waiting) && present_.value < kInfinity; first = end) {
    end = first >= in_use ? count(waiting) : std::min(first + batch, count(waiting));
    const std::map<int, double> weights = charge_weights(upstream_, present_.flows);
    passing = passing_nodes(upstream_, present_.flows);
    Landed paths(problem_, present_.prices);
    Changes best;
    Changes used;
    for (const Inlet* inlet : std::span(waiting).subspan(first, end - first)) {
      const std::vector<int> chosen =
          of_sites ? Intake(upstream_, *inlet, passing, paths, effort_.work).best_set() : std::vector<int>{};
      for (const int charge : inlet->charges) {
        const bool is_chosen = std::ranges::count(chosen, charge) > 0;
        const bool has_flow =
            weights.contains(charge) && !exceeds(upstream_.charges[charge].rule.min_flow, weights.at(charge));
        best.push_back({charge, is_chosen || (has_flow && !of_sites) ? kAnyTrucks : kUnused});
        used.push_back({charge, is_chosen || has_flow ? kAnyTrucks : kUnused});
      }
    }
    Stand next = tried(best);
    if (used != best) {
      if (Stand wider = tried(used); wider.value < next.value) next = std::move(wider);
    }
    present_ = std::move(next);
  }
}

void LaneSearch::hold(const std::vector<int>& held) {
  for (int charge = 0; charge < count(held); ++charge) {
    if (held[charge] != held_[charge]) lp_->hold_charge(charge, held_[charge] = held[charge]);
  }
}

LaneSearch::Stand LaneSearch::solve() {
  const bool solved = lp_->optimise();
  Stand stand{lp_->prices()};
  if (solved) stand = {std::move(stand.prices), lp_->value(), !lp_->overruns(), lp_->flows(draw_.nodes)};
  effort_.work += lp_->work() - std::exchange(lp_work_, lp_->work()) + work_of::looping(3 * Work{count(held_)});
  return stand;
}

LaneSearch::Stand LaneSearch::tried(const Changes& changes) {
  std::vector<int> held = present_.prices.held;
  for (const Change& change : changes) held[change.charge] = change.held;
  hold(held);
  return solve();
}

/// A charge that was closed for falling short stays so, or opening and closing could take turns for ever.
void LaneSearch::mend() {
  std::vector<bool> fell_short(held_.size());
  for (int round = 0; round < kMendingRounds && present_.value < kInfinity; ++round) {
    const std::map<int, double> weights = charge_weights(upstream_, present_.flows);
    Changes changes;
    for (const Inlet& inlet : upstream_.inlets) {
      int shortest = kNone;
      double least_share = 1 - tolerance::kLimit;
      for (const int charge : inlet.charges) {
        const auto used = weights.find(charge);
        if (held_[charge] == kUnused && used != weights.end() && !fell_short[charge]) {
          changes.push_back({charge, kAnyTrucks});
        } else if (held_[charge] != kUnused && used == weights.end()) {
          changes.push_back({charge, kUnused});
        } else if (held_[charge] != kUnused && used->second < least_share * upstream_.charges[charge].rule.min_flow) {
          std::tie(least_share, shortest) = std::pair(used->second / upstream_.charges[charge].rule.min_flow, charge);
        }
      }
      if (shortest != kNone) fell_short[changes.emplace_back(Change{shortest, kUnused}).charge] = true;
    }
    if (changes.empty()) return;
    present_ = tried(changes);
  }
}

std::vector<LaneSearch::Move> LaneSearch::lane_moves() {
  const std::vector<double> passing = passing_nodes(upstream_, present_.flows);
  const std::vector<int>& held = present_.prices.held;
  Landed paths(problem_, present_.prices);
  std::vector<Move> moves;
  for (const Inlet& inlet : upstream_.inlets) {
    if (held[inlet.charges.front()] == kAtSlope) continue;
    const std::vector<Intake::Move> own = Intake(upstream_, inlet, passing, paths, effort_.work).moves(held);
    for (const Intake::Move& move : own) {
      Changes& changes = moves.emplace_back(Move{{}, move.estimate}).changes;
      if (move.opens != kNone) changes.push_back({move.opens, kAnyTrucks});
      if (move.closes != kNone) changes.push_back({move.closes, kUnused});
    }
    // Where nothing passes there is no estimate. A plant may still be worth starting up again.
    for (int at = 0; at < count(inlet.charges) && own.empty(); ++at) {
      const int charge = inlet.charges[at];
      const double paid = upstream_.charges[charge].piece(kAnyTrucks).paid;
      if (held[charge] != kUnused) moves.push_back({{{charge, kUnused}}, -paid});
      if (held[charge] == kUnused && inlet.place == kNone)
        moves.push_back({{{charge, kAnyTrucks}}, present_.is_feasible ? paid / 2 : -paid});
    }
  }
  effort_.work += paths.take_work() + work_of::building(count(moves));
  return moves;
}

/// A truck less, or more, or on another lane of the same inlet.
std::vector<LaneSearch::Move> LaneSearch::truck_moves() {
  std::map<int, double> weights = charge_weights(upstream_, present_.flows);
  std::vector<Move> moves;
  for (const Inlet& inlet : upstream_.inlets) {
    std::vector<Move> fewer;
    std::vector<Move> more;
    for (const int at : inlet.charges) {
      const Charge& charge = upstream_.charges[at];
      const int trucks = present_.prices.held[at];
      if (trucks <= 0) continue;
      const double worth = std::max(0.0, present_.prices.surcharge[at] + charge.slope);
      const double room_left = (trucks - 1) * charge.rule.truck_capacity;
      more.push_back({{{at, trucks + 1}}, charge.rule.truck_cost - worth * charge.rule.truck_capacity});
      if (trucks > std::max(1.0, charge.rule.min_trucks) && room_left >= charge.rule.min_flow)
        fewer.push_back(
            {{{at, trucks - 1}}, std::max(worth, charge.rate()) * (weights[at] - room_left) - charge.rule.truck_cost});
    }
    for (const Move& less : fewer) {
      for (const Move& other : more) {
        if (other.changes[0].charge != less.changes[0].charge && other.estimate < -less.estimate)
          moves.push_back({{less.changes[0], other.changes[0]}, less.estimate + other.estimate});
      }
    }
    moves.insert(moves.end(), fewer.begin(), fewer.end());
    moves.insert(moves.end(), more.begin(), more.end());
  }
  return moves;
}

LaneSearch::Changes LaneSearch::improve(std::vector<Move> moves, const std::vector<int>& tabu, int tries) {
  const double least_gain = kLeastLaneGain * std::abs(present_.value);
  std::erase_if(moves, [&](const Move& move) { return move.estimate >= -least_gain; });
  std::ranges::stable_sort(moves, {}, &Move::estimate);
  Changes made;
  for (const Move& move : moves) {
    const auto is_barred = [&](const Change& change) {
      return std::ranges::count(tabu, change.charge) > 0 ||
             std::ranges::count(made, change.charge, &Change::charge) > 0;
    };
    if (failed_.contains(move.changes) || std::ranges::any_of(move.changes, is_barred)) continue;
    if (tries-- == 0 || !has_time()) break;

    Stand next = tried(move.changes);
    if (next.value > present_.value - least_gain || (present_.is_feasible && !next.is_feasible)) {
      failed_.insert(move.changes);
      continue;
    }
    const bool was_feasible = std::exchange(present_, std::move(next)).is_feasible;
    made.insert(made.end(), move.changes.begin(), move.changes.end());
    // The other estimates were at the prices of the penalties.
    if (!was_feasible) break;
  }
  return made;
}

void LaneSearch::start_budget(Work budget) {
  began_ = effort_.work;
  budget_ = budget;
}

bool LaneSearch::has_time() const {
  return effort_.work - began_ < budget_ * (present_.is_feasible ? 1 : kBudgetsToMend) && !effort_.deadline.passed();
}

void LaneSearch::descend(Work budget) {
  start_budget(budget);
  for (bool gains = true; gains && present_.value < kInfinity && has_time();) gains = !improve(lane_moves()).empty();
}

void LaneSearch::roam(Work budget, int tenure, Random& random) {
  start_budget(budget);
  std::vector<Move> kicks;
  while (present_.value < kInfinity && has_time()) {
    if (kicks.empty()) kicks = lane_moves();
    if (kicks.empty()) return;
    std::ranges::stable_sort(kicks, {}, &Move::estimate);
    const auto kick = kicks.begin() + draw_position(count(kicks), random);
    Changes made = std::move(kick->changes);
    kicks.erase(kick);
    Stand origin = std::exchange(present_, tried(made));
    // What has failed at the origin is not tried again, since the kick changes the prices of few moves.
    const std::set<Changes> failed = failed_;
    std::vector<int> tabu;
    for (int step = 0; step < kStepsOfAnExcursion && present_.value < kInfinity && !made.empty(); ++step) {
      for (const Change& change : made) tabu.push_back(change.charge);
      tabu.erase(tabu.begin(), tabu.end() - std::min(count(tabu), std::max(tenure, count(made))));
      made = improve(lane_moves(), tabu, kTriesOfAStep);
    }
    if (cheaper(present_.value, origin.value) && present_.is_feasible >= origin.is_feasible) {
      kicks.clear();
    } else {
      present_ = std::move(origin);
      failed_ = failed;
    }
  }
}

void LaneSearch::count_trucks(Work budget) {
  start_budget(budget);
  // The LP makes use of the room that the rounding leaves, which may empty another truck.
  do {
    if (!present_.is_feasible) return;
    if (const std::vector<int> held = holds_for(upstream_, present_.flows); held != present_.prices.held) {
      hold(held);
      Stand next = solve();
      if (!next.is_feasible) return;
      present_ = std::move(next);
    } else if (improve(truck_moves()).empty()) {
      return;
    }
  } while (has_time());
}

SupplyPlan supply_with_charges(const Problem& problem, const Order& order, const Prices& hint,
                               const std::function<SupplyPlan(const Prices&)>& supply_at, Effort& effort) {
  if (!hint.held.empty()) {
    if (SupplyPlan given = supply_at(hint); given.feasible) return given;
  }
  SupplyPlan sloped = supply_at(at_slopes(hint));
  if (!sloped.feasible) return sloped;
  sloped.prices.held = hint.held;
  LaneSearch search(problem, order, std::move(sloped.prices), effort);
  search.descend(kQuickWork);
  search.count_trucks(kQuickTruckWork);
  SupplyPlan found = supply_at(search.prices());
  if (found.feasible) return found;
  // Without minimums, any flows can be paid for.
  Prices paying = at_slopes(hint);
  paying.held = holds_for(problem.upstream, sloped.flows);
  found = supply_at(paying);
  return found.feasible ? found : SupplyPlan{};
}

}  // namespace echelon
