// The model starts with one row for each capacity. The rows that tie single lanes to their sites are many and mostly
// slack, so they are added only once they are broken. Rows over whole columns are also kept as knapsacks, for the cuts.

#include "engine/branch/lp_model.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {
namespace {

double amount_on(const Route& route, int row) {
  const auto term = std::ranges::find(route.terms, row, &Term::row);
  return term == route.terms.end() ? 0 : term->amount;
}

/// The least that a unit takes of the row, by any route that takes some.
double least_amount(const std::vector<Route>& routes, int row) {
  double least = kInfinity;
  for (const Route& route : routes) {
    if (const double amount = amount_on(route, row); amount > 0) least = std::min(least, amount);
  }
  return least;
}

int usable_arcs(const Upstream& upstream, int node) {
  int arcs = 0;
  for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
    const int charge = upstream.charge_on(arc).item;
    arcs += charge == kNone || upstream.charges[charge].settled != kUnused ? 1 : 0;
  }
  return arcs;
}

}  // namespace

LpModel::LpModel(const Problem& problem)
    : problem_(problem),
      distribution_(problem.distribution),
      upstream_(problem.upstream),
      lanes_from_(distribution_.sites()),
      lane_columns_(distribution_.sites(), distribution_.units(), kNone),
      found_(upstream_.stores.size()),
      costs_(problem.facilities.fixed_cost) {
  add_lanes();
  add_site_rows();
  add_count_rows();
  FlowTerms terms;
  add_lane_rows(terms);
  if (problem.has_upstream()) add_flow_rows(terms);
  add_shared_rows(terms);
  if (!problem.has_upstream()) return;
  add_gate_rows(terms);
  for (auto& [charge, own] : charged_) add_charge(upstream_.charges[charge], own);
  if (problem.chooses_gates() && !problem.has_stores()) knapsacks_.push_back(with_useful_items(gate_cover()));
  if (distribution_.split) return;
  for (int site = 0; site < distribution_.sites(); ++site) add_overflow_knapsacks(site);
}

double LpModel::size_of(const Problem& problem) {
  const Upstream& upstream = problem.upstream;
  double size = 0;
  for (int node = 0; node < upstream.nodes(); ++node)
    size += upstream.product[node] == kNone ? upstream.arcs_into(node) : 0;
  for (int site = 0; site < problem.distribution.sites(); ++site) {
    if (problem.distribution.status[site] == DcStatus::kClosed) continue;
    for (int unit = 0; unit < problem.distribution.units(); ++unit)
      size += problem.outbound[site][unit] < kInfinity ? 1 : 0;
    for (int product = 0; product < problem.products() && upstream.supplies(site); ++product)
      size += usable_arcs(upstream, upstream.node_at(site, product)) *
              (upstream.is_hub(site) || problem.has_stores() ? 2 : 1);
  }
  return size;
}

int LpModel::add_column(double cost) {
  costs_.push_back(cost);
  return count(costs_) - 1;
}

void LpModel::add_limit(Terms terms, double most, int gate, double scale) {
  if (gate != kNone) terms.push_back({gate, -most});
  for (auto& term : terms) term.coefficient /= scale;
  rows_.push_back({.terms = std::move(terms), .high = gate == kNone ? most / scale : 0});
}

void LpModel::add_lanes() {
  const PricedCosts supplied(problem_, zero_prices(problem_));
  for (int unit = 0; unit < distribution_.units(); ++unit) {
    SafeLp::Row served{.low = 1, .high = 1};
    for (int site = 0; site < distribution_.sites(); ++site) {
      if (distribution_.status[site] == DcStatus::kClosed || supplied[site][unit] == kInfinity) continue;
      lanes_from_[site].push_back(count(lanes_));
      lane_columns_[site][unit] = lane_column(count(lanes_));
      lanes_.push_back({unit, site});
      served.terms.push_back({add_column(problem_.outbound[site][unit]), 1});
    }
    rows_.push_back(std::move(served));
  }
}

