#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "engine/walk/facility_screen.hpp"
#include "engine/walk/facility_set.hpp"
#include "model/random.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

constexpr int kStageDcs = 6;
constexpr int kStagePlants = 4;

/// Any three DCs and any two plants suffice.
Network two_stage_network(std::uint64_t seed) {
  Random random(seed);
  Network net{.products = {{"product"}}, .sourcing = Sourcing::kSplit};
  for (int dc = 0; dc < kStageDcs; ++dc)
    net.dcs.push_back({"D" + std::to_string(dc), random.uniform(20, 60), random.uniform(34, 45)});
  for (int plant = 0; plant < kStagePlants; ++plant) {
    net.plants.push_back({.name = "P" + std::to_string(plant),
                          .capacity = random.uniform(50, 70),
                          .fixed_cost = random.uniform(20, 60)});
    net.production.push_back({plant, 0, random.unit()});
    for (int dc = 0; dc < kStageDcs; ++dc) net.plant_leg.lanes.push_back({plant, dc, random.uniform(1, 4)});
  }
  for (int customer = 0; customer < 10; ++customer) {
    net.customers.push_back({"C" + std::to_string(customer)});
    net.demand.push_back({customer, 0, 10});
    for (int dc = 0; dc < kStageDcs; ++dc) net.customer_leg.lanes.push_back({dc, customer, random.uniform(1, 6)});
  }
  return net;
}

class Facilities : public Cbc {
 protected:
  double cost_by_cbc(Network net, const std::vector<bool>& open) {
    const auto status = [&](int facility) { return open[facility] ? DcStatus::kOpen : DcStatus::kClosed; };
    for (int dc = 0; dc < kStageDcs; ++dc) net.dcs[dc].status = status(dc);
    for (int plant = 0; plant < kStagePlants; ++plant) net.plants[plant].status = status(kStageDcs + plant);
    return optimum_of_export(net);
  }

  const std::vector<bool> start_{true, true, true, true, false, false, true, true, true, false};
  Effort effort_ = unhurried();
};

TEST_F(Facilities, WarmStartedFlowsCostWhatCbcFindsAfterEachScreenedMove) {
  const Network net = two_stage_network(1);
  const Problem problem = make_problem(net);
  const TwoStage stages = TwoStage::of(problem).value();
  FacilitySet set(stages);
  ASSERT_TRUE(set.reset(start_, effort_));
  Random random(2);
  for (int step = 0; step < 10; ++step) {
    std::vector<int> closed = indices(stages.facilities());
    std::erase_if(closed, [&](int facility) { return set.open()[facility]; });
    const std::vector<SiteMove> moves =
        FacilityScreen(stages, set, closed, effort_).best_moves(5, std::vector<double>(stages.facilities()), true);
    ASSERT_FALSE(moves.empty());
    const SiteMove move = random.pick(moves);
    const double cost = set.try_move(move, kInfinity, effort_);
    ASSERT_LT(cost, kInfinity) << "the screen offers only moves that keep enough capacity";
    set.keep_trial();
    set.make(move, effort_);
    EXPECT_NEAR(set.cost(), cost, 1e-9 * cost);
    EXPECT_NEAR(cost, cost_by_cbc(net, set.open()), 1e-7 * cost) << step;
  }
}

TEST_F(Facilities, APlantThatOpensCostsWhatCbcFinds) {
  for (const int closes : {kNone, kStageDcs, kStageDcs + 1}) {
    const Network net = two_stage_network(5 + closes);
    const Problem problem = make_problem(net);
    const TwoStage stages = TwoStage::of(problem).value();
    FacilitySet set(stages);
    ASSERT_TRUE(set.reset(start_, effort_));
    const SiteMove move{.opens = {kStageDcs + 3, kNone}, .closes = {closes, kNone}};
    const double cost = set.try_move(move, kInfinity, effort_);
    set.keep_trial();
    set.make(move, effort_);
    EXPECT_NEAR(cost, cost_by_cbc(net, set.open()), 1e-7 * cost) << closes;
  }
}

TEST_F(Facilities, WalksThatRestartFromElitesEndAtTheOptimum) {
  const Network net = two_stage_network(7);
  RunSetup setup;
  setup.parts.leave_out(Part::kBound);
  const Result result = solve_network(net, {.iterations = 1500, .threads = 1, .searches = 2}, setup);
  EXPECT_NEAR(result.plans.at(0).cost.total(), optimum_of_export(net), 1e-6);
}

TEST_F(Facilities, TooLittleCapacityHasNoFlowAndAPoorMoveIsGivenUp) {
  const Problem problem = make_problem(two_stage_network(3));
  const TwoStage stages = TwoStage::of(problem).value();
  FacilitySet set(stages);
  EXPECT_FALSE(set.reset({true, true, false, false, false, false, true, true, true, true}, effort_));
  ASSERT_TRUE(set.reset(start_, effort_));
  const SiteMove close_one{.closes = {0, kNone}};
  const double cost = set.try_move(close_one, kInfinity, effort_);
  EXPECT_GE(set.try_move(close_one, cost - 1, effort_), cost - 1);
}

TEST(ProductFlow, TheClearingPriceIsTheUnitGainOfTheFirstThatDoesNotFit) {
  std::vector<std::pair<double, double>> gains{{2, 1}, {9, 1}, {5, 1}};
  EXPECT_EQ(clearing_price(gains, 1.5), 5);
  EXPECT_EQ(clearing_price(gains, 4), 0);
}

}  // namespace
}  // namespace echelon::test
