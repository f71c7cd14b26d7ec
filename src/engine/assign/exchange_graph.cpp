// A move changes the loads of two sites, and so only the best exchanges of the pairs that hold one of them. Those pairs
// are marked stale, and the vector kernel values them again when they are next asked for.

#include "engine/assign/exchange_graph.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"
#include "model/random.hpp"

namespace echelon {

ExchangeGraph::ExchangeGraph(const OpenSites& open, const Candidates& candidates, std::vector<int> slot_of,
                             std::vector<double> weight)
    : open_(open),
      slot_of_(std::move(slot_of)),
      weight_(std::move(weight)),
      load_(open.slots()),
      cost_(open.base_cost),
      violated_at_(open.slots(), kNone),
      list_between_(open.slots(), open.slots(), kNone),
      pairs_at_(open.slots()) {
  make_lists(candidates);
  for (int unit = 0; unit < open.units(); ++unit) {
    load_[slot_of_[unit]] += open.load(unit);
    cost_ += open.cost[unit][slot_of_[unit]];
  }
  for (int slot = 0; slot < open.slots(); ++slot) change_load(slot, 0);
  for (int arc = 0; arc < count(arcs_); ++arc) enlist(arc);
  if (assertions_are_on) {
    size_of_costs_ = std::abs(cost_) + std::abs(open.base_cost);
    for (const Arc& arc : arcs_) size_of_costs_ = std::max(size_of_costs_, std::abs(open.cost[arc.unit][arc.slot]));
  }
  work_ += work_of::looping(Work{open.units()} * open.slots()) + work_of::building(open.units() + count(arcs_));
}

void ExchangeGraph::make_lists(const Candidates& candidates) {
  std::vector<int> room;
  for (int unit = 0; unit < count(candidates); ++unit) {
    first_arc_.push_back(count(arcs_));
    const std::vector<int>& slots = candidates[unit];
    if (count(slots) < 2) continue;
    for (const int a : slots) {
      arcs_.push_back({unit, a});
      for (const int b : slots) {
        if (a >= b) continue;
        if (list_between_[a][b] == kNone) {
          list_between_[a][b] = 2 * count(pairs_);
          list_between_[b][a] = 2 * count(pairs_) + 1;
          pairs_at_[a].push_back(count(pairs_));
          pairs_at_[b].push_back(count(pairs_));
          pairs_.push_back({a, b});
          room.push_back(0);
        }
        ++room[list_between_[a][b] / 2];
      }
    }
  }
  first_arc_.push_back(count(arcs_));
  int total = 0;
  for (int list = 0; list < 2 * count(pairs_); ++list) {
    lists_.push_back({total, 0});
    total += padded(room[list / 2]);
  }
  list_load_.assign(total, 0);
  list_cost_.assign(total, kInfinity);
  list_arc_.assign(total, kNone);
  delta_.assign(padded(count(pairs_) + 1), kInfinity);
  stale_.assign(pairs_.size(), 0);
}

int ExchangeGraph::arc_to(int unit, int slot) const {
  for (int arc = first_arc_[unit]; arc < first_arc_[unit + 1]; ++arc) {
    if (arcs_[arc].slot == slot) return arc;
  }
  return kNone;
}

void ExchangeGraph::enlist(int arc) {
  Arc& entry = arcs_[arc];
  const int from = slot_of_[entry.unit];
  if (entry.tabu || entry.slot == from) return;
  entry.list = list_between_[from][entry.slot];
  List& list = lists_[entry.list];
  entry.position = list.first + list.size++;
  ECHELON_ASSERT(list_cost_[entry.position] == kInfinity);
  list_load_[entry.position] = open_.load(entry.unit);
  list_cost_[entry.position] = cost_change(arc);
  list_arc_[entry.position] = arc;
  mark_stale(entry.list / 2);
}

void ExchangeGraph::delist(int arc) {
  Arc& entry = arcs_[arc];
  if (entry.list == kNone) return;
  List& list = lists_[entry.list];
  const int last = list.first + --list.size;
  list_load_[entry.position] = list_load_[last];
  list_cost_[entry.position] = list_cost_[last];
  list_arc_[entry.position] = list_arc_[last];
  arcs_[list_arc_[last]].position = entry.position;
  list_cost_[last] = kInfinity;
  mark_stale(entry.list / 2);
  entry.list = kNone;
}

void ExchangeGraph::mark_stale(int pair) {
  if (stale_[pair] != 0) return;
  stale_[pair] = 1;
  stale_pairs_.push_back(pair);
}

void ExchangeGraph::change_load(int slot, double change) {
  load_[slot] += change;
  for (const int pair : pairs_at_[slot]) mark_stale(pair);
  const bool violated = open_.violation(slot, load_[slot]) > 0;
  if (violated == is_violated(slot)) return;
  if (violated) {
    violated_at_[slot] = count(violated_);
    violated_.push_back(slot);
  } else {
    violated_[violated_at_[slot]] = violated_.back();
    violated_at_[violated_.back()] = violated_at_[slot];
    violated_.pop_back();
    violated_at_[slot] = kNone;
  }
}

void ExchangeGraph::move(int arc) {
  const int unit = arcs_[arc].unit;
  const int from = slot_of_[unit];
  const int to = arcs_[arc].slot;
  ECHELON_ASSERT(from != to);
  cost_ += cost_change(arc);
  hash_ ^= scramble(arc) ^ scramble(arc_to(unit, from));
  for (int own = first_arc_[unit]; own < first_arc_[unit + 1]; ++own) delist(own);
  slot_of_[unit] = to;
  for (int own = first_arc_[unit]; own < first_arc_[unit + 1]; ++own) enlist(own);
  change_load(from, -open_.load(unit));
  change_load(to, open_.load(unit));
  work_ += work_of::building(1) + work_of::following(first_arc_[unit + 1] - first_arc_[unit]);
}

void ExchangeGraph::set_tabu(int arc, bool tabu) {
  delist(arc);
  arcs_[arc].tabu = tabu;
  enlist(arc);
}

void ExchangeGraph::set_weight(int slot, double weight) {
  weight_[slot] = weight;
  for (const int pair : pairs_at_[slot]) mark_stale(pair);
}

ExchangeSide ExchangeGraph::side(int list) const {
  const int slot = list % 2 == 0 ? pairs_[list / 2].a : pairs_[list / 2].b;
  const List& entries = lists_[list];
  return {.load = list_load_.data() + entries.first,
          .cost = list_cost_.data() + entries.first,
          .size = entries.size,
          .excess = load_[slot] - open_.capacity[slot],
          .shortfall = open_.min_load[slot] - load_[slot],
          .weight = weight_[slot]};
}

void ExchangeGraph::evaluate(int pair) {
  stale_[pair] = 0;
  const int forth = 2 * pair;
  if (lists_[forth].size + lists_[forth + 1].size == 0) {
    delta_[pair] = kInfinity;
    work_ += work_of::looping(1);
    return;
  }
  const ExchangeSide a = side(forth);
  const ExchangeSide b = side(forth + 1);
  delta_[pair] = kernels_.best_exchange(a, b) - penalty(pairs_[pair].a) - penalty(pairs_[pair].b);
  work_ += work_of::following(2) + work_of::looping(a.size + b.size) + work_of::scanning(Work{a.size} * b.size);
}

double ExchangeGraph::penalised_cost() const {
  double total = cost_;
  for (const int slot : violated_) total += penalty(slot);
  return total;
}

double ExchangeGraph::size() const {
  double total = size_of_costs_;
  for (int slot = 0; slot < open_.slots(); ++slot) total += weight_[slot] * (load_[slot] + open_.min_load[slot]);
  return total;
}

bool ExchangeGraph::adds_up() const {
  double cost = open_.base_cost;
  for (int unit = 0; unit < open_.units(); ++unit) cost += open_.cost[unit][slot_of_[unit]];
  const std::vector<double> loads = open_.loads(slot_of_);
  const auto load_agrees = [&](int slot) { return agree(loads[slot], load_[slot], open_.distribution->total_load); };
  return agree(cost, cost_, size_of_costs_) && std::ranges::all_of(indices(open_.slots()), load_agrees);
}

int ExchangeGraph::best_pair() {
  for (const int pair : stale_pairs_) best_delta(pair);
  stale_pairs_.clear();
  const int best = kernels_.cheapest(delta_.data(), delta_.data(), 1, count(delta_));
  work_ += work_of::following(2) + work_of::scanning(2 * Work{count(delta_)});
  return delta_[best] < kInfinity ? best : kNone;
}

}  // namespace echelon
