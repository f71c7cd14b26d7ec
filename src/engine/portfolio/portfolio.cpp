// The threads take tasks from the director under one lock, and run them outside it. This is also the one place that
// decides when a run stops, and that holds each bound against the best plan.

#include "engine/portfolio/portfolio.hpp"

#include <tbb/concurrent_queue.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <optional>

#include "engine/portfolio/crew.hpp"
#include "engine/portfolio/director.hpp"
#include "engine/portfolio/outside.hpp"

namespace echelon {
namespace {

constexpr int kTrajectoryRows = 131'072;  // Over all searches.
/// A run without limits goes on at least so long after its last progress.
constexpr int kLeastStepsToStall = 100;
/// A gap that shrinks to this share counts as progress. More lets a run without limits go on for longer.
constexpr double kGapWorthWaiting = 0.7;
/// Times what the last task took that wrapped up. More is safer, and makes plans of earlier designs.
constexpr double kTimeToWrapUp = 2;

/// What one task adds to the record.
struct Report {
  Task task;  ///< Its figures alone.
  Trail trail;
  bool improved = false;
};

struct Received {
  Plan plan;
  bool remote = false;
};

class Portfolio : public Engine {
 public:
  Portfolio(const Horizon& horizon, const Options& options, Parts parts, Deadline& deadline, Division* division,
            std::vector<StoredTree> stored)
      : horizon_(horizon),
        options_(options),
        deadline_(deadline),
        board_(horizon, options, parts, deadline, {.division = division, .stored = std::move(stored)}),
        director_(board_, options.seed) {
    for (const Search& search : board_.searches) first_settings_.push_back(search.settings());
  }

  StopReason run() override {
    // The searches are led by units. Without any, the plan to begin with is the one that opens only what it must.
    if (std::ranges::all_of(horizon_.problems, [](const Problem& one) { return one.distribution.units() == 0; }))
      receive({}, false);
    (options_.iterations ? run_in_rounds : run_freely)(options_.threads, deadline_,
                                                       [&](std::span<Task> ended) { return dispatch(ended); });
    if (reason_ == StopReason::kProven || reason_ == StopReason::kGap) {
      const std::scoped_lock lock(mutex_);
      add_alternatives(board_, deadline_.renewed());
      note_progress({.search = 0});
    }
    return reason_.value_or(deadline_.cancelled() ? StopReason::kInterrupted : StopReason::kTimeLimit);
  }

  [[nodiscard]] ElitePool::Snapshot elites() const override { return board_.pool().snapshot(); }
  [[nodiscard]] double bound() const override { return bound_; }
  [[nodiscard]] std::optional<double> false_bound() const override {
    return false_bound_ > -kInfinity ? std::optional(false_bound_.load()) : std::nullopt;
  }
  [[nodiscard]] std::int64_t iterations() const override { return iterations_; }
  void receive(const Plan& plan, bool remote) override { received_.push({plan, remote}); }
  void receive_bound(double bound) override { outside_bound_ = std::max(outside_bound_.load(), bound); }

  [[nodiscard]] std::vector<std::vector<int>> near_misses() const override {
    std::vector<std::vector<int>> misses;
    misses.reserve(options_.searches);
    for (const Search& search : board_.searches) misses.push_back(search.nearest_miss());
    return misses;
  }

  [[nodiscard]] std::vector<StoredTree> trees() const override {
    const std::scoped_lock lock(mutex_);
    return false_bound() ? std::vector<StoredTree>{} : board_.forest.store();
  }

  void update(RunRecord& record) override {
    const Clock::time_point start = Clock::now();
    const int rows = std::clamp(kTrajectoryRows / options_.searches, 64, 4096);
    for (int index = count(record.searches); index < options_.searches; ++index) {
      record.searches.push_back({combine(options_.seed, index), first_settings_[index], first_settings_[index],
                                 BoundedLog<TracePoint>(rows)});
    }
    for (int at = 1 + count(record.activities); at < count(kActivityNames); ++at)
      record.activities.push_back({std::string(kActivityNames[at])});
    for (Report report; reports_.try_pop(report);) add_report(report, record);
    for (IncumbentPoint point; incumbents_.try_pop(point);) {
      const auto& earlier = record.incumbents.rows();
      record.incumbents.add(point, earlier.empty() || point.cost < earlier.back().cost);
    }
    record.recording_seconds += seconds_since(start);
    const std::scoped_lock lock(mutex_);
    record.iterations = iterations_;
    record.methods = board_.methods.names();
    record.favourite_settings = board_.learner.favourite();
    record.used = board_.learner.used();
    record.locked_seconds = locked_seconds_;
  }

 private:
  static void add_report(const Report& report, RunRecord& record) {
    const Task& task = report.task;
    const Trail& trail = report.trail;
    ActivityRecord& activity = record.activities[static_cast<int>(task.activity) - 1];
    ++activity.slices;
    activity.work += task.work;
    activity.new_bests += report.improved ? 1 : 0;
    record.add_busy(activity, task.began, task.ended, task.busy_seconds);
    if (trail.search == kNone) return;
    SearchRecord& search = record.searches[trail.search];
    search.last_settings = trail.settings;
    for (const TracePoint& point : trail.points) {
      const bool new_best = point.pool_event == PoolEvent::kNewBest;
      const bool remote = point.pool_event == PoolEvent::kDrawnRemote;
      search.trajectory.add(point, new_best || (remote && record.remote_elites_used == 0));
      record.remote_elites_used += remote ? 1 : 0;
      if (new_best) record.winning_settings = trail.settings;
    }
  }

