// The subsolvers that make plans of the trees' designs, and better plans of the elites.
#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "core/flow/schedule_lp.hpp"
#include "engine/assign/crossover.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/branch/sub_mip.hpp"
#include "engine/portfolio/board.hpp"
#include "engine/refine/mosaic.hpp"
#include "engine/refine/region.hpp"
#include "engine/start/mending.hpp"
#include "engine/start/seeding.hpp"

namespace echelon {
namespace {

/// More improves the best plan sooner, and neglects its rivals.
constexpr double kBestEliteChance = 0.4;
/// More allows larger regions, and fewer of them.
constexpr Work kRegionWork = 30'000'000;
/// The same for a sub-MIP, whose sites may change with the next chance.
constexpr Work kSubMipWork = 40'000'000;
constexpr double kFreeSitesChance = 0.5;
/// Without a gain. More squeeze one mosaic harder, and leave time for fewer fresh starts.
constexpr double kStalledPasses = 6;
/// More wastes less on costing the mosaic, and reports gains later.
constexpr int kPatchWorkPerCosting = 8;

const Elite& draw_elite(const std::vector<Elite>& elites, Search& host) {
  const Elite& elite = elites[host.random().chance(kBestEliteChance) ? 0 : draw_position(count(elites), host.random())];
  host.note_drawn(elite.remote);
  return elite;
}

/// A merge for a task in which only the list of arcs has had a part, if any.
void note_unit_search(Board& board) {
  board.trail.tenures = {kNone, kNone, board.problem().distribution.split ? kNone : board.trail.tenures.arcs};
}

/// Assigns units to the designs that the trees propose.
class Adoption final : public Subsolver {
 public:
  explicit Adoption(Board& board) : board_(board) {}

  Claim claim() override {
    const bool has_hope = board_.proposed_sites.has_hope(pruning_level(board_.horizon, board_.pool().best_cost()));
    return {has_hope && !board_.idle.empty() ? 2.0 : 0};
  }

  Task take(int /*cores*/) override {
    return board_.on_search(
        Activity::kAdopt, board_.idle.front(),
        [this, attempt = board_.proposed_sites.take()](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          const double cost = host.adopt(outlook, attempt.proposal, 1 + std::min(attempt.earlier, 7), effort);
          return [this, attempt, cost] {
            note_unit_search(board_);
            if (cost < kInfinity)
              board_.learner.report_assignment(board_.trail.settings,
                                               cost / std::max(kTiny, attempt.proposal.bound) - 1, true);
            board_.proposed_sites.report(attempt, cost);
          };
        });
  }

 private:
  Board& board_;
};

/// Solves a few neighbouring sites of an elite as a problem of their own.
class Regions final : public Subsolver {
 public:
  explicit Regions(Board& board) : board_(board) {}

  Claim claim() override { return {search() != kNone && !board_.guide->unit_value.empty() ? 2.5 : 0}; }

  Task take(int /*cores*/) override {
    const int chosen = search();
    Search& own = board_.searches[chosen];
    SharedSolution elite = draw_elite(*board_.commons_of(chosen).pool.snapshot(), own).solution;
    if (!suits(*elite)) elite = board_.commons_of(chosen).pool.best();
    const int size = std::max(2, static_cast<int>(size_ * own.random().uniform(0.6, 1.3)));
    return board_.on_search(
        Activity::kRegion, chosen, [this, elite, size](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          const RegionResult result = solve_region(outlook.guide, *elite, size, kRegionWork, host.assigner(effort));
          host.record(MoveKind::kRegion, elite->cost, true,
                      result.site_of.empty()
                          ? nullptr
                          : complete_solution(board_.problem(), result.site_of, elite->prices, effort),
                      effort);
          return [this, elite, exhausted = result.exhausted] {
            note_unit_search(board_);
            // It settles on the size at which about half of the regions are solved to the end.
            size_ = std::clamp(size_ * (exhausted ? 1.04 : 0.96), 3.0, std::max(3.0, 0.8 * count(elite->open)));
          };
        });
  }

 private:
  int search() {
    return board_.idle_search(
        [this](const Commons& commons) { return commons.pool.best() && suits(*commons.pool.best()); });
  }
  [[nodiscard]] bool suits(const Solution& plan) const {
    return count(plan.open) > 3 && plan.prices.shut == board_.guide->costs->prices().shut;
  }

