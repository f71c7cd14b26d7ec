#include <gtest/gtest.h>

#include "core/problem/translate.hpp"
#include "engine/walk/transport_valuer.hpp"
#include "support/networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

/// With empty lists, a walk over eight DCs keeps falling back into its best set.
int longest_tenure_on_a_cycling_walk(bool reactive) {
  Network net = two_dcs();
  for (int dc = 2; dc < 8; ++dc) {
    net.dcs.push_back({std::to_string(dc), 150.0 + dc, 50});
    for (int customer = 0; customer < 3; ++customer) net.customer_leg.lanes.push_back({dc, customer, 4});
  }
  const Problem problem = make_problem(net);
  LoneWalk lone(problem, std::make_unique<TransportValuer>(), 1, {.sizes = {0, 0, 0}, .reactive = reactive});
  lone.run({{0, 1}});
  int longest = 0;
  for (const Step& step : lone.host.take_steps()) longest = std::max(longest, step.point.tenure_closed);
  return longest;
}

TEST(Tenure, AForcedCycleRaisesItUnlessItIsFixed) {
  EXPECT_GE(longest_tenure_on_a_cycling_walk(true), 2);
  EXPECT_EQ(longest_tenure_on_a_cycling_walk(false), 0);
}

TEST(Tenure, SinksBackOnNewGround) {
  Tenure tenure(3, true);
  for (int cycle = 0; cycle < 50; ++cycle) tenure.on_cycle(30);
  EXPECT_EQ(tenure.value(), 30);
  for (int state = 0; state < 200; ++state) tenure.on_new_state();
  EXPECT_EQ(tenure.value(), 3);
}

}  // namespace
}  // namespace echelon::test
