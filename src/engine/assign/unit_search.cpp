// It makes the best shift or swap while one gains. At a local optimum it works on one site: a broken one, whose penalty
// rises, or else any, while all penalties fall. Gains in separate places are kept as they appear, so that not all sites
// need be feasible at once.

#include "engine/assign/unit_search.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A higher first penalty finds a fit sooner, and a dearer one.
constexpr int kFirstWeightInDetours = 3;
/// With more broken sites, gains are seldom there, and are looked for only now and then.
constexpr int kFewViolations = 2;
/// Without a gain. More wander farther from the best assignment, and polish it less.
constexpr int kIterationsBeforeReturn = 1000;
/// Faster changes cross between feasible and infeasible ground more often, and stay near the border less.
constexpr double kWeightFall = 0.85;
constexpr double kWeightRise = 1.1;
/// The size of the ring in which tabu arcs wait.
constexpr int kLongestTenure = 255;

ExchangeGraph make_graph(const OpenSites& open, const Transport& transport, const std::vector<int>& start, int width) {
  std::vector<int> slot_of = main_sites(open.units(), transport.shares);
  for (int unit = 0; unit < count(start); ++unit) {
    if (start[unit] != kNone && open.cost[unit][start[unit]] < kInfinity) slot_of[unit] = start[unit];
  }
  const Candidates candidates = choose_candidates(open, transport, slot_of, width);
  return {open, candidates, std::move(slot_of), std::vector<double>(open.slots())};
}

/// The mean reduced cost per unit of load over the candidate lanes: about what it costs to push load next door.
double typical_detour(const ExchangeGraph& graph, const Transport& transport) {
  const OpenSites& open = graph.open();
  double detour = 0;
  double load = 0;
  for (int index = 0; index < graph.arcs(); ++index) {
    const ExchangeGraph::Arc& arc = graph.arc(index);
    if (arc.list == kNone) continue;
    const double price_change = transport.price[arc.slot] - transport.price[graph.slot_of()[arc.unit]];
    detour += std::abs(graph.cost_change(index) + price_change * open.load(arc.unit));
    load += open.load(arc.unit);
  }
  return detour > 0 && load > 0 ? detour / load : 1;
}

bool keeps_limits(const OpenSites& open, const std::vector<int>& slot_of) {
  const std::vector<double> loads = open.loads(slot_of);
  return std::ranges::all_of(indices(open.slots()), [&](int slot) {
    return agree(open.violation(slot, loads[slot]), 0, open.distribution->total_load);
  });
}

}  // namespace

UnitSearch::UnitSearch(const OpenSites& open, const Transport& transport, const std::vector<int>& start, int width,
                       Tenure& tenure, Random& random)
    : open_(open),
      tenure_(tenure),
      random_(random),
      graph_(make_graph(open, transport, start, width)),
      tabu_until_(graph_.arcs()),
      releases_(kLongestTenure + 1),
      best_(graph_.slot_of()),
      has_moved_(open.units()) {
  first_extra_weight_ = kFirstWeightInDetours * typical_detour(graph_, transport);
  extra_weight_.assign(open.slots(), first_extra_weight_);
  for (int slot = 0; slot < open.slots(); ++slot) {
    base_weight_.push_back(std::abs(transport.price[slot]));
    scale_weight(slot, 1);
  }
  keep_gains();
}

void UnitSearch::scale_weight(int slot, double factor) {
  // Against the first weight. Beyond these, a weight would take too many steps to come back.
  constexpr double kLightest = 1e-3;
  constexpr double kHeaviest = 1e9;
  extra_weight_[slot] =
      std::clamp(extra_weight_[slot] * factor, kLightest * first_extra_weight_, kHeaviest * first_extra_weight_);
  graph_.set_weight(slot, base_weight_[slot] + extra_weight_[slot]);
}

void UnitSearch::run(int iterations, Effort& effort) {
  for (int done = 0; done < iterations && graph_.arcs() > 0; ++done) {
    if (done % 64 == 63 && effort.deadline.passed()) break;
    ++iteration_;
    release_tabu_arcs();
    apply(choose_move());
    if (count(graph_.violated()) <= kFewViolations || iteration_ % 8 == 0) {
      keep_gains();
      effort.work += work_of::following(count(moved_)) + work_of::looping(open_.slots());
    }
    if (visited_.visit(graph_.hash())) {
      tenure_.on_cycle(std::min(kLongestTenure / 2, graph_.arcs() / 4));
    } else {
      tenure_.on_new_state();
    }
    if (best_cost_ < kInfinity && iteration_ - last_gain_ > kIterationsBeforeReturn) return_to_best();
    effort.work += work_of::building(1);
  }
  ECHELON_ASSERT(graph_.adds_up());
  ECHELON_ASSERT(best_cost_ == kInfinity || keeps_limits(open_, best_));
  effort.work += graph_.take_work();
}

