#include "engine/portfolio/division.hpp"

#include <gtest/gtest.h>

#include <deque>

#include "app/cluster/messages.hpp"
#include "core/problem/translate.hpp"
#include "engine/branch/joint_bounder.hpp"
#include "engine/branch/lp_tree.hpp"
#include "engine/branch/root.hpp"
#include "engine/portfolio/forest.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

/// One tree of one rank, without searches: plans come late, so a lost node would show as a false bound.
struct TreeRank {
  TreeRank(const Horizon& whole, TreeKind tree, int rank)
      : horizon(whole), kind(tree), division(rank), forest({.workers = 2, .division = &division}) {
    if (kind == TreeKind::kLp) {
      forest.plant(kind, lp_root(horizon), Forest::Use::kBound, [this] { return make_lp_bounder(horizon); });
    } else if (kind == TreeKind::kJoint) {
      forest.plant(kind, joint_root(horizon), Forest::Use::kBound, [this] { return make_joint_bounder(ground); });
    } else {
      RootBound root(costs);
      while (!root.finished()) root.advance(nullptr, effort);
      forest.plant(kind, root.node(), Forest::Use::kBound);
    }
  }

  void offer(const SharedSolution& plan) {
    if (!plan || (best && plan->cost >= best->cost)) return;
    best = plan;
    forest.prune(pruning_level(horizon, plan->cost));
  }

  void step() {
    forest.trade();
    if (!forest.can_explore(kind)) return;
    TreeTask task = forest.take(kind, best);
    task.errand.slice = kind == TreeKind::kJoint ? 1'000'000 : 1;
    task.explored = task.bounder != nullptr
                        ? task.bounder->explore(task.errand, effort)
                        : dive(*costs, nullptr, task.errand.nodes.front(), best ? best->cost : kInfinity, 1, effort);
    offer(task.explored.solution);
    forest.merge(task);
  }

  const Horizon& horizon;
  TreeKind kind;
  Division division;
  Forest forest;
  Ground ground{.horizon = horizon, .has_coarse_root = false};
  std::shared_ptr<const PricedCosts> costs = unpriced_costs(horizon.problems.front());
  Effort effort = unhurried();
  SharedSolution best;
};

/// Ranks that work at uneven speeds between rounds.
class TreeCluster {
 public:
  TreeCluster(const Network& net, TreeKind tree, int size, int seed) : whole_(net), tree_(tree), random_(seed) {
    for (int rank = 0; rank < size; ++rank) ranks_.emplace_back(whole_.horizon, tree, rank);
  }

  /// Runs until the bound reaches the optimum, or nothing is left to do. The last rank stops for good once it has had
  /// `parcels_to_stop`. Every round's bound must be true.
  void run(double optimum, int parcels_to_stop = kNone) {
    constexpr int kQuietRounds = 40;
    for (int quiet = 0; quiet < kQuietRounds; ++quiet) {
      for (TreeRank& rank : ranks_) {
        if (&rank == &ranks_.back() && parcels_of_last_ == parcels_to_stop) rank.division.close();
        for (int steps = random_.between(0, 3);
             steps > 0 && !(&rank == &ranks_.back() && parcels_of_last_ == parcels_to_stop); --steps) {
          if (rank.forest.can_explore(tree_)) quiet = 0;
          rank.step();
        }
      }
      exchange();
      for (const TreeRank& rank : ranks_) ASSERT_FALSE(contradicts(rank.forest.bound(tree_), optimum));
      ASSERT_FALSE(contradicts(bound(), optimum));
    }
  }

  [[nodiscard]] double bound() const { return ranks_[0].division.bound(tree_); }
  [[nodiscard]] int parcels() const { return parcels_; }

 private:
  void exchange() {
    std::vector<RankReport> reports;
    Packed wire;
    for (TreeRank& rank : ranks_) {
      std::optional<Parcel> parcel;
      reports.push_back(unpack_statuses(pack_status({.trees = rank.division.report(parcel)})).at(0).trees);
      if (parcel) std::ranges::copy(pack_parcel(*parcel), std::back_inserter(wire));
    }
    for (TreeRank& rank : ranks_) rank.division.learn(reports);
    for (Parcel& parcel : unpack_parcels(wire)) {
      ++parcels_;
      parcels_of_last_ += parcel.to == count(ranks_) - 1 ? 1 : 0;
      Division& receiver = ranks_[parcel.to].division;
      receiver.receive(std::move(parcel));
    }
    if (random_.chance(0.2))
      ranks_[random_.between(0, count(ranks_) - 1)].offer(ranks_[random_.between(0, count(ranks_) - 1)].best);
  }

  Translated whole_;
  TreeKind tree_;
  Random random_;
  std::deque<TreeRank> ranks_;
  int parcels_ = 0;
  int parcels_of_last_ = 0;
};

/// Returns how many parcels the proofs took.
int expect_divided_proofs(const Network& net, TreeKind tree, double optimum, int seed) {
  int parcels = 0;
  for (const int size : {2, 4}) {
    SCOPED_TRACE(testing::Message() << "seed " << seed << ", " << size << " ranks");
    TreeCluster cluster(net, tree, size, seed);
    cluster.run(optimum);
    EXPECT_FALSE(contradicts(optimum, cluster.bound())) << cluster.bound() << " should have reached " << optimum;
    parcels += cluster.parcels();
    TreeCluster(net, tree, size, seed).run(optimum, 1);
  }
  return parcels;
}

