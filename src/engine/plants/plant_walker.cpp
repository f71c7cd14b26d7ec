#include "engine/plants/plant_walker.hpp"

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "core/flow/plant_choice.hpp"

namespace echelon {
namespace {

constexpr int kPlantMovesTried = 3;
constexpr int kPlantStepsWithoutGain = 4;
constexpr Work kFollowingWorkPerLane = 150;
constexpr Work kLeastFollowingWork = 1'000'000;

class PlantWalker : public Walker {
 public:
  std::optional<double> walk(const Outlook& outlook, const std::vector<SharedSolution>& elites, Search& host,
                             Effort& effort) override {
    const Problem& problem = outlook.guide.costs->problem();
    if (!current_) {
      current_ = host.random().chance(0.6) ? elites.front() : host.random().pick(elites);
      tabu_until_.assign(problem.upstream.plants, 0);
      best_cost_ = current_->cost;
      iteration_ = best_iteration_ = 0;
    }
    ++iteration_;
    const std::optional<Prices> prices = move_plants(problem, outlook.best_cost, host, effort);
    current_ = prices ? follow(problem, *prices, host, effort) : nullptr;
    host.record(MoveKind::kPlants, kInfinity, false, current_, effort);
    if (current_ && cheaper(current_->cost, best_cost_)) {
      best_cost_ = current_->cost;
      best_iteration_ = iteration_;
    }
    if (iteration_ - best_iteration_ >= kPlantStepsWithoutGain) current_.reset();
    return std::nullopt;
  }

 private:
  /// The prices after the best of the likeliest moves, for the present assignment. A tabu move is allowed if it
  /// promises a new best plan.
  std::optional<Prices> move_plants(const Problem& problem, double best_cost, Search& host, Effort& effort) {
    const Order order = make_order(problem, current_->open, shares_of(*current_));
    std::vector<PlantMove> moves = plant_moves(problem.upstream, order, current_->prices, effort);
    const auto is_tabu = [&](int plant) { return plant != kNone && tabu_until_[plant] >= iteration_; };
    std::erase_if(moves, [&](const PlantMove& move) {
      return (is_tabu(move.opens) || is_tabu(move.closes)) && current_->cost + move.estimate >= best_cost;
    });
    std::optional<Prices> best;
    PlantMove chosen;
    double least = kInfinity;
    for (int at = 0, tried = 0; at < count(moves) && tried < kPlantMovesTried; ++at) {
      if (at + 1 < count(moves) && host.random().chance(0.4)) continue;
      ++tried;
      const Prices hint = after_move(problem.upstream, order, current_->prices, moves[at]);
      const SupplyPlan supply = solve_supply(problem, {&order, 1}, hint, effort.deadline);
      effort.work += supply.work;
      const bool fits = supply.feasible && can_be_supplied(problem.upstream, hint, current_->open, order);
      const double cost = fits ? supply.cost : current_->cost + 2 * std::abs(moves[at].estimate);
      if (cost >= least || !supply.solved) continue;
      least = cost;
      chosen = moves[at];
      best = fits ? supply.prices : hint;
    }
    const TabuSizes& sizes = host.settings().sizes;
    if (chosen.opens != kNone) tabu_until_[chosen.opens] = iteration_ + sizes.opened;
    if (chosen.closes != kNone) tabu_until_[chosen.closes] = iteration_ + sizes.closed;
    return best;
  }

  SharedSolution follow(const Problem& problem, const Prices& prices, Search& host, Effort& effort) const {
    const Guide guide = plain_guide(std::make_shared<const PricedCosts>(problem, prices));
    effort.work += guide.costs->work_to_build();
    SharedSolution best = complete_solution(problem, shares_of(*current_), prices, effort);
    const double to_beat = best ? best->cost : 2 * current_->cost;
    const Outlook outlook{guide, to_beat, to_beat};
    Search follower(host.random().bits(), host.settings(), false);
    follower.begin_walk(outlook, current_->open, current_->site_of, MoveKind::kRestart, effort);
    follower.walk(outlook, kLeastFollowingWork + kFollowingWorkPerLane * count(problem.outbound.values()), effort);
    for (const Step& step : follower.take_steps()) {
      if (step.solution && (!best || step.solution->cost < best->cost)) best = step.solution;
    }
    return best;
  }

  SharedSolution current_;
  std::vector<int> tabu_until_;
  double best_cost_ = kInfinity;
  int iteration_ = 0;
  int best_iteration_ = 0;
};

}  // namespace

std::unique_ptr<Walker> make_plant_walker() { return std::make_unique<PlantWalker>(); }

}  // namespace echelon
