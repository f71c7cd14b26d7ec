#include <gmock/gmock.h>

#include "core/problem/translate.hpp"
#include "echelon/solve.hpp"
#include "engine/paper/first_plan.hpp"
#include "engine/paper/greedy_supply.hpp"
#include "engine/paper/paper_search.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

class Paper : public testing::Test {
 protected:
  static Network three_dcs() {
    Network net = two_dcs();
    net.dcs.push_back({"East", 150, 60});
    for (int customer = 0; customer < 3; ++customer) net.customer_leg.lanes.push_back({2, customer, 1});
    return net;
  }
  Network net_ = three_dcs();
  Problem problem_ = make_problem(net_);
  PricedCosts costs_{problem_, {}};
};

TEST(TabuList, ForgetsItsOldestEntry) {
  TabuList<int> list(2);
  for (const int entry : {5, 6, 7}) list.add(entry);
  EXPECT_FALSE(list.has(5));
  EXPECT_TRUE(list.has(6) && list.has(7));
}

TEST_F(Paper, OpensByRisingUcrFAndFillsWithTheLargestCustomers) {
  std::vector<int> site_of;
  ASSERT_TRUE(construct_by_ucr_f(costs_, site_of, {}));
  EXPECT_THAT(site_of, ElementsAre(0, 1, 0));  // North takes 30, cannot take 25, and takes 20.
}

TEST_F(Paper, ChangesSitesWhereTheCustomersDoNotFitWhole) {
  net_.dcs[0].capacity = net_.dcs[1].capacity = 40;
  net_.dcs[2].fixed_cost = 900;
  for (const int most : {3, 2}) {
    net_.max_open_dcs = most;
    const Problem problem = make_problem(net_);
    std::vector<int> site_of;
    ASSERT_TRUE(construct_by_ucr_f({problem, Prices{}}, site_of, {}));
    EXPECT_THAT(site_of, testing::Contains(2));
    EXPECT_THAT(verify(net_, {.open_dcs = sites_in_use(problem.distribution, whole_shares(site_of)),
                              .assignments = {{0, site_of[0]}, {1, site_of[1]}, {2, site_of[2]}}})
                    .violations,
                testing::IsEmpty());
  }
}

TEST_F(Paper, KeepsAStartThatItCannotBeat) {
  const CostedPlan best = solve(net_).plans.at(0);
  EXPECT_EQ(solve(net_, {.method = Method::kPaper, .starts = {best.plan}}).plans.at(0).cost.total(), best.cost.total());
}

TEST_F(Paper, IndicesMatchAHandCalculation) {
  const PaperSearch search(net_, costs_, {0, 1, 0}, {});
  EXPECT_DOUBLE_EQ(search.ucr_o(0, {0, 2}), 100.0 / 50 + (1 + 4) / 2.0);
  EXPECT_DOUBLE_EQ(search.ucr_s(0, 2), (120 + 100 / 2.0) / 30);
}

TEST_F(Paper, SwapsTheWorstDcAndThenKeepsItTabu) {
  PaperSearch search(net_, costs_, {0, 1, 0}, {});
  ASSERT_TRUE(search.swap_sites());
  EXPECT_THAT(search.site_of(), ElementsAre(0, 2, 0));  // South's UCR-O is 7.8, and North's 4.5.
  EXPECT_FALSE(search.swap_sites());
  PaperSearch forgetful(net_, costs_, {0, 1, 0}, {0, 0, 0});
  EXPECT_TRUE(forgetful.swap_sites() && forgetful.swap_sites());
}

TEST_F(Paper, SwapsArcsWhileTheirIndexFalls) {
  PaperSearch search(net_, costs_, {0, 1, 0}, {});
  ASSERT_TRUE(search.swap_arcs());
  EXPECT_THAT(search.site_of(), ElementsAre(0, 0, 1));
  EXPECT_FALSE(search.swap_arcs());
}

TEST_F(Paper, GivesVerifiedPlansWithoutABoundWhateverTheSeed) {
  const Network net = generate_network({12, 40, 3, 2}, 2);
  const Result result = solve(net, {.method = Method::kPaper});
  ASSERT_EQ(result.status, Status::kFeasible);
  EXPECT_FALSE(result.lower_bound);
  EXPECT_THAT(verify(net, result.plans[0].plan).violations, testing::IsEmpty());
  EXPECT_EQ(solve(net, {.method = Method::kPaper, .seed = 9}).plans.at(0).plan, result.plans[0].plan);
}

TEST(GreedySupply, TakesTheCheapestPlantWithoutALookAtItsMaterials) {
  Network net = four_echelons();
  net.plants.push_back({"Far mill", 50});
  net.production.push_back({1, 0, 1});
  net.supplier_leg.lanes.push_back({0, 1, 5});
  net.plant_leg.lanes.insert(net.plant_leg.lanes.end(), {{1, 0, 1}, {1, 1, 1}});
  const Problem problem = make_problem(net);
  Effort effort = unhurried();
  const SharedSolution plan = supply_greedily(problem, {0, 0, 1}, effort);
  ASSERT_TRUE(plan);
  EXPECT_NEAR(plan->cost, 320 + 50 * (1 + 1 + 2 * 5.5) + 25 * 4.5, 1e-3);
  EXPECT_THAT(verify(net, to_plan(problem, *plan)).violations, testing::IsEmpty());
}

}  // namespace
}  // namespace echelon::test
