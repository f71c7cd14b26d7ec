// The nodes and arcs of a joined problem. All periods have the same nodes. Those that belong together, as a site's do,
// form a *run*, and each run has all its periods before the next begins.

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "core/supply/joined.hpp"
#include "model/assertion.hpp"
#include "model/tolerance.hpp"

namespace echelon {

bool Joined::is_usable(int part, int arc, const CarriesInto& carries) const {
  if (has_choices_) return true;
  const Upstream& upstream = parts_[part].problem->upstream;
  const auto is_open = [&](int one) {
    const ArcDetails& details = upstream.details_of(one);
    if (details.store != kNone) return carries[part][details.store] != kNone;
    return details.gate == kNone || parts_[part].facility[details.gate] != kNone;
  };
  const int from = upstream.arcs[arc].from;
  bool has_goods = from == kNone;
  for (int before = has_goods ? 0 : upstream.first_arc[from]; !has_goods && before < upstream.first_arc[from + 1];
       ++before)
    has_goods = is_open(before);
  return has_goods && is_open(arc);
}

/// Round a cycle, a store that nothing else ever feeds would be a path without a beginning.
void Joined::drop_dry_stores(CarriesInto& carries) const {
  Grid<char> is_fed(count(parts_), count(carries.front()));
  for (int at = 0; at < is_fed.rows(); ++at) {
    const Upstream& upstream = parts_[at].problem->upstream;
    for (int store = 0; store < is_fed.columns(); ++store) {
      const Store& own = upstream.stores[store];
      for (int arc = upstream.first_arc[own.node]; arc < upstream.first_arc[own.node + 1] && is_fed[at][store] == 0;
           ++arc)
        is_fed[at][store] = arc != own.arc && is_usable(at, arc, carries) ? 1 : 0;
    }
  }
  // They are in the order of time, so a second round ends a cycle.
  for (int round = 0; round < 2; ++round) {
    for (const auto& [from, to, cost] : horizon_.carries) {
      if (carries[to.period][to.store] != kNone && is_fed[from.period][from.store] != 0)
        is_fed[to.period][to.store] = 1;
    }
  }
  for (const auto& [from, to, cost] : horizon_.carries) {
    if (is_fed[from.period][from.store] == 0) carries[to.period][to.store] = kNone;
  }
}

/// Only the runs that the sites draw on.
void Joined::number_nodes(const CarriesInto& carries) {
  const Problem& any = *parts_.front().problem;
  const int nodes = any.upstream.nodes();
  std::vector<int> run_of = indices(nodes);
  const auto make_run = [&](int first, int end) {
    for (int node = first + 1; node < end; ++node) run_of[node] = std::min(run_of[node], run_of[first]);
  };
  for (const int first : any.upstream.first_node)
    make_run(std::max(0, first), first == kNone ? 0 : first + any.products());
  for (const Part& part : parts_) {
    for (const Inlet& inlet : part.problem->upstream.inlets) make_run(inlet.first_node, inlet.end_node);
  }
  const auto end_of = [&](int run) { return static_cast<int>(std::ranges::upper_bound(run_of, run) - run_of.begin()); };
  std::vector<bool> is_needed(nodes, has_choices_);
  std::vector<int> waiting;
  const auto need = [&](int node, double /*each*/) {
    if (is_needed[run_of[node]]) return;
    is_needed[run_of[node]] = true;
    waiting.push_back(run_of[node]);
  };
  for (const Part& part : parts_) {
    ECHELON_ASSERT(part.problem->upstream.nodes() == nodes);
    for (const int site : part.own_site) {
      if (site != kNone && any.upstream.supplies(site)) need(any.upstream.first_node[site], 0);
    }
  }
  while (!waiting.empty()) {
    const int run = waiting.back();
    waiting.pop_back();
    for (int at = 0; at < count(parts_); ++at) {
      const Upstream& upstream = parts_[at].problem->upstream;
      for (int arc = upstream.first_arc[run], end = upstream.first_arc[end_of(run)]; arc < end; ++arc) {
        if (!is_usable(at, arc, carries)) continue;
        upstream.each_input(arc, need);
        const int store = upstream.details_of(arc).store;
        if (store != kNone) need(upstream.stores[horizon_.carries[carries[at][store]].from.store].node, 1);
      }
    }
  }
  for (Part& part : parts_) part.node.assign(nodes, kNone);
  for (int run = 0, end = 0; run < nodes; run = end) {
    end = end_of(run);
    for (int at = 0; at < count(parts_) && is_needed[run]; ++at) {
      for (int node = run; node < end; ++node) {
        parts_[at].node[node] = count(node_sources_);
        node_sources_.push_back({at, node, kNone});
      }
    }
  }
}

void Joined::add_arc(Source source) {
  Part& part = parts_[source.part];
  const Upstream& own = part.problem->upstream;
  Upstream& upstream = problem_.upstream;
  const int from = own.arcs[source.arc].from;
  Arc& arc = upstream.arcs.emplace_back(Arc{.from = from == kNone ? kNone : part.node[from]});
  if (source.carry != kNone) {
    const Carry& carry = horizon_.carries[source.carry];
    arc = {carry.cost, parts_[carry.from.period].node[own.stores[carry.from.store].node]};
    ECHELON_ASSERT(arc.from != kNone);
  } else {
    ArcDetails details = own.details_of(source.arc);
    arc.cost = part.factor *
               (own.arcs[source.arc].cost + (details.load > 0 ? details.load * part.prices.stock_at(details.gate) : 0));
    if (details.gate != kNone) details.gate = part.facility[details.gate];
    for (Amount& input : details.inputs) input.item = part.node[input.item];
    if (details.store != kNone) {
      details.store += source.part * count(own.stores);
      upstream.stores[details.store].arc = count(arc_sources_);
    }
    if (own.arcs[source.arc].details != 0) {
      arc.details = count(upstream.details);
      upstream.details.push_back(std::move(details));
    }
  }
  for (const Term& term : own.terms_of(source.arc)) {
    if (part.row[term.row] != kNone) upstream.terms.push_back({part.row[term.row], term.amount});
  }
  upstream.first_term.push_back(count(upstream.terms));
  arc_sources_.push_back(source);
  const auto [charge, weight] = own.charge_on(source.arc);
  if (charge != kNone && part.charge[charge] == kNone) {
    part.charge[charge] = count(upstream.charges);
    Charge& added = upstream.charges.emplace_back(own.charges[charge]);
    for (double* price : {&added.rule.fixed_cost, &added.rule.truck_cost, &added.slope}) *price *= part.factor;
  }
  upstream.charge_of.push_back({charge == kNone ? kNone : part.charge[charge], weight});
}

void Joined::add_inlets() {
  Upstream& upstream = problem_.upstream;
  if (upstream.charges.empty()) return upstream.charge_of.clear();
  for (const Part& part : parts_) {
    for (const Inlet& own : part.problem->upstream.inlets) {
      Inlet inlet{part.node[own.first_node], part.node[own.first_node] + own.end_node - own.first_node};
      for (const int charge : own.charges) {
        if (part.charge[charge] == kNone) continue;
        upstream.charges[part.charge[charge]].position = count(inlet.charges);
        inlet.charges.push_back(part.charge[charge]);
      }
      for (int at = 0; own.place != kNone && at < count(part.problem->places[own.place]); ++at)
        inlet.place = std::max(inlet.place, part.facility[part.problem->places[own.place][at]]);
      if (!inlet.charges.empty()) upstream.inlets.push_back(std::move(inlet));
    }
  }
  std::ranges::sort(upstream.inlets, {}, &Inlet::first_node);
}

/// A store's periods are a circle if the last feeds the first, and they join the circles of transfers that it is on.
void Joined::add_circles() {
  Upstream& upstream = problem_.upstream;
  boost::disjoint_sets_with_storage<> sets(upstream.nodes());
  std::vector<bool> is_on_circle(upstream.nodes());
  const auto join = [&](int one, int other) {
    sets.union_set(one, other);
    is_on_circle[one] = is_on_circle[other] = true;
  };
  for (const Part& part : parts_) {
    for (std::vector<int> circle : part.problem->upstream.circles) {
      std::erase_if(circle, [&](int node) { return part.node[node] == kNone; });
      for (const int node : circle) join(part.node[node], part.node[circle.front()]);
    }
  }
  std::vector<std::pair<int, int>> carried;
  for (int arc = 0; arc < count(arc_sources_); ++arc) {
    const Source& source = arc_sources_[arc];
    if (source.carry != kNone) carried.emplace_back(upstream.arcs[arc].from, parts_[source.part].node[source.node]);
  }
  const bool is_cycle = std::ranges::any_of(carried, [](const auto& ends) { return ends.first > ends.second; });
  for (const auto& [from, to] : carried) {
    if (is_cycle || is_on_circle[from]) join(from, to);
  }
  std::map<int, int> circle_of_set;
  for (int node = 0; node < upstream.nodes(); ++node) {
    if (!is_on_circle[node]) continue;
    const int circle =
        circle_of_set.try_emplace(static_cast<int>(sets.find_set(node)), count(circle_of_set)).first->second;
    upstream.circles.resize(circle_of_set.size());
    upstream.circles[circle].push_back(node);
    upstream.circle_of.resize(upstream.nodes(), kNone);
    upstream.circle_of[node] = circle;
  }
}

void Joined::add_upstream(const CarriesInto& carries) {
  const Problem& any = *parts_.front().problem;
  Upstream& upstream = problem_.upstream;
  if (!has_choices_ && !horizon_.carries.empty()) upstream.carrying_periods = count(parts_);
  number_nodes(carries);
  for (int at = 0; at < count(parts_); ++at) {
    Part& part = parts_[at];
    const Upstream& own = part.problem->upstream;
    part.charge.assign(own.charges.size(), kNone);
    upstream.has_negative_terms = upstream.has_negative_terms || own.has_negative_terms;
    upstream.capacity_use.insert(upstream.capacity_use.end(), own.capacity_use.begin(), own.capacity_use.end());
    for (int store = 0; store < count(own.stores) && has_choices_; ++store) {
      const auto [node, arc, asset, product] = own.stores[store];
      upstream.stores.push_back({part.node[node], kNone, asset, at * any.products() + product});
    }
  }
  for (const auto& [at, node, no_arc, no_carry] : node_sources_) {
    const Upstream& own = parts_[at].problem->upstream;
    for (int arc = own.first_arc[node]; arc < own.first_arc[node + 1]; ++arc) {
      const int store = own.details_of(arc).store;
      if (is_usable(at, arc, carries))
        add_arc({at, node, arc, store == kNone || has_choices_ ? kNone : carries[at][store]});
    }
    upstream.first_arc.push_back(count(upstream.arcs));
    upstream.product.push_back(own.product[node] == kNone ? kNone : at * any.products() + own.product[node]);
    upstream.reach.push_back(own.reach[node]);
  }
  for (int site = 0; site < problem_.distribution.sites() && any.has_upstream(); ++site) {
    const int own = std::ranges::max(parts_, {}, [&](const Part& part) { return part.own_site[site]; }).own_site[site];
    upstream.first_node.push_back(any.upstream.supplies(own) ? parts_.front().node[any.upstream.first_node[own]]
                                                             : kNone);
    if (any.upstream.is_hub(own)) upstream.hubs.push_back(site);
  }
  // For estimates alone: over all periods, and a hub's in the joined load.
  for (int gate = 0; gate < horizon_.facilities() && has_choices_; ++gate) {
    double capacity = 0;
    for (const Part& part : parts_) capacity += part.problem->gate_capacity(gate);
    upstream.capacity[gate] = any.is_gate(gate) ? capacity : parts_[busiest_].problem->gate_capacity(gate);
  }
  add_inlets();
  add_circles();
}

/// A closed site's store has no price of its own. It counts only where nothing else supplies the site.
void Joined::add_origins(const Duals& whole, std::vector<Duals>& duals) const {
  const int stores = count(parts_.front().problem->upstream.stores);
  std::vector<Origins> origins(parts_.size(), Origins(stores));
  Matrix dearest(count(parts_), parts_.front().problem->products(), -kInfinity);
  Landed paths(problem_, whole.prices);
  for (int arc = 0; arc < count(arc_sources_); ++arc) {
    const Source& source = arc_sources_[arc];
    if (source.carry == kNone) continue;
    const Part& part = parts_[source.part];
    const int store = horizon_.carries[source.carry].to.store;
    const double cost = (problem_.upstream.arcs[arc].cost + paths.cost(problem_.upstream.arcs[arc].from)) / part.factor;
    if (cost == kInfinity) continue;
    origins[source.part][store] = {{cost}};
    double& known = dearest[source.part][part.problem->upstream.stores[store].product];
    known = std::max(known, paths.cost_by(part.node[source.node], arc) / part.factor);
  }
  for (int at = 0; at < count(parts_); ++at) {
    const Upstream& upstream = parts_[at].problem->upstream;
    for (int store = 0; store < stores; ++store) {
      const auto [node, arc, asset, product] = upstream.stores[store];
      const bool is_alone = horizon_.assets[asset].is_dc && upstream.arcs_into(node) == 1;
      if (is_alone && parts_[at].node[node] == kNone && dearest[at][product] > -kInfinity)
        origins[at][store] = {{dearest[at][product]}};
    }
    duals[at].prices.origins = std::make_shared<const Origins>(std::move(origins[at]));
  }
}

std::vector<Joined::Flows> Joined::parted(const std::vector<ArcFlow>& whole) const {
  std::vector<Flows> parts(parts_.size());
  std::map<int, double> carried;
  for (const ArcFlow& flow : whole) {
    const Source& source = arc_sources_[flow.arc];
    if (source.carry == kNone) {
      parts[source.part].flows.push_back({source.node, source.arc, flow.quantity});
    } else {
      carried[source.carry] += flow.quantity;
    }
  }
  // Where keeping costs nothing, the LP may leave goods in a store for ever.
  std::map<int, std::vector<double>> by_store;
  for (const auto& [at, quantity] : carried) by_store[horizon_.carries[at].from.store].push_back(quantity);
  for (const auto& [at, quantity] : carried) {
    const auto [from, to, cost] = horizon_.carries[at];
    const std::vector<double>& levels = by_store[from.store];
    const double idle = count(levels) == count(parts_) && from.period != to.period ? std::ranges::min(levels) : 0;
    if (quantity - idle <= tolerance::kLastDigits * idle) continue;
    parts[from.period].kept.push_back({from.store, quantity - idle});
    parts[from.period].keeping_cost += (quantity - idle) * cost / parts_[from.period].factor;
  }
  return parts;
}

}  // namespace echelon
