#include "solver/split_advice.hpp"

#include <memory>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/walk/transport_valuer.hpp"

namespace echelon {

double cost_if_split(const Network& network, const Problem& problem, const Solution& plan,
                     const Deadline& deadline) try {
  constexpr Work kWalkWork = 20'000'000;
  const bool has_no_limits = problem.distribution.is_uncapacitated() && !problem.is_priced();
  if (problem.distribution.split || has_no_limits || !problem.is_dense() || plan.open.empty()) return kInfinity;
  const Problem split = make_problem(network, {.split = true, .folds_changes = true}, deadline);
  const Guide guide = plain_guide(std::make_shared<const PricedCosts>(split, plan.prices, deadline));
  Effort effort{deadline};
  const double worth_telling = (1 - kSplitWorthTelling) * plan.cost;
  const Outlook outlook{guide, worth_telling, worth_telling};
  Search host(1, {}, true);
  const DesignBook book;
  Turn turn{outlook, host, book, effort};
  Walk walk(std::make_unique<TransportValuer>());
  walk.begin({plan.open}, turn);
  walk.advance(kWalkWork, kInfinity, turn);
  return host.best_cost();
} catch (const OutOfTime&) {
  return kInfinity;
}

}  // namespace echelon
