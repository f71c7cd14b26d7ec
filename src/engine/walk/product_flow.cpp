// Units are no nodes of the graph. An arc from one site to another stands for the unit that is cheapest to hand over,
// so a shortest path takes time in the facilities alone.

#include "engine/walk/product_flow.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of one shortest path. It is no part of a flow's state, which is copied for every move tried.
struct PathScratch {
  std::vector<double> distance;
  std::vector<double> settled;  ///< 0, or infinity once the distance is final.
  std::vector<int> previous;
  std::vector<int> mover;
  std::vector<std::pair<double, double>> gains;
};
thread_local PathScratch scratch;

}  // namespace

double clearing_price(std::vector<std::pair<double, double>>& gains, double capacity) {
  double asked = 0;
  for (const auto& gain : gains) asked += gain.second;
  if (asked <= capacity) return 0;
  auto begin = gains.begin();
  for (auto end = gains.end(); end - begin > 1;) {
    const auto middle = begin + (end - begin) / 2;
    std::nth_element(begin, middle, end, [](const auto& a, const auto& b) { return a.first > b.first; });
    double better = 0;
    for (auto at = begin; at != middle; ++at) better += at->second;
    if (better > capacity) {
      end = middle;
    } else {
      capacity -= better;
      begin = middle;
    }
  }
  return begin->first < kInfinity ? begin->first : 0;
}

SlotCosts::SlotCosts(const TwoStage::Product& of, const Slots& slots)
    : product(&of), outbound(count(of.demand), count(slots.sites)), inbound(count(slots.sites), count(slots.plants)) {
  for (int slot = 0; slot < count(slots.sites); ++slot) {
    if (slots.sites[slot] != kNone) set_site(slot, slots.sites[slot], slots);
  }
}

void SlotCosts::set_site(int slot, int site, const Slots& slots) {
  for (int unit = 0; unit < outbound.rows(); ++unit) outbound[unit][slot] = product->outbound[site][unit];
  for (int at = 0; at < count(slots.plants); ++at)
    inbound[slot][at] = slots.plants[at] == kNone ? 0 : product->inbound[slots.plants[at]][site];
}

void SlotCosts::set_plant(int slot, int plant, const Slots& slots) {
  for (int at = 0; at < count(slots.sites); ++at)
    inbound[at][slot] = slots.sites[at] == kNone ? 0 : product->inbound[plant][slots.sites[at]];
}

ProductFlow::ProductFlow(const SlotCosts& costs)
    : costs_(&costs),
      sites_(costs.inbound.rows()),
      plants_(costs.inbound.columns()),
      tolerance_(tolerance::kLastDigits * costs.product->total_demand),
      parts_(sites_),
      handover_(sites_, sites_),
      stale_(sites_, 1),
      shipped_(plants_, sites_),
      capacity_(sink() + kLanes),
      passed_(capacity_),
      value_(capacity_.size(), kInfinity),
      excess_(capacity_) {
  value_[sink()] = 0;
  excess_[sink()] = -costs.product->total_demand;
  for (int unit = 0; unit < count(costs.product->demand); ++unit)
    waiting_.push_back({unit, costs.product->demand[unit]});
}

void ProductFlow::pass(int node, double quantity) {
  passed_[node] += quantity;
  excess_[node] -= quantity;
  excess_[after(node)] += quantity;
}

void ProductFlow::ship(int site, int plant, double quantity) {
  if (quantity == 0) return;
  shipped_[plant][site] += quantity;
  excess_[arrival_node(site)] -= quantity;
  excess_[plant_node(plant)] += quantity;
  cost_ += quantity * costs_->inbound[site][plant];
}

void ProductFlow::add_part(int slot, const Part& part) {
  const double* cost = costs_->outbound[part.unit];
  excess_[slot] += part.quantity;
  cost_ += part.quantity * cost[slot];
  if (const auto there = std::ranges::find(parts_[slot], part.unit, &Part::unit); there != parts_[slot].end()) {
    there->quantity += part.quantity;
    return;
  }
  parts_[slot].push_back(part);
  if (stale_[slot] == 0) kernels().lower_to(handover_[slot], cost, cost[slot], 1, sites_);
}

void ProductFlow::take_part(int slot, int member, double quantity) {
  Part& part = parts_[slot][member];
  excess_[slot] -= quantity;
  cost_ -= quantity * costs_->outbound[part.unit][slot];
  if ((part.quantity -= quantity) > tolerance_) return;
  part = parts_[slot].back();
  parts_[slot].pop_back();
  stale_[slot] = 1;
}

int ProductFlow::cheapest_site(int unit) const {
  return kernels().cheapest(costs_->outbound[unit], value_.data(), 1, sites_);
}

void ProductFlow::close_site(int slot) {
  while (!parts_[slot].empty())
    take_part(slot, count(parts_[slot]) - 1, waiting_.emplace_back(parts_[slot].back()).quantity);
  pass(slot, -passed_[slot]);
  for (int plant = 0; plant < plants_; ++plant) ship(slot, plant, -shipped_[plant][slot]);
  value_[slot] = value_[arrival_node(slot)] = kInfinity;
  excess_[slot] = excess_[arrival_node(slot)] = 0;
}