  Board& board_;
  double size_ = 8;
};

/// Gives the best plan each group of sites that another plan serves more cheaply. So gains that were found at the same
/// time in different regions add up.
class Crossing final : public Subsolver {
 public:
  explicit Crossing(Board& board) : board_(board) {}

  Claim claim() override { return {!is_busy_ && search() != kNone ? 0.5 : 0}; }

  Task take(int /*cores*/) override {
    const int chosen = search();
    is_busy_ = true;
    return board_.on_search(Activity::kCrossover, chosen,
                            [this, donors = std::exchange(board_.commons_of(chosen).donors, {})](
                                const Outlook& outlook, Search& host, Effort& effort) -> Merge {
                              const Solution& best = *outlook.elites.front();
                              if (const std::vector<int> child = cross_all(board_.problem(), best, donors, effort);
                                  child != best.site_of)
                                host.record(MoveKind::kCrossover, best.cost, true,
                                            complete_solution(board_.problem(), child, best.prices, effort), effort);
                              return [this] {
                                board_.trail.tenures = {kNone, kNone, kNone};
                                is_busy_ = false;
                              };
                            });
  }

 private:
  int search() {
    return board_.idle_search([](const Commons& commons) { return !commons.donors.empty(); });
  }

  Board& board_;
  bool is_busy_ = false;
};

/// Solves exactly what the elites and the relaxation leave in doubt, in one region and one period of an elite.
class SubMips final : public Subsolver {
 public:
  explicit SubMips(Board& board) : board_(board), horizon_(board.horizon) {}

  Claim claim() override { return {search() != kNone ? share_ : 0}; }

  Task take(int /*cores*/) override {
    const int chosen = search();
    Search& own = board_.searches[chosen];
    const SharedSolution elite = draw_elite(*board_.commons_of(chosen).pool.snapshot(), own).solution;
    const int period = own.random().below(horizon_.periods());
    const bool frees_sites = horizon_.periods() == 1 && own.random().chance(kFreeSitesChance);
    const int region = std::max(2, static_cast<int>(sizes_[frees_sites ? 1 : 0] * own.random().uniform(0.7, 1.4)));
    return board_.on_search(
        Activity::kSubMip, chosen, [=, this](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          if (horizon_.problems[period].distribution.units() == 0) return {};
          SubMipResult found;
          SharedSolution plan = horizon_.is_tied() ? improve_tied(*elite, period, region, found, host.random(), effort)
                                                   : improve(elite, period, region, frees_sites ? &outlook : nullptr,
                                                             found, host.random(), effort);
          host.record(MoveKind::kSubMip, elite->cost, true, std::move(plan), effort);
          return [this, frees_sites, exhausted = found.exhausted, is_too_large = found.is_too_large] {
            board_.trail.tenures = {kNone, kNone, kNone};
            double& size = sizes_[frees_sites ? 1 : 0];
            size = std::clamp(size * (exhausted ? 1.15 : 0.85), 2.0, 2.0 + horizon_.facilities());
            if (is_too_large) share_ = std::max(kLongShot, share_ / 4);
          };
        });
  }

 private:
  int search() {
    return board_.idle_search([](const Commons& commons) { return commons.pool.best() != nullptr; });
  }

  /// With an outlook, the facilities in doubt may change too.
  SharedSolution improve(const SharedSolution& elite, int period, int region, const Outlook* outlook,
                         SubMipResult& found, Random& random, Effort& effort) const {
    const Problem& problem = horizon_.problems[period];
    std::vector<SharedSolution> plans = horizon_.is_plain ? std::vector{elite} : elite->periods;
    const Solution& start = *plans[period];
    SubMip sub{problem,          open_facilities(problem, start.open, start.prices),
               shares_of(start), start.prices,
               region,           kSubMipWork,
               plans[period],    &horizon_};
    if (outlook != nullptr) sub.doubted = doubted(sub.open, *outlook, random);
    found = solve_sub_mip(sub, random, effort);
    if (found.shares.empty()) return nullptr;
    plans[period] = complete_period(horizon_, period, found.open, found.shares, found.prices, effort);
    return join_periods(horizon_, std::move(plans));
  }

