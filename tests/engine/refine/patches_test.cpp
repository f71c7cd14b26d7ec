#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/problem/translate.hpp"
#include "echelon/solve.hpp"
#include "engine/assign/packing.hpp"
#include "engine/branch/core_root.hpp"
#include "engine/refine/bundles.hpp"
#include "engine/refine/mosaic.hpp"
#include "engine/start/seeding.hpp"
#include "engine/walk/median_state.hpp"
#include "engine/walk/search.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

class Regional : public testing::Test {
 protected:
  const Guide& solved_guide() {
    while (!root_.finished()) root_.advance(rough_, effort_);
    return root_.guide();
  }
  double cost_of(std::vector<Share> shares) {
    const SharedSolution plan = complete_solution(problem_, std::move(shares), costs_->prices(), effort_);
    return plan ? plan->cost : kInfinity;
  }

  Network net_ = generate_network({.dcs = 40, .customers = 150, .products = 1, .plants = 0}, 1);
  Problem problem_ = make_problem(net_, {.table = TranslateOptions::Table::kOnDemand});
  std::shared_ptr<const PricedCosts> costs_ = unpriced_costs(problem_);
  Effort effort_ = unhurried();
  Search search_{1, {}, true};
  SharedSolution rough_ = build_plan(plain_guide(costs_), {}, kInfinity, 0, search_.assigner(effort_));
  CoreRoot root_{costs_};
};

TEST_F(Regional, NoLaneOutsideTheCoreCouldLowerItsBound) {
  ASSERT_TRUE(rough_);
  const LaneCore& core = *solved_guide().core;
  ASSERT_LT(core.unit.size(), 40 * 150);
  for (int dc = 0; dc < 40; ++dc) {
    std::vector<bool> listed(150);
    for (int at = core.first[dc]; at < core.first[dc + 1]; ++at) listed[core.unit[at]] = true;
    for (int customer = 0; customer < 150; ++customer)
      EXPECT_TRUE(listed[customer] ||
                  costs_->at(dc, customer) + core.floor_price[dc] * problem_.distribution.load[customer] >=
                      core.most_value[customer] * (1 - 1e-12));
  }
  EXPECT_LE(root_.bound(), rough_->cost);
  EXPECT_GE(root_.bound(), 0.7 * rough_->cost);
}

TEST(CoreRoot, IsAsGoodAsTheWholeTableWhereSitesAreFarFromFull) {
  Network net = generate_network({.dcs = 80, .customers = 600, .products = 1, .plants = 0}, 1);
  net.max_open_dcs.reset();
  for (Dc& dc : net.dcs) {
    dc.capacity *= 3;
    dc.fixed_cost /= 10;
  }
  const auto bound_of = [](Root&& root) {
    Effort effort = unhurried();
    while (!root.finished()) root.advance(nullptr, effort);
    return root.bound();
  };
  const Problem on_demand = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  const Problem dense = make_problem(net, {.table = TranslateOptions::Table::kDense});
  EXPECT_GT(bound_of(CoreRoot(unpriced_costs(on_demand))), 0.997 * bound_of(RootBound(unpriced_costs(dense))));
}

TEST_F(Regional, TheMosaicGainsWhatItsPatchesPromiseAndIgnoresStaleOnes) {
  const Guide& guide = solved_guide();
  Mosaic mosaic(problem_, 1);
  mosaic.lay(*rough_, true);
  const Patch stale = mosaic.cut(guide);
  mosaic.lay(*rough_, true);
  EXPECT_FALSE(mosaic.merge(stale, solve_patch(guide, stale, search_.assigner(effort_))));
  double cost = rough_->cost;
  for (int step = 0; step < 3; ++step) {
    const Patch patch = mosaic.cut(guide);
    const PatchResult result = solve_patch(guide, patch, search_.assigner(effort_));
    if (mosaic.merge(patch, result)) cost += result.change;
    EXPECT_NEAR(cost_of(mosaic.shares()), cost, 1e-9 * cost);
  }
  EXPECT_LT(cost, rough_->cost);
}

/// Builds a plan from the relaxation, and holds each patch's promise against the exact cost. Gives the share gained.
double gain_of_patches(const Network& net, int patches) {
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand, .folds_changes = true});
  const std::shared_ptr<const PricedCosts> costs = unpriced_costs(problem);
  Effort effort = unhurried();
  Search search(1, {}, true);
  const SharedSolution first = build_plan(plain_guide(costs), {}, kInfinity, 0, search.assigner(effort));
  CoreRoot root(costs);
  while (!root.finished()) root.advance(first, effort);
  const SharedSolution rounded = build_plan(root.guide(), {}, kInfinity, 0, search.assigner(effort));
  if (!first || !rounded) return -kInfinity;
  EXPECT_NEAR(verify(net, to_plan(problem, *rounded)).cost.total(), rounded->cost, 1e-9 * rounded->cost);

  Mosaic mosaic(problem, 1);
  mosaic.lay(*first, true);
  double cost = first->cost;
  for (int step = 0; step < patches; ++step) {
    const Patch patch = mosaic.cut(root.guide());
    const PatchResult result = solve_patch(root.guide(), patch, search.assigner(effort));
    const bool has_gained = mosaic.merge(patch, result);
    const SharedSolution plan = complete_solution(problem, mosaic.shares(), costs->prices(), effort);
    if (!plan) return -kInfinity;
    // A trade also brings in the change of an earlier patch.
    if (patch.traded == 0) {
      EXPECT_NEAR(plan->cost, cost + (has_gained ? result.change : 0), 1e-9 * cost) << step;
    }
    EXPECT_EQ(plan->cost < cost * (1 - 1e-12), has_gained) << step;
    cost = plan->cost;
  }
  EXPECT_LE(root.bound(), cost * (1 + 1e-9));
  return 1 - cost / first->cost;
}

