// The best few moves of the screen get their exact cost. A walk never returns to a set.
#include "engine/walk/flow_valuer.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <tuple>
#include <unordered_set>
#include <utility>
#include <vector>

#include "engine/start/construction.hpp"
#include "engine/walk/facility_screen.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of the usual change in cost. More spreads the walk wider, and overrules more good moves.
constexpr double kBiasPerMove = 0.05;
/// At each level. More miss fewer moves, and slow the screen.
constexpr int kLeastEntrants = 40;
/// On the merit of a facility at a start, by chance and by its place in the order. More varies the starts, and worsens
/// them.
constexpr double kMostNoise = 1.3;
/// Of each kind. More find better moves, and make fewer steps.
constexpr int kFlowMovesTried = 8;
/// More make the steps faster, and notice a good entrant later.
constexpr int kStepsPerFullScreen = 12;

class FlowValuer final : public Valuer {
 public:
  explicit FlowValuer(const TwoStage& stages) : stages_(stages), set_(stages_), merit_(stages_.facilities()) {}

  std::optional<int> begin(const Start& start, Turn& turn) override {
    const Problem& problem = turn.outlook.guide.costs->problem();
    Random& random = turn.host.random();
    const std::vector<double> odds =
        odds_by_order(problem.facilities.size(), order_sites(turn.outlook.guide, indices(problem.distribution.sites()),
                                                             turn.host.settings().dc_order, random, turn.effort));
    std::vector<bool> open;
    for (const int facility : stages_.in_problem) open.push_back(std::ranges::binary_search(start.open, facility));
    bool feasible = false;
    for (double spare = 1; !feasible && spare < 4 * stages_.facilities() && !turn.effort.deadline.passed();
         spare *= 1.5) {
      if (spare > 1) open.assign(open.size(), false);
      fill(open, spare, odds, random);
      turn.effort.work += work_of::building(Work{stages_.facilities()} * count(stages_.products));
      feasible = set_.reset(open, turn.effort);
    }
    hash_ = 0;
    for (int facility = 0; facility < count(open); ++facility) hash_ ^= open[facility] ? scramble(facility) : 0;
    visited_.clear();
    return feasible ? std::optional(stages_.facilities()) : std::nullopt;
  }

  std::optional<SiteMove> step(SiteTabu& tabu, Turn& turn) override {
    SiteMove chosen;
    double chosen_cost = kInfinity;
    for (const SiteMove& move : shortlist(tabu, turn)) {
      const double cutoff = tabu.is_tabu(move) ? std::min(chosen_cost, tabu.to_aspire()) : chosen_cost;
      const std::uint64_t hash = hash_after(move);
      if (turn.book.known(hash, turn.notes) >= cutoff || turn.effort.deadline.passed()) continue;
      if (visited_.contains(hash)) {
        if (chosen_cost == kInfinity) tabu.note_shunned_cycle();
        continue;
      }
      const double cost = turn.notes.values[hash] = set_.try_move(move, cutoff, turn.effort);
      if (cost >= cutoff) continue;
      set_.keep_trial();
      chosen = move;
      chosen_cost = cost;
    }
    if (chosen_cost == kInfinity) return chosen;
    // A running mean that one wild move cannot swell, and that can still leave zero.
    constexpr double kWeightOfLatest = 0.1;
    constexpr double kLeastRise = 1e-5;  // As a fraction of the cost.
    const double change = std::min(std::abs(chosen_cost - set_.cost()), 2 * usual_change_ + kLeastRise * chosen_cost);
    usual_change_ += kWeightOfLatest * (change - usual_change_);
    set_.make(chosen, turn.effort);
    if (set_.cost() == kInfinity) return std::nullopt;
    ECHELON_ASSERT(agree(set_.cost(), chosen_cost, sum(stages_.fixed_cost)));
    hash_ = hash_after(chosen);
    for (const int facility : chosen.all()) {
      if (facility != kNone) merit_[facility] = 0;
    }
    return chosen;
  }

  [[nodiscard]] Stand stand() const override {
    return {hash_, set_.cost(), static_cast<int>(std::ranges::count(set_.open(), true))};
  }

  void arrive(const SiteTabu& tabu, MoveKind /*kind*/, Turn& /*turn*/) override {
    visited_.insert(hash_);
    if (tabu.steps_since_best() > 0) return;
    best_cost_ = set_.cost();
    best_ = set_.open();
    best_shares_ = set_.shares();
  }

  /// The steps are so short that a whole slice counts as one.
  void pause(bool ends, Turn& turn) override {
    const Outlook& outlook = turn.outlook;
    const bool is_wanted =
        !best_shares_.empty() && cheaper(best_cost_, ends ? outlook.admission_cost : outlook.best_cost);
    turn.host.record(MoveKind::kSwap, set_.cost(), true, is_wanted ? complete(outlook, turn.effort) : nullptr,
                     turn.effort);
  }

  [[nodiscard]] int patience() const override { return 50; }

