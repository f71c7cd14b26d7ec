#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

enum class Method : std::uint8_t { kPortfolio, kPaper };

/// The sizes of the three tabu lists.
struct TabuSizes {
  int closed = 5;  ///< DCs just closed, which may not open.
  int opened = 5;  ///< DCs just opened, which may not close.
  int arcs = 20;   ///< Customer moves that may not be undone.
  bool operator==(const TabuSizes&) const = default;
};

struct Progress {
  double seconds = 0;                   ///< Since the call began.
  std::optional<double> cost{};         ///< Of the best plan, once there is one.
  std::optional<double> lower_bound{};  ///< No plan costs less.
  std::int64_t iterations = 0;          ///< Steps of all searches together.
};

struct Options {
  Method method = Method::kPortfolio;  ///< kPaper is a baseline, which refuses the rules that it does not have.
  /// Seconds. With neither limit, a run stops when it is proven within `gap` or has stalled, or after 60 s.
  std::optional<double> time_limit{};
  /// Steps of all searches together. Without a time limit, a seed then gives the same plan on any number of threads.
  std::optional<std::int64_t> iterations{};
  int threads = 0;         ///< 0: the cores that this process may use.
  int searches = 0;        ///< 0: more than there are threads.
  std::uint64_t seed = 1;  ///< Of all random choices.
  double gap = 0;          ///< Stop once (cost - bound) / cost is at most this.
  /// Fixed list sizes. Without them the portfolio tunes its own, and the paper's method uses its defaults.
  std::optional<TabuSizes> tabu_sizes{};
  std::vector<Plan> starts{};  ///< Plans to start from. They need not be feasible, and their flows are found anew.
  std::function<void(const Progress&)> on_progress{};  ///< Called on the calling thread, about 20 times a second.
  const std::atomic<bool>* cancel = nullptr;           ///< Set it from any thread to get the best plan so far.
};

enum class Status : std::uint8_t {
  kOptimal,  ///< The bound proves it.
  kFeasible,
  kInfeasible,  ///< Proven.
  kNoneFound,
};

enum class StopReason : std::uint8_t { kProven, kGap, kTimeLimit, kIterations, kStalled, kInterrupted };

struct CostedPlan {
  Plan plan{};           ///< With all its flows.
  CostBreakdown cost{};  ///< As `verify` gives it.
};

struct Result {
  Status status = Status::kNoneFound;            ///< What is known.
  StopReason stop_reason = StopReason::kProven;  ///< Why the run ended.
  /// Verified, cheapest first, each with its own set of DCs. Empty unless the status is optimal or feasible.
  std::vector<CostedPlan> plans{};
  std::optional<double> lower_bound{};  ///< No plan costs less. Unset if nothing is known.
  /// Without a plan: why there is none, or what the nearest attempt breaks. One sentence each.
  std::vector<std::string> explanation{};
  double seconds = 0;          ///< Wall time of the run.
  double seconds_to_best = 0;  ///< When the best plan was found.
  /// Faults that the solver caught in itself, one sentence each. The plans are still verified, but have no bound.
  std::vector<std::string> warnings{};
  std::vector<std::string> notes{};  ///< Advice on the model, such as what split sourcing might save.
};

/// Throws InputError for a malformed network or option. Calls may run side by side.
Result solve(const Network& network, const Options& options = {});

/// Gives the plan's assignments the cheapest upstream flows, in place of any it has, and verifies it. Sizes and plants
/// that the plan does not name are chosen too.
Verdict evaluate(const Network& network, Plan& plan);

}  // namespace echelon