TEST(Mosaic, KeepsItsPromisesOnBundlesOfManySmallUnits) {
  Network net = generate_network({.dcs = 16, .customers = 700, .products = 1, .plants = 0}, 1);
  EXPECT_GT(gain_of_patches(net, 3), 0);
  net.sourcing = Sourcing::kSplit;
  EXPECT_GT(gain_of_patches(net, 3), 0);
}

TEST(Mosaic, KeepsItsPromisesWhereUnitsGoUnservedOrFitNowhereWhole) {
  Network net = generate_network({.dcs = 40, .customers = 150, .products = 1, .plants = 0}, 2);
  Network choosy = net;
  for (int customer = 0; customer < 150; customer += 3) choosy.customers[customer].unmet_cost = 7;
  EXPECT_GT(gain_of_patches(choosy, 5), 0);
  net.sourcing = Sourcing::kSplit;
  net.demand[0].quantity = 1.5 * std::ranges::max(net.dcs, {}, &Dc::capacity).capacity / net.products[0].weight;
  EXPECT_GT(gain_of_patches(net, 3), 0);
}

TEST(Mosaic, KeepsItsPromisesWhereClosingSitesCosts) {
  for (int seed = 0; seed < 3; ++seed) {
    SCOPED_TRACE(seed);
    const Network net =
        generate_network({.dcs = 40, .customers = 150, .products = 1, .plants = 0}, seed, {GeneratedRule::kExisting});
    EXPECT_GT(gain_of_patches(net, 5), 0);
  }
}

TEST(Mosaic, TradesSitesBetweenPatchesUnderALimitOnTheirNumber) {
  Network net = generate_network({.dcs = 90, .customers = 120, .products = 1, .plants = 0}, 3);
  net.max_open_dcs = 30;
  for (Dc& dc : net.dcs) {
    dc.capacity = kUnlimited;
    dc.fixed_cost = dc.min_throughput = 0;
  }
  EXPECT_GT(gain_of_patches(net, 150), 0);
}

TEST_F(Regional, APlanForBundlesCostsTheSameForTheirCustomers) {
  const Problem dense = make_problem(generate_network({.dcs = 4, .customers = 400, .products = 1, .plants = 0}, 2));
  const std::vector<int> site_of(400, 0);
  const Bundles bundles(dense, site_of);
  ASSERT_LT(bundles.problem().distribution.units(), 400);
  EXPECT_EQ(bundles.by_unit(bundles.by_bundle(site_of)), site_of);
  std::vector<int> other(bundles.problem().distribution.units());
  std::ranges::generate(other, [&] { return search_.random().below(4); });
  const double cost = unpriced_costs(dense)->total(indices(4), bundles.by_unit(other));
  EXPECT_NEAR(unpriced_costs(bundles.problem())->total(indices(4), other), cost, 1e-9 * cost);
}

TEST_F(Regional, TheMedianStatePredictsEverySwap) {
  const auto cost_afresh = [&](const std::vector<int>& open) {
    double cost = 0;
    for (const int dc : open) cost += problem_.distribution.fixed_cost[dc];
    for (int customer = 0; customer < 150; ++customer) {
      double nearest = kInfinity;
      for (const int dc : open) nearest = std::min(nearest, costs_->at(dc, customer));
      cost += nearest;
    }
    return cost;
  };
  MedianState state(*costs_, indices(40), 40, effort_);
  state.reset({0, 1, 2, 3, 4});
  for (int step = 0; step < 60; ++step) {
    const int opens = search_.random().below(40);
    const int closes = search_.random().pick(state.open());
    if (state.is_open(opens)) continue;
    const double predicted =
        state.cost() + state.opening_change(opens) + state.closing_change(closes) - state.relief(closes)[opens];
    state.move(opens, closes);
    EXPECT_NEAR(state.cost(), predicted, 1e-9 * predicted);
    EXPECT_NEAR(state.cost(), cost_afresh(state.open()), 1e-9 * predicted);
  }
}

TEST_F(Regional, PackingServesEveryUnitWithinTheLimitsAndOpensWhatIsLacking) {
  ASSERT_TRUE(rough_);
  EXPECT_LT(cost_of(pack_units(*costs_, rough_->open, {}, false, effort_)), 1.1 * rough_->cost);

  Network roomy = net_;
  roomy.max_open_dcs.reset();
  const Problem problem = make_problem(roomy, {.table = TranslateOptions::Table::kOnDemand});
  const auto costs = unpriced_costs(problem);
  const std::vector<Share> shares = pack_units(*costs, {rough_->open.front()}, {}, true, effort_);
  const SharedSolution plan = complete_solution(problem, shares, costs->prices(), effort_);
  ASSERT_TRUE(plan);
  EXPECT_THAT(verify(roomy, to_plan(problem, *plan)).violations, testing::IsEmpty());
}

}  // namespace
}  // namespace echelon::test