void ProductFlow::open_site(int slot, double capacity) {
  const Matrix& outbound = costs_->outbound;
  const int source = kernels().cheapest(costs_->inbound[slot], plant_values(), 1, plants_);
  const double supplied = costs_->inbound[slot][source] + plant_values()[source];
  const double arrival = supplied < kInfinity ? supplied : 0;
  auto& gains = scratch.gains;
  gains.clear();
  const auto consider = [&](const Part& part, int from) {
    const double gain = outbound[part.unit][from] + value_[from] - outbound[part.unit][slot] - arrival;
    if (gain > 0) gains.emplace_back(gain, part.quantity);
  };
  for (int from = 0; from < sites_; ++from) {
    double& handover = handover_[from][slot] = kInfinity;
    for (const Part& part : parts_[from]) {
      consider(part, from);
      handover = std::min(handover, outbound[part.unit][slot] - outbound[part.unit][from]);
    }
  }
  for (const Part& part : waiting_) consider(part, cheapest_site(part.unit));
  const double price = clearing_price(gains, capacity);
  capacity_[slot] = capacity;
  stale_[slot] = 1;
  for (int from = 0; from < sites_; ++from) {
    if (handover_[from][slot] + arrival + price >= value_[from] || from == slot) continue;
    for (int member = count(parts_[from]) - 1; member >= 0; --member) {
      const Part part = parts_[from][member];
      if (outbound[part.unit][slot] + arrival + price >= outbound[part.unit][from] + value_[from]) continue;
      take_part(from, member, part.quantity);
      add_part(slot, part);
    }
  }
  value_[arrival_node(slot)] = arrival;
  value_[slot] = arrival + price;
  if (price > 0) pass(slot, capacity);
  work_ += work_of::following(outbound.rows() + count(gains));
}

void ProductFlow::close_plant(int slot) {
  for (int site = 0; site < sites_; ++site) ship(site, slot, -shipped_[slot][site]);
  pass(plant_node(slot), -passed_[plant_node(slot)]);
  value_[plant_node(slot)] = kInfinity;
  excess_[plant_node(slot)] = 0;
}

void ProductFlow::open_plant(int slot, double capacity) {
  auto& gains = scratch.gains;
  gains.clear();
  for (int site = 0; site < sites_; ++site) {
    const double gain = arrival_value(site) - costs_->inbound[site][slot];
    if (gain > 0 && value_[site] < kInfinity) gains.emplace_back(gain, passed_[site]);
  }
  const double price = clearing_price(gains, capacity);
  capacity_[plant_node(slot)] = capacity;
  value_[plant_node(slot)] = price;
  for (int site = 0; site < sites_; ++site) {
    const double offered = costs_->inbound[site][slot] + price;
    if (value_[site] == kInfinity || offered >= arrival_value(site)) continue;
    value_[arrival_node(site)] = offered;
    for (int plant = 0; plant < plants_; ++plant) ship(site, plant, -shipped_[plant][site]);
    if (value_[site] > offered) pass(site, capacity_[site] - passed_[site]);
    ship(site, slot, passed_[site]);
  }
  if (price > 0) pass(plant_node(slot), capacity);
}

void ProductFlow::change(const SlotChange& change, const Slots& slots) {
  const TwoStage::Product& product = *costs_->product;
  for (const int slot : change.closed_sites) close_site(slot);
  for (const int slot : change.closed_plants) close_plant(slot);
  for (const int slot : change.opened_plants)
    open_plant(slot, product.capacity[product.outbound.rows() + slots.plants[slot]]);
  for (const int slot : change.opened_sites) open_site(slot, product.capacity[slots.sites[slot]]);
  bound_ = kInfinity;
  for (const Part& part : waiting_) {
    const int slot = cheapest_site(part.unit);
    if (costs_->outbound[part.unit][slot] + value_[slot] == kInfinity) return;
    add_part(slot, part);
  }
  waiting_.clear();
  bound_ = cost_;
  for (int node = 0; node <= sink(); ++node) bound_ += excess_[node] == 0 ? 0 : value_[node] * excess_[node];
  work_ += work_of::building(10) + work_of::scanning(Work{sites_} * (sites_ + plants_));
}

const double* ProductFlow::handover_costs(int slot) {
  if (std::exchange(stale_[slot], 0) != 0) {
    std::fill_n(handover_[slot], sites_, kInfinity);
    for (const Part& part : parts_[slot])
      kernels().lower_to(handover_[slot], costs_->outbound[part.unit], costs_->outbound[part.unit][slot], 1, sites_);
    work_ += work_of::looping(count(parts_[slot])) + work_of::scanning(Work{count(parts_[slot])} * sites_);
  }
  return handover_[slot];
}

int ProductFlow::cheapest_handover(int from, int to) const {
  const auto detour = [&](const Part& part) {
    return costs_->outbound[part.unit][to] - costs_->outbound[part.unit][from];
  };
  return static_cast<int>(std::ranges::min_element(parts_[from], {}, detour) - parts_[from].begin());
}

