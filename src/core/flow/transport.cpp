// Each unit starts at its cheapest site at the given prices. Load then moves from sites that have too much to ones that
// lack some, along shortest paths whose steps hand a unit from one site to the next. The prices follow, so every unit
// is always at a cheapest site, and the value so far is a lower bound.

#include "core/flow/transport.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {

double unserved_cost(const Distribution& distribution, int unit, double penalty) {
  return penalty *
         (distribution.load[unit] + (distribution.total_load > 0 ? distribution.total_load / distribution.units() : 1));
}

Transport TransportSolver::solve(const OpenSites& open, std::vector<double> start_price, const Limits& limits,
                                 const Deadline& deadline) {
  open_ = &open;
  penalty_ = limits.penalty;
  sink_ = open.slots();
  tolerance_ = tolerance::kLastDigits * open.distribution->total_load;
  price_ = std::move(start_price);
  price_.resize(padded(sink_ + 1));
  for (double& price : price_) price = std::clamp(price, -penalty_, penalty_);
  price_[sink_] = 0;
  work_ = work_of::sorting(open.units()) + work_of::scanning(Work{open.units()} * open.cost.columns());
  place_units();
  place_intake();
  cost_per_load_ = std::abs(dual_value_ - unserved_cost_) / std::max(kTiny, open.distribution->total_load);
  // Far more than any solve needs. One that is cut short still gives its bound.
  const Work most_steps = 1000 * (Work{open.units()} + open.slots());
  for (Work step = 1; dual_value_ < limits.cutoff; ++step) {
    const auto source = static_cast<int>(std::ranges::max_element(excess_) - excess_.begin());
    if (excess_[source] <= tolerance_ || *std::ranges::min_element(excess_) >= -tolerance_) return finish();
    if (step > most_steps || (step % 256 == 0 && deadline.passed())) break;
    const int target = find_path(source);
    if (target == kNone) {
      if (excess_[source] <= tolerance_ * (sink_ + 1)) {
        excess_[source] = 0;  // Only rounding is left here.
        continue;
      }
      dual_value_ = kInfinity;
    } else {
      push_along_path(source, target);
    }
  }
  return {.value = dual_value_,
          .complete = dual_value_ == kInfinity,
          .feasible = false,
          .price = {},
          .shares = {},
          .work = work_};
}

double TransportSolver::checked_bound() const {
  const OpenSites& open = *open_;
  std::vector<double> price(open.cost.columns());
  double bound = open.base_cost;
  double magnitude = std::abs(bound);
  const auto add = [&](double term) {
    bound += term;
    magnitude += std::abs(term);
  };
  for (int slot = 0; slot < sink_; ++slot) {
    price[slot] = price_[slot] - price_[sink_];
    add(-price[slot] * (price[slot] > 0 ? open.capacity[slot] : open.min_load[slot]));
  }
  for (int unit = 0; unit < open.units(); ++unit) {
    const int slot = kernels_.cheapest(open.cost[unit], price.data(), open.load(unit), count(price));
    if (open.cost[unit][slot] == kInfinity) return kInfinity;
    add(open.cost[unit][slot] + price[slot] * open.load(unit));
  }
  return bound - tolerance::kLastDigits * magnitude;
}

void TransportSolver::place_units() {
  const OpenSites& open = *open_;
  members_.resize(std::max(count(members_), sink_));
  for (auto& parts : members_) parts.clear();
  weightless_.clear();
  excess_.assign(sink_ + 1, 0);
  stale_.assign(sink_, 1);
  handover_.reset(sink_, open.cost.columns());
  dual_value_ = open.base_cost;
  unserved_cost_ = 0;
  for (int unit = 0; unit < open.units(); ++unit) {
    const double load = open.load(unit);
    const int slot = kernels_.cheapest(open.cost[unit], price_.data(), load, open.cost.columns());
    if (open.cost[unit][slot] == kInfinity) {
      unserved_cost_ += unserved_cost(*open.distribution, unit, penalty_);
      continue;
    }
    dual_value_ += open.cost[unit][slot] + price_[slot] * load;
    excess_[slot] += load;
    if (load > 0) {
      members_[slot].push_back({unit, load});
    } else {
      weightless_.push_back({unit, slot, 1});
    }
  }
  dual_value_ += unserved_cost_;
}

