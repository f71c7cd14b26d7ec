// Without capacities every unit goes to its nearest open site, so each move has an exact value. The walk makes the best
// one that is not tabu, among the sites that the relaxation or an elite likes.
#include "engine/walk/median_valuer.hpp"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/start/construction.hpp"
#include "engine/walk/median_state.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A step looks at every swap, so beyond this patches do better.
constexpr int kMostOpenMedians = 320;
/// A new list lets other sites in, and takes long to make.
constexpr int kWalksPerCandidateList = 40;
/// Later lists may be longer, by up to so many times the usual. Their steps are slower.
constexpr int kMostWidening = 6;

class MedianValuer final : public Valuer {
 public:
  std::optional<int> begin(const Start& start, Turn& turn) override {
    const Guide& guide = turn.outlook.guide;
    const std::vector<SharedSolution>& elites = turn.outlook.elites;
    const Distribution& distribution = guide.costs->distribution();
    const auto is_listed = [&](int site) { return std::ranges::binary_search(state_->candidates(), site); };
    const bool is_list_stale = !state_ || ++walks_ > kWalksPerCandidateList || listed_for_ != guide.net_cost;
    if (is_list_stale || !std::ranges::all_of(elites.front()->open, is_listed))
      choose_candidates(guide, elites, turn.host.random(), turn.effort);
    // The start's sites and then the first in order, as many as an elite has.
    std::vector<int> order =
        order_sites(guide, state_->candidates(), turn.host.settings().dc_order, turn.host.random(), turn.effort);
    std::ranges::stable_sort(order, {}, [&](int site) { return !std::ranges::binary_search(start.open, site); });
    const int wanted = count(turn.host.random().pick(elites)->open);
    std::vector<double> rank(distribution.sites());
    std::vector<DcStatus> status(distribution.sites(), DcStatus::kClosed);
    for (int at = 0; at < count(order); ++at) {
      rank[order[at]] = at + 0.5 - wanted;
      status[order[at]] = distribution.status[order[at]];
    }
    for (const int site : distribution.quotas.cheapest(rank, status).chosen) status[site] = DcStatus::kOpen;
    std::vector<int> open = indices(count(state_->candidates()));
    std::erase_if(open, [&](int at) { return status[state_->candidates()[at]] != DcStatus::kOpen; });
    state_->reset(open);
    tally_.emplace(distribution.quotas, sites_of(open));
    hash_ = 0;
    return count(state_->candidates());
  }

  std::optional<SiteMove> step(SiteTabu& tabu, Turn& turn) override {
    const Move move = best_move(turn.outlook.guide.costs->distribution(), tabu);
    turn.effort.work += work_of::building(1) + work_of::looping(count(entry_)) +
                        work_of::scanning(Work{count(entry_)} * count(state_->open())) + state_->take_work();
    if (move.change == kInfinity) return std::nullopt;
    const double predicted = state_->cost() + move.change;
    state_->move(move.opens, move.closes);
    ECHELON_ASSERT(agree(state_->cost(), predicted, state_->dearest_total()));
    count_in(move, 1);
    hash_ ^= (move.opens == kNone ? 0 : scramble(move.opens)) ^ (move.closes == kNone ? 0 : scramble(move.closes));
    return SiteMove{.opens = {move.opens, kNone}, .closes = {move.closes, kNone}};
  }

  [[nodiscard]] Stand stand() const override { return {hash_, state_->cost(), count(state_->open())}; }

  void arrive(const SiteTabu& tabu, MoveKind /*kind*/, Turn& /*turn*/) override {
    if (tabu.steps_since_best() > 0) return;
    best_ = state_->open();
    uncosted_ = state_->cost();
  }

