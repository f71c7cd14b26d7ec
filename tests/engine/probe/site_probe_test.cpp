#include <vector>

#include "echelon/solve.hpp"
#include "engine/probe/site_probe.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "support/cbc.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

TEST(SiteProbe, ItsBoundsAndPlansEncloseTheForcedOptimum) {
  int possible = 0;
  int hit = 0;
  int raised = 0;
  for (int seed = 0; seed < seeds_to_try(2 * kKindsOfNetwork); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = network_of_any_kind(seed);
    const Result best = solve(net);
    if (best.plans.empty()) continue;
    const Verifier verifier(net);
    const Deadline never;
    SiteProbe probe(verifier, best.plans[0].plan, 1, never);
    EXPECT_LE(probe.root_bound(), best.plans[0].cost.total() * (1 + 1e-7));
    for (int dc = 0; dc < count(net.dcs); ++dc) {
      if (is_forced(net, dc)) continue;
      const bool opens = !open_flags(net, last_of(best.plans[0].plan))[dc];
      Network flipped = net;
      force_status(dc, opens ? DcStatus::kOpen : DcStatus::kClosed, flipped);
      const Result truth = solve(flipped);
      const SiteProbe::Finding found = probe.flip(dc, opens, seed);
      if (truth.plans.empty()) {
        EXPECT_FALSE(found.plan);
        continue;
      }
      ++possible;
      const double optimum = truth.plans[0].cost.total();
      EXPECT_LE(found.bound, optimum * (1 + 1e-7));
      raised += found.bound > probe.root_bound() * 1.001 ? 1 : 0;
      if (!found.plan) continue;
      const Verdict verdict = verify(flipped, *found.plan);
      EXPECT_THAT(verdict.violations, testing::IsEmpty());
      hit += verdict.cost.total() <= optimum * 1.01 ? 1 : 0;
    }
  }
  EXPECT_GT(hit, possible / 2);
  EXPECT_GT(raised, possible / 2);
}

}  // namespace
}  // namespace echelon::test