UnitMove UnitSearch::choose_move() {
  const int overall = graph_.best_pair();
  if (overall == kNone) return {};
  if (graph_.best_delta(overall) < -tolerance::kLastDigits * std::abs(graph_.cost()))
    return best_exchange(graph_, overall);
  if (const UnitMove move = aspiring_move(); move.delta < kInfinity) return move;
  // At a local optimum. Work where a limit is broken, or else somewhere at random.
  int focus = kNone;
  if (graph_.violated().empty()) {
    for (int slot = 0; slot < open_.slots(); ++slot) scale_weight(slot, kWeightFall);
    focus = random_.below(open_.slots());
  } else {
    focus = random_.pick(graph_.violated());
    scale_weight(focus, kWeightRise);
  }
  int chosen = kNone;
  double least = kInfinity;
  for (const int pair : graph_.pairs_at(focus)) {
    if (graph_.best_delta(pair) >= least) continue;
    least = graph_.best_delta(pair);
    chosen = pair;
  }
  return best_exchange(graph_, chosen == kNone ? overall : chosen);
}

/// A tabu shift is allowed if it gives the best feasible assignment so far.
UnitMove UnitSearch::aspiring_move() {
  if (count(graph_.violated()) != 1) return {};
  const int from = graph_.violated().front();
  for (const int unit : moved_) {
    if (graph_.slot_of()[unit] != from) continue;
    const int to = best_[unit];
    const double load = open_.load(unit);
    if (to == from || graph_.penalty(from, -load) + graph_.penalty(to, load) > 0) continue;
    const int arc = graph_.arc_to(unit, to);
    if (cheaper(graph_.cost() + graph_.cost_change(arc), best_cost_)) {
      return {{arc, kNone}, graph_.cost_change(arc) - graph_.penalty(from)};
    }
  }
  return {};
}

void UnitSearch::apply(const UnitMove& move) {
  if (move.arcs[0] == kNone) return;
  const double before = assertions_are_on ? graph_.penalised_cost() : 0;
  for (const int arc : move.arcs) {
    if (arc == kNone) continue;
    const int unit = graph_.arc(arc).unit;
    forbid_return(graph_.arc_to(unit, graph_.slot_of()[unit]));
    graph_.move(arc);
    if (std::exchange(has_moved_[unit], 1) == 0) moved_.push_back(unit);
  }
  ECHELON_ASSERT(agree(graph_.penalised_cost() - before, move.delta, graph_.size() + std::abs(before)));
}

void UnitSearch::forbid_return(int arc) {
  const int stay = std::min(kLongestTenure - 1, tenure_.draw(random_));
  if (stay == 0) return;
  tabu_until_[arc] = iteration_ + stay + 1;
  releases_[tabu_until_[arc] % releases_.size()].push_back(arc);
  graph_.set_tabu(arc, true);
}

void UnitSearch::release_tabu_arcs() {
  std::vector<int>& due = releases_[iteration_ % releases_.size()];
  for (const int arc : due) {
    if (tabu_until_[arc] == iteration_) graph_.set_tabu(arc, false);
  }
  due.clear();
}

/// Takes over into `best_` each group of sites that is feasible and cheaper now, whatever the state of the others.
void UnitSearch::keep_gains() {
  const std::vector<int>& current = graph_.slot_of();
  if (best_cost_ == kInfinity) {
    double violation = 0;
    for (const int slot : graph_.violated()) violation += open_.violation(slot, graph_.load_at(slot));
    if (violation >= least_violation_) return;
    least_violation_ = violation;
    last_gain_ = iteration_;
    for (const int unit : moved_) best_[unit] = current[unit];
    if (violation == 0) best_cost_ = graph_.cost();
    return;
  }
  for (const int unit : moved_) has_moved_[unit] = current[unit] != best_[unit] ? 1 : 0;
  std::erase_if(moved_, [&](int unit) { return has_moved_[unit] == 0; });
  groups_.reset(open_.slots());
  for (const int unit : moved_) groups_.join(current[unit], best_[unit]);
  group_change_.assign(open_.slots(), 0);
  for (const int unit : moved_) {
    const double* cost = open_.cost[unit];
    group_change_[groups_.find(current[unit])] += cost[current[unit]] - cost[best_[unit]];
  }
  for (const int slot : graph_.violated()) group_change_[groups_.find(slot)] = kInfinity;
  const double noise = -tolerance::kLastDigits * std::abs(best_cost_);
  if (*std::ranges::min_element(group_change_) >= noise) return;
  last_gain_ = iteration_;
  for (const double change : group_change_) {
    if (change < noise) best_cost_ += change;
  }
  for (const int unit : moved_) {
    if (group_change_[groups_.find(current[unit])] < noise) best_[unit] = current[unit];
  }
}

void UnitSearch::return_to_best() {
  last_gain_ = iteration_;
  for (const int unit : moved_) {
    if (graph_.slot_of()[unit] != best_[unit]) graph_.move(graph_.arc_to(unit, best_[unit]));
  }
}

}  // namespace echelon