TEST(Division, OfTheLagrangianTreeAgreesWithBruteForce) {
  int parcels = 0;
  for (int seed = 0; seed < std::max(kTwists, seeds_to_try(2 * kTwists)); ++seed) {
    const Network net = tiny_network(200 + seed, static_cast<Twist>(seed % kTwists));
    if (const double optimum = brute_force(net); optimum < kInfinity)
      parcels += expect_divided_proofs(net, TreeKind::kFixedPrices, optimum, seed);
  }
  EXPECT_GT(parcels, 0);
}

TEST_F(Cbc, AgreesWithTheDividedLpTree) {
  int parcels = 0;
  for (int seed = 0; seed < seeds_to_try(5); ++seed) {
    const Network net =
        generate_network({.dcs = 8, .customers = 16, .products = 2, .plants = 2, .suppliers = 2, .materials = 1}, seed);
    parcels += expect_divided_proofs(net, TreeKind::kLp, optimum_of_export(net), seed);
  }
  EXPECT_GT(parcels, 0);
}

TEST_F(Cbc, NeverContradictsTheDividedJointTree) {
  int parcels = 0;
  for (int seed = 0; seed < seeds_to_try(3); ++seed) {
    const Network net =
        generate_network({.dcs = 4, .customers = 10, .products = 2, .plants = 7, .suppliers = 2, .materials = 1}, seed,
                         {GeneratedRule::kPlantOpening});
    const double optimum = optimum_of_export(net);
    TreeCluster alone(net, TreeKind::kJoint, 1, seed);
    alone.run(optimum);
    TreeCluster cluster(net, TreeKind::kJoint, 4, seed);
    cluster.run(optimum);
    EXPECT_NEAR(cluster.bound(), alone.bound(), 0.01 * optimum) << seed;
    parcels += cluster.parcels();
  }
  EXPECT_GT(parcels, 0);
}

TEST(Division, CountsAParcelAtEveryStageOfItsWay) {
  const auto node_of = [](double bound) {
    return Node{.bound = bound, .restriction = {}, .multipliers = std::make_shared<const std::vector<double>>()};
  };
  Tree giving(node_of(1));
  giving.finish({giving.take(false)}, {node_of(5), node_of(7)}, kInfinity);
  Tree taking(node_of(1));
  Division giver(0);
  Division taker(1);
  std::optional<Parcel> parcel;
  const auto round = [&] {
    std::optional<Parcel> none;
    const std::vector reports{giver.report(parcel), taker.report(none)};
    giver.learn(reports);
    return giver.bound(TreeKind::kFixedPrices);
  };
  const auto trade = [&](Division& division, Tree& tree) { return division.trade(TreeKind::kFixedPrices, tree); };
  EXPECT_EQ(round(), -kInfinity);
  EXPECT_TRUE(trade(giver, giving) && trade(taker, taking));
  EXPECT_EQ(round(), 5) << "the second rank's own tree does not count";
  EXPECT_FALSE(trade(giver, giving));
  giving.finish({giving.take(false)}, {}, kInfinity);
  trade(giver, giving);
  EXPECT_EQ(round(), 7) << "on its way out";
  taker.receive(parcel.value_or(Parcel{}));
  EXPECT_EQ(round(), 7) << "on its way in";
  EXPECT_FALSE(trade(taker, taking));
  EXPECT_EQ(round(), 7);
  taking.finish({taking.take(false)}, {}, 20);
  trade(taker, taking);
  EXPECT_EQ(round(), 20) << "an empty tree proves what closed its nodes, and no more";
}

TEST(Division, PairsTheBestWorkWithTheIdleAndTheLagging) {
  const auto rank = [](PartReport part, int parcel_to = kNone) {
    return RankReport{.parts = {part}, .parcel_to = parcel_to};
  };
  const PartReport best{.next = 1, .deep = 2, .waiting = 40, .can_take = true};
  const PartReport as_good{.next = 1.5, .deep = 2.5, .waiting = 40, .can_take = true};
  const PartReport lagging{.next = 3, .deep = 4, .waiting = 40, .can_take = true};
  const PartReport idle{.can_take = true};
  const auto pairs = [](const std::vector<RankReport>& reports) { return pair_ranks(reports, TreeKind::kFixedPrices); };
  EXPECT_THAT(pairs({rank(best), rank(as_good)}), testing::ElementsAre(kNone, kNone));
  EXPECT_THAT(pairs({rank(idle), rank(lagging), rank(as_good), rank(best)}), testing::ElementsAre(kNone, kNone, 1, 0));
  EXPECT_THAT(pairs({rank(best), rank({})}), testing::ElementsAre(kNone, kNone)) << "it has stopped, or is at its root";
  EXPECT_THAT(pairs({rank(best, 1), rank(idle)}), testing::ElementsAre(kNone, kNone)) << "its nodes are on their way";
}

}  // namespace
}  // namespace echelon::test
