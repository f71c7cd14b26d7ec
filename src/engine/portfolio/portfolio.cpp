// The threads take tasks from the director under one lock, and run them outside it. This is also the one place that
// decides when a run stops, and that holds each bound against the best plan.

#include "engine/portfolio/portfolio.hpp"

#include <tbb/concurrent_queue.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <optional>

#include "engine/portfolio/coordinator.hpp"
#include "engine/portfolio/horizon_director.hpp"

namespace echelon {
namespace {

constexpr int kTrajectoryRows = 131'072;  // Over all searches.
/// A run without limits goes on at least so long after its last progress.
constexpr int kLeastStepsToStall = 100;
/// A gap that shrinks to this share counts as progress. More lets a run without limits go on for longer.
constexpr double kGapWorthWaiting = 0.7;

/// What one task adds to the record.
struct Report {
  int search = kNone;
  Activity activity = Activity::kWalk;
  SearchSettings settings;
  std::vector<TracePoint> points;
  Work work = 0;
  double seconds = 0;
  bool improved = false;
};

struct Received {
  Plan plan;
  bool remote = false;
};

std::unique_ptr<Director> make_director(const Horizon& horizon, ElitePool& pool, const Options& options, Parts parts,
                                        const Deadline& deadline, Division* division, std::vector<StoredTree> stored) {
  if (horizon.is_plain)
    return std::make_unique<Coordinator>(horizon.problems.front(), pool, options, parts, deadline, division,
                                         std::move(stored));
  return std::make_unique<HorizonDirector>(horizon, pool, options, parts, deadline, division, std::move(stored));
}

class Portfolio : public Engine {
 public:
  Portfolio(const Network& network, const Horizon& horizon, const Options& options, Parts parts, Deadline& deadline,
            Division* division, std::vector<StoredTree> stored)
      : network_(network),
        horizon_(horizon),
        options_(options),
        parts_(parts),
        deadline_(deadline),
        director_(make_director(horizon, pool_, options, parts, deadline, division, std::move(stored))) {
    for (int index = 0; index < options.searches; ++index)
      first_settings_.push_back(director_->search(index).settings());
  }

  StopReason run() override {
    // The searches are led by units. Without any, the plan to begin with is the one that opens only what it must.
    if (std::ranges::all_of(horizon_.problems, [](const Problem& one) { return one.distribution.units() == 0; }))
      receive({}, false);
    take_in_received();
    note_progress(kFoundBefore);
    // oneTBB starts no more workers than there are cores unless it is told to.
    std::optional<tbb::global_control> oversubscription;
    if (options_.threads > tbb::info::default_concurrency()) {
      oversubscription.emplace(tbb::global_control::max_allowed_parallelism, options_.threads);
    }
    tbb::task_arena arena(options_.threads);
    arena.execute([&] { options_.iterations ? run_rounds() : on_all_threads([&] { work_freely(); }); });
    if (reason_ == StopReason::kProven || reason_ == StopReason::kGap) {
      const std::scoped_lock lock(mutex_);
      director_->add_alternatives(deadline_.renewed());
      note_progress(0);
    }
    return reason_.value_or(deadline_.cancelled() ? StopReason::kInterrupted : StopReason::kTimeLimit);
  }

  [[nodiscard]] ElitePool::Snapshot elites() const override { return pool_.snapshot(); }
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
    for (int index = 0; index < options_.searches; ++index) misses.push_back(director_->search(index).nearest_miss());
    return misses;
  }

  [[nodiscard]] std::vector<StoredTree> trees() const override {
    const std::scoped_lock lock(mutex_);
    return false_bound() ? std::vector<StoredTree>{} : director_->store_trees();
  }

