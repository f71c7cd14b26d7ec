#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/horizon/schedule_walker.hpp"
#include "engine/portfolio/coordinator.hpp"
#include "engine/portfolio/horizon_director.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// Keeps up to four tasks under way and merges them in any order, as threads would.
class Interleaving {
 public:
  /// The network must outlive it.
  Interleaving(const Network& net, int seed, Parts parts = {})
      : verifier_(net), horizon_(make_horizon(verifier_)), random_(seed) {
    const Options options{.searches = 3};
    if (horizon_.is_plain) {
      director_ = std::make_unique<Coordinator>(horizon_.problems.front(), pool_, options, parts);
    } else {
      director_ = std::make_unique<HorizonDirector>(horizon_, pool_, options, parts);
    }
  }

  void step() {
    while (count(running_) < 4) {
      std::optional<Task> task = director_->next();
      if (!task) break;
      EXPECT_TRUE(task->search == kNone || std::ranges::count(running_, task->search, &Task::search) == 0)
          << "a search is in two tasks";
      running_.push_back(std::move(*task));
    }
    ASSERT_FALSE(running_.empty()) << "nothing is under way, and nothing is offered";
    const auto task = running_.begin() + random_.below(count(running_));
    director_->execute(*task, {});
    director_->merge(*task);
    history_.push_back(task->activity);
    running_.erase(task);
  }

  [[nodiscard]] double bound() const { return director_->bound(); }
  [[nodiscard]] double cost() const { return pool_.best_cost(); }
  [[nodiscard]] const std::vector<Activity>& history() const { return history_; }

 private:
  Verifier verifier_;
  Horizon horizon_;
  ElitePool pool_{kPoolSize};
  std::unique_ptr<Director> director_;
  Random random_;
  std::vector<Task> running_;
  std::vector<Activity> history_;
};

TEST(Coordinator, InAnyOrderOfMergesItsBoundIsTrueAndMeetsTheOptimum) {
  for (int seed = 0; seed < 2 * kTwists; ++seed) {
    SCOPED_TRACE(seed);
    const Network net = tiny_network(700 + seed, static_cast<Twist>(seed % kTwists));
    const double optimum = brute_force(net);
    Interleaving run(net, seed);
    const auto has_gap = [&] { return contradicts(run.cost(), std::max(0.0, run.bound())); };
    for (int step = 0; step < 5000 && has_gap(); ++step) {
      run.step();
      ASSERT_FALSE(contradicts(run.bound(), optimum));
    }
    EXPECT_FALSE(has_gap() || contradicts(run.cost(), optimum));
  }
}

TEST(Bounds, TheJointRootNeverTakesTheOnlyThreadFromTheSearch) {
  const Problem problem = make_problem(generate_network({.dcs = 40, .customers = 500, .products = 2}, 1));
  const Methods methods = choose_methods(problem);
  ASSERT_TRUE(methods.joint_root && methods.search == SearchKind::kTable);
  EXPECT_FALSE(Bounds(problem, methods, {}, {}, {.workers = 1}).is_joint_root_due());
  EXPECT_TRUE(Bounds(problem, methods, {}, {}, {.workers = 2}).is_joint_root_due());
}

using HorizonDirectorByCbc = Cbc;

TEST_F(HorizonDirectorByCbc, InAnyOrderOfMergesItsBoundIsTrueAndMeetsTheOptimum) {
  int checked = 0;
  for (int seed = 900; checked < seeds_to_try(6); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = timed_network(seed);
    const double optimum = net.periods.empty() ? kInfinity : optimum_of_export(net);
    if (optimum == kInfinity) continue;
    ++checked;
    Interleaving run(net, seed);
    for (int step = 0; step < 5000 && contradicts(run.cost(), std::max(0.0, run.bound())); ++step) {
      run.step();
      ASSERT_LE(run.bound(), optimum * (1 + 1e-6));
    }
    EXPECT_NEAR(run.cost(), optimum, 1e-6 * optimum);
  }
}

