#include "engine/portfolio/walks.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/walk/flow_valuer.hpp"
#include "engine/walk/median_valuer.hpp"
#include "engine/walk/transport_valuer.hpp"

namespace echelon {
namespace {

constexpr Habits kTransportHabits{Activity::kWalk, 6'000'000, 0.25, 3, 0, 0};
constexpr Habits kFlowHabits{Activity::kFlowWalk, 20'000'000, 0.1, 8, 1, 0.2};
constexpr Habits kMedianHabits{Activity::kMedianWalk, 10'000'000, 0.4, 4, 1, 0};

/// The share of a walk that was not meant for the problem, once the run is stuck.
constexpr double kShareWhenStuck = 3;
/// A walk over designs that is this share above the best is given up early.
constexpr double kFarBehind = 0.01;
/// Of the first walk, before the first plan. That is about half of what the plan takes.
constexpr Work kHeadStartPerUnit = 2000;

}  // namespace

Walks::Walks(Board& board, const Habits& habits, double share, bool leads,
             std::function<std::unique_ptr<Valuer>()> make_valuer, std::function<bool()> is_ready)
    : board_(board),
      habits_(habits),
      share_(share),
      leads_(leads),
      make_valuer_(std::move(make_valuer)),
      is_ready_(std::move(is_ready)),
      walkers_(board.searches.size()) {}

Claim Walks::claim() {
  if (board_.idle.empty() || !is_ready_()) return {};
  return {.share = share(), .is_urgent = leads_ && (!board_.has_begun || !board_.starts.empty())};
}

Task Walks::take(int cores) {
  const bool is_given = leads_ && !board_.starts.empty();
  std::optional<Start> start = is_given ? std::optional(std::move(board_.starts.front())) : take_suggestion();
  if (is_given) board_.starts.pop_front();
  // A walk that must begin takes the place of none, or else of the worst.
  const int search = std::ranges::min(board_.idle, {}, [&](int at) {
    const std::unique_ptr<Walk>& walk = walkers_[at].walk;
    return (start ? -1 : 1) * (walk && walk->is_under_way() ? walk->best_value() : kInfinity);
  });
  Walker& walker = walkers_[search];
  walker.tries_suggestion = start && !is_given;
  Search& host = board_.searches[search];
  if (!walker.walk) {
    walker.walk = std::make_unique<Walk>(make_valuer_());
  } else if (start || !walker.walk->is_under_way()) {
    host.use(board_.learner.draw());
  }
  if (start || !walker.walk->is_under_way()) {
    walker.origin = {};
    walker.settings = host.settings();
    if (!start) start = choose_start(search);
  }
  const DesignBook& book = board_.commons_of(search).book;
  const double far_behind = book.leads().empty() ? kInfinity : book.leads().front().value * (1 + kFarBehind);
  return board_.on_search(habits_.activity, search,
                          [=, this, &walker, &book](const Outlook& outlook, Search& own, Effort& effort) -> Merge {
                            const auto turn = std::make_shared<Turn>(Turn{outlook, own, book, effort, cores});
                            if (start) walker.walk->begin(*start, *turn);
                            // A first plan is shown at once. So is a first design, unless its plan takes far longer
                            // than some steps.
                            Work slice = habits_.slice;
                            if (outlook.elites.empty() && start) slice = 0;
                            if (outlook.elites.empty() && !turn->notes.finds.empty()) slice = head_start();
                            walker.walk->advance(slice - effort.work, far_behind, *turn);
                            return [this, search, turn, work = effort.work] {
                              merge(search, std::move(turn->notes), work);
                            };
                          });
}

double Walks::share() const {
  if (board_.is_stuck()) return std::max(share_, kShareWhenStuck);
  if (!board_.pool().best()) return share_ > kLongShot ? share_ : 0;
  return board_.parts.has(Part::kWalks) ? share_ : kTiny;
}

Work Walks::head_start() const {
  Work work = 0;
  for (const Problem& problem : board_.horizon.problems) work += kHeadStartPerUnit * problem.distribution.units();
  return work;
}

Start Walks::choose_start(int search) {
  const Horizon& horizon = board_.horizon;
  Search& host = board_.searches[search];
  const ElitePool::Snapshot elites = board_.commons_of(search).pool.snapshot();
  if (count(*elites) < habits_.fewest_leads || host.random().chance(habits_.fresh_chance)) return {};
  const Elite& first = (*elites)[draw_position(count(*elites), host.random())];
  host.note_drawn(first.remote);
  return {blended(horizon.openings(*first.solution), horizon.openings(*host.random().pick(*elites).solution),
                  host.random()),
          first.solution->site_of};
}

std::vector<int> Walks::blended(const std::vector<int>& first, const std::vector<int>& second, Random& random) const {
  const double mixed = random.chance(habits_.mix_chance) ? 0.5 : 0;
  return blend(board_.horizon, first, second, mixed, random.uniform(0, habits_.most_dropped), random);
}

void Walks::merge(int search, DesignBook::Notes notes, Work /*work*/) {
  const Walker& walker = walkers_[search];
  const bool assigns = habits_.activity == Activity::kWalk && !board_.problem().distribution.split;
  if (!assigns) board_.trail.tenures.arcs = kNone;
  board_.commons_of(search).book.take_in(std::move(notes));
  if (walker.walk->is_under_way()) return;
  board_.has_failed = true;
  board_.learner.report_walk(walker.settings, walker.walk->best_value(), assigns);
}

void add_walking(Board& board, Subsolvers& subsolvers) {
  const Methods& methods = board.methods;
  const bool on_table = methods.search == SearchKind::kTable;
  if (board.horizon.is_plain && board.guide->costs->has_rows())
    subsolvers.push_back(std::make_unique<Walks>(board, kTransportHabits, on_table ? 0.7 : kLongShot, on_table,
                                                 [] { return std::make_unique<TransportValuer>(); }));
  if (methods.search == SearchKind::kFlows)
    subsolvers.push_back(std::make_unique<Walks>(board, kFlowHabits, methods.lp_tree ? 4 : 30, true,
                                                 [&methods] { return make_flow_valuer(*methods.stages); }));
  const auto suits_medians = [&board] {
    const SharedSolution best = board.pool().best();
    return best && !board.guide->count_price.empty() && suits_median_valuer(count(best->open));
  };
  if (methods.median_walks && board.parts.has(Part::kWalks))
    subsolvers.push_back(std::make_unique<Walks>(board, kMedianHabits, 4, false, make_median_valuer, suits_medians));
  if (!board.horizon.is_plain || board.horizon.lanes() > 0) add_design_walks(board, subsolvers);
}

}  // namespace echelon
