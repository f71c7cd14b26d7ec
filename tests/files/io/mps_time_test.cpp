#include "files/io/mps_time.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <sstream>
#include <string>

#include "support/networks.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

class MpsParts : public InScratch {
 protected:
  /// The cost of each column that `write` begins.
  std::map<std::string, double> costs_of(const std::function<void(MpsFile&)>& write) {
    StagedFiles out;
    out.open(at("part.mps"));
    MpsFile file(out);
    write(file);
    out.commit();
    std::map<std::string, double> costs;
    std::istringstream lines(text("part.mps"));
    for (std::string column, row, value; lines >> column >> row >> value;) {
      if (row == "cost") costs[column] = std::stod(value);
    }
    return costs;
  }
};

TEST_F(MpsParts, ASiteWithCostsOfChangeGetsAColumnForEachStep) {
  using testing::Pair;
  Network net = two_dcs();
  net.periods = {{"now"}, {"later"}};
  net.periods[1].discount = 0.5;
  net.dcs[1].opening_cost = 80;
  net.dcs[1].closing_cost = 50;
  const auto write = [&](MpsFile& file) { MpsChanges(net, file).columns(); };
  EXPECT_THAT(costs_of(write), testing::UnorderedElementsAre(Pair("change_2_1_1_t1", 0), Pair("change_2_1_2_t1", 80),
                                                             Pair("change_2_2_1_t1", 50), Pair("change_2_2_2_t1", 0),
                                                             Pair("change_2_1_1_t2", 0), Pair("change_2_1_2_t2", 40),
                                                             Pair("change_2_2_1_t2", 25), Pair("change_2_2_2_t2", 0)));

  net.design = DesignKind::kFixed;
  const std::map<std::string, double> fixed = costs_of(write);
  EXPECT_TRUE(fixed.contains("change_1_2_2_t2")) << "North is now tied from period to period";
  EXPECT_FALSE(fixed.contains("change_2_2_1_t2"));
}

TEST_F(MpsParts, TheChordsOfStockLieBelowItByAtMostTheirError) {
  const StockCurve curve{.cost = 30, .load = 10, .exponent = 0.6};
  const MpsStock stock(0, curve, 100);
  const std::map<std::string, double> costs = costs_of([&](MpsFile& file) { stock.columns(file); });
  double greatest = 0;
  for (int step = 0; step <= 4000; ++step) {
    const double load = 100 * std::pow(step / 4000.0, 3);
    double cheapest = kInfinity;
    for (int chord = 0; chord < MpsStock::kChords; ++chord)
      cheapest =
          std::min(cheapest, costs.at(mps_name("chord", 0, chord)) + load * costs.at(mps_name("on_chord", 0, chord)));
    ASSERT_LE(cheapest, curve.at(load) + 1e-9) << load;
    greatest = std::max(greatest, curve.at(load) - cheapest);
  }
  EXPECT_NEAR(stock.greatest_error(), greatest, 1e-3 * greatest);
}

}  // namespace
}  // namespace echelon::test