  void update(RunRecord& record) override {
    const Clock::time_point start = Clock::now();
    const int rows = std::clamp(kTrajectoryRows / options_.searches, 64, 4096);
    for (int index = count(record.searches); index < options_.searches; ++index) {
      record.searches.push_back({combine(options_.seed, index), first_settings_[index], first_settings_[index],
                                 BoundedLog<TracePoint>(rows)});
    }
    for (int at = count(record.activities); at < kActivities; ++at)
      record.activities.push_back({std::string(kActivityTraits[at].name)});
    for (Report report; reports_.try_pop(report);) add_report(report, record);
    for (IncumbentPoint point; incumbents_.try_pop(point);) {
      const auto& earlier = record.incumbents.rows();
      record.incumbents.add(point, earlier.empty() || point.cost < earlier.back().cost);
    }
    record.recording_seconds += seconds_since(start);
    const std::scoped_lock lock(mutex_);
    record.iterations = iterations_;
    record.methods = director_->method_names();
    record.favourite_settings = director_->learner().favourite();
    record.locked_seconds = locked_seconds_;
  }

 private:
  static void add_report(const Report& report, RunRecord& record) {
    ActivityRecord& activity = record.activities[static_cast<int>(report.activity)];
    ++activity.slices;
    activity.work += report.work;
    activity.seconds += report.seconds;
    activity.new_bests += report.improved ? 1 : 0;
    if (report.search == kNone) return;
    SearchRecord& search = record.searches[report.search];
    search.last_settings = report.settings;
    for (const TracePoint& point : report.points) {
      const bool new_best = point.pool_event == PoolEvent::kNewBest;
      const bool remote = point.pool_event == PoolEvent::kDrawnRemote;
      search.trajectory.add(point, new_best || (remote && record.remote_elites_used == 0));
      record.remote_elites_used += remote ? 1 : 0;
      if (new_best) record.winning_settings = report.settings;
    }
  }

  template <class Job>
  void on_all_threads(const Job& job) {
    const auto guarded = [&] {
      try {
        job();
      } catch (...) {
        deadline_.end_now();  // The other threads must end before the group can rethrow.
        throw;
      }
    };
    tbb::task_group group;
    for (int thread = 1; thread < options_.threads; ++thread) group.run(guarded);
    group.run_and_wait(guarded);
  }

  void work_freely() {
    std::optional<Task> task;
    double seconds = 0;
    while (true) {
      take_in_received();
      std::unique_lock lock(mutex_);
      const Clock::time_point locked_at = Clock::now();
      if (task) merge(*task, seconds);
      if (should_stop()) return;
      task = director_->next();
      locked_seconds_ += seconds_since(locked_at);
      if (!task) {
        task_merged_.wait_for(lock, std::chrono::milliseconds(5));
        continue;
      }
      lock.unlock();
      task_merged_.notify_one();
      seconds = execute(*task);
    }
  }

  void run_rounds() {
    while (true) {
      take_in_received();
      std::unique_lock lock(mutex_);
      if (should_stop()) return;
      std::vector<Task> tasks;
      while (count(tasks) <= options_.searches) {
        std::optional<Task> task = director_->next();
        if (!task) break;
        tasks.push_back(std::move(*task));
      }
      lock.unlock();
      std::vector<double> seconds(tasks.size());
      std::atomic<int> claimed = 0;
      on_all_threads([&] {
        for (int at = claimed++; at < count(tasks); at = claimed++) seconds[at] = execute(tasks[at]);
      });
      lock.lock();
      const Clock::time_point locked_at = Clock::now();
      for (int at = 0; at < count(tasks); ++at) merge(tasks[at], seconds[at]);
      locked_seconds_ += seconds_since(locked_at);
    }
  }

  double execute(Task& task) {
    const Clock::time_point start = Clock::now();
    director_->execute(task, deadline_);
    return seconds_since(start);
  }

