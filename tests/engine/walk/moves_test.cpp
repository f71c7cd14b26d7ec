#include <gtest/gtest.h>

#include "core/problem/translate.hpp"
#include "engine/assign/crossover.hpp"
#include "engine/assign/unit_moves.hpp"
#include "engine/walk/site_moves.hpp"
#include "model/generator.hpp"

namespace echelon::test {
namespace {

class Moves : public testing::Test {
 protected:
  Moves() { open_.assign(*costs_, {0, 2, 4, 6, 8}); }

  /// From nothing but the assignment.
  double penalised_cost(const ExchangeGraph& graph) const {
    std::vector<double> loads(open_.slots());
    for (int customer = 0; customer < open_.units(); ++customer)
      loads[graph.slot_of()[customer]] += open_.load(customer);
    double cost = costs_->total(open_.sites, open_.to_sites(graph.slot_of()));
    for (int slot = 0; slot < open_.slots(); ++slot)
      cost +=
          graph.weight(slot) * std::max({0.0, loads[slot] - open_.capacity[slot], open_.min_load[slot] - loads[slot]});
    return cost;
  }

  std::vector<int> random_slots() {
    std::vector<int> slots(open_.units());
    for (int& slot : slots) slot = std::min(random_.below(5), random_.below(5));
    return slots;
  }

  ExchangeGraph random_graph() {
    return {open_, Candidates(open_.units(), indices(5)), random_slots(), {3, 9, 20, 1, 6}};
  }

  void expect_exact(ExchangeGraph& graph, const UnitMove& move) const {
    const double before = penalised_cost(graph);
    for (const int arc : move.arcs) {
      if (arc != kNone) graph.move(arc);
    }
    EXPECT_NEAR(penalised_cost(graph) - before, move.delta, 1e-9 * before);
  }

  Problem problem_ = make_problem(generate_network({12, 40, 3, 2}, 5));
  std::shared_ptr<const PricedCosts> costs_ = std::make_shared<const PricedCosts>(problem_, zero_prices(problem_));
  OpenSites open_;
  Random random_{1};
};

TEST_F(Moves, ShiftsAndSwapsChangeTheCostAsPredicted) {
  int swaps = 0;
  for (int round = 0; round < 10; ++round) {
    ExchangeGraph graph = random_graph();
    for (int step = 0; step < 40; ++step) {
      graph.set_weight(random_.below(5), random_.uniform(1, 30));
      const int pair = random_.pick(graph.pairs_at(random_.below(5)));
      const UnitMove move = best_exchange(graph, pair);
      EXPECT_NEAR(graph.best_delta(pair), move.delta, 1e-6);
      swaps += move.arcs[1] != kNone ? 1 : 0;
      expect_exact(graph, move);
    }
  }
  EXPECT_GT(swaps, 20);
  EXPECT_LT(swaps, 380);
}

TEST_F(Moves, ATabuArcIsNotChosen) {
  ExchangeGraph graph = random_graph();
  const int pair = graph.best_pair();
  const int arc = best_exchange(graph, pair).arcs[0];
  graph.set_tabu(arc, true);
  EXPECT_EQ(std::ranges::count(best_exchange(graph, pair).arcs, arc), 0);
}

TEST_F(Moves, DcEstimatesNeverPromiseLessThanTheRealChange) {
  constexpr double kPenalty = 1e4;
  const Deadline never;
  Effort effort{never};
  const Transport now = TransportSolver().solve(open_, {}, {.penalty = kPenalty});
  const Guide guide = plain_guide(costs_);
  const std::vector<SiteMove> moves = SiteScreen(guide, open_, now, kPenalty, {1, 3, 5, 7}, effort)
                                          .best_moves(30, std::vector<double>(12), false, effort);
  ASSERT_GT(moves.size(), 10);
  for (const SiteMove& move : moves) {
    OpenSites next;
    next.assign(*costs_, move.applied_to(open_.sites));
    EXPECT_LE(move.estimate, TransportSolver().solve(next, {}, {.penalty = kPenalty}).value - now.value + 1e-6);
  }
}

TEST_F(Moves, CrossoverTakesTheCheaperOfEachIndependentGroup) {
  std::vector<int> good(40);
  std::vector<int> bad(40);
  for (int customer = 0; customer < 40; ++customer) {
    const int first = customer < 20 ? 0 : 2;
    good[customer] = (*costs_)[first][customer] < (*costs_)[first + 1][customer] ? first : first + 1;
    bad[customer] = 2 * first + 1 - good[customer];
  }
  std::vector<int> a = good;
  std::vector<int> b = bad;
  std::swap_ranges(a.begin(), a.begin() + 20, b.begin());
  const auto cost = [&](const std::vector<int>& site_of) {
    return costs_->total(sites_in_use(problem_.distribution, whole_shares(site_of)), site_of);
  };
  EXPECT_DOUBLE_EQ(cost(cross(*costs_, a, b)), std::min({cost(good), cost(bad), cost(a), cost(b)}));
}

}  // namespace
}  // namespace echelon::test