TEST(HorizonDirector, WalksFromTheRootsDesignToTheEndHoweverLongTheFirstWalkTook) {
  const Network net = generate_network({.dcs = 15, .customers = 60, .products = 2}, 1, {GeneratedRule::kYears});
  const Verifier verifier(net);
  const Horizon horizon = make_horizon(verifier);
  ElitePool pool(kPoolSize);
  Parts parts;
  parts.leave_out(Part::kLpTree);
  HorizonDirector director(horizon, pool, {.threads = 1, .searches = 3}, parts);
  const auto run_next = [&](Work extra_work) {
    Task task = director.next().value();
    director.execute(task, {});
    task.work += extra_work;
    director.merge(task);
    return task;
  };
  run_next(1'000'000'000'000);
  ASSERT_TRUE(director.is_at_root());
  while (director.is_at_root()) run_next(0);

  Task task = run_next(0);
  ASSERT_EQ(task.activity, Activity::kDesignWalk);
  EXPECT_TRUE(task.suggestion);
  const int walker = task.search;
  while (!task.walk_cost) {
    task = run_next(0);
    ASSERT_EQ(task.activity, Activity::kDesignWalk);
    ASSERT_EQ(task.search, walker);
  }
  EXPECT_NE(run_next(0).activity, Activity::kDesignWalk) << "from then on the shares decide again";
}

TEST(ScheduleWalker, OpensASecondSiteOnlyOnceDemandHasGrown) {
  Network net = two_dcs();
  net.periods = {{.name = "small", .demand_factor = 0.5}, {.name = "large"}};
  const Verifier verifier(net);
  const Horizon horizon = make_horizon(verifier);
  HorizonGround ground(horizon, 2);
  ScheduleWalker walker(ground);
  const PeriodPlans known(horizon);
  const std::vector<int> liked;
  Search host(1, {}, true);
  Effort effort = unhurried();
  std::vector<SharedSolution> elites;
  for (int slice = 0; slice < 5; ++slice) {
    walker.walk({elites, known, liked}, host, effort);
    for (const Step& step : host.take_steps()) {
      if (step.solution && (elites.empty() || step.solution->cost < elites[0]->cost)) elites = {step.solution};
    }
  }
  EXPECT_NEAR(elites.at(0)->cost, 100 + 190 / 2.0 + 320, 1e-9);
}

TEST(Coordinator, TheOrderOfCallsDecidesAllAndPartsLeftOutNeverRun) {
  const Network net = generate_network({.dcs = 12, .customers = 40, .products = 2}, 1);
  Parts parts;
  parts.leave_out(Part::kRegions);
  parts.leave_out(Part::kLpTree);
  Interleaving first(net, 1, parts);
  Interleaving second(net, 1, parts);
  Interleaving whole(net, 1);
  for (int step = 0; step < 40; ++step) {
    first.step();
    second.step();
    whole.step();
  }
  EXPECT_EQ(first.history(), second.history());
  EXPECT_EQ(first.cost(), second.cost());
  EXPECT_THAT(first.history(), testing::IsSupersetOf({Activity::kWalk, Activity::kRoot}));
  EXPECT_THAT(whole.history(), testing::IsSupersetOf({Activity::kRegion, Activity::kLpTree}));
  EXPECT_THAT(first.history(), testing::Each(testing::Not(testing::AnyOf(Activity::kRegion, Activity::kLpTree))));
}

TEST(Proposals, ComeBestBoundFirstOnceEachAndAgainIfTheyCameClose) {
  Proposals proposals;
  proposals.add({.open = {1}, .bound = 20});
  proposals.add({.open = {2}, .bound = 10});
  proposals.add({.open = {2}, .bound = 5});
  EXPECT_FALSE(proposals.has_hope(10));
  Proposals::Attempt attempt = proposals.take();
  EXPECT_THAT(attempt.proposal.open, testing::ElementsAre(2));
  proposals.report(std::move(attempt), 12);
  attempt = proposals.take();
  EXPECT_EQ(attempt.earlier, 1);
  proposals.report(proposals.take(), kInfinity);
  EXPECT_FALSE(proposals.has_hope(kInfinity)) << "a set without any assignment is dropped";
}

}  // namespace
}  // namespace echelon::test
