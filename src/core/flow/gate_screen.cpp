// At fixed prices each need comes by its cheapest path. So closing a gate costs its needs their step to the next path,
// and opening one gains what it saves the needs that it has room for.

#include "core/flow/gate_screen.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace echelon {
namespace {

bool is_gated_by(const LimitRow& row, int facility) { return std::ranges::count(row.gates, facility) > 0; }

}  // namespace

Prices after_move(const Problem& problem, Prices prices, const GateMove& move) {
  if (move.opens != kNone) {
    for (int row = 0; row < count(problem.rows); ++row) {
      if (is_gated_by(problem.rows[row], move.opens)) prices.row[row] = 0;
    }
    if (const int row = problem.upstream.capacity_row[move.opens]; row != kNone) prices.row[row] = move.entry_price;
    prices.shut[move.opens] = false;
  }
  if (move.closes != kNone) prices.shut[move.closes] = true;
  return prices;
}

GateScreen::GateScreen(const Problem& problem, const Order& order, const Prices& prices, Effort& effort)
    : problem_(problem),
      prices_(prices),
      effort_(effort),
      delivers_(problem.facilities.size()),
      rent_(problem.facilities.fixed_cost),
      through_(problem.facilities.size()),
      without_(problem.facilities.size()),
      onward_(problem.upstream.nodes(), kInfinity) {
  Landed landed(problem, prices);
  for (int site = 0; site < order.needs.rows(); ++site) {
    for (int product = 0; product < order.needs.columns(); ++product) {
      const double quantity = order.needs[site][product];
      if (quantity <= 0) continue;
      const int node = problem.upstream.node_at(site, product);
      needs_.push_back({node, product, quantity, landed.cost(node)});
      gate_use_ += quantity * problem.upstream.capacity_use[product];
      delivers_[site] = true;
    }
  }
  for (int row = 0; row < count(problem.rows); ++row) {
    for (const int gate : problem.rows[row].gates)
      rent_[gate] -= prices.shut[gate] ? 0 : prices.row[row] * problem.rows[row].most;
  }
  const std::vector<int> all = problem.gates_and_hubs();
  for (const int gate : all) {
    for (const Term& term : problem.facilities.terms[gate]) {
      if (!prices.shut[gate] || !is_gated_by(problem.rows[term.row], gate))
        rent_[gate] += term.amount * prices.row[term.row];
    }
    through_[gate].assign(needs_.size(), kInfinity);
  }
  for (int need = 0; need < count(needs_); ++need) find_ways(need, landed);
  double dearest = 0;
  for (const int gate : all) {
    if (!prices.shut[gate]) find_detours(gate);
    for (const double cost : through_[gate]) {
      if (cost < kInfinity) dearest = std::max(dearest, cost);
    }
  }
  // A need that no path is left for is dear, but not impossible: the units could move.
  for (Need& need : needs_) {
    if (need.cost == kInfinity) need.cost = 2 * dearest;
  }
  for (std::vector<double>& costs : without_) std::ranges::replace(costs, kInfinity, 2 * dearest);
  effort.work += landed.take_work();
}

/// One that is shut has no prices on its own rows yet.
double GateScreen::cost_at_gate(int node, int arc, Landed& landed) {
  const auto [known, is_new] = gated_cost_.try_emplace(arc);
  if (!is_new) return known->second;
  const int gate = problem_.upstream.details_of(arc).gate;
  known->second = landed.cost_if_open(node, arc);
  for (const Term& term : problem_.upstream.terms_of(arc)) {
    if (prices_.shut[gate] && is_gated_by(problem_.rows[term.row], gate))
      known->second -= term.amount * prices_.row[term.row];
  }
  return known->second;
}

void GateScreen::find_ways(int need, Landed& landed) {
  const Upstream& upstream = problem_.upstream;
  std::vector<int> queue{needs_[need].node};
  onward_[queue.front()] = 0;
  for (int next = 0; next < count(queue); ++next) {
    const int node = queue[next];
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      const int gate = upstream.details_of(arc).gate;
      if (gate != kNone)
        through_[gate][need] = std::min(through_[gate][need], onward_[node] + cost_at_gate(node, arc, landed));
      const int from = upstream.arcs[arc].from;
      if (from == kNone || (gate != kNone && prices_.shut[gate])) continue;
      const double onward = onward_[node] + arc_cost(upstream, arc, prices_) + worth(upstream.terms_of(arc), prices_);
      if (onward < onward_[from]) onward_[queue.emplace_back(from)] = onward;
    }
    effort_.work += work_of::following(upstream.arcs_into(node));
  }
  for (const int node : queue) onward_[node] = kInfinity;
}