  /// The goods keep their prices in the sub-MIP, and the flows of all periods then follow.
  SharedSolution improve_tied(const Solution& elite, int period, int region, SubMipResult& found, Random& random,
                              Effort& effort) const {
    Outline outline = outline_of(horizon_, elite);
    std::vector<Duals> duals;
    for (const SharedSolution& own : elite.periods) duals.push_back({own->prices});
    const JoinedDesign some(horizon_, problems_of(horizon_), outline.schedule, duals, Joined::Content::kDeliveries,
                            horizon_.fixes_assignments ? indices(horizon_.periods()) : std::vector{period}, effort);
    const SharedSolution start =
        complete_design(some.problem(), some.sites(), some.joined.joined(outline.shares), some.hint.prices, effort);
    if (!start) return nullptr;
    found = solve_sub_mip({some.problem(), some.sites(), shares_of(*start), start->prices, region, kSubMipWork, start},
                          random, effort);
    if (found.shares.empty()) return nullptr;
    some.joined.part(found.shares, outline.shares);
    return complete_horizon(horizon_, std::move(outline), effort);
  }

  /// Those on which two other elites or the relaxation differ from these open ones.
  std::vector<int> doubted(const std::vector<int>& open, const Outlook& outlook, Random& random) const {
    std::set<int> all;
    for (int drawn = 0; drawn < 2; ++drawn)
      std::ranges::set_symmetric_difference(open, horizon_.openings(*random.pick(outlook.elites)),
                                            std::inserter(all, all.end()));
    for (int site = 0; site < count(outlook.guide.openness); ++site) {
      const double apart = std::abs(outlook.guide.openness[site] - (std::ranges::binary_search(open, site) ? 1 : 0));
      if (random.chance(2 * apart)) all.insert(site);
    }
    std::erase_if(all, [&](int facility) { return horizon_.status(0)[facility] != DcStatus::kOptional; });
    return {all.begin(), all.end()};
  }

  Board& board_;
  const Horizon& horizon_;
  double share_ = 1;
  std::array<double, 2> sizes_{4, 5};  ///< Of a region whose sites stay, and of one whose sites may change.
};

/// Lays the mosaic, has its patches solved, and costs it. It starts over from a fresh rounding of the relaxation once
/// that is solved, and again whenever it has stalled. Patches are judged at fixed prices, and the true cost takes long
/// to find, so that waits until several times as much work has gone into patches.
class Patches final : public Subsolver {
 public:
  Patches(Board& board, std::uint64_t seed) : board_(board), mosaic_(board.problem(), seed) {}

  Claim claim() override {
    // A best plan from elsewhere is taken up, unless the mosaic is on its way from a fresh start.
    const SharedSolution best = board_.pool().best();
    const bool has_nothing_to_lose = !is_fresh_ && !has_changed_ && !is_costing_;
    if (best && (cost_ == kInfinity || (has_nothing_to_lose && cheaper(best->cost, cost_))))
      lay(*best, cost_ == kInfinity, false);
    if (board_.idle.empty()) return {};
    const double share = board_.methods.median_walks ? 0.6 : 12;
    if (wants_costing() || !board_.starts.empty()) return {.share = share, .is_urgent = true, .wraps_up = true};
    if (wants_build()) return {share, failures_ == 0, board_.width(board_.cores / 2)};
    const bool can_cut = cost_ < kInfinity && board_.guide->core && mosaic_.has_free_site();
    return {can_cut && board_.parts.has(Part::kRegions) ? share : 0};
  }

  Task take(int /*cores*/) override {
    if (board_.starts.empty() && wants_costing()) return settle();
    if (!board_.starts.empty() || wants_build()) return build();
    return board_.on_search(
        Activity::kMosaic, board_.idle.front(),
        [this, patch = mosaic_.cut(*board_.guide)](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          return [this, patch, result = solve_patch(outlook.guide, patch, host.assigner(effort)), work = effort.work] {
            has_changed_ = mosaic_.merge(patch, result) || has_changed_;
            work_since_costing_ += work;
          };
        });
  }

 private:
  [[nodiscard]] bool has_stalled() const {
    return !has_changed_ && !is_costing_ && mosaic_.fruitless_passes() > kStalledPasses;
  }
  [[nodiscard]] bool wants_build() const {
    return !is_building_ && (cost_ == kInfinity || (board_.is_guide_ripe && (!was_guided_ || has_stalled())));
  }
  [[nodiscard]] bool wants_costing() const {
    const bool is_due = board_.is_closing || work_since_costing_ >= kPatchWorkPerCosting * work_to_cost_;
    return has_changed_ && !is_costing_ && is_due;
  }