void ProductFlow::relax_from(int node) {
  double* distance = scratch.distance.data();
  int* previous = scratch.previous.data();
  const double* value = value_.data();
  const double reached = distance[node];
  const double base = reached - value[node];
  // Of two ways that differ only by rounding, the first found stays: it is the more direct.
  const double noise = tolerance::kLastDigits * std::abs(value[node]);
  const auto relax = [&](int next, double cost) {
    const double through = std::max(reached, base + cost + value[next]);
    if (through + noise >= distance[next]) return;
    distance[next] = through;
    previous[next] = node;
  };
  if (node < sites_) {
    const double* costs = handover_costs(node);
    for (int slot = 0; slot < sites_; ++slot) relax(slot, costs[slot]);
  } else if (node < plant_node(0)) {
    const double* costs = costs_->inbound[node - sites_];
    for (int slot = 0; slot < plants_; ++slot) relax(plant_node(slot), costs[slot]);
    if (passed_[node - sites_] > tolerance_) relax(node - sites_, 0);
    return;
  } else if (node < sink()) {
    const int plant = node - plant_node(0);
    for (int slot = 0; slot < sites_; ++slot) {
      if (shipped_[plant][slot] > tolerance_) relax(arrival_node(slot), -costs_->inbound[slot][plant]);
    }
  } else {
    for (int plant = plant_node(0); plant < sink(); ++plant) {
      if (passed_[plant] > tolerance_) relax(plant, 0);
    }
    return;
  }
  if (passed_[node] < capacity_[node] - tolerance_) relax(after(node), 0);
}

/// Dijkstra's method up to the nearest node that lacks need. It then moves the values so that the path is free.
int ProductFlow::find_path(int source) {
  std::vector<double>& distance = scratch.distance;
  std::vector<double>& settled = scratch.settled;
  distance.assign(value_.size(), kInfinity);
  settled.assign(value_.size(), 0);
  scratch.previous.resize(value_.size());
  distance[source] = 0;
  const auto nearest = kernels().cheapest;
  int node = source;
  while (excess_[node] >= -tolerance_) {
    settled[node] = kInfinity;
    relax_from(node);
    work_ += work_of::looping(sites_);
    node = nearest(distance.data(), settled.data(), 1, count(distance));
    if (distance[node] + settled[node] == kInfinity) return kNone;
  }
  for (int other = 0; other <= sink(); ++other) {
    if (settled[other] == 0) continue;
    ECHELON_ASSERT(distance[other] <= distance[node]);
    value_[other] += distance[node] - distance[other];
    bound_ += (distance[node] - distance[other]) * excess_[other];
  }
  work_ += work_of::looping(sink());
  return node;
}

void ProductFlow::push(int source, int target) {
  const std::vector<int>& previous = scratch.previous;
  scratch.mover.resize(sites_);
  const auto is_plant = [&](int node) { return node >= plant_node(0) && node < sink(); };
  const auto is_arrival = [&](int node) { return node >= sites_ && node < plant_node(0); };
  double amount = std::min(excess_[source], -excess_[target]);
  for (int to = target; to != source; to = previous[to]) {
    const int from = previous[to];
    if (from < sites_ && to < sites_) {
      amount = std::min(amount, parts_[from][scratch.mover[from] = cheapest_handover(from, to)].quantity);
    } else if (is_plant(from) && is_arrival(to)) {
      amount = std::min(amount, shipped_[from - plant_node(0)][to - sites_]);
    } else if (!is_arrival(from) || !is_plant(to)) {
      amount = std::min(amount, from < to ? capacity_[from] - passed_[from] : passed_[to]);
    }
  }
  for (int to = target; to != source; to = previous[to]) {
    const int from = previous[to];
    if (from < sites_ && to < sites_) {
      const int unit = parts_[from][scratch.mover[from]].unit;
      take_part(from, scratch.mover[from], amount);
      add_part(to, {unit, amount});
    } else if (is_plant(from) && is_arrival(to)) {
      ship(to - sites_, from - plant_node(0), -amount);
    } else if (is_arrival(from) && is_plant(to)) {
      ship(from - sites_, to - plant_node(0), amount);
    } else {
      pass(std::min(from, to), from < to ? amount : -amount);
    }
  }
}

bool ProductFlow::solve(double cutoff) {
  // Only rounding can keep it going for longer, and the move is then given up.
  for (int paths = 100 * (sink() + costs_->outbound.rows()); bound_ < cutoff && paths > 0; --paths) {
    const auto source = static_cast<int>(std::ranges::max_element(excess_) - excess_.begin());
    if (excess_[source] <= tolerance_ * sink()) {
      const double level = value_[sink()];
      for (double& value : value_) value -= level;
      bound_ = cost_;
      return true;
    }
    const int target = find_path(source);
    if (target == kNone) bound_ = kInfinity;
    if (target != kNone) push(source, target);
  }
  return false;
}

}  // namespace echelon
