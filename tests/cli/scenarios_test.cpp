#include "cli/program.hpp"
#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "model/words.hpp"

namespace echelon::test {
namespace {

using Scenarios = Program;

TEST_F(Scenarios, AgreeWithSolvingTheHandEditedNetwork) {
  const std::vector<std::pair<std::string, std::function<void(Network&)>>> cases{
      {"scale_demand,,0.5",
       [](Network& net) {
         for (Demand& row : net.demand) row.quantity /= 2;
       }},
      {"scale_demand,São Paulo,0",
       [](Network& net) { std::erase_if(net.demand, [](const Demand& row) { return row.customer == 0; }); }},
      {"scale_product_demand,coffee,0",
       [](Network& net) { std::erase_if(net.demand, [](const Demand& row) { return row.product == 0; }); }},
      {"scale_freight,customer,2",
       [](Network& net) {
         net.customer_leg.rates[0] = {0.56, 30, 1.3, 450};
       }},
      {"scale_freight,rail,2",
       [](Network& net) {
         net.supplier_leg.rates[0] = {0.06, 16, 1.3, 400};
       }},
      {"scale_fixed_cost,Campinas,2", [](Network& net) { net.dcs[0].fixed_cost = 3e6; }},
      {"scale_capacity,Campinas,0.5", [](Network& net) { net.dcs[0].capacity = 18'000; }},
      {"scale_plant_capacity,Caruaru,2", [](Network& net) { net.plants[2].capacity = 44'000; }},
      {"scale_supplier_capacity,Patrocínio,2", [](Network& net) { net.supply[0].capacity = 32'000; }},
      {"open,Belém,", [](Network& net) { net.dcs[13].status = DcStatus::kOpen; }},
      {"close,Campinas,", [](Network& net) { net.dcs[0].status = DcStatus::kClosed; }},
      {"max_open_dcs,,4", [](Network& net) { net.max_open_dcs = 4; }},
      {"sourcing,,split", [](Network& net) { net.sourcing = Sourcing::kSplit; }},
  };
  std::string table = "scenario,edit,item,value\n";
  for (std::size_t at = 0; at < cases.size(); ++at) table += "s" + std::to_string(at) + "," + cases[at].first + "\n";
  put("table.csv", table);
  ok({"scenarios", example_, "table.csv", "--out", "out", "--time-limit", "250"});
  for (std::size_t at = 0; at < cases.size(); ++at) {
    Network net = read_network(example_);
    cases[at].second(net);
    const Result by_hand = solve(net, {.time_limit = 250});
    const std::string folder = (at < 9 ? "out/0" : "out/") + std::to_string(at + 1) + "-s" + std::to_string(at);
    ASSERT_EQ(by_hand.status, Status::kOptimal);
    EXPECT_NEAR(cost(folder), by_hand.plans[0].cost.total(), 0.1) << cases[at].first;
    EXPECT_GT(std::abs(cost(folder) - cost("out/00-base")), 1) << cases[at].first;
  }
}

TEST_F(Scenarios, AnInfeasibleOneIsExplainedAndNamesStayText) {
  put("table.csv", "scenario,edit,item,value\n=too few,max_open_dcs,,2\n../../up,close,Campinas,\n");
  const Outcome outcome = ok({"scenarios", example_, "table.csv", "--out", "out"});
  EXPECT_THAT(outcome.out, HasSubstr("it takes at least 4 DCs"));
  EXPECT_THAT(
      outcome.out.substr(outcome.out.find("open in all")),
      AllOf(HasSubstr("not known, since a scenario has no plan"), HasSubstr("Recife"), Not(HasSubstr("Campinas"))));
  EXPECT_THAT(text("out/comparison.csv"), HasSubstr("'=too few,infeasible"));
  EXPECT_TRUE(fs::exists(at("out/02-up/report.html")));
}

TEST_F(Scenarios, ADcThatOneForcesOpenIsNotChosenByAll) {
  put("table.csv", "scenario,edit,item,value\nforced,open,Recife,\n");
  const Outcome outcome = ok({"scenarios", example_, "table.csv", "--out", "out"});
  EXPECT_THAT(outcome.out.substr(outcome.out.find("open in all")),
              AllOf(HasSubstr("Curitiba"), Not(HasSubstr("Recife"))));
  EXPECT_THAT(outcome.out, Not(HasSubstr("lies between"))) << "both are proven";
}

TEST_F(Scenarios, AChangeThatTheGapsCouldHideComesWithItsRange) {
  ok({"generate", "--dcs", "40", "--customers", "200", "--products", "2", "--out", "net"});
  put("table.csv", "scenario,edit,item,value\nmore,scale_fixed_cost,,1.00001\n");
  const Outcome outcome = ok({"scenarios", "net", "table.csv", "--out", "out", "--iterations", "20"});
  const Json base = summary("out/00-base");
  const Json more = summary("out/01-more");
  const double least = more["lower_bound"].get<double>() - base["cost"].get<double>();
  const double most = more["cost"].get<double>() - base["lower_bound"].get<double>();
  EXPECT_THAT(outcome.out, HasSubstr("the true change lies between " + readable(least) + " and " + readable(most)));
}

TEST_F(Scenarios, FaultsInTheTableAreAllNamedBeforeSolving) {
  put("table.csv",
      "scenario,edit,item,value\na,scale_demnd,,2\nb,close,Campina,\nc,scale_capacity,,\nd,max_open_dcs,,x\n");
  const Outcome outcome = echelon({"scenarios", example_, "table.csv", "--out", "out"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("did you mean 'scale_demand'?"), HasSubstr("did you mean 'Campinas'?"),
                                 HasSubstr("row 4, column value"), HasSubstr("row 5, column value")));
}

}  // namespace
}  // namespace echelon::test
