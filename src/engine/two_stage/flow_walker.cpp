// A tabu walk in which the best few moves of the screen get their exact cost. It never returns to a set, and starts
// again from a mixture of elites when it stalls.

#include "engine/two_stage/flow_walker.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "engine/two_stage/facility_screen.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of the usual change in cost. More spreads the walk wider, and overrules more good moves.
constexpr double kBiasPerMove = 0.05;
/// At each level. More miss fewer moves, and slow the screen.
constexpr int kLeastEntrants = 40;
/// Of an elite's facilities. More starts a walk farther from it.
constexpr double kMostDropped = 0.2;
/// More walks from nothing find other valleys, and fewer search around the elites.
constexpr double kFreshWalkChance = 0.1;
/// Mixing fewer would soon make all walks alike.
constexpr int kElitesToCross = 8;
/// On the merit of a facility at a start. More varies the starts, and worsens them.
constexpr double kMostNoise = 1.3;
/// Shorter slices share news sooner, and take the lock more often.
constexpr Work kFlowSlice = 20'000'000;
/// Of each kind. More find better moves, and make fewer steps.
constexpr int kFlowMovesTried = 8;
/// A longer walk climbs out of deeper valleys, and leaves time for fewer starts.
constexpr int kFlowStepsWithoutGain = 50;
/// More make the steps faster, and notice a good entrant later.
constexpr int kStepsPerFullScreen = 12;

class FlowWalker : public Walker {
 public:
  explicit FlowWalker(std::shared_ptr<const TwoStage> stages)
      : owned_(std::move(stages)), stages_(*owned_), set_(stages_), merit_(stages_.facilities()) {}

  std::optional<double> walk(const Outlook& outlook, const std::vector<SharedSolution>& elites, Search& host,
                             Effort& effort) override {
    const Work end = effort.work + kFlowSlice;
    if (!walking_ && !begin(elites, host, effort)) return std::nullopt;
    while (walking_ && effort.work < end && !effort.deadline.passed())
      walking_ = step(host, effort) && iteration_ - best_iteration_ < kFlowStepsWithoutGain;
    SharedSolution solution;
    if (!best_shares_.empty() && cheaper(best_cost_, walking_ ? outlook.best_cost : outlook.admission_cost))
      solution = complete(outlook, elites, effort);
    host.record(MoveKind::kSwap, set_.cost(), true, std::move(solution), effort);
    return walking_ ? std::nullopt : std::optional(best_cost_);
  }

 private:
  [[nodiscard]] std::vector<bool> facilities_of(const Solution& plan) const {
    std::vector<bool> open(stages_.facilities());
    for (int at = 0; at < stages_.facilities(); ++at) {
      const int facility = stages_.in_problem[at];
      open[at] = stages_.is_site(at) ? std::ranges::binary_search(plan.open, facility) : !plan.prices.shut[facility];
    }
    return open;
  }

  SharedSolution complete(const Outlook& outlook, const std::vector<SharedSolution>& elites, Effort& effort) {
    if (std::ranges::any_of(elites, [&](const SharedSolution& elite) { return facilities_of(*elite) == best_; }))
      return nullptr;
    const Problem& problem = outlook.guide.costs->problem();
    Prices prices = elites.empty() ? zero_prices(problem) : elites.front()->prices;
    for (int gate = stages_.sites; gate < stages_.facilities(); ++gate)
      prices.shut[stages_.in_problem[gate]] = !best_[gate];
    for (Share& share : best_shares_) share.site = stages_.in_problem[share.site];
    return complete_solution(problem, std::exchange(best_shares_, {}), prices, effort);
  }