  void lay(const Solution& plan, bool rough, bool fresh) {
    mosaic_.lay(plan, rough);
    is_fresh_ = fresh;
    has_changed_ = false;
    cost_ = plan.cost;
  }

  Task build() {
    std::vector<int> given;
    if (!board_.starts.empty()) {
      given = sites_among(board_.problem(), board_.starts.front().open);
      board_.starts.pop_front();
    }
    was_guided_ = board_.is_guide_ripe && given.empty();
    is_building_ = true;
    return board_.on_search(Activity::kRound, board_.idle.front(),
                            [this, given, failures = failures_, restarts = has_stalled()](
                                const Outlook& outlook, Search& host, Effort& effort) -> Merge {
                              const SharedSolution built =
                                  build_plan(outlook.guide, given, outlook.best_cost, failures, host.assigner(effort));
                              host.record(MoveKind::kConstruct, kInfinity, false, built, effort);
                              return [this, built, restarts] {
                                note_unit_search(board_);
                                is_building_ = false;
                                failures_ = built ? 0 : failures_ + 1;
                                board_.has_failed = board_.has_failed || !built;
                                const SharedSolution best = board_.pool().best();
                                if (best && (restarts || (built && built->cost < cost_)))
                                  lay(built ? *built : *best, true, built && best->cost < built->cost);
                              };
                            });
  }

  Task settle() {
    has_changed_ = false;
    is_costing_ = true;
    work_since_costing_ = 0;
    return board_.on_search(
        Activity::kSettle, board_.idle.front(),
        [this, shares = mosaic_.shares()](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          const SharedSolution plan = mended(outlook.guide, shares, host.assigner(effort));
          host.record(MoveKind::kRegion, kInfinity, false, plan, effort);
          return [this, plan, work = effort.work] {
            note_unit_search(board_);
            is_costing_ = false;
            work_to_cost_ = work;
            if (!plan) return lay(*board_.pool().best(), false, false);  // The plants cannot supply it.
            cost_ = plan->cost;
            is_fresh_ = is_fresh_ && cheaper(board_.pool().best_cost(), cost_);
          };
        });
  }

  /// Patches pay for the lanes' rows but do not keep them, so their plan may need mending.
  static SharedSolution mended(const Guide& guide, const std::vector<Share>& shares, const Assigner& assigner) {
    const PricedCosts& costs = *guide.costs;
    const Problem& problem = costs.problem();
    assigner.effort.work += work_of::building(count(shares));
    SharedSolution plan = complete_solution(problem, shares, costs.prices(), assigner.effort);
    if (plan || !problem.is_priced()) return plan;
    Design design{sites_in_use(costs.distribution(), shares), {costs.prices(), guide.site_price}};
    return open_until_feasible(problem, design, assigner.effort) ? realise(problem, design, kInfinity, 2, assigner)
                                                                 : nullptr;
  }

  Board& board_;
  Mosaic mosaic_;
  double cost_ = kInfinity;  ///< When it was last costed. Infinite until it is laid.
  bool is_fresh_ = false;    ///< It comes from a build, and has not yet caught up with the best plan.
  bool is_building_ = false;
  bool was_guided_ = false;  ///< The last build had a ripe root.
  int failures_ = 0;
  bool has_changed_ = false;
  bool is_costing_ = false;
  Work work_since_costing_ = 0;
  Work work_to_cost_ = 0;
};

}  // namespace

void add_refining(Board& board, std::uint64_t seed, Subsolvers& subsolvers) {
  if (board.methods.has_patches())
    subsolvers.push_back(std::make_unique<Patches>(board, combine(seed, board.searches.size())));
  if (board.parts.has(Part::kSubMip)) subsolvers.push_back(std::make_unique<SubMips>(board));
  if (board.methods.search != SearchKind::kTable) return;
  subsolvers.push_back(std::make_unique<Adoption>(board));
  if (board.problem().distribution.split) return;
  if (board.parts.has(Part::kRegions)) subsolvers.push_back(std::make_unique<Regions>(board));
  subsolvers.push_back(std::make_unique<Crossing>(board));
}

}  // namespace echelon
