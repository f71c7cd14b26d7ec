#include "engine/walk/row_screen.hpp"

#include <gtest/gtest.h>

#include "core/problem/translate.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

/// Whether some row is over its limit though each unit takes the site at which it counts least against that row.
bool is_beyond_reach(const Problem& problem, const std::vector<int>& open) {
  return std::ranges::any_of(indices(problem.lane_rows), [&](int row) {
    double used = 0;
    for (int unit = 0; unit < problem.distribution.units(); ++unit) {
      double least = kInfinity;
      for (const int site : open) {
        double amount = 0;
        for (const Term& term : problem.terms(site, unit)) amount += term.row == row ? term.amount : 0;
        least = std::min(least, amount);
      }
      used += least;
    }
    return used > problem.rows[row].most;
  });
}

TEST(RowScreen, IsExactForSimpleMovesAndNeverBarsAGoodCompoundOne) {
  int barred = 0;
  for (int seed = 0; seed < 8; ++seed) {
    Network net =
        generate_network({.dcs = 12, .customers = 60, .products = 1, .plants = 0}, seed, {GeneratedRule::kLevels});
    if (seed % 2 == 1) net.max_mean_distance = net.service_levels.front().distance;
    for (Dc& dc : net.dcs) dc.capacity = kUnlimited;
    for (Customer& site : net.customers) site.max_distance = site.max_lead_time = kUnlimited;
    const Problem problem = make_problem(net);
    // As few sites as keep the rows, so that many swaps break one.
    std::vector<int> open = indices(12);
    std::vector<int> closed;
    for (const int site : indices(12)) {
      const Swap closing{.closes = {site, kNone, kNone, kNone}};
      if (count(open) == 3 || is_beyond_reach(problem, closing.applied_to(open))) continue;
      open = closing.applied_to(open);
      closed.push_back(site);
    }
    if (closed.empty()) continue;
    Effort effort = unhurried();
    const RowScreen screen(problem, open, closed, effort);
    Random random(seed);
    for (int trial = 0; trial < 200; ++trial) {
      random.shuffle(open);
      random.shuffle(closed);
      const bool is_compound = trial % 2 == 1;
      const Swap swap{{trial % 5 == 0 ? kNone : closed[0], is_compound && count(closed) > 1 ? closed[1] : kNone},
                      {open[0], is_compound ? open[1] : kNone, kNone, kNone}};
      std::ranges::sort(open);
      const bool breaks = is_beyond_reach(problem, swap.applied_to(open));
      EXPECT_TRUE(is_compound ? breaks || !screen.breaks_a_row(swap) : breaks == screen.breaks_a_row(swap)) << seed;
      barred += screen.breaks_a_row(swap) ? 1 : 0;
    }
  }
  EXPECT_GT(barred, 200);
}

}  // namespace
}  // namespace echelon::test
