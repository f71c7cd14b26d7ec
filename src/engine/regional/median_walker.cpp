// Without capacities every unit goes to its nearest open site, so each move has an exact value. The walk makes the best
// one that is not tabu, among the sites that the relaxation or an elite likes.

#include "engine/regional/median_walker.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/regional/median_state.hpp"
#include "engine/search/construction.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Shorter slices share news sooner, and cost more plans.
constexpr Work kMedianSlice = 10'000'000;
/// A step looks at every swap, so beyond this patches do better.
constexpr int kMostOpenMedians = 320;
/// A longer walk climbs out of deeper valleys, and leaves time for fewer starts.
constexpr int kLeastStepsWithoutGain = 60;
/// A new list lets other sites in, and takes long to make.
constexpr int kWalksPerCandidateList = 40;

/// The sites that both sets share, and a random half of the others.
std::vector<int> sites_between(const std::vector<int>& from, const std::vector<int>& toward, Random& random) {
  std::vector<int> between;
  std::ranges::set_intersection(from, toward, std::back_inserter(between));
  std::vector<int> disputed;
  std::ranges::set_symmetric_difference(from, toward, std::back_inserter(disputed));
  random.shuffle(disputed);
  between.insert(between.end(), disputed.begin(), disputed.begin() + count(disputed) / 2);
  return between;
}

class MedianWalker : public Walker {
 public:
  std::optional<double> walk(const Outlook& outlook, const std::vector<SharedSolution>& elites, Search& host,
                             Effort& effort) override {
    const Guide& guide = outlook.guide;
    if (!walking_ && !begin(guide, elites, host, effort)) return std::nullopt;
    const Work end = effort.work + kMedianSlice;
    const double reported = best_cost_;
    while (effort.work < end && walking_ && !effort.deadline.passed()) {
      walking_ = step(guide.costs->distribution(), host, effort) &&
                 iteration_ - best_iteration_ < kLeastStepsWithoutGain + 2 * count(best_);
    }
    SharedSolution solution;
    if (best_cost_ < reported || is_new_) solution = complete(outlook, elites, effort);
    is_new_ = false;
    host.record(MoveKind::kSwap, state_->cost(), true, std::move(solution), effort);
    return walking_ ? std::nullopt : std::optional(best_cost_);
  }

 private:
  [[nodiscard]] std::vector<int> sites_of(std::vector<int> open) const {
    for (int& candidate : open) candidate = state_->candidates()[candidate];
    std::ranges::sort(open);
    return open;
  }

  SharedSolution complete(const Outlook& outlook, const std::vector<SharedSolution>& elites, Effort& effort) const {
    const std::vector<int> sites = sites_of(best_);
    if (best_cost_ >= outlook.admission_cost ||
        std::ranges::any_of(elites, [&](const SharedSolution& elite) { return elite->open == sites; }))
      return nullptr;
    const PricedCosts& costs = *outlook.guide.costs;
    return complete_solution(costs.problem(), nearest_sites(costs, sites, effort.work), costs.prices(), effort);
  }

  /// The sites that the relaxation likes best, and those of the elites.
  void choose_candidates(const Guide& guide, const std::vector<SharedSolution>& elites, Random& random,
                         Effort& effort) {
    const Distribution& distribution = guide.costs->distribution();
    std::vector<double> key(distribution.sites());
    for (int site = 0; site < distribution.sites(); ++site)
      key[site] = guide.reduced_cost(site) + guide.count_price[site];
    for (const SharedSolution& elite : elites) {
      for (const int site : elite->open) key[site] = -kInfinity;
    }
    std::vector<int> candidates = usable_sites(distribution);
    std::ranges::stable_sort(candidates, {}, [&](int site) { return key[site]; });
    const int open = std::max(1, count(elites.front()->open));
    const auto wanted = static_cast<int>(random.uniform(0.7, 2) * (3 * open + 50));
    candidates.resize(std::clamp<int>(wanted, std::ranges::count(key, -kInfinity), count(candidates)));
    std::ranges::sort(candidates);
    const int depth = 10 + 7 * count(candidates) / open;
    state_.emplace(*guide.costs, std::move(candidates), depth, effort);
    listed_for_ = guide.net_cost;
    walks_ = 0;
  }

  bool begin(const Guide& guide, const std::vector<SharedSolution>& elites, Search& host, Effort& effort) {
    Random& random = host.random();
    const auto is_listed = [&](int site) { return std::ranges::binary_search(state_->candidates(), site); };
    const bool is_list_stale = !state_ || ++walks_ > kWalksPerCandidateList || listed_for_ != guide.net_cost;
    try {
      if (is_list_stale || !std::ranges::all_of(elites.front()->open, is_listed))
        choose_candidates(guide, elites, random, effort);
    } catch (const OutOfTime&) {
      return false;
    }
    const Distribution& distribution = guide.costs->distribution();
    // Half way between two elites, or by the relaxation's odds, and as many as the first has.
    const std::vector<int>& from = random.pick(elites)->open;
    const bool fresh = count(elites) < 4 || random.chance(0.4);
    std::vector<double> rank(distribution.sites(), kInfinity);
    for (const int site : state_->candidates()) rank[site] = random.unit() / (guide.openness[site] + 0.01);
    if (!fresh) {
      for (const int site : sites_between(from, random.pick(elites)->open, random))
        rank[site] -= distribution.sites() + 100;
    }
    std::vector<double> sorted = rank;
    std::ranges::sort(sorted);
    std::vector<DcStatus> status = distribution.status;
    for (int site = 0; site < distribution.sites(); ++site) {
      if (rank[site] == kInfinity) status[site] = DcStatus::kClosed;
      rank[site] = rank[site] < kInfinity
                       ? rank[site] - sorted[std::clamp(count(from), 1, count(state_->candidates())) - 1] - kTiny
                       : 0;
    }
    const Quotas::Choice choice = distribution.quotas.cheapest(rank, status);
    std::vector<int> open;
    for (int at = 0; at < count(state_->candidates()); ++at) {
      const int site = state_->candidates()[at];
      if (status[site] == DcStatus::kOpen || std::ranges::count(choice.chosen, site) > 0) open.push_back(at);
    }
    state_->reset(open);
    tally_.emplace(distribution.quotas, sites_of(open));
    tabu_until_.assign(state_->candidates().size(), 0);
    closed_tenure_ = Tenure(host.settings().sizes.closed, host.settings().reactive);
    opened_tenure_ = Tenure(host.settings().sizes.opened, host.settings().reactive);
    best_ = open;
    best_cost_ = state_->cost();
    iteration_ = best_iteration_ = 0;
    hash_ = random.bits();
    return walking_ = is_new_ = true;
  }

