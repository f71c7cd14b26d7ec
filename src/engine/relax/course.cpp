// Forward over the stages gives the cheapest course. A pass backward adds the cheapest way on from each state, which
// tells what forcing that state would cost.

#include "engine/relax/course.hpp"

#include <algorithm>
#include <vector>

namespace echelon {

double Course::solve(const Asset& asset, std::span<const ChangePrice> prices, const Matrix& cost) {
  const int stages = cost.rows();
  const int states = asset.changes.states();
  arrival_.reset(stages, states, kInfinity);
  came_from_.reset(stages, states, kShut);
  for (int state = 0; state < states; ++state)
    arrival_[0][state] = prices[0].of(asset.spending(asset.changes.existing, state)) + cost[0][state];
  for (int stage = 1; stage < stages; ++stage) {
    for (int state = 0; state < states; ++state) {
      for (int before = 0; before < states; ++before) {
        const double total =
            arrival_[stage - 1][before] + prices[stage].of(asset.spending(before, state)) + cost[stage][state];
        if (total >= arrival_[stage][state]) continue;
        arrival_[stage][state] = total;
        came_from_[stage][state] = before;
      }
    }
  }
  const double* last = arrival_[stages - 1];
  states_.resize(stages);
  states_.back() = static_cast<int>(std::min_element(last, last + states) - last);
  for (int stage = stages - 1; stage > 0; --stage) states_[stage - 1] = came_from_[stage][states_[stage]];
  return last[states_.back()];
}

Matrix Course::totals_through(const Asset& asset, std::span<const ChangePrice> prices, const Matrix& cost) const {
  const int states = asset.changes.states();
  Matrix totals = arrival_;
  std::vector<double> onward(states, 0);
  for (int stage = cost.rows() - 2; stage >= 0; --stage) {
    std::vector<double> earlier(states, kInfinity);
    for (int state = 0; state < states; ++state) {
      for (int after = 0; after < states; ++after) {
        const double next = prices[stage + 1].of(asset.spending(state, after)) + cost[stage + 1][after];
        earlier[state] = std::min(earlier[state], next + onward[after]);
      }
      totals[stage][state] += earlier[state];
    }
    onward = std::move(earlier);
  }
  return totals;
}

}  // namespace echelon