  std::vector<Task> dispatch(std::span<Task> ended) {
    take_in_received();
    const std::scoped_lock lock(mutex_);
    const Clock::time_point locked_at = Clock::now();
    for (Task& task : ended) merge(task);
    std::vector<Task> begun;
    if (!should_stop()) {
      board_.is_late = !options_.iterations &&
                       deadline_.left() < kTimeToWrapUp * wrap_up_seconds_ / std::min(board_.cores, horizon_.periods());
      const bool has_tried = last_.cost < kInfinity || board_.has_failed;
      board_.is_closing = options_.iterations && iterations_ >= *options_.iterations && has_tried;
      while (std::optional<Task> task = director_.next()) begun.push_back(std::move(*task));
      if (board_.is_closing && begun.empty()) reason_ = StopReason::kIterations;
    }
    locked_seconds_ += seconds_since(locked_at);
    return begun;
  }

  void merge(Task& task) {
    director_.merge(task);
    if (task.wraps_up) wrap_up_seconds_ = task.busy_seconds;
    task.run = nullptr;
    task.merge = nullptr;
    Trail& trail = board_.trail;
    if (!board_.parts.has(Part::kRecording)) trail.points.clear();
    reports_.push({task, trail, board_.pool().best_cost() < last_.cost});
    iterations_ = board_.iterations;
    note_progress({.search = trail.search == kNone ? kFoundByTree : trail.search,
                   .activity = task.activity,
                   .tenures = trail.tenures});
  }

  void take_in_received() {
    for (Received received; received_.try_pop(received);) {
      const Deadline never;  // A resumed run must not end worse than its checkpoint, however short it is.
      Effort effort{received.remote ? deadline_ : never};
      const SharedSolution best = board_.pool().best();
      if (!received.remote && best && deadline_.passed()) continue;
      Arrival arrival = take_in(horizon_, received.plan, best.get(), effort);
      const std::scoped_lock lock(mutex_);
      if (arrival.solution) board_.publish({arrival.solution, received.remote});
      if (!received.remote && (!arrival.solution || !best)) board_.starts.push_back(std::move(arrival.start));
      note_progress({.search = received.remote ? kFoundRemotely : kFoundBefore});
    }
  }

  /// `point` says what has made the change, if there is one.
  void note_progress(IncumbentPoint point) {
    const double cost = board_.pool().best_cost();
    const double own_bound = horizon_.is_plain ? rounded_up(board_.problem(), board_.bound()) : board_.bound();
    // No cost is negative, which alone proves a plan that costs nothing.
    const double bound = std::max({bound_.load(), own_bound, outside_bound_.load(), cost == 0 ? 0 : -kInfinity});
    if (contradicts(bound, cost) && !false_bound()) false_bound_ = bound;
    const bool is_proof = bound >= pruning_level(horizon_, cost);
    if (false_bound()) {
      bound_ = -kInfinity;
    } else {
      bound_ = is_proof ? cost : bound;
    }
    const bool improved = cost < last_.cost;
    if (!improved && !(bound_ > last_.lower_bound)) return;
    if (!improved) point = {.search = last_.search, .activity = point.activity};
    last_ = {deadline_.elapsed(), cost, bound_, point.search, point.activity, point.tenures};
    // A run that is still closing its gap has not stalled.
    if (improved || cost - bound_ < kGapWorthWaiting * gap_at_progress_) {
      progressed_at_ = last_.seconds;
      steps_at_progress_ = iterations_;
      gap_at_progress_ = cost - bound_;
    }
    incumbents_.push(last_);
  }

  [[nodiscard]] bool has_stalled() const {
    if (options_.time_limit || options_.iterations || last_.cost == kInfinity) return false;
    if (board_.is_at_root() || iterations_ < steps_at_progress_ + kLeastStepsToStall) return false;
    return deadline_.elapsed() - progressed_at_ >
           std::max(2 + std::min(18.0, horizon_.lanes() / 20'000), progressed_at_);
  }

  bool should_stop() {
    if (deadline_.passed()) return true;
    note_progress({.search = kFoundRemotely});
    const double cost = last_.cost;
    if (bound_ >= cost) {
      reason_ = StopReason::kProven;
    } else if (cost < kInfinity && cost - bound_ <= options_.gap * cost) {
      reason_ = StopReason::kGap;
    } else if (board_.is_closing) {
      reason_ = StopReason::kIterations;
    } else if (has_stalled()) {
      reason_ = StopReason::kStalled;
    }
    if (reason_) deadline_.end_now();
    return reason_.has_value();
  }

  const Horizon& horizon_;
  const Options& options_;
  Deadline& deadline_;
  std::vector<SearchSettings> first_settings_;

  mutable std::mutex mutex_;  ///< Guards this block.
  Board board_;
  Director director_;
  IncumbentPoint last_{0, kInfinity, -kInfinity, kFoundBefore};
  double progressed_at_ = 0;
  std::int64_t steps_at_progress_ = 0;
  double gap_at_progress_ = kInfinity;
  double locked_seconds_ = 0;
  double wrap_up_seconds_ = 0;  ///< Of the last such task, over its cores.
  std::optional<StopReason> reason_;

  std::atomic<double> bound_ = -kInfinity;
  std::atomic<double> outside_bound_ = -kInfinity;
  std::atomic<double> false_bound_ = -kInfinity;
  std::atomic<std::int64_t> iterations_ = 0;
  tbb::concurrent_queue<Report> reports_;
  tbb::concurrent_queue<IncumbentPoint> incumbents_;
  tbb::concurrent_queue<Received> received_;
};

}  // namespace

std::unique_ptr<Engine> make_portfolio(const Horizon& horizon, const Options& options, Parts parts, Deadline& deadline,
                                       Division* division, std::vector<StoredTree> stored) {
  return std::make_unique<Portfolio>(horizon, options, parts, deadline, division, std::move(stored));
}

}  // namespace echelon