void TransportSolver::place_intake() {
  intake_.resize(sink_);
  for (int slot = 0; slot < sink_; ++slot) {
    const double least = open_->min_load[slot];
    const double most = std::max(least, open_->capacity[slot]);
    intake_[slot] = std::clamp(excess_[slot], least, most);
    if (price_[slot] != 0) intake_[slot] = price_[slot] > 0 ? most : least;
    dual_value_ -= price_[slot] * intake_[slot];
    excess_[slot] -= intake_[slot];
    excess_[sink_] -= excess_[slot];
  }
}

TransportSolver::Step TransportSolver::raise_intake(int slot) const {
  const double intake = intake_[slot];
  if (intake < open_->min_load[slot] - tolerance_) return {-penalty_, open_->min_load[slot] - intake};
  if (intake < open_->capacity[slot] - tolerance_) return {0, open_->capacity[slot] - intake};
  return {penalty_, kInfinity};
}

TransportSolver::Step TransportSolver::lower_intake(int slot) const {
  const double intake = intake_[slot];
  if (intake > open_->capacity[slot] + tolerance_) return {-penalty_, intake - open_->capacity[slot]};
  if (intake > open_->min_load[slot] + tolerance_) return {0, intake - open_->min_load[slot]};
  return {penalty_, kInfinity};
}

void TransportSolver::note_member(int slot, int unit) {
  const double* cost = open_->cost[unit];
  kernels_.lower_to(handover_[slot], cost, cost[slot], 1 / open_->load(unit), handover_.columns());
}

const double* TransportSolver::handover_costs(int slot) {
  if (stale_[slot] != 0) {
    stale_[slot] = 0;
    std::fill_n(handover_[slot], handover_.columns(), kInfinity);
    for (const Part& part : members_[slot]) note_member(slot, part.unit);
    work_ +=
        work_of::looping(count(members_[slot])) + work_of::scanning(Work{count(members_[slot])} * handover_.columns());
  }
  return handover_[slot];
}

int TransportSolver::cheapest_handover(int from, int to) const {
  int best = 0;
  double least = kInfinity;
  for (int member = 0; member < count(members_[from]); ++member) {
    const int unit = members_[from][member].unit;
    const double unit_cost = (open_->cost[unit][to] - open_->cost[unit][from]) / open_->load(unit);
    if (unit_cost < least) {
      least = unit_cost;
      best = member;
    }
  }
  return best;
}

/// Dijkstra's method up to the nearest node that lacks load. It then moves the prices so that the path is free.
int TransportSolver::find_path(int source) {
  distance_.assign(price_.size(), kInfinity);
  settled_.assign(price_.size(), 0);
  previous_.resize(sink_ + 1);
  distance_[source] = 0;
  int node = source;
  while (excess_[node] >= -tolerance_) {
    settled_[node] = kInfinity;
    const double reached = distance_[node];
    // Of tied paths, that with the fewest steps must win, or a sliver of a unit on the way would throttle every push.
    const double toll = tolerance::kLastDigits * (cost_per_load_ + std::abs(price_[node]));
    const double base = reached - price_[node] + toll;
    const auto relax = [&](int next, double cost) {
      const double through = std::max(reached, base + cost + price_[next]);
      if (through >= distance_[next]) return;
      distance_[next] = through;
      previous_[next] = node;
    };
    if (node == sink_) {
      for (int slot = 0; slot < sink_; ++slot) relax(slot, lower_intake(slot).cost);
    } else {
      const double* costs = handover_costs(node);
      for (int slot = 0; slot < sink_; ++slot) relax(slot, costs[slot]);
      relax(sink_, raise_intake(node).cost);
    }
    work_ += work_of::looping(sink_);
    node = kernels_.cheapest(distance_.data(), settled_.data(), 1, count(distance_));
    if (distance_[node] + settled_[node] == kInfinity) return kNone;
  }
  for (int other = 0; other <= sink_; ++other) {
    if (settled_[other] == 0) continue;
    price_[other] += distance_[node] - distance_[other];
    dual_value_ += (distance_[node] - distance_[other]) * excess_[other];
  }
  return node;
}

