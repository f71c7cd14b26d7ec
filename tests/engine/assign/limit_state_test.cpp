#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "engine/assign/limit_state.hpp"
#include "engine/walk/search.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

class LimitStateOf : public testing::Test {
 protected:
  /// From nothing but the assignment and the weights.
  [[nodiscard]] double penalised_cost(const LimitState& state) const {
    const std::vector<int>& site_of = state.site_of();
    std::vector<double> used = delivered_loads(problem_.distribution, whole_shares(site_of));
    const std::vector<double> on_rows = row_usage(problem_, {}, whole_shares(site_of));
    used.insert(used.end(), on_rows.begin(), on_rows.begin() + problem_.lane_rows);
    double cost = 0;
    for (int unit = 0; unit < count(site_of); ++unit) cost += costs_->at(site_of[unit], unit);
    for (int at = 0; at < count(used); ++at) {
      const LimitState::Row& row = state.rows().at(at);
      cost += row.extra_weight * std::max({0.0, used[at] - row.most, row.least - used[at]});
    }
    return cost;
  }

  /// Every site serves someone, and the first is far too full.
  LimitState lopsided() {
    std::vector<int> site_of(40);
    for (int unit = 0; unit < 6; ++unit) site_of[unit] = unit;
    return {*costs_, std::vector<double>(6), site_of, assigner_};
  }

  static Network network() {
    Network net =
        generate_network({.dcs = 6, .customers = 40, .products = 2, .plants = 0}, 3, {GeneratedRule::kLevels});
    net.max_open_dcs.reset();
    return net;
  }

  Problem problem_ = make_problem(network());
  std::shared_ptr<const PricedCosts> costs_ = unpriced_costs(problem_);
  Effort effort_ = unhurried();
  Search search_{1, {}, true};
  Assigner assigner_ = search_.assigner(effort_);
};

TEST_F(LimitStateOf, ChangesThePenalisedCostAsItPredicts) {
  ASSERT_GT(problem_.lane_rows, 0);
  LimitState state = lopsided();
  int pairs = 0;
  for (int step = 0; step < 200; ++step) {
    Random& random = search_.random();
    state.set_weight(random.below(count(state.rows())), random.uniform(0.1, 30) * state.usual_weight());
    state.begin_iteration();
    const double before = penalised_cost(state);
    const LimitState::Move move = state.best_move(state.movable_lanes(), kInfinity);
    state.make(move);
    EXPECT_NEAR(penalised_cost(state) - before, move.change, 1e-9 * before) << step;
    pairs += move.lanes[1] != kNone ? 1 : 0;
  }
  EXPECT_GT(pairs, 10);
}

TEST_F(LimitStateOf, SendsAnExcessOnlyToSitesWithRoom) {
  LimitState state = lopsided();
  ASSERT_TRUE(state.rows()[0].is_broken());
  EXPECT_FALSE(state.send_away(1));
  while (state.send_away(0)) {
    for (int slot = 1; slot < state.slots(); ++slot) EXPECT_LE(state.rows()[slot].used, state.rows()[slot].most);
  }
  EXPECT_LE(state.rows()[0].used, state.rows()[0].most);
}

}  // namespace
}  // namespace echelon::test