  /// Opens the facilities that give most of the missing capacity for their cost, until every product has `spare` times
  /// its demand at both levels, and the counts hold.
  void fill(std::vector<bool>& open, double spare, Random& random) const {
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
        noise[facility] = random.uniform(1, kMostNoise);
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

  /// Afresh, or from what two elites share, or from an elite with a few facilities taken out.
  bool begin(const std::vector<SharedSolution>& elites, Search& host, Effort& effort) {
    Random& random = host.random();
    std::vector<bool> open(stages_.facilities());
    if (count(elites) >= kElitesToCross && !random.chance(kFreshWalkChance)) {
      const auto draw = [&] {
        return facilities_of(*elites[static_cast<int>(std::pow(random.unit(), 2) * count(elites))]);
      };
      open = draw();
      const std::vector<bool> other = draw();
      const double dropped = random.uniform(0, kMostDropped);
      for (int facility = 0; facility < count(open); ++facility)
        open[facility] = (random.chance(0.5) ? open[facility] : other[facility]) && !random.chance(dropped);
    }
    bool feasible = false;
    for (double spare = 1; !feasible && spare < 4 * stages_.facilities() && !effort.deadline.passed(); spare *= 1.5) {
      if (spare > 1) open.assign(open.size(), false);
      fill(open, spare, random);
      effort.work += work_of::building(Work{stages_.facilities()} * count(stages_.products));
      feasible = set_.reset(open, effort);
    }
    if (!feasible) return false;
    tabu_until_.assign(open.size(), 0);
    times_moved_.assign(open.size(), 0);
    closed_tenure_ = Tenure(host.settings().sizes.closed, host.settings().reactive);
    opened_tenure_ = Tenure(host.settings().sizes.opened, host.settings().reactive);
    hash_ = 0;
    for (int facility = 0; facility < count(open); ++facility) hash_ ^= open[facility] ? scramble(facility) : 0;
    if (known_.size() > 200'000) known_.clear();
    visited_ = {hash_};
    iteration_ = 0;
    best_cost_ = kInfinity;
    keep_if_best();
    return walking_ = true;
  }

  void keep_if_best() {
    if (!cheaper(set_.cost(), best_cost_)) return;
    best_cost_ = set_.cost();
    best_ = set_.open();
    best_shares_ = set_.shares();
    best_iteration_ = iteration_;
  }

  /// All closed facilities now and then, and in between those that did best then.
  [[nodiscard]] std::vector<int> entrants() const {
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
      if (iteration_ % kStepsPerFullScreen != 1) closed.resize(std::min(count(closed), kLeastEntrants + open / 2));
      chosen.insert(chosen.end(), closed.begin(), closed.end());
    }
    return chosen;
  }

  [[nodiscard]] std::uint64_t hash_after(const SiteMove& move) const {
    std::uint64_t hash = hash_;
    for (const int facility : move.all()) hash ^= facility == kNone ? 0 : scramble(facility);
    return hash;
  }

  [[nodiscard]] bool is_tabu(const SiteMove& move) const {
    return std::ranges::any_of(move.all(),
                               [&](int facility) { return facility != kNone && tabu_until_[facility] >= iteration_; });
  }

  std::vector<SiteMove> shortlist(Random& random, Effort& effort) {
    const std::vector<int> closed = entrants();
    FacilityScreen screen(stages_, set_, closed, effort);
    for (const int facility : closed) merit_[facility] = screen.merit(facility);
    std::vector<double> bias(merit_.size());
    std::vector<SiteMove> aspiring = screen.best_moves(2, bias);
    std::erase_if(aspiring, [&](const SiteMove& move) { return !is_tabu(move); });
    // Frequency memory: facilities that keep moving look dearer, so that others get their turn.
    for (int facility = 0; facility < count(bias); ++facility)
      bias[facility] = tabu_until_[facility] >= iteration_
                           ? kInfinity
                           : kBiasPerMove * usual_change_ * (times_moved_[facility] + random.unit());
    std::vector<SiteMove> moves = screen.best_moves(kFlowMovesTried, bias);
    moves.insert(moves.end(), aspiring.begin(), aspiring.end());
    return moves;
  }

  bool step(Search& host, Effort& effort) {
    ++iteration_;
    std::optional<SiteMove> chosen;
    double chosen_cost = kInfinity;
    for (const SiteMove& move : shortlist(host.random(), effort)) {
      const double cutoff = is_tabu(move) ? std::min(chosen_cost, best_cost_ * (1 - tolerance::kProof)) : chosen_cost;
      double& known = known_.try_emplace(hash_after(move), -kInfinity).first->second;
      if (known >= cutoff || visited_.contains(hash_after(move)) || effort.deadline.passed()) continue;
      known = set_.try_move(move, cutoff, effort);
      if (known >= cutoff) continue;
      set_.keep_trial();
      chosen = move;
      chosen_cost = known;
    }
    if (!chosen) return true;
    // A running mean that one wild move cannot swell, and that can still leave zero.
    constexpr double kWeightOfLatest = 0.1;
    constexpr double kLeastRise = 1e-5;  // As a fraction of the cost.
    const double change = std::min(std::abs(chosen_cost - set_.cost()), 2 * usual_change_ + kLeastRise * chosen_cost);
    usual_change_ += kWeightOfLatest * (change - usual_change_);
    set_.make(*chosen, effort);
    ECHELON_ASSERT(set_.cost() == kInfinity || agree(set_.cost(), chosen_cost, sum(stages_.fixed_cost)));
    visited_.insert(hash_ = hash_after(*chosen));
    for (const int facility : chosen->all()) {
      if (facility == kNone) continue;
      tabu_until_[facility] =
          iteration_ + (set_.open()[facility] ? opened_tenure_ : closed_tenure_).draw(host.random());
      ++times_moved_[facility];
      merit_[facility] = 0;
    }
    keep_if_best();
    return set_.cost() < kInfinity;
  }

  std::shared_ptr<const TwoStage> owned_;
  const TwoStage& stages_;
  FacilitySet set_;
  std::vector<double> merit_;
  bool walking_ = false;
  std::vector<int> tabu_until_;
  std::vector<int> times_moved_;
  Tenure closed_tenure_{0, false};
  Tenure opened_tenure_{0, false};
  std::uint64_t hash_ = 0;
  std::unordered_set<std::uint64_t> visited_;        ///< On this walk.
  std::unordered_map<std::uint64_t, double> known_;  ///< About the least cost of each set tried.
  double usual_change_ = 0;
  int iteration_ = 0;
  int best_iteration_ = 0;
  double best_cost_ = kInfinity;
  std::vector<bool> best_;
  std::vector<Share> best_shares_;  ///< Until they are costed.
};

}  // namespace

std::unique_ptr<Walker> make_flow_walker(std::shared_ptr<const TwoStage> stages) {
  return std::make_unique<FlowWalker>(std::move(stages));
}

}  // namespace echelon
