#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/portfolio/coordinator.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// Keeps up to four tasks under way and merges them in any order, as threads would.
class Interleaving {
 public:
  Interleaving(const Network& net, int seed, Parts parts = {})
      : problem_(make_problem(net)), coordinator_(problem_, pool_, {.searches = 3}, parts), random_(seed) {}

  void step() {
    while (count(running_) < 4) {
      std::optional<Task> task = coordinator_.next();
      if (!task) break;
      EXPECT_TRUE(task->search == kNone || std::ranges::count(running_, task->search, &Task::search) == 0)
          << "a search is in two tasks";
      running_.push_back(std::move(*task));
    }
    ASSERT_FALSE(running_.empty()) << "nothing is under way, and nothing is offered";
    const auto task = running_.begin() + random_.below(count(running_));
    coordinator_.execute(*task, {});
    coordinator_.merge(*task);
    history_.push_back(task->activity);
    running_.erase(task);
  }

  [[nodiscard]] double bound() const { return coordinator_.bound(); }
  [[nodiscard]] double cost() const { return pool_.best_cost(); }
  [[nodiscard]] const std::vector<Activity>& history() const { return history_; }

 private:
  Problem problem_;
  ElitePool pool_{kPoolSize};
  Coordinator coordinator_;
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

TEST(Coordinator, TheOrderOfCallsDecidesAllAndPartsLeftOutNeverRun) {
  const Network net = generate_network({.dcs = 12, .customers = 40, .products = 2}, 1);
  Parts parts;
  parts.leave_out(Part::kPolish);
  parts.leave_out(Part::kLpTree);
  Interleaving first(net, 1, parts);
  Interleaving second(net, 1, parts);
  for (int step = 0; step < 40; ++step) {
    first.step();
    second.step();
  }
  EXPECT_EQ(first.history(), second.history());
  EXPECT_EQ(first.cost(), second.cost());
  EXPECT_THAT(first.history(), testing::IsSupersetOf({Activity::kWalk, Activity::kRoot}));
  EXPECT_THAT(first.history(), testing::Each(testing::Not(testing::AnyOf(Activity::kPolish, Activity::kLpTree))));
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
