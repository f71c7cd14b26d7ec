#include "core/problem/neighbours.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "core/problem/translate.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

/// Customers at 0, 100, 1, 101 and 2 on a line, with a DC at each end.
Network two_towns(bool located) {
  Network net{.dcs = {{.name = "west"}, {.name = "east"}}, .products = {{.name = "one"}}, .planar = true};
  for (const double x : {0, 100, 1, 101, 2}) {
    const int at = count(net.customers);
    net.customers.push_back({.name = std::to_string(at)});
    if (located) net.customers.back().location = Location{0, x};
    net.demand.push_back({at, 0, 1});
    net.customer_leg.lanes.insert(net.customer_leg.lanes.end(), {{0, at, x}, {1, at, 101 - x}});
  }
  return net;
}

TEST(Neighbours, AreFoundFromPlacesOrFromCosts) {
  for (const bool located : {true, false}) {
    const Neighbours neighbours(make_problem(two_towns(located)));
    EXPECT_THAT(neighbours.divide({indices(5)}, 2), UnorderedElementsAre(ElementsAre(0, 2, 4), ElementsAre(1, 3)));
    EXPECT_EQ(count(neighbours.divide({indices(5)}, 9)), 5);
  }
}

TEST(Neighbours, ArePackedIntoFullGroups) {
  EXPECT_THAT(Neighbours(make_problem(two_towns(true))).pack(indices(5), 2),
              ElementsAre(ElementsAre(0, 2), ElementsAre(4, 1), ElementsAre(3)));
}

}  // namespace
}  // namespace echelon::test