  /// The steps are so short that a whole slice counts as one.
  void pause(bool /*ends*/, Turn& turn) override {
    const PricedCosts& costs = *turn.outlook.guide.costs;
    const std::vector<int> sites = sites_of(best_);
    const auto is_same = [&](const SharedSolution& elite) { return elite->open == sites; };
    SharedSolution solution;
    if (std::exchange(uncosted_, kInfinity) < turn.outlook.admission_cost &&
        std::ranges::none_of(turn.outlook.elites, is_same))
      solution = complete_solution(costs.problem(), nearest_sites(costs, sites, turn.effort.work), costs.prices(),
                                   turn.effort);
    turn.host.record(MoveKind::kSwap, state_->cost(), true, std::move(solution), turn.effort);
  }

  [[nodiscard]] int patience() const override { return 60 + 2 * count(best_); }

 private:
  struct Move {
    double change = kInfinity;
    int opens = kNone;
    int closes = kNone;
  };

  [[nodiscard]] std::vector<int> sites_of(std::vector<int> open) const {
    for (int& candidate : open) candidate = state_->candidates()[candidate];
    std::ranges::sort(open);
    return open;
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
    const auto wanted = static_cast<int>(random.uniform(0.7, 2 + std::min(kMostWidening, lists_++)) * (3 * open + 50));
    candidates.resize(std::clamp<int>(wanted, std::ranges::count(key, -kInfinity), count(candidates)));
    std::ranges::sort(candidates);
    const int depth = 10 + 7 * count(candidates) / open;
    state_.emplace(*guide.costs, std::move(candidates), depth, effort);
    listed_for_ = guide.net_cost;
    walks_ = 0;
  }

  /// Gives the breaches of the counts after that.
  int count_in(const Move& move, int sign) {
    if (move.opens != kNone) tally_->add(state_->candidates()[move.opens], sign);
    if (move.closes != kNone) tally_->add(state_->candidates()[move.closes], -sign);
    return tally_->breaches();
  }

  /// A tabu opening or closing is allowed if it gives the walk's best cost.
  Move best_move(const Distribution& distribution, const SiteTabu& tabu) {
    const MedianState& state = *state_;
    const int candidates = count(state.candidates());
    Move best;
    const auto offer = [&](const Move& move, bool is_tabu) {
      if (move.change >= best.change) return;
      if (is_tabu && state.cost() + move.change >= tabu.to_aspire()) return;
      const int breaches = count_in(move, 1);
      if (breaches <= count_in(move, -1)) best = move;
    };
    entry_.assign(padded(candidates + 1), kInfinity);
    for (int at = 0; at < candidates; ++at) {
      if (state.is_open(at)) continue;
      offer({state.opening_change(at), at, kNone}, tabu.is_tabu(at));
      if (!tabu.is_tabu(at)) entry_[at] = state.opening_change(at);
    }
    for (const int closes : state.open()) {
      if (distribution.status[state.candidates()[closes]] == DcStatus::kOpen) continue;
      offer({state.closing_change(closes), kNone, closes}, tabu.is_tabu(closes));
      const double* relief = state.relief(closes);
      const auto offer_swap = [&](int opens) {
        offer({state.closing_change(closes) + entry_[opens] - relief[opens], opens, closes}, tabu.is_tabu(closes));
      };
      if (distribution.quotas.is_simple()) {
        offer_swap(kernels_.cheapest(entry_.data(), relief, -1, count(entry_)));
      } else {
        for (int opens = 0; opens < candidates; ++opens) offer_swap(opens);
      }
    }
    return best;
  }

  const Kernels& kernels_ = kernels();
  std::optional<MedianState> state_;
  std::vector<double> listed_for_;  ///< Tells one guide from the next.
  int walks_ = 0;
  int lists_ = 0;
  std::optional<Tally> tally_;
  std::uint64_t hash_ = 0;
  std::vector<double> entry_;
  std::vector<int> best_;
  double uncosted_ = kInfinity;  ///< The value of the best set, until it has been offered as a plan.
};

}  // namespace

std::unique_ptr<Valuer> make_median_valuer() { return std::make_unique<MedianValuer>(); }

bool suits_median_valuer(int open) { return open > 0 && open <= kMostOpenMedians; }

}  // namespace echelon
