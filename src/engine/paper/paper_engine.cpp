// Each iteration makes one swap of sites and one of arcs, and costs the plan after each.

#include "engine/paper/paper_engine.hpp"

#include <atomic>
#include <mutex>

#include "core/problem/translate.hpp"
#include "engine/paper/first_plan.hpp"
#include "engine/paper/greedy_supply.hpp"
#include "engine/paper/paper_search.hpp"

namespace echelon {
namespace {

/// Both are the paper's.
constexpr int kMostIterations = 2000;
constexpr int kMostWithoutGain = 500;

class PaperEngine : public Engine {
 public:
  PaperEngine(const Network& network, const Problem& problem, const Options& options, const Deadline& deadline)
      : network_(network), problem_(problem), options_(options), effort_{deadline} {
    const SearchSettings settings{options.tabu_sizes.value_or(TabuSizes{}), DcOrder::kUcrF,
                                  CustomerOrder::kLargestFirst, false};
    record_.searches.push_back({options.seed, settings, settings});
    record_.winning_settings = record_.favourite_settings = settings;
  }

  StopReason run() override {
    const PricedCosts costs(problem_, zero_prices(problem_));
    const SharedSolution given = pool_.best();
    const bool from_given = given && given->shares.size() <= given->site_of.size();
    if (from_given) site_of_ = given->site_of;
    if (!from_given && !construct_by_ucr_f(costs, site_of_, effort_.deadline)) return reason_or(StopReason::kStalled);
    judge(site_of_, MoveKind::kConstruct);
    PaperSearch search(network_, costs, site_of_, record_.favourite_settings.sizes);
    while (iterations_ < options_.iterations.value_or(kMostIterations) && !effort_.deadline.passed()) {
      if (iterations_ - last_gain_ >= kMostWithoutGain) return StopReason::kStalled;
      ++iterations_;
      const bool swapped_sites = search.swap_sites();
      if (swapped_sites) judge(search.site_of(), MoveKind::kSwap);
      if (search.swap_arcs()) {
        judge(search.site_of(), MoveKind::kArcSwap);
      } else if (!swapped_sites) {
        return StopReason::kStalled;  // Nothing has changed, so every later iteration would be the same.
      }
    }
    return reason_or(StopReason::kIterations);
  }

  [[nodiscard]] ElitePool::Snapshot elites() const override { return pool_.snapshot(); }
  [[nodiscard]] double bound() const override { return -kInfinity; }
  [[nodiscard]] std::int64_t iterations() const override { return iterations_; }
  [[nodiscard]] std::vector<std::vector<int>> near_misses() const override { return {site_of_}; }
  void receive_bound(double /*bound*/) override {}

  void receive(const Plan& plan, bool remote) override {
    if (remote) return;  // Every rank would make the same moves.
    const Deadline never;
    Effort effort{never};
    const SharedSolution solution =
        complete_solution(problem_, to_sketch(network_, problem_, plan).shares, zero_prices(problem_), effort);
    if (solution) pool_.publish({solution});
  }

  void update(RunRecord& record) override {
    const std::scoped_lock lock(mutex_);
    record_.iterations = iterations_;
    record = record_;
  }

 private:
  [[nodiscard]] StopReason reason_or(StopReason own) const {
    if (effort_.deadline.cancelled()) return StopReason::kInterrupted;
    return effort_.deadline.passed() ? StopReason::kTimeLimit : own;
  }

  void judge(const std::vector<int>& site_of, MoveKind move) {
    const SharedSolution solution = supply_greedily(problem_, site_of, effort_);
    const PoolEvent event = solution ? pool_.publish({solution}) : PoolEvent::kNothing;
    const TabuSizes& sizes = record_.favourite_settings.sizes;
    const TracePoint point{.iteration = iterations_,
                           .seconds = effort_.deadline.elapsed(),
                           .current_cost = solution ? solution->cost : kInfinity,
                           .best_cost = pool_.best_cost(),
                           .tenure_closed = sizes.closed,
                           .tenure_opened = sizes.opened,
                           .tenure_arcs = sizes.arcs,
                           .feasible = static_cast<std::uint8_t>(solution ? 1 : 0),
                           .move = move,
                           .pool_event = event};
    const std::scoped_lock lock(mutex_);
    record_.searches[0].trajectory.add(point, event == PoolEvent::kNewBest);
    if (event != PoolEvent::kNewBest) return;
    last_gain_ = iterations_;
    record_.incumbents.add({point.seconds,
                            point.best_cost,
                            -kInfinity,
                            0,
                            Activity::kWalk,
                            {point.tenure_closed, point.tenure_opened, point.tenure_arcs}},
                           true);
  }

  const Network& network_;
  const Problem& problem_;
  const Options& options_;
  Effort effort_;
  ElitePool pool_{kPoolSize};
  std::vector<int> site_of_;
  std::atomic<std::int64_t> iterations_ = 0;
  std::int64_t last_gain_ = 0;
  std::mutex mutex_;
  RunRecord record_;
};

}  // namespace

std::unique_ptr<Engine> make_paper_engine(const Network& network, const Problem& problem, const Options& options,
                                          const Deadline& deadline) {
  return std::make_unique<PaperEngine>(network, problem, options, deadline);
}

}  // namespace echelon
