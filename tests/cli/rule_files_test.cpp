#include <gtest/gtest.h>

#include <string>

#include "cli/program.hpp"
#include "echelon/io.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

TEST_F(Program, EveryRuleSurvivesTablesPlansWorkbooksAndRunFiles) {
  int solved = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const std::string net = "net" + std::to_string(seed) + (seed % 2 == 0 ? "" : ".xlsx");
    const Network network = ruled_network(seed);
    write_network(network, at(net));
    fs::remove_all(at("out"));
    if (echelon({"solve", net, "--workbook"}).status != 0) continue;
    ++solved;
    const double optimum = cost();
    EXPECT_NEAR(verify(network, read_plan(network, at("out"))).cost.total(), optimum, 1e-7 * optimum);
    ok({"evaluate", net, "out/plan.xlsx", "--out", "costed"});
    EXPECT_NEAR(cost("costed"), optimum, 1e-7 * optimum);
    EXPECT_THAT(ok({"solve", net, "--resume", "--iterations", "1"}).err, HasSubstr("resuming from"));
    EXPECT_NEAR(cost(), optimum, 1e-7 * optimum);
  }
  EXPECT_GE(solved, 6);
}

TEST_F(Program, GreenfieldFindsTheMediansOfPointsOnALine) {
  put("line/customers.csv", "customer,x,y,demand\nA,0,0,1\nB,1,0,1\nC,3,0,1\nD,100,0,1\nE,104,0,2\n");
  ok({"greenfield", "line", "--dcs", "1..3", "--out", "out"});
  EXPECT_EQ(cost("out/dcs-1"), 3 + 2 + 97 + 2 * 101);
  EXPECT_EQ(cost("out/dcs-2"), 3 + 4);
  EXPECT_EQ(cost("out/dcs-3"), 3);
  EXPECT_THAT(text("out/frontier.csv"), HasSubstr("2,7,7,0,optimal,297,"));
  expect_refusal({"greenfield", "line", "--dcs", "3..1", "--out", "other"}, 2, "--dcs");
}

}  // namespace

}  // namespace echelon::test
