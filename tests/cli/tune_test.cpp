#include "cli/program.hpp"

namespace echelon::test {
namespace {

using Tune = Program;

TEST_F(Tune, FindsNoDifferenceWhereEveryTrialIsOptimal) {
  put("p.txt", "2 3 50 100 50 120 20 25 30 20 50 120 100 75 30");
  EXPECT_THAT(
      ok({"tune", "p.txt", "--format", "holmberg", "--out", "tuned.ini", "--time-limit", "250", "--trial-time", "5"})
          .out,
      HasSubstr("No real difference"));
  ok({"solve", example_, "--config", "tuned.ini"});
  EXPECT_EQ(summary()["tuning"]["online"], true);
}

TEST_F(Tune, PaperSizesAreAsGoodAsAnyOfAGrid) {
  ok({"generate", "--dcs", "12", "--customers", "60", "--products", "1", "--plants", "0", "--seed", "3", "--out",
      "net"});
  const std::vector<std::string> paper{"net", "--method", "paper", "--iterations", "30"};
  const auto with = [&](const std::string& command, std::vector<std::string> more) {
    more.insert(more.begin(), paper.begin(), paper.end());
    more.insert(more.begin(), command);
    ok(more);
  };
  with("tune", {"--out", "tuned.ini", "--time-limit", "250"});
  with("solve", {"--config", "tuned.ini", "--out", "tuned"});
  double worst = 0;
  for (const char* closed : {"0", "2", "5"}) {
    for (const char* opened : {"0", "1", "5"}) {
      with("solve", {"--tabu-closed", closed, "--tabu-opened", opened});
      EXPECT_LE(cost("tuned"), cost() * (1 + 1e-9));
      worst = std::max(worst, cost());
    }
  }
  EXPECT_LT(cost("tuned"), worst);
}

}  // namespace
}  // namespace echelon::test
