#include "support/cbc.hpp"

#include <cstdlib>
#include <string>
#include <vector>

#include "echelon/solve.hpp"
#include "files/io/mps.hpp"
#include "model/stock.hpp"

namespace echelon::test {

int seeds_to_try(int usual) {
  const char* wanted = std::getenv("ECHELON_SEEDS");
  return wanted == nullptr ? usual : std::stoi(wanted);
}

void expect_optimum(const Network& net, double optimum) {
  const Result result = solve(net, {.time_limit = 250, .threads = 2});
  ASSERT_EQ(result.status, optimum == kInfinity ? Status::kInfeasible : Status::kOptimal);
  EXPECT_THAT(result.warnings, testing::IsEmpty()) << "a bound was false, or a plan was wrong";
  if (optimum == kInfinity) return;
  EXPECT_NEAR(result.plans[0].cost.total(), optimum, 2e-7 * optimum);
  EXPECT_LE(result.lower_bound.value_or(kInfinity), optimum * (1 + 2e-7));
  EXPECT_THAT(verify(net, result.plans[0].plan).violations, testing::IsEmpty());
}

void Cbc::SetUp() {
  if (lacks({"cbc", "quit"})) GTEST_SKIP() << "SKIPPED: cbc is not installed";
}

double Cbc::optimum_of_export(const Network& net) {
  write_mps(net, at("model.mps"));
  // On the chords of stock, Cbc's cuts can cut off the optimum.
  std::vector<std::string> command{"cbc", "model.mps", "preprocess", "off", "solve", "solution", "answer"};
  if (has_stock(net)) command.insert(command.begin() + 2, {"cuts", "off"});
  run(command);
  // Without its preprocessing, Cbc can crash while it writes the answer to an infeasible model.
  if (text("answer").empty()) run({"cbc", "model.mps", "solve", "solution", "answer"});
  const std::string answer = text("answer");
  if (answer.starts_with("Optimal")) return std::stod(answer.substr(answer.find("value") + 5));
  EXPECT_THAT(answer, HasSubstr("nfeasible"));
  return kInfinity;
}

}  // namespace echelon::test
