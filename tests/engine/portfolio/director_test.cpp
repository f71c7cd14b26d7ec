#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/portfolio/director.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

using testing::AnyOf;
using testing::Each;
using testing::IsSupersetOf;
using testing::Not;

Parts without(const std::vector<Part>& missing) {
  Parts parts;
  for (const Part part : missing) parts.leave_out(part);
  return parts;
}

/// Keeps tasks under way on four cores and merges them in any order, as threads would.
class Interleaving {
 public:
  Interleaving(Network net, int seed, Parts parts = {}, int threads = 4)
      : whole_(std::move(net)),
        board_(whole_.horizon, {.threads = threads, .searches = 3}, parts, {}, {}),
        random_(seed) {}

  void step() {
    while (std::optional<Task> task = director_.next()) running_.push_back(std::move(*task));
    ASSERT_FALSE(running_.empty()) << "nothing is under way, and nothing is offered";
    for (const Activity tree : {Activity::kDive, Activity::kLpTree, Activity::kJointTree})
      most_at_one_tree_ =
          std::max(most_at_one_tree_, static_cast<int>(std::ranges::count(running_, tree, &Task::activity)));
    const auto task = running_.begin() + random_.below(count(running_));
    task->execute({}, 1);
    director_.merge(*task);
    history_.push_back(task->activity);
    running_.erase(task);
  }

  /// Until the gap is closed. No bound on the way may pass the optimum.
  void expect_to_prove(double optimum) {
    for (int steps = 0; steps < 50'000 && contradicts(cost(), std::max(0.0, board_.bound())); ++steps) {
      step();
      ASSERT_LE(board_.bound(), optimum * (1 + 1e-6));
    }
    EXPECT_FALSE(contradicts(cost(), std::max(0.0, board_.bound())));
    EXPECT_TRUE(cost() == optimum || std::abs(cost() - optimum) <= 1e-6 * optimum) << cost() << " against " << optimum;
  }

  Board& board() { return board_; }
  [[nodiscard]] double cost() const { return board_.pool().best_cost(); }
  [[nodiscard]] const std::vector<Activity>& history() const { return history_; }
  [[nodiscard]] int most_at_one_tree() const { return most_at_one_tree_; }

 private:
  Translated whole_;
  Board board_;
  Director director_{board_, 1};
  Random random_;
  std::vector<Task> running_;
  std::vector<Activity> history_;
  int most_at_one_tree_ = 0;
};

TEST(Director, InAnyOrderOfMergesItsBoundIsTrueAndMeetsTheOptimum) {
  int most_at_one_tree = 0;
  for (int seed = 0; seed < 2 * kTwists; ++seed) {
    SCOPED_TRACE(seed);
    const Network net = tiny_network(700 + seed, static_cast<Twist>(seed % kTwists));
    Interleaving run(net, seed, seed < kTwists ? Parts{} : without({Part::kLpTree}));
    run.expect_to_prove(brute_force(net));
    most_at_one_tree = std::max(most_at_one_tree, run.most_at_one_tree());
  }
  EXPECT_GE(most_at_one_tree, 2);
}

using DirectorByCbc = Cbc;

TEST_F(DirectorByCbc, OverPeriodsInAnyOrderOfMergesItsBoundIsTrueAndMeetsTheOptimum) {
  int checked = 0;
  for (int seed = 900; checked < seeds_to_try(6); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = timed_network(seed);
    const double optimum = net.periods.empty() ? kInfinity : optimum_of_export(net);
    if (optimum == kInfinity) continue;
    ++checked;
    Interleaving(net, seed).expect_to_prove(optimum);
  }
}

TEST(Director, MakesAPlanBeforeAnyBoundOnOneCore) {
  for (const auto& rules : {std::vector<GeneratedRule>{}, std::vector{GeneratedRule::kYears}}) {
    Interleaving run(generate_network({.dcs = 30, .customers = 400, .products = 2}, 1, rules), 1, {}, 1);
    while (run.cost() == kInfinity) run.step();
    EXPECT_THAT(run.history(), Each(Not(AnyOf(Activity::kJointTree, Activity::kLpTree, Activity::kDive))));
  }
}

