#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "engine/assign/period_plans.hpp"
#include "engine/portfolio/elite_pool.hpp"
#include "engine/portfolio/forest.hpp"
#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/methods.hpp"
#include "engine/portfolio/proposals.hpp"
#include "engine/portfolio/task.hpp"
#include "engine/relax/ground.hpp"
#include "engine/walk/walk.hpp"

namespace echelon {

/// What searches know in common. Without the pool, each has its own.
struct Commons {
  explicit Commons(const Horizon& horizon) : period_plans(std::make_shared<const PeriodPlans>(horizon)) {}

  ElitePool pool{kPoolSize};
  DesignBook book;
  std::shared_ptr<const PeriodPlans> period_plans;
  std::set<std::uint64_t> begun_at;    ///< The openings that a walk has begun at.
  std::vector<SharedSolution> donors;  ///< Plans that have not been crossed with the best yet.
};

/// What the search of the last merged task did.
struct Trail {
  int search = kNone;
  SearchSettings settings{};
  std::vector<TracePoint> points{};
  TabuSizes tenures{kNone, kNone, kNone};  ///< Of the lists that had a part in its best plan.
};

/// All that the subsolvers share. Tasks read only its constant parts and the ground.
struct Board {
  /// Runs on a search, and gives what is to be merged after the search's steps. That may be empty.
  using SearchJob = std::function<Merge(const Outlook&, Search&, Effort&)>;

  /// `trees` has its division and what is stored. Throws OutOfTime.
  Board(const Horizon& whole, const Options& options, Parts chosen, const Deadline& deadline, Forest::Setup trees);

  [[nodiscard]] const Problem& problem() const { return horizon.problems.front(); }
  [[nodiscard]] const ElitePool& pool() const { return commons.front().pool; }
  Commons& commons_of(int search) { return commons[parts.has(Part::kPool) ? 0 : 1 + search]; }
  /// The idle search that has waited longest, of those whose commons suit, or kNone.
  int idle_search(const std::function<bool(const Commons&)>& suits);
  /// Takes the search until the task is merged, which publishes its plans.
  Task on_search(Activity activity, int search, SearchJob job);
  /// `search` may be kNone.
  PoolEvent publish(const Elite& elite, int search = kNone);

  /// No plan costs less, by this tree on all ranks, or by any. Infinite if there is no plan, and minus infinity until
  /// something is known. It is not clipped to the best plan, so that a fault shows.
  [[nodiscard]] double bound(TreeKind kind) const;
  [[nodiscard]] double bound() const;
  /// Under gates, the root and the tree at fixed prices are at those of one design, and only guide the searches.
  [[nodiscard]] bool is_global(TreeKind kind) const { return kind != TreeKind::kFixedPrices || !methods.gated; }
  [[nodiscard]] bool is_at_root() const { return is_at_fixed_root || forest.is_at_root(TreeKind::kJoint); }
  /// Whether the first ways have been tried, and there is no plan or a vast gap. Every way then gets its turn.
  [[nodiscard]] bool is_stuck() const;
  /// As many cores as are wanted, if the problem is large enough to keep them busy.
  [[nodiscard]] int width(int wanted) const { return std::clamp(wanted, 1, widest); }

  const Horizon& horizon;
  const Parts parts;
  const Methods methods;
  const int cores;  ///< In a repeatable run, these are not the threads.
  const int widest;
  const std::unique_ptr<const Merged> merged;
  Ground ground;

  std::deque<Commons> commons;  ///< The run's own, and then those of the searches.
  Learner learner;
  std::vector<Search> searches;
  std::deque<int> idle;
  std::deque<Start> starts;  ///< From outside.
  Trail trail;
  std::int64_t iterations = 0;
  double staleness = 0;     ///< The work since the plan last gained much, over that until then.
  bool has_begun = false;   ///< A search has had a task.
  bool is_late = false;     ///< A task that wraps up must begin now to end in time.
  bool is_closing = false;  ///< The run has had its steps.
  bool has_failed = false;  ///< A whole attempt has given no plan.

  Forest forest;
  std::shared_ptr<const Guide> guide;
  Proposals proposed_sites;         ///< From the trees, for the search on a table.
  Proposals proposed_designs;       ///< Likewise, for the walk over designs.
  std::optional<Start> suggestion;  ///< The joint root's latest design, until a walk begins there.
  std::shared_ptr<const CoarseRoot> coarse_root;
  std::vector<Start> dived;  ///< Designs from that, likewise.
  double fixed_root_bound = -kInfinity;
  bool is_at_fixed_root = false;
  bool is_guide_ripe = false;  ///< It is near enough to its last state to round a plan from.
  bool is_coarsened = false;
};

// Each adds the subsolvers of one stage that can work on the board's problem. Where several are urgent, the first goes.
void add_bounding(Board& board, Subsolvers& subsolvers);
void add_walking(Board& board, Subsolvers& subsolvers);
void add_lane_walks(Board& board, Subsolvers& subsolvers);
void add_refining(Board& board, std::uint64_t seed, Subsolvers& subsolvers);

}  // namespace echelon
