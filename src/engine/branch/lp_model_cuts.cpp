// The rows of the model that are added only once a solution breaks them.
#include <algorithm>
#include <optional>
#include <set>
#include <vector>

#include "engine/branch/lp_model.hpp"

namespace echelon {
namespace {

/// A row that is broken by less may be so by the LP's rounding alone.
constexpr double kBrokenFrom = tolerance::kLimit;
/// A link that is broken by less slows the LP more than it raises the bound.
constexpr double kWorthwhileFlowLink = 2e-3;

}  // namespace

/// A gate sends a set of sites no more for any unit than the lesser of that unit's shares there and the gate's
/// own opening.
std::optional<SafeLp::Row> LpModel::flow_link(const Opening& gate, const std::function<bool(const Route&)>& passes,
                                              const std::vector<const Need*>& needs,
                                              const std::vector<double>& values) const {
  double opening = 0;
  for (const int column : gate.gates) opening += values[column];
  std::vector<double> share(distribution_.units());
  std::vector<double> quantity(distribution_.units());
  double scale = 0;
  for (const Need* need : needs) {
    scale = std::max(scale, need->most);
    for (const auto& [lane, wanted] : need->lanes) {
      share[lanes_[lane].unit] += values[lane_column(lane)];
      quantity[lanes_[lane].unit] = wanted;
    }
  }
  SafeLp::Row link{.high = tolerance::kRounding};
  for (const Need* need : needs) {
    for (int at = 0; at < count(need->routes); ++at) {
      if (passes(need->routes[at])) link.terms.push_back({need->first_flow + at, need->most / scale});
    }
    for (const auto& [lane, wanted] : need->lanes) {
      if (share[lanes_[lane].unit] <= opening) link.terms.push_back({lane_column(lane), -wanted / scale});
    }
  }
  double gated = 0;
  for (int unit = 0; unit < distribution_.units(); ++unit) gated += share[unit] > opening ? quantity[unit] / scale : 0;
  for (const int column : gate.gates) link.terms.push_back({column, -gated});
  for (const SafeLp::Term& way : gate.ways_round) link.terms.push_back({way.column, -way.coefficient / scale});
  link.terms = merged(std::move(link.terms));
  double excess = 0;
  for (const auto& term : link.terms) excess += term.coefficient * values[term.column];
  return excess > kWorthwhileFlowLink ? std::optional(std::move(link)) : std::nullopt;
}

void LpModel::link_flows(int gate, int product, const std::vector<double>& values,
                         std::vector<SafeLp::Row>& broken) const {
  const auto passes = [&](const Route& route) { return route.gate == gate; };
  std::vector<const Need*> supplied;
  for (const Need& need : needs_) {
    if (need.product != product) continue;
    double flow = 0;
    for (int at = 0; at < count(need.routes); ++at)
      flow += need.routes[at].gate == gate ? values[need.first_flow + at] : 0;
    if (flow < kWorthwhileFlowLink) continue;
    supplied.push_back(&need);
    if (auto link = flow_link({{gate}}, passes, {&need}, values)) broken.push_back(std::move(*link));
  }
  if (count(supplied) < 2) return;
  if (auto link = flow_link({{gate}}, passes, supplied, values)) broken.push_back(std::move(*link));
}

/// A site that is partly open gets no more than that part of any row upstream.
void LpModel::link_rows(const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const {
  for (const auto& [sites, by_row] : drawn_) {
    double opening = 0;
    for (const int site : sites) opening += values[site];
    if (opening <= 0 || opening >= 1) continue;
    for (const auto& [row, terms] : by_row) {
      double used = 0;
      for (const auto& term : terms) used += term.coefficient * values[term.column];
      if (used <= opening + kWorthwhileFlowLink) continue;
      broken.push_back({.terms = terms, .high = tolerance::kRounding});
      for (const int site : sites) broken.back().terms.push_back({site, -1});
    }
  }
}

void LpModel::link_charges(const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const {
  for (const auto& [charge, own] : charged_) {
    for (const SafeLp::Term& flow : own.weights) {
      if (own.use != kNone && values[flow.column] > values[own.use] + kBrokenFrom)
        broken.push_back({.terms = {{flow.column, 1}, {own.use, -1}}, .high = 0});
    }
  }
}

double LpModel::Opening::passed(double quantity, const std::vector<double>& values) const {
  double most = 0;
  for (const int gate : gates) most += values[gate] * quantity;
  for (const SafeLp::Term& way : ways_round) most += way.coefficient * values[way.column];
  return most;
}

/// Each way into the node counts by its charge or by its flow, whichever lets less of the quantity pass.
LpModel::Opening LpModel::opening_before(const Amount& input, double quantity,
                                         const std::vector<double>& values) const {
  Opening opening;
  const auto& [first, routes] = inner_routes_.at(input.item);
  const double size = upstream_.reach[input.item] / input.quantity;
  for (int at = 0; at < count(routes); ++at) {
    int gate = kNone;
    for (const Amount& on : routes[at].charges) {
      const int use = charged_.at(on.item).use;
      if (use != kNone && (gate == kNone || values[use] < values[gate])) gate = use;
    }
    Opening best{{}, {{first + at, size}}};
    const auto offer = [&](Opening other) {
      if (!other.gates.empty() && other.passed(quantity, values) <= best.passed(quantity, values))
        best = std::move(other);
    };
    if (gate != kNone) offer({{gate}});
    // Behind a store, the lines are one node further back.
    for (int next = 0; next < count(routes[at].inputs) && problem_.has_stores() && !upstream_.is_on_circle(input.item);
         ++next) {
      const Amount& earlier = routes[at].inputs[next];
      offer(opening_before({earlier.item, earlier.quantity * input.quantity}, quantity, values));
    }
    std::ranges::copy(best.gates, std::back_inserter(opening.gates));
    std::ranges::copy(best.ways_round, std::back_inserter(opening.ways_round));
  }
  return opening;
}

/// For the charges on each route into a site, and for those before the nodes that it draws on.
void LpModel::link_charged_flows(const std::vector<double>& values, std::vector<SafeLp::Row>& cuts) const {
  const auto add = [&](const Opening& gate, const auto& passes, const std::vector<const Need*>& needs) {
    if (auto link = gate.gates.empty() ? std::nullopt : flow_link(gate, passes, needs, values))
      cuts.push_back(std::move(*link));
  };
  std::map<std::tuple<int, int, double>, std::pair<std::vector<const Need*>, double>> drawing;
  for (const Need& need : needs_) {
    for (int at = 0; at < count(need.routes) && !charged_.empty(); ++at) {
      const double flow = values[need.first_flow + at];
      if (flow < kWorthwhileFlowLink) continue;
      for (const Amount& on : need.routes[at].charges) {
        const int use = charged_.at(on.item).use;
        const auto passes = [&](const Route& route) {
          return std::ranges::count(route.charges, on.item, &Amount::item) > 0;
        };
        if (use != kNone && values[use] < 1 - kWorthwhileFlowLink) add({{use}}, passes, {&need});
      }
      for (const Amount& input : need.routes[at].inputs) {
        auto& [needs, quantity] = drawing[{need.product, input.item, input.quantity}];
        if (needs.empty() || needs.back() != &need) needs.push_back(&need);
        quantity += flow * need.most;
      }
    }
  }

  for (const auto& [key, drawn] : drawing) {
    const Amount input{std::get<1>(key), std::get<2>(key)};
    const auto passes = [&](const Route& route) {
      return std::ranges::any_of(
          route.inputs, [&](const Amount& own) { return own.item == input.item && own.quantity >= input.quantity; });
    };
    const auto& [needs, quantity] = drawn;
    add(opening_before(input, quantity, values), passes, needs);
    if (count(needs) == 1) continue;
    for (const Need* need : needs) add(opening_before(input, quantity / count(needs), values), passes, {need});
  }
}

std::vector<SafeLp::Row> LpModel::broken_links(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> broken;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    if (values[lane_column(lane)] > values[lanes_[lane].site] + kBrokenFrom)
      broken.push_back({.terms = {{lane_column(lane), 1}, {lanes_[lane].site, -1}}, .high = 0});
  }
  link_rows(values, broken);
  link_charges(values, broken);
  return broken;
}

std::vector<SafeLp::Row> LpModel::rounding_cuts(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> cuts;
  for (const KnapsackRow& row : knapsacks_) {
    if (auto cut = rounding_cut(row, values)) cuts.push_back(std::move(*cut));
  }
  for (const int gate : problem_.optional_gates_and_hubs()) {
    const bool is_partly_open = values[gate] > kBrokenFrom && values[gate] < 1 - kWorthwhileFlowLink;
    if (!is_partly_open) continue;
    for (int product = 0; product < problem_.products(); ++product) link_flows(gate, product, values, cuts);
  }
  link_charged_flows(values, cuts);
  return cuts;
}

}  // namespace echelon
