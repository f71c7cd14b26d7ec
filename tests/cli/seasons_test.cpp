#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "cli/browser.hpp"

namespace echelon::test {
namespace {

double figure_in(const Json& row, const char* column) { return std::stod(row[column].get<std::string>()); }

/// Mill makes 100 a month at 10 each, so 40 are made in May for June, and kept for 2 each. Today's DC, Old, costs 50 a
/// month. New costs 20, and 90 to open. So a year of these two months saves 60, and repays that in a year and a half.
class SeasonalStudy : public Browser {
 protected:
  SeasonalStudy() {
    put("net/plants.csv", "plant,capacity,storage,storage_cost\nMill,100,50,2\n");
    put("net/production.csv", "plant,unit_cost\nMill,10\n");
    put("net/dcs.csv", "dc,fixed_cost,existing,opening_cost\nOld,50,yes,0\nNew,20,no,90\n");
    put("net/demand.csv", "customer,quantity\nShop,100\n");
    put("net/plant_lanes.csv", "plant,dc,unit_cost\nMill,Old,0\nMill,New,0\n");
    put("net/customer_lanes.csv", "dc,customer,unit_cost\nOld,Shop,1\nNew,Shop,1\n");
    put("net/periods.csv", "period,demand_factor\nMay,0.6\nJune,1.4\n");
    put("net/today.csv", "customer,dc\nShop,Old\n");
    put("net/settings.csv",
        "setting,value\ndesign,fixed\nassignments,fixed\nyears,3\ndiscount_rate,25%\nmax_investment,90\n");
  }