  void merge(Task& task, double seconds) {
    Report report{.search = task.search,
                  .activity = task.activity,
                  .settings = {},
                  .points = {},
                  .work = task.work,
                  .seconds = seconds};
    if (task.search != kNone) report.settings = director_->search(task.search).settings();
    director_->merge(task);
    report.improved = pool_.best_cost() < last_.cost;
    if (parts_.has(Part::kRecording)) {
      for (const Step& step : task.steps) report.points.push_back(step.point);
    }
    reports_.push(std::move(report));
    iterations_ = director_->iterations();
    note_progress(task.search == kNone ? kFoundByTree : task.search);
  }

  void take_in_received() {
    for (Received received; received_.try_pop(received);) {
      const Deadline never;  // A resumed run must not end worse than its checkpoint, however short it is.
      Effort effort{received.remote ? deadline_ : never};
      const bool had_plan = pool_.best() != nullptr;
      if (!received.remote && had_plan && deadline_.passed()) continue;
      Arrival arrival = director_->translate(network_, received.plan, effort);
      const std::scoped_lock lock(mutex_);
      if (arrival.solution) director_->publish({arrival.solution, received.remote});
      if (!received.remote && (!arrival.solution || !had_plan)) director_->add_start(std::move(arrival.start));
      note_progress(received.remote ? kFoundRemotely : kFoundBefore);
    }
  }

  void note_progress(int finder) {
    const double cost = pool_.best_cost();
    // No cost is negative, which alone proves a plan that costs nothing.
    const double bound =
        std::max({bound_.load(), director_->bound(), outside_bound_.load(), cost == 0 ? 0 : -kInfinity});
    if (contradicts(bound, cost) && !false_bound()) false_bound_ = bound;
    const bool is_proof = bound >= pruning_level(horizon_, cost);
    if (false_bound()) {
      bound_ = -kInfinity;
    } else {
      bound_ = is_proof ? cost : bound;
    }
    const bool improved = cost < last_.cost;
    if (!improved && !(bound_ > last_.lower_bound)) return;
    last_ = {deadline_.elapsed(), cost, bound_, improved ? finder : last_.search};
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
    if (director_->is_at_root() || iterations_ < steps_at_progress_ + kLeastStepsToStall) return false;
    double lanes = 0;
    for (const Problem& problem : horizon_.problems)
      lanes += 1.0 * problem.distribution.sites() * problem.distribution.units();
    return deadline_.elapsed() - progressed_at_ > std::max(2 + std::min(18.0, lanes / 20'000), progressed_at_);
  }

  bool should_stop() {
    if (deadline_.passed()) return true;
    note_progress(kFoundRemotely);
    const double cost = last_.cost;
    if (bound_ >= cost) {
      reason_ = StopReason::kProven;
    } else if (cost < kInfinity && cost - bound_ <= options_.gap * cost) {
      reason_ = StopReason::kGap;
    } else if (options_.iterations && iterations_ >= *options_.iterations) {
      reason_ = StopReason::kIterations;
    } else if (has_stalled()) {
      reason_ = StopReason::kStalled;
    }
    if (reason_) deadline_.end_now();
    return reason_.has_value();
  }

  const Network& network_;
  const Horizon& horizon_;
  const Options& options_;
  Parts parts_;
  Deadline& deadline_;
  ElitePool pool_{kPoolSize};
  std::vector<SearchSettings> first_settings_;

  mutable std::mutex mutex_;  ///< Guards this block.
  std::condition_variable task_merged_;
  std::unique_ptr<Director> director_;
  IncumbentPoint last_{0, kInfinity, -kInfinity, kFoundBefore};
  double progressed_at_ = 0;
  std::int64_t steps_at_progress_ = 0;
  double gap_at_progress_ = kInfinity;
  double locked_seconds_ = 0;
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

std::unique_ptr<Engine> make_portfolio(const Network& network, const Horizon& horizon, const Options& options,
                                       Parts parts, Deadline& deadline, Division* division,
                                       std::vector<StoredTree> stored) {
  return std::make_unique<Portfolio>(network, horizon, options, parts, deadline, division, std::move(stored));
}

}  // namespace echelon