  struct Move {
    double change = kInfinity;
    int opens = kNone;
    int closes = kNone;
  };

  bool keeps_counts(const Move& move) {
    const auto add = [&](int sign) {
      if (move.opens != kNone) tally_->add(state_->candidates()[move.opens], sign);
      if (move.closes != kNone) tally_->add(state_->candidates()[move.closes], -sign);
      return tally_->breaches();
    };
    const int breaches = add(1);
    return breaches <= add(-1);
  }

  /// A tabu opening or closing is allowed if it gives the walk's best cost.
  Move best_move(const Distribution& distribution) {
    const MedianState& state = *state_;
    const int candidates = count(state.candidates());
    Move best;
    const auto offer = [&](const Move& move, bool tabu) {
      if (move.change >= best.change) return;
      const bool is_barred = tabu && !cheaper(state.cost() + move.change, best_cost_);
      if (!is_barred && keeps_counts(move)) best = move;
    };
    entry_.assign(padded(candidates + 1), kInfinity);
    for (int at = 0; at < candidates; ++at) {
      if (state.is_open(at)) continue;
      offer({state.opening_change(at), at, kNone}, tabu_until_[at] > iteration_);
      if (tabu_until_[at] <= iteration_) entry_[at] = state.opening_change(at);
    }
    for (const int closes : state.open()) {
      if (distribution.status[state.candidates()[closes]] == DcStatus::kOpen) continue;
      const bool tabu = tabu_until_[closes] > iteration_;
      offer({state.closing_change(closes), kNone, closes}, tabu);
      const double* relief = state.relief(closes);
      const auto offer_swap = [&](int opens) {
        offer({state.closing_change(closes) + entry_[opens] - relief[opens], opens, closes}, tabu);
      };
      if (distribution.quotas.is_simple()) {
        offer_swap(kernels_.cheapest(entry_.data(), relief, -1, count(entry_)));
      } else {
        for (int opens = 0; opens < candidates; ++opens) offer_swap(opens);
      }
    }
    return best;
  }

  bool step(const Distribution& distribution, Search& host, Effort& effort) {
    ++iteration_;
    const Move move = best_move(distribution);
    effort.work += work_of::building(1) + work_of::looping(count(entry_)) +
                   work_of::scanning(Work{count(entry_)} * count(state_->open())) + state_->take_work();
    if (move.change == kInfinity) return false;
    const double predicted = state_->cost() + move.change;
    state_->move(move.opens, move.closes);
    ECHELON_ASSERT(agree(state_->cost(), predicted, state_->dearest_total()));
    for (const int candidate : {move.opens, move.closes}) {
      if (candidate == kNone) continue;
      const bool opened = candidate == move.opens;
      tally_->add(state_->candidates()[candidate], opened ? 1 : -1);
      tabu_until_[candidate] =
          iteration_ + 1 + (opened ? opened_tenure_ : closed_tenure_).draw(host.random()) + host.random().below(2);
      hash_ ^= scramble(candidate);
    }
    if (visited_.visit(hash_)) {
      closed_tenure_.on_cycle((count(state_->candidates()) - count(state_->open())) / 2);
      opened_tenure_.on_cycle(count(state_->open()) / 2);
    } else {
      closed_tenure_.on_new_state();
      opened_tenure_.on_new_state();
    }
    if (state_->cost() < best_cost_ - tolerance::kProof * std::abs(best_cost_)) {
      best_cost_ = state_->cost();
      best_ = state_->open();
      best_iteration_ = iteration_;
    }
    return true;
  }

  const Kernels& kernels_ = kernels();
  std::optional<MedianState> state_;
  std::vector<double> listed_for_;  ///< Tells one guide from the next.
  int walks_ = 0;
  bool walking_ = false;
  bool is_new_ = false;
  std::optional<Tally> tally_;
  std::vector<int> tabu_until_;
  Tenure closed_tenure_{0, false};
  Tenure opened_tenure_{0, false};
  VisitedStates visited_{10};
  std::uint64_t hash_ = 0;
  std::vector<double> entry_;
  std::vector<int> best_;
  double best_cost_ = kInfinity;
  int iteration_ = 0;
  int best_iteration_ = 0;
};

}  // namespace

std::unique_ptr<Walker> make_median_walker() { return std::make_unique<MedianWalker>(); }

bool suits_median_walker(int open) { return open > 0 && open <= kMostOpenMedians; }

}  // namespace echelon