  static constexpr double kYears = 1 + 0.8 + 0.64;
  static constexpr double kBest = kYears * (2000 + 200 + 80 + 40) + 90;
};

TEST_F(SeasonalStudy, ThePlanBuildsAheadAndMakesItsBusinessCase) {
  EXPECT_THAT(ok({"solve", "net"}).out, HasSubstr("after 1.5 years"));
  EXPECT_NEAR(cost(), kBest, 1e-6);
  EXPECT_THAT(text("out/stock_levels.csv"),
              AllOf(testing::StartsWith("kind,site,product,quantity,"), HasSubstr("plant,Mill,product,40,")));
  const Json figures = summary()["baseline"]["business_case"];
  EXPECT_EQ(figures["one_off_cost"], 90);
  EXPECT_NEAR(figures["yearly_saving"], 60, 1e-6);
  EXPECT_NEAR(figures["payback_years"], 1.5, 1e-6);
  EXPECT_NEAR(figures["present_value"], kYears * 60 - 90, 1e-6);
  EXPECT_NEAR(figures["share_of_network_cost"], (kYears * 60 - 90) / (kYears * 380), 1e-9);
  const std::string page = shown("out/report.html");
  for (const char* words : {"The business case", "18 months", "over 3 years, discounted at 25%",
                            "6.1% of the costs that the network can change", "Through the seasons",
                            "Stock in May: a load of 40", "The budget of 90", "Use of storage"})
    EXPECT_THAT(page, HasSubstr(words));
  for (const char* paper : {"A4", "letter"}) EXPECT_EQ(printed_pages("out/report.html", paper), 2);
}

TEST_F(SeasonalStudy, AnEvolvingDesignIsRepaidInAPeriod) {
  put("net/settings.csv", "setting,value\n");
  put("net/periods.csv", "period\n2030\n2031\n2032\n2033\n2034\n");
  put("net/dcs.csv", "dc,fixed_cost,existing,opening_cost\nOld,50,yes,0\nNew,20,no,70\n");
  ok({"solve", "net"});
  const Json figures = summary()["baseline"]["business_case"];
  EXPECT_EQ(figures["payback_period"], "2032");
  EXPECT_EQ(figures["yearly_saving"], nullptr);
  EXPECT_THAT(shown("out/report.html"), HasSubstr("In 2032"));
}

TEST_F(SeasonalStudy, EveryCommandKeepsTheRules) {
  ok({"solve", "net"});
  ok({"solve", "net", "--resume"});
  EXPECT_NEAR(cost(), kBest, 1e-6);
  ok({"evaluate", "net", "out", "--out", "again"});
  EXPECT_NEAR(cost("again"), kBest, 1e-6);
  ok({"convert", "net", "--out", "plain.xlsx"});
  ok({"solve", "plain.xlsx", "--out", "converted"});
  EXPECT_NEAR(cost("converted"), kBest, 1e-6);
  ok({"merge", "out", "--out", "merged"});
  EXPECT_EQ(text("merged/stock_levels.csv"), text("out/stock_levels.csv"));
  put("table.csv", "scenario,edit,item,value\npoor,max_investment,,89\nshort,years,,1\n");
  ok({"scenarios", "net", "table.csv", "--out", "study"});
  EXPECT_NEAR(cost("study/01-poor"), kYears * 2380, 1e-6);
  EXPECT_NEAR(cost("study/02-short"), 2380, 1e-6);
  // A later run without storage leaves no stale table.
  put("net/plants.csv", "plant\nMill\n");
  ok({"solve", "net"});
  EXPECT_FALSE(fs::exists(at("out/stock_levels.csv")));
}

TEST_F(SeasonalStudy, ExplainSeesWhatOnePeriodDoesToAnother) {
  put("net/settings.csv", "setting,value\ndesign,fixed\n");
  put("net/plants.csv", "plant,capacity,storage,storage_cost\nMill,100,30,2\nDear,,,\n");
  put("net/production.csv", "plant,unit_cost\nMill,10\nDear,15\n");
  put("net/plant_lanes.csv", "plant,dc,unit_cost\nMill,Old,0\nDear,Old,0\n");
  ok({"solve", "net"});
  ok({"explain", "net", "out", "--out", "why"});
  std::map<std::string, double> values;
  for (const Json& row : rows("why/limit_values.csv"))
    values[row["limit"].get<std::string>() + " in " + row["period"].get<std::string>()] = figure_in(row, "value");
  EXPECT_THAT(values, testing::ElementsAre(testing::Pair("plant_capacity in June", testing::DoubleNear(5, 1e-6)),
                                           testing::Pair("storage in May", testing::DoubleNear(5 - 2, 1e-6))));
  std::map<std::string, Json> outages;
  for (const Json& row : rows("why/outages.csv"))
    outages[row["site"].get<std::string>() + " in " + row["period"].get<std::string>()] = row;
  // Dear then makes May's 60, and the 30 that Mill would have kept.
  EXPECT_NEAR(figure_in(outages["Mill in May"], "extra_cost"), 90 * 5 - 30 * 2, 1e-4);
  EXPECT_NEAR(figure_in(outages["Mill in June"], "extra_cost"), 130 * 5 - 30 * 2, 1e-4)
      << "it sends nothing from its store";
  EXPECT_NEAR(figure_in(outages["Old in June"], "unserved_load"), 140, 1e-4);
  EXPECT_THAT(shown("why/explanation.html"), HasSubstr("The storage of Mill in May"));
}

TEST_F(SeasonalStudy, RulesThatCanChangeNothingAreTold) {
  fs::remove(at("net/periods.csv"));
  put("net/plants.csv", "plant,storage\nMill,50\n");
  EXPECT_THAT(ok({"check", "net"}).err,
              AllOf(HasSubstr("nothing can be kept"), HasSubstr("assignments are fixed, which")));
}

/// Old costs 100, and serves A, B and C for 50 each. One new DC at A saves 40. But the pair that replaces Old, West
/// for A and B and East for C, saves more than any plan that keeps that one.
class StepsOfChange : public Browser {
 protected:
  StepsOfChange() {
    put("net/dcs.csv", "dc,fixed_cost,existing\nOld,100,yes\nAtA,10,no\nWest,60,no\nEast,20,no\n");
    put("net/demand.csv", "customer,quantity\nA,1\nB,1\nC,1\n");
    put("net/customer_lanes.csv",
        "dc,customer,unit_cost\nOld,A,50\nOld,B,50\nOld,C,50\nAtA,A,0\nWest,A,1\nWest,B,1\nEast,C,0\n");
  }
};

TEST_F(StepsOfChange, EachCountHasItsBestNetworkAndSaysWhetherItKeepsTheOneBefore) {
  EXPECT_THAT(ok({"tradeoff", "net", "--against", "changes", "--out", "out"}).out, HasSubstr("opens 'AtA'"));
  std::vector<std::string> steps;
  for (const Json& row : rows("out/frontier.csv"))
    steps.push_back(fmt::format("{} {} {}", figure_in(row, "limit"), figure_in(row, "cost"),
                                row["keeps_step_before"].get<std::string>()));
  EXPECT_THAT(steps, testing::ElementsAre("0 250 ", "1 210 1", "2 180 1", "3 82 0"));
  EXPECT_EQ(cost("out/point-4"), 82);
  EXPECT_THAT(shown("out/frontier.html"), AllOf(HasSubstr("The cheapest plan makes 3 changes, and saves 168"),
                                                HasSubstr("the plan with 3 would undo a change")));
  ok({"tradeoff", "net", "--against", "changes", "--points", "3", "--out", "few"});
  EXPECT_EQ(rows("few/frontier.csv").at(2)["limit"], "3") << "the cheapest is always a point";
}

TEST_F(StepsOfChange, ACountWithoutAPlanIsShownAsSuch) {
  put("net/dcs.csv", "dc,fixed_cost,existing,capacity\nOld,100,yes,2\nAtA,10,no,\nWest,60,no,\nEast,20,no,\n");
  ok({"tradeoff", "net", "--against", "changes", "--out", "out"});
  EXPECT_EQ(rows("out/frontier.csv").at(0)["status"], "infeasible");
  EXPECT_THAT(shown("out/frontier.html"), HasSubstr("on the best with 1"));
  put("net/periods.csv", "period,max_changes\n2030,1\n");
  expect_refusal({"tradeoff", "net", "--against", "changes", "--out", "other"}, 2, "its own max_changes");
}

}  // namespace
}  // namespace echelon::test
