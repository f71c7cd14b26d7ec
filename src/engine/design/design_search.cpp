// A step narrows the moves three times: by estimates, by transport problems at the present prices, and by the design's
// own LP. Moves of gates and hubs have a screen of their own, and always get an LP.

#include "engine/design/design_search.hpp"

#include "engine/design/design_screen.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

namespace echelon {
namespace {

/// Of the closed sites, the screen sees so many that the relaxation likes, and as many at random.
constexpr int kLikedEntrants = 110;
/// LPs in one step: more find better moves, and fewer make more steps.
constexpr int kSiteMovesSolved = 3;
constexpr int kGateMovesSolved = 1;
/// That a step's estimates lean toward the sites that the relaxation likes.
constexpr double kGuidedStepChance = 0.5;

}  // namespace

DesignSearch::DesignSearch(const Problem& problem, const SearchSettings& settings, bool compound_moves)
    : problem_(problem),
      tabu_(problem.facilities.size(), settings, compound_moves),
      usual_cost_(sum(problem.distribution.fixed_cost) / problem.distribution.sites()) {}

std::uint64_t DesignSearch::key_of(const Design& design) const {
  return hash_of(open_facilities(problem_, design.sites, design.duals.prices));
}

double DesignSearch::known_value(const Design& design) const {
  const auto known = known_.find(key_of(design));
  return known == known_.end() ? -kInfinity : known->second;
}

DesignSearch::Valued DesignSearch::solve(const Design& design, double cutoff, Effort& effort) {
  DesignLp lp(problem_, design.sites, design.duals, effort);
  const DesignLp::Outcome outcome = lp.solve(cutoff);
  Valued valued{.design = {design.sites, lp.duals()},
                .value = outcome.bound,
                .solved = outcome.solved,
                .feasible = outcome.feasible};
  if (outcome.solved) {
    valued.value = outcome.value + (outcome.feasible ? 0 : usual_cost_);
    valued.shares = lp.shares();
  }
  known_[key_of(design)] = valued.value;
  return valued;
}

void DesignSearch::arrive(Valued valued) {
  present_ = std::move(valued);
  tabu_.visit(open_facilities(problem_, design().sites, design().duals.prices));
  if (!cheaper(present_.value, best_value_)) return;
  best_value_ = present_.value;
  best_iteration_ = tabu_.iteration();
}

bool DesignSearch::begin(const Design& design, Effort& effort) {
  arrive(solve(design, kInfinity, effort));
  return present_.solved;
}

std::vector<int> DesignSearch::choose_entrants(const Distribution& distribution, const Guide& guide,
                                               Random& random) const {
  const std::vector<int>& open = design().sites;
  const auto may_enter = [&](int site) {
    return distribution.status[site] == DcStatus::kOptional && !std::ranges::binary_search(open, site);
  };
  std::vector<int> closed;
  std::ranges::copy_if(indices(distribution.sites()), std::back_inserter(closed), may_enter);
  if (count(closed) <= 2 * kLikedEntrants) return closed;
  random.shuffle(closed);
  if (!guide.count_price.empty()) {
    std::stable_sort(closed.begin() + kLikedEntrants, closed.end(),
                     [&](int a, int b) { return guide.reduced_cost(a) < guide.reduced_cost(b); });
  }
  closed.resize(std::size_t{2} * kLikedEntrants);
  for (const std::vector<int>& place : problem_.places) {
    if (count(place) > 1 && std::ranges::find_first_of(place, open) != place.end())
      std::ranges::copy_if(place, std::back_inserter(closed), may_enter);
  }
  std::ranges::sort(closed);
  closed.erase(std::unique(closed.begin(), closed.end()), closed.end());
  return closed;
}

std::vector<DesignSearch::Candidate> DesignSearch::site_candidates(const Guide& guide, const GateScreen* gates,
                                                                   Random& random, Effort& effort) const {
  Distribution sites = sites_for_screen(problem_, design(), gates);
  std::vector<int> entrants = choose_entrants(sites, guide, random);
  DesignScreen screen(problem_, design(), value(), std::move(sites), std::move(entrants), effort);
  if (random.chance(kGuidedStepChance)) screen.lean_on(guide);
  const std::optional<SiteScreen> estimates = screen.estimates(effort);
  if (!estimates) return {};

  std::vector<Candidate> candidates;
  for (const SiteMove& move : tabu_.shortlist(*estimates, usual_cost_, random)) {
    const std::vector<int> open = move.applied_to(design().sites);
    const Transport transport = screen.transport_of(open, effort);
    if (!transport.complete) continue;
    Design next{open, screen.duals_of(open, transport)};
    const double least = std::max(transport.value, known_value(next));
    candidates.push_back({move, std::move(next), least});
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::least);
  return candidates;
}

/// Their estimates keep the units where they are, so they rank the moves but bound nothing.
void DesignSearch::add_gate_candidates(const GateScreen& screen, std::vector<Candidate>& candidates) const {
  const Prices& prices = design().duals.prices;
  int gate_moves_left = is_feasible() ? kGateMovesSolved : 3 * kGateMovesSolved;
  int hub_moves_left = gate_moves_left;
  for (const GateMove& gates : screen.moves(problem_.optional_gates_and_hubs(), design().sites)) {
    const SiteMove move{.opens = {gates.opens, kNone}, .closes = {gates.closes, kNone}};
    const bool of_gates = problem_.is_gate(move.sites().front());
    int& left = of_gates ? gate_moves_left : hub_moves_left;
    if (left == 0 || tabu_.is_tabu(move)) continue;
    Design next{of_gates ? design().sites : move.applied_to(design().sites),
                {after_move(problem_, prices, gates), design().duals.site_price}};
    if (known_value(next) > -kInfinity || next.sites.empty()) continue;
    candidates.push_back({move, std::move(next), -kInfinity});
    --left;
  }
}

std::optional<MoveKind> DesignSearch::step(const Guide& guide, Random& random, Effort& effort) {
  tabu_.begin_step();
  std::optional<GateScreen> gates;
  if (problem_.has_hubs() || problem_.chooses_gates())
    gates.emplace(problem_, make_order(problem_, {}, present_.shares), design().duals.prices, effort);
  std::vector<Candidate> candidates = site_candidates(guide, gates ? &*gates : nullptr, random, effort);
  const double to_aspire = best_value_ - tolerance::kProof * std::abs(best_value_);
  std::erase_if(candidates, [&](const Candidate& one) { return tabu_.is_tabu(one.move) && one.least >= to_aspire; });
  candidates.erase(candidates.begin() + std::min(count(candidates), kSiteMovesSolved), candidates.end());
  if (gates) add_gate_candidates(*gates, candidates);
  const Candidate* chosen = nullptr;
  Valued best;
  for (const Candidate& candidate : candidates) {
    const double cutoff = tabu_.is_tabu(candidate.move) ? std::min(best.value, to_aspire) : best.value;
    if (candidate.least >= cutoff || effort.deadline.passed()) continue;
    Valued valued = solve(candidate.design, cutoff, effort);
    if (!valued.solved || valued.value >= cutoff) continue;
    chosen = &candidate;
    best = std::move(valued);
  }
  if (chosen == nullptr) return std::nullopt;
  arrive(std::move(best));
  tabu_.forbid_undoing(chosen->move, count(design().sites), random);
  return problem_.is_gate(chosen->move.sites().front()) ? MoveKind::kPlants : chosen->move.kind();
}

}  // namespace echelon