void TransportSolver::push_along_path(int source, int target) {
  double amount = std::min(excess_[source], -excess_[target]);
  movers_.resize(sink_);
  for (int to = target; to != source; to = previous_[to]) {
    const int from = previous_[to];
    if (to == sink_) {
      amount = std::min(amount, raise_intake(from).room);
    } else if (from == sink_) {
      amount = std::min(amount, lower_intake(to).room);
    } else {
      movers_[from] = cheapest_handover(from, to);
      amount = std::min(amount, members_[from][movers_[from]].load);
      work_ += work_of::sorting(1) + work_of::looping(count(members_[from]));
    }
  }
  for (int to = target; to != source; to = previous_[to]) {
    const int from = previous_[to];
    if (to == sink_) {
      intake_[from] += amount;
    } else if (from == sink_) {
      intake_[to] -= amount;
    } else {
      hand_over(from, movers_[from], to, amount);
    }
  }
  excess_[source] -= amount;
  excess_[target] += amount;
  work_ += work_of::sorting(1) + work_of::looping(sink_);
}

void TransportSolver::hand_over(int from, int member, int to, double amount) {
  Part& leaving = members_[from][member];
  const int unit = leaving.unit;
  if (leaving.load - amount <= tolerance::kLastDigits * open_->load(unit)) {
    amount = leaving.load;
    leaving = members_[from].back();
    members_[from].pop_back();
    stale_[from] = 1;
  } else {
    leaving.load -= amount;
  }
  if (const auto there = std::ranges::find(members_[to], unit, &Part::unit); there != members_[to].end()) {
    there->load += amount;
    return;
  }
  members_[to].push_back({unit, amount});
  if (stale_[to] == 0) note_member(to, unit);
}

Transport TransportSolver::finish() {
  Transport result{.value = open_->base_cost + unserved_cost_,
                   .complete = true,
                   .feasible = unserved_cost_ == 0,
                   .price = {},
                   .shares = weightless_,
                   .work = work_};
  result.shares.reserve(open_->units() + sink_);
  result.price.resize(open_->cost.columns());
  for (int slot = 0; slot < sink_; ++slot) {
    const double price = price_[slot] - price_[sink_];
    const bool binds = price > 0 ? raise_intake(slot).cost > 0 : lower_intake(slot).cost > 0;
    result.price[slot] = binds ? price : 0;
    for (const Part& part : members_[slot]) {
      result.shares.push_back({part.unit, slot, part.load / open_->load(part.unit)});
    }
    if (const double violation = open_->violation(slot, intake_[slot]); violation > tolerance_) {
      result.value += penalty_ * violation;
      result.feasible = false;
    }
  }
  for (const Share& row : result.shares) result.value += row.share * open_->cost[row.unit][row.site];
  ECHELON_ASSERT(!result.feasible || is_optimal(result));
  return result;
}

/// A solution that serves every unit, and costs what its prices prove, cannot be bettered.
bool TransportSolver::is_optimal(const Transport& result) const {
  const double dearest = std::ranges::max(price_, {}, [](double price) { return std::abs(price); });
  const double size = std::abs(open_->base_cost) + std::abs(dearest) * open_->distribution->total_load;
  return serves_each_unit_once(open_->units(), result.shares) && agree(checked_bound(), result.value, size);
}

Transport solve_transport(const PricedCosts& costs, const std::vector<int>& sites, std::vector<double> start_price,
                          const TransportSolver::Limits& limits, Effort& effort) {
  // Most solves are so short that allocating would slow them.
  thread_local OpenSites open;
  thread_local TransportSolver solver;
  open.assign(costs, sites);
  Transport transport = solver.solve(open, std::move(start_price), limits, effort.deadline);
  effort.work += transport.work;
  return transport;
}

}  // namespace echelon