void LpModel::add_site_rows() {
  KnapsackRow cover{.capacity = -distribution_.load_to_cover()};
  for (int site = 0; site < distribution_.sites(); ++site) {
    if (distribution_.status[site] == DcStatus::kClosed) continue;
    Terms loads;
    double reached = 0;
    for (const int lane : lanes_from_[site]) {
      loads.push_back({lane_column(lane), distribution_.load[lanes_[lane].unit]});
      reached += loads.back().coefficient;
    }
    const double capacity = std::min(distribution_.capacity[site], reached * (1 + tolerance::kRounding));
    cover.items.push_back({site, -capacity});
    if (reached > 0) add_limit(loads, capacity, site, capacity > 0 ? capacity : reached);
    if (!distribution_.split && capacity < reached)
      knapsacks_.push_back({.items = loads, .capacity = capacity, .gate = site});
    if (distribution_.min_load[site] == 0) continue;
    for (auto& term : loads) term.coefficient = -term.coefficient;
    add_limit(loads, -distribution_.min_load[site], site, distribution_.min_load[site]);
    if (!distribution_.split)
      knapsacks_.push_back({.items = loads, .capacity = -distribution_.min_load[site], .gate = site});
  }
  knapsacks_.push_back(std::move(cover));
}

void LpModel::add_count_rows() {
  const Quotas& quotas = problem_.facilities.quotas;
  const int first = count(rows_);
  for (const Quota& quota : quotas.sets) rows_.push_back({.low = 1.0 * quota.least, .high = 1.0 * quota.most});
  for (int facility = 0; facility < facilities(); ++facility) {
    for (int set = quotas.set_of[facility]; set != kNone; set = quotas.sets[set].parent)
      rows_[first + set].terms.push_back({facility, 1});
  }
  if (problem_.facilities.most_gates() == count(problem_.gates())) rows_.pop_back();
}

/// A row that sites gate holds at each of them, and only while that is open.
void LpModel::add_lane_rows(FlowTerms& shared) {
  for (int facility = 0; facility < facilities(); ++facility) {
    for (const Term& term : problem_.facilities.terms[facility])
      shared.by_row[term.row].push_back({facility, term.amount});
  }
  std::map<std::pair<int, int>, Terms> terms;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    const int site = lanes_[lane].site;
    for (const Term& term : problem_.terms(site, lanes_[lane].unit)) {
      const LimitRow& row = problem_.rows[term.row];
      const bool is_shared = row.on_arcs || row.most < 0 || shared.by_row.contains(term.row);
      (is_shared ? shared.by_row[term.row] : terms[{term.row, row.gates.empty() ? kNone : site}])
          .push_back({lane_column(lane), term.amount});
    }
  }
  for (const auto& [key, usage] : terms) {
    const auto [at, gate] = key;
    const LimitRow& row = problem_.rows[at];
    add_limit(usage, row.most, gate, row.scale);
    if (!distribution_.split && gate != kNone)
      knapsacks_.push_back({.items = usage, .capacity = row.most, .gate = gate});
  }
}

/// The sizes of a hub share its nodes, so a flow into it needs only one of them.
std::vector<int> LpModel::sites_sharing(int site) const {
  if (!upstream_.is_hub(site)) return {site};
  return *std::ranges::find_if(problem_.places, [&](const auto& sizes) { return std::ranges::count(sizes, site) > 0; });
}

int LpModel::add_route(const Route& route, int site, int product, double most, FlowTerms& terms) {
  double cost = route.cost;
  for (const auto& [charge, weight] : route.charges) {
    cost -= upstream_.charges[charge].slope * weight;
    charged_[charge].weights.push_back({count(costs_), most * weight});
  }
  // Taking the slopes back may leave a rounding below 0.
  const int column = add_column(std::max(0.0, cost) * most);
  for (const Term& term : route.terms) {
    terms.by_row[term.row].push_back({column, most * term.amount});
    if (const LimitRow& row = problem_.rows[term.row]; site != kNone && row.most > 0 && !row.is_signed)
      drawn_[sites_sharing(site)][term.row].push_back({column, most * term.amount / row.most});
  }
  for (const Amount& taken : route.stores) found_[taken.item].push_back({column, most * taken.quantity});
  for (const Amount& input : route.inputs) terms.by_node[input.item].push_back({column, most * input.quantity});
  if (route.gate != kNone && !problem_.is_gate(route.gate))
    passing_[route.gate].push_back({column, most * problem_.weight[product]});
  if (route.gate != kNone && problem_.facilities.status[route.gate] == DcStatus::kOptional)
    terms.by_gate_and_product[{route.gate, product}].push_back({column, most});
  return column;
}

