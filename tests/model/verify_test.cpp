#include "echelon/plan.hpp"
#include "support/networks.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

Plan hand_made_plan() { return {{0, 1}, {{0, 0}, {1, 0}, {2, 1}}, {{0, 0, 0, 45}, {0, 1, 0, 30}}, {{0, 0, 0, 150}}}; }

TEST(Verifier, CostsAHandWorkedPlan) {
  Network net = four_echelons();
  net.dcs[1].handling_cost = 0.1;
  const Verdict verdict = verify(net, hand_made_plan());
  EXPECT_THAT(verdict.violations, testing::IsEmpty());
  const CostBreakdown& cost = verdict.cost;
  EXPECT_THAT((std::vector{cost.dc_fixed, cost.dc_handling, cost.production, cost.materials, cost.supplier_freight,
                           cost.plant_freight, cost.customer_freight}),
              testing::ElementsAre(220, 3, 150, 75, 37.5, 75, 100));
}

TEST(Verifier, CatchesEachBrokenConstraint) {
  using Break = std::function<void(Network&, Plan&)>;
  const std::vector<std::pair<std::string, Break>> breaks{
      {"gets 0%", [](Network&, Plan& plan) { plan.assignments.pop_back(); }},
      {"under single sourcing",
       [](Network&, Plan& plan) {
         plan.assignments = {{0, 0, 0.5}, {0, 1, 0.5}, {1, 0}, {2, 1}};
       }},
      {"which is closed", [](Network&, Plan& plan) { plan.open_dcs = {0}; }},
      {"over its capacity of 44", [](Network& net, Plan&) { net.dcs[0].capacity = 44; }},
      {"under its min_throughput of 31", [](Network& net, Plan&) { net.dcs[1].min_throughput = 31; }},
      {"max_open_dcs is 1", [](Network& net, Plan&) { net.max_open_dcs = 1; }},
      {"must be closed", [](Network& net, Plan&) { net.dcs[0].status = DcStatus::kClosed; }},
      {"must be open",
       [](Network& net, Plan&) {
         net.dcs.push_back({"East", 1, 1, 0, 0, DcStatus::kOpen});
       }},
      {"needs 45 of product", [](Network&, Plan& plan) { plan.plant_flows[0].quantity = 44; }},
      {"needs 150 of material", [](Network&, Plan& plan) { plan.material_flows[0].quantity = 149; }},
      {"plant 'Mill' uses 75", [](Network& net, Plan&) { net.plants[0].capacity = 74; }},
      {"supplier 'Farm' ships 150", [](Network& net, Plan&) { net.supply[0].capacity = 149; }},
      {"has no lane", [](Network& net, Plan&) { net.customer_leg.lanes.pop_back(); }},
      {"cannot make product", [](Network& net, Plan&) { net.plant_leg.lanes.pop_back(); }},
      {"cannot sell material", [](Network& net, Plan&) { net.supply.clear(); }},
  };
  for (const auto& [message, apply] : breaks) {
    Network net = four_echelons();
    Plan plan = hand_made_plan();
    apply(net, plan);
    EXPECT_THAT(verify(net, plan).violations, testing::Contains(HasSubstr(message)));
  }
}

TEST(Verifier, RefusesIndicesAndNumbersOutOfRange) {
  EXPECT_THROW(verify(two_dcs(), {{2}}), InputError);
  Network net = two_dcs();
  net.demand[0].quantity = std::nan("");
  EXPECT_THAT(input_error([&] { verify(net, {}); }), HasSubstr("demand[0]"));
}

}  // namespace
}  // namespace echelon::test