/// Every path passes exactly one gate, but any number of hubs.
void GateScreen::find_detours(int leaver) {
  std::vector<double>& costs = without_[leaver];
  costs.assign(needs_.size(), kInfinity);
  if (problem_.is_gate(leaver)) {
    for (const int gate : problem_.gates()) {
      for (int need = 0; need < count(needs_) && gate != leaver && !prices_.shut[gate]; ++need)
        costs[need] = std::min(costs[need], through_[gate][need]);
    }
    return;
  }
  const Prices shut = after_move(problem_, prices_, {.closes = leaver});
  Landed landed(problem_, shut);
  for (int need = 0; need < count(needs_); ++need) {
    const bool passes = !cheaper(needs_[need].cost, through_[leaver][need]);
    costs[need] = passes ? landed.cost(needs_[need].node) : needs_[need].cost;
  }
  effort_.work += landed.take_work();
}

double GateScreen::use_of(int gate, const Need& need) const {
  return (problem_.is_gate(gate) ? problem_.upstream.capacity_use : problem_.weight)[need.product];
}

/// The price at which one that opens would be asked for no more than its capacity.
double GateScreen::entry_price(int gate, int leaver) const {
  double room = problem_.gate_capacity(gate);
  if (room == kInfinity) return 0;
  std::vector<std::pair<double, double>> gains;
  for (int at = 0; at < count(needs_); ++at) {
    const double gain = cost_without(leaver, at) - through_[gate][at];
    const double use = use_of(gate, needs_[at]);
    if (gain > 0 && use > 0) gains.emplace_back(gain / use, use * needs_[at].quantity);
  }
  std::ranges::sort(gains, std::greater{});
  for (const auto& [gain, use] : gains) {
    if ((room -= use) < 0) return gain;
  }
  return 0;
}

GateMove GateScreen::estimated(int opens, int closes) const {
  GateMove move{opens, closes};
  if (closes != kNone) move.estimate -= rent_[closes];
  if (opens != kNone) {
    move.entry_price = entry_price(opens, closes);
    move.estimate += rent_[opens];
    if (move.entry_price > 0) move.estimate -= move.entry_price * problem_.gate_capacity(opens);
  }
  for (int at = 0; at < count(needs_); ++at) {
    double after = cost_without(closes, at);
    if (opens != kNone) after = std::min(after, through_[opens][at] + move.entry_price * use_of(opens, needs_[at]));
    move.estimate += (after - needs_[at].cost) * needs_[at].quantity;
  }
  effort_.work += work_of::building(1) + work_of::following(count(needs_));
  return move;
}

bool GateScreen::leaves_capacity(int opens, int closes) const {
  if (closes == kNone || !problem_.is_gate(closes) || problem_.upstream.unsupplied_site != kNone) return true;
  double capacity = opens == kNone ? 0 : problem_.gate_capacity(opens);
  for (const int gate : problem_.gates())
    capacity += gate == closes || prices_.shut[gate] ? 0 : problem_.gate_capacity(gate);
  return capacity >= gate_use_ * (1 - tolerance::kRounding);
}

std::vector<GateMove> GateScreen::moves(const std::vector<int>& movable, const std::vector<int>& sites) const {
  std::vector<int> entrants{kNone};
  std::vector<int> leavers{kNone};
  for (const int gate : movable) {
    if (prices_.shut[gate] || !delivers_[gate]) (prices_.shut[gate] ? entrants : leavers).push_back(gate);
  }
  Tally tally(problem_.facilities.quotas, open_facilities(problem_, sites, prices_));
  const auto count_in = [&](int opens, int closes, int sign) {
    if (opens != kNone) tally.add(opens, sign);
    if (closes != kNone) tally.add(closes, -sign);
    return tally.breaches();
  };
  std::vector<GateMove> found;
  for (const int opens : entrants) {
    for (const int closes : leavers) {
      const bool mixes_kinds = opens != kNone && closes != kNone && problem_.is_gate(opens) != problem_.is_gate(closes);
      if (opens == closes || mixes_kinds || effort_.deadline.passed()) continue;
      const int breaches = count_in(opens, closes, 1);
      if (breaches <= count_in(opens, closes, -1) && leaves_capacity(opens, closes))
        found.push_back(estimated(opens, closes));
    }
  }
  std::ranges::stable_sort(found, {}, &GateMove::estimate);
  return found;
}

}  // namespace echelon