void LpModel::add_needs(FlowTerms& terms) {
  for (int site = 0; site < distribution_.sites(); ++site) {
    if (!upstream_.supplies(site)) continue;
    std::map<int, Need> by_product;
    for (const int lane : lanes_from_[site]) {
      for (const Amount& want : problem_.demand[lanes_[lane].unit]) {
        Need& need = by_product.try_emplace(want.item, Need{site, want.item}).first->second;
        need.most += want.quantity;
        need.lanes.emplace_back(lane, want.quantity);
      }
    }
    for (auto& [product, need] : by_product) {
      SafeLp::Row met{.low = 0, .high = 0};
      for (const auto& [lane, quantity] : need.lanes) met.terms.push_back({lane_column(lane), -quantity / need.most});
      need.routes = usable_routes(upstream_.node_at(site, product));
      need.first_flow = count(costs_);
      for (const Route& route : need.routes)
        met.terms.push_back({add_route(route, site, product, need.most, terms), 1});
      rows_.push_back(std::move(met));
      needs_.push_back(std::move(need));
    }
  }
}

/// The nodes before the sites. Only a minimum could make it pay to bring more than is drawn.
void LpModel::add_flow_rows(FlowTerms& terms) {
  add_needs(terms);
  first_kept_ = count(costs_);
  for (const Store& store : upstream_.stores)
    terms.by_node[store.node].push_back({add_column(0), upstream_.most_kept[store.product]});
  std::vector<int> hub_of(upstream_.nodes(), kNone);
  for (const int hub : upstream_.hubs) {
    for (int product = 0; product < problem_.products(); ++product) hub_of[upstream_.node_at(hub, product)] = hub;
  }
  std::map<int, Terms, std::greater<>> brought;
  for (auto next = terms.by_node.rbegin(); next != terms.by_node.rend();) {
    const int node = next->first;
    if (!brought.contains(node)) {
      Terms& own = brought[node];
      const double most = upstream_.reach[node];
      inner_routes_[node] = {count(costs_), usable_routes(node)};
      for (const Route& route : inner_routes_[node].second)
        own.push_back({add_route(route, hub_of[node], upstream_.product[node], most, terms), -most});
      // Only on a circle does a node draw on later ones.
      next =
          upstream_.is_on_circle(node) ? terms.by_node.rbegin() : std::make_reverse_iterator(terms.by_node.find(node));
    } else {
      ++next;
    }
  }
  for (const auto& [node, own] : brought) {
    Terms balance = terms.by_node.at(node);
    balance.insert(balance.end(), own.begin(), own.end());
    add_limit(merged(std::move(balance)), 0, kNone, upstream_.reach[node]);
    if (upstream_.has_negative_terms || problem_.has_charges()) rows_.back().low = 0;
  }
}

void LpModel::add_shared_rows(FlowTerms& terms) {
  for (int at = 0; at < count(problem_.rows); ++at) {
    const LimitRow& row = problem_.rows[at];
    if (!terms.by_row.contains(at) && row.most >= 0) continue;
    Terms usage = terms.by_row[at];
    for (const int gate : row.gates) usage.push_back({gate, -row.most});
    add_limit(merged(std::move(usage)), row.gates.empty() ? row.most : 0, kNone, row.scale);
  }
}

void LpModel::add_gate_rows(const FlowTerms& terms) {
  const std::vector<double> demand = movable_demand(problem_);
  for (const auto& [key, usage] : terms.by_gate_and_product) {
    const double most = demand[key.second] * (1 + tolerance::kRounding);
    add_limit(usage, most, key.first, most);
  }
}

/// What one site needs beyond a row's limit comes by other routes.
void LpModel::add_overflow_knapsack(int row, const std::vector<const Need*>& needs) {
  const double most = problem_.rows[row].most;
  KnapsackRow knapsack{.capacity = most * (1 + 2 * tolerance::kSliver), .gate = needs.front()->site};
  std::map<int, double> weights;
  double total = 0;
  for (const Need* need : needs) {
    const double use = least_amount(need->routes, row);
    total += use * need->most;
    for (const auto& [lane, quantity] : need->lanes) weights[lane_column(lane)] += use * quantity;
    for (int at = 0; at < count(need->routes); ++at) {
      if (amount_on(need->routes[at], row) == 0) knapsack.relief.push_back({need->first_flow + at, use * need->most});
    }
  }
  for (const auto& [column, weight] : weights) knapsack.items.push_back({column, weight});
  if (total > most) knapsacks_.push_back(std::move(knapsack));
}