 private:
  SharedSolution complete(const Outlook& outlook, Effort& effort) {
    const auto is_same = [&](const SharedSolution& elite) {
      return !cheaper(elite->cost, best_cost_) && !cheaper(best_cost_, elite->cost);
    };
    if (std::ranges::any_of(outlook.elites, is_same)) return nullptr;
    const Problem& problem = outlook.guide.costs->problem();
    Prices prices = outlook.elites.empty() ? zero_prices(problem) : outlook.elites.front()->prices;
    for (int gate = stages_.sites; gate < stages_.facilities(); ++gate)
      prices.shut[stages_.in_problem[gate]] = !best_[gate];
    for (Share& share : best_shares_) share.site = stages_.in_problem[share.site];
    return complete_solution(problem, std::exchange(best_shares_, {}), prices, effort);
  }

  /// Opens the facilities that give most of the missing capacity for their cost, until every product has `spare` times
  /// its demand at both levels, and the counts hold.
  void fill(std::vector<bool>& open, double spare, const std::vector<double>& odds, Random& random) const {
    Tally tally(stages_.quotas);
    std::vector<double> noise(stages_.facilities());
    Matrix missing(2, count(stages_.products));
    const auto level_of = [&](int facility) { return stages_.is_site(facility) ? 0 : 1; };
    const auto add = [&](int facility) {
      open[facility] = true;
      tally.add(facility, 1);
      for (int at = 0; at < missing.columns(); ++at)
        missing[level_of(facility)][at] -= stages_.products[at].capacity[facility];
    };
    for (int at = 0; at < missing.columns(); ++at)
      missing[0][at] = missing[1][at] = spare * stages_.products[at].total_demand;
    for (const DcStatus pass : {DcStatus::kOpen, DcStatus::kOptional}) {
      for (int facility = 0; facility < stages_.facilities(); ++facility) {
        if (stages_.status[facility] != pass) continue;
        noise[facility] = random.uniform(1, kMostNoise) * (1 + (kMostNoise - 1) * odds[stages_.in_problem[facility]]);
        const bool wanted = open[facility] && tally.has_room(facility);
        open[facility] = false;
        if (pass == DcStatus::kOpen || wanted) add(facility);
      }
    }
    for (int best = 0; best != kNone;) {
      best = kNone;
      double most = 0;
      for (int facility = 0; facility < stages_.facilities(); ++facility) {
        if (open[facility] || stages_.status[facility] != DcStatus::kOptional || !tally.has_room(facility)) continue;
        double help = tally.is_wanted(facility) ? 1 : 0;
        for (int at = 0; at < missing.columns(); ++at)
          help += missing[level_of(facility)][at] > 0
                      ? stages_.products[at].capacity[facility] / stages_.products[at].total_demand
                      : 0;
        // Later attempts go by capacity alone, in case the counts leave no room for small facilities.
        const double score = help * noise[facility] / (spare > 1 ? 1 : stages_.fixed_cost[facility] + kTiny);
        if (score > most) std::tie(most, best) = std::pair(score, facility);
      }
      if (best != kNone) add(best);
    }
  }

  /// All closed facilities now and then, and in between those that did best then.
  [[nodiscard]] std::vector<int> entrants(int iteration) const {
    std::vector<int> chosen;
    for (const bool sites : {true, false}) {
      std::vector<int> closed;
      int open = 0;
      for (int facility = 0; facility < stages_.facilities(); ++facility) {
        if (stages_.is_site(facility) != sites) continue;
        open += set_.open()[facility] ? 1 : 0;
        if (!set_.open()[facility] && stages_.status[facility] == DcStatus::kOptional) closed.push_back(facility);
      }
      std::ranges::stable_sort(closed, {}, [&](int facility) { return merit_[facility]; });
      if (iteration % kStepsPerFullScreen != 1) closed.resize(std::min(count(closed), kLeastEntrants + open / 2));
      chosen.insert(chosen.end(), closed.begin(), closed.end());
    }
    return chosen;
  }

  [[nodiscard]] std::uint64_t hash_after(const SiteMove& move) const {
    std::uint64_t hash = hash_;
    for (const int facility : move.all()) hash ^= facility == kNone ? 0 : scramble(facility);
    return hash;
  }

  std::vector<SiteMove> shortlist(const SiteTabu& tabu, Turn& turn) {
    const std::vector<int> closed = entrants(tabu.iteration());
    FacilityScreen screen(stages_, set_, closed, turn.effort);
    for (const int facility : closed) merit_[facility] = screen.merit(facility);
    const std::vector<double> charges = tabu.charges(kBiasPerMove * usual_change_, turn.host.random());
    const bool compound = turn.host.has_compound_moves();
    std::vector<SiteMove> moves = screen.best_moves(kFlowMovesTried, tabu.barring(charges), compound);
    std::ranges::copy_if(screen.best_moves(2, std::vector<double>(charges.size()), compound), std::back_inserter(moves),
                         [&](const SiteMove& move) { return tabu.is_tabu(move); });
    return moves;
  }

  const TwoStage& stages_;
  FacilitySet set_;
  std::vector<double> merit_;
  std::uint64_t hash_ = 0;
  std::unordered_set<std::uint64_t> visited_;  ///< On this walk.
  double usual_change_ = 0;
  double best_cost_ = kInfinity;
  std::vector<bool> best_;
  std::vector<Share> best_shares_;  ///< Until they are costed.
};

}  // namespace

std::unique_ptr<Valuer> make_flow_valuer(const TwoStage& stages) { return std::make_unique<FlowValuer>(stages); }

}  // namespace echelon
