// The search over lanes and lines, in one period of an elite. It takes the units where they are, and then lets them
// follow the lanes that it has chosen.
#include <algorithm>

#include "core/flow/exact.hpp"
#include "core/flow/lane_search.hpp"
#include "core/flow/tied_supply.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/portfolio/board.hpp"
#include "engine/walk/lane_pivots.hpp"

namespace echelon {
namespace {

constexpr Work kLaneSlice = 100'000'000;
/// Where the sites are given, the lanes are all that is left to choose.
constexpr double kShareBesideSites = 6;
constexpr double kShareAlone = 60;
/// A run of pivots lasts for this share of the work of all before it, on each core. Longer runs end lower.
constexpr double kLengthOfAllBefore = 0.5;
constexpr Work kShortestRun = 5'000'000;
/// Cooler runs keep more of the elite, and find less.
constexpr double kLeastHeat = 0.5;
/// The list of arcs is sized for swaps of units. One of emptied lanes that is as long only slows the pivots.
constexpr int kArcsPerTabuLane = 4;
constexpr double kBestChance = 0.7;

class LaneWalks final : public Subsolver {
 public:
  explicit LaneWalks(Board& board) : board_(board), horizon_(board.horizon) {
    const std::vector<DcStatus> status = horizon_.status();
    has_choice_of_sites_ = std::ranges::count(status, DcStatus::kOptional) > 0;
  }

  Claim claim() override { return {search() == kNone ? 0 : (has_choice_of_sites_ ? kShareBesideSites : kShareAlone)}; }

  Task take(int /*cores*/) override {
    const int chosen = search();
    std::shared_ptr<Walker> walker;
    if (paused_.empty()) {
      Random& random = board_.searches[chosen].random();
      const ElitePool::Snapshot elites = board_.commons_of(chosen).pool.snapshot();
      const Elite& elite = (*elites)[random.chance(kBestChance) ? 0 : draw_position(count(*elites), random)];
      board_.searches[chosen].note_drawn(elite.remote);
      const auto length =
          static_cast<Work>(kLengthOfAllBefore * static_cast<double>(work_) / board_.cores / horizon_.periods());
      walker = std::make_shared<Walker>(
          Walker{elite.solution, next_period_++ % horizon_.periods(), std::max(kShortestRun, length)});
    } else {
      walker = std::move(paused_.back());
      paused_.pop_back();
    }
    return board_.on_search(Activity::kLaneWalk, chosen,
                            [this, walker](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
                              const bool goes_on = advance(*walker, outlook, host, effort);
                              return [this, walker, goes_on, work = effort.work] {
                                board_.trail.tenures = {kNone, kNone, board_.trail.tenures.arcs};
                                work_ += work;
                                if (goes_on) paused_.push_back(walker);
                              };
                            });
  }

 private:
  struct Walker {
    SharedSolution elite;
    int period;
    Work length;
    std::unique_ptr<LanePivots> pivots{};
    double saving_shown = 0;
  };

  int search() {
    return board_.idle_search([](const Commons& commons) { return commons.pool.best() != nullptr; });
  }

  static Prices searched(const Problem& problem, const Order& order, const Prices& held, Work length, Search& host,
                         Effort& effort) {
    LaneSearch search(problem, order, held, effort);
    const Work slice = std::clamp<Work>(length, kShortestRun, kLaneSlice);
    search.descend(slice);
    search.roam(slice, host.tenures().arcs, host.random());
    search.count_trucks(slice / 4);
    return search.prices();
  }

  /// With storage, a truck may bring the goods of several periods.
  void search_all_periods(const Walker& walker, Search& host, Effort& effort) const {
    const Outline outline = outline_of(horizon_, *walker.elite);
    const TiedSupply supply(horizon_, outline, effort);
    const Problem& problem = supply.joined().problem();
    if (!problem.has_charges()) return;
    const Prices held =
        searched(problem, supply.order(), supply.hint(), walker.length * horizon_.periods(), host, effort);
    host.record(MoveKind::kLaneChoice, walker.elite->cost, true, supply.plan(held, effort), effort);
  }

  bool advance(Walker& walker, const Outlook& outlook, Search& host, Effort& effort) const {
    if (!horizon_.carries.empty()) {
      search_all_periods(walker, host, effort);
      return false;
    }
    const Problem& problem = horizon_.problems[walker.period];
    const Solution& start = walker.elite->in(walker.period);
    if (!problem.has_charges() || start.flows.empty()) return false;
    const std::vector<int> open = open_facilities(problem, start.open, start.prices);
    const Order order = make_order(problem, start.open, shares_of(start));
    if (!walker.pivots)
      walker.pivots = LanePivots::of(problem, order, start, walker.length, host.random().uniform(kLeastHeat, 1));
    Prices prices = start.prices;
    bool goes_on = false;
    if (walker.pivots) {
      goes_on = walker.pivots->advance(kLaneSlice, host.tenures().arcs / kArcsPerTabuLane, host.random(), effort);
      const double cost = walker.elite->cost - horizon_.factor[walker.period] * walker.pivots->saving();
      const bool is_news =
          walker.pivots->saving() > walker.saving_shown && (!goes_on || cheaper(cost, outlook.best_cost));
      if (!is_news) {
        host.record(MoveKind::kLaneChoice, cost, true, nullptr, effort);
        return goes_on;
      }
      walker.saving_shown = walker.pivots->saving();
      prices.held = walker.pivots->best_holds();
    } else {
      prices.held = holds_for(problem.upstream, start.flows);
      prices = searched(problem, order, prices, walker.length, host, effort);
    }
    const auto show = [&](SharedSolution plan) {
      std::vector<SharedSolution> plans = walker.elite->periods;
      plans[walker.period] = std::move(plan);
      host.record(MoveKind::kLaneChoice, walker.elite->cost, true, join_periods(horizon_, std::move(plans)), effort);
    };
    const SharedSolution supplied = complete_design(problem, open, shares_of(start), prices, effort);
    show(supplied);
    if (supplied && !goes_on && has_choice_of_sites_ && !horizon_.fixes_assignments)
      show(reassigned(problem, open, *supplied, host, effort));
    return goes_on;
  }

  /// With the same lanes and lines, and any number of trucks. Null if that fails.
  static SharedSolution reassigned(const Problem& problem, const std::vector<int>& open, const Solution& plan,
                                   Search& host, Effort& effort) {
    Design design = design_of(problem, open, {plan.prices});
    design.duals.prices.held = with_any_trucks(holds_for(problem.upstream, plan.flows));
    if (!problem.stock.empty()) fit_tangents(problem, site_loads(problem, shares_of(plan), plan.flows), design);
    return plan_period(problem, design, true, kInfinity, 1, host.assigner(effort));
  }

  Board& board_;
  const Horizon& horizon_;
  bool has_choice_of_sites_ = false;
  std::vector<std::shared_ptr<Walker>> paused_;
  int next_period_ = 0;
  Work work_ = 0;
};

}  // namespace

void add_lane_walks(Board& board, Subsolvers& subsolvers) {
  if (board.parts.has(Part::kWalks) && std::ranges::any_of(board.horizon.problems, &Problem::has_charges))
    subsolvers.push_back(std::make_unique<LaneWalks>(board));
}

}  // namespace echelon