/// A full row keeps the products on which it saves most, so the sets that matter are the first few in that order.
void LpModel::add_overflow_knapsacks(int site) {
  constexpr int kMostProductsApart = 8;
  std::map<int, std::vector<const Need*>> needs_by_row;
  for (const Need& need : rows_with(needs_, &Need::site, site)) {
    for (const Route& route : need.routes) {
      for (const Term& term : route.terms) {
        if (problem_.rows[term.row].is_signed) continue;
        std::vector<const Need*>& needs = needs_by_row[term.row];
        if (needs.empty() || needs.back() != &need) needs.push_back(&need);
      }
    }
  }
  for (auto& entry : needs_by_row) {
    const int row = entry.first;
    std::vector<const Need*>& needs = entry.second;
    std::ranges::stable_sort(needs, std::greater{}, [&](const Need* need) {
      double own = kInfinity;
      double unlimited = kInfinity;
      for (const Route& route : need->routes) {
        if (amount_on(route, row) > 0) own = std::min(own, route.cost);
        if (route.terms.empty()) unlimited = std::min(unlimited, route.cost);
      }
      return (unlimited - own) / least_amount(need->routes, row);
    });
    const int fewest = count(needs) > kMostProductsApart ? count(needs) : 1;
    for (int size = count(needs); size >= fewest; --size)
      add_overflow_knapsack(row, {needs.begin(), needs.begin() + size});
  }
}

KnapsackRow LpModel::gate_cover() const {
  std::vector<double> use(distribution_.units());
  for (int unit = 0; unit < distribution_.units(); ++unit) {
    for (const Amount& want : problem_.demand[unit]) use[unit] += want.quantity * upstream_.capacity_use[want.item];
  }
  KnapsackRow cover{.capacity = -sum(use) * (1 - tolerance::kRounding)};
  for (const int gate : problem_.gates()) cover.items.push_back({gate, -problem_.gate_capacity(gate)});
  if (upstream_.unsupplied_site != kNone) {
    for (const int lane : lanes_from_[upstream_.unsupplied_site])
      cover.relief.push_back({lane_column(lane), use[lanes_[lane].unit]});
  }
  return cover;
}

std::vector<SafeLp::Term> LpModel::load_terms(int site) const {
  Terms terms = passing_.contains(site) ? passing_.at(site) : Terms{};
  for (const int lane : lanes_from_[site]) terms.push_back({lane_column(lane), distribution_.load[lanes_[lane].unit]});
  return terms;
}

std::vector<Share> LpModel::shares(const std::vector<double>& values) const {
  std::vector<Share> used;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    if (values[lane_column(lane)] > tolerance::kLp)
      used.push_back({lanes_[lane].unit, lanes_[lane].site, values[lane_column(lane)]});
  }
  return distribution_.split ? used : whole_shares(main_sites(distribution_.units(), used));
}

std::vector<double> LpModel::values_of(const Solution& solution) const {
  std::vector<double> values(costs_.size());
  for (const int facility : open_facilities(problem_, solution.open, solution.prices)) values[facility] = 1;
  for (const Share& row : shares_of(solution)) values[column_of(row.site, row.unit)] += row.share;
  std::map<int, double> on_arc;
  std::map<int, double> into_node;
  for (const ArcFlow& flow : solution.flows) into_node[flow.node] += on_arc[flow.arc] = flow.quantity;
  for (const Need& need : needs_) {
    double needed = 0;
    for (const auto& [lane, quantity] : need.lanes) needed += values[lane_column(lane)] * quantity / need.most;
    for (int at = 0; at < count(need.routes) && needed > 0; ++at)
      values[need.first_flow + at] =
          needed * on_arc[need.routes[at].arc] / into_node[upstream_.node_at(need.site, need.product)];
  }
  return values;
}

}  // namespace echelon
