#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/problem/translate.hpp"
#include "core/supply/lane_finder.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

TEST(LaneFinder, OnDemandAgreesWithASortOfTheWholeTable) {
  const Network net = generate_network({.dcs = 60, .customers = 40, .products = 3}, 1);
  const Problem dense = make_problem(net, {.table = TranslateOptions::Table::kDense});
  const Problem sparse = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  ASSERT_FALSE(sparse.is_dense());
  const auto table = unpriced_costs(dense);
  const auto on_demand = unpriced_costs(sparse);
  const LaneFinder finder(*on_demand);
  for (int customer = 0; customer < 40; ++customer) {
    std::vector<double> all;
    for (const int dc : indices(60)) all.push_back(table->at(dc, customer));
    std::ranges::sort(all);
    std::vector<NearSite> found;
    EXPECT_NEAR(finder.cheapest(customer, 5, found), all[5], 1e-9 * all[5]);
    ASSERT_EQ(found.size(), 5);
    for (int place = 0; place < 5; ++place) EXPECT_NEAR(found[place].cost, all[place], 1e-9 * all[place]);
  }
}

}  // namespace
}  // namespace echelon::test