TEST(Director, WithoutABoundOpensASecondSiteOnlyOnceDemandHasGrown) {
  Network net = two_dcs();
  net.periods = {{.name = "small", .demand_factor = 0.5}, {.name = "large"}};
  Interleaving run(net, 1, without({Part::kBound}));
  for (int step = 0; step < 20; ++step) run.step();
  EXPECT_NEAR(run.cost(), 100 + 190 / 2.0 + 320, 1e-9);
}

TEST(Director, TheOrderOfCallsDecidesAllAndPartsLeftOutNeverRun) {
  const Network net = generate_network({.dcs = 12, .customers = 40, .products = 2}, 1);
  const Parts parts = without({Part::kRegions, Part::kLpTree, Part::kSubMip});
  Interleaving first(net, 1, parts);
  Interleaving second(net, 1, parts);
  Interleaving whole(net, 1);
  for (int step = 0; step < 60; ++step) {
    first.step();
    second.step();
    whole.step();
  }
  EXPECT_EQ(first.history(), second.history());
  EXPECT_EQ(first.cost(), second.cost());
  EXPECT_THAT(first.history(), IsSupersetOf({Activity::kWalk, Activity::kRoot}));
  EXPECT_THAT(whole.history(), IsSupersetOf({Activity::kRegion, Activity::kLpTree, Activity::kSubMip}));
  EXPECT_THAT(first.history(), Each(Not(AnyOf(Activity::kRegion, Activity::kLpTree, Activity::kSubMip))));
}

TEST(Director, WithoutThePoolNoSearchKnowsAnothersPlansOrDesigns) {
  const Network net = generate_network({.dcs = 12, .customers = 40, .products = 2}, 1, {GeneratedRule::kYears});
  for (const bool has_pool : {true, false}) {
    Interleaving run(net, 1, has_pool ? without({Part::kBound}) : without({Part::kBound, Part::kPool}), 1);
    while (run.cost() == kInfinity) run.step();
    int knowing = 0;
    for (int search = 0; search < 3; ++search) {
      const Commons& commons = run.board().commons_of(search);
      knowing += commons.pool.best() || !commons.book.leads().empty() ? 1 : 0;
    }
    EXPECT_EQ(knowing, has_pool ? 3 : 1);
  }
}

/// Each of its tasks takes the same work, and shrinks the cost of the best plan by the same share.
class Steady final : public Subsolver {
 public:
  Steady(Board& board, double share, Work work, double gain) : board_(board), share_(share), work_(work), gain_(gain) {}

  Claim claim() override { return {share_}; }
  Task take(int /*cores*/) override {
    return {Activity::kWalk, [this](Effort& effort) -> Merge {
              effort.work = work_;
              return [this] {
                Solution plan;
                plan.cost = std::min(1e6, board_.pool().best_cost()) * (1 - gain_);
                board_.publish({std::make_shared<const Solution>(plan)});
              };
            }};
  }

 private:
  Board& board_;
  double share_;
  Work work_;
  double gain_;
};

/// Of a subsolver with short tasks, against one that claims a share of 1 with long ones that gain nothing.
double share_of_the_work(double claimed, double gain) {
  const Translated whole(two_dcs());
  Board board(whole.horizon, {.threads = 1, .searches = 1}, {}, {}, {});
  Subsolvers subsolvers;
  subsolvers.push_back(std::make_unique<Steady>(board, claimed, 2'000'000, gain));
  subsolvers.push_back(std::make_unique<Steady>(board, 1, 9'000'000, 0));
  Director director(board, std::move(subsolvers));
  std::vector<double> work(2);
  for (int slice = 0; slice < 3000; ++slice) {
    Task task = director.next().value();
    task.execute({}, 1);
    director.merge(task);
    work[task.subsolver] += static_cast<double>(task.work);
  }
  return work[0] / sum(work);
}

TEST(Director, SharesTheWorkByClaimsUntilOneSubsolverPaysAndNeverStarvesAnother) {
  EXPECT_NEAR(share_of_the_work(3, 0), 0.75, 0.02);
  EXPECT_LT(share_of_the_work(kLongShot, 0), 0.03);
  EXPECT_GT(share_of_the_work(kLongShot, 0.003), 0.35);
  EXPECT_LT(share_of_the_work(3, 0.003), 0.9);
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
