// The rows of the model that are added only once a solution breaks them.
#include <algorithm>
#include <optional>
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
std::optional<SafeLp::Row> LpModel::flow_link(int gate, const std::vector<const Need*>& needs,
                                              const std::vector<double>& values) const {
  const double opening = values[gate];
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
      if (need->routes[at].gate == gate) link.terms.push_back({need->first_flow + at, need->most / scale});
    }
    for (const auto& [lane, wanted] : need->lanes) {
      if (share[lanes_[lane].unit] <= opening) link.terms.push_back({lane_column(lane), -wanted / scale});
    }
  }
  link.terms.push_back({gate, 0});
  for (int unit = 0; unit < distribution_.units(); ++unit)
    link.terms.back().coefficient -= share[unit] > opening ? quantity[unit] / scale : 0;
  double excess = 0;
  for (const auto& term : link.terms) excess += term.coefficient * values[term.column];
  return excess > kWorthwhileFlowLink ? std::optional(std::move(link)) : std::nullopt;
}

void LpModel::link_flows(int gate, int product, const std::vector<double>& values,
                         std::vector<SafeLp::Row>& broken) const {
  std::vector<const Need*> supplied;
  for (const Need& need : needs_) {
    if (need.product != product) continue;
    double flow = 0;
    for (int at = 0; at < count(need.routes); ++at)
      flow += need.routes[at].gate == gate ? values[need.first_flow + at] : 0;
    if (flow < kWorthwhileFlowLink) continue;
    supplied.push_back(&need);
    if (auto link = flow_link(gate, {&need}, values)) broken.push_back(std::move(*link));
  }
  if (count(supplied) < 2) return;
  if (auto link = flow_link(gate, supplied, values)) broken.push_back(std::move(*link));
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

std::vector<SafeLp::Row> LpModel::broken_links(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> broken;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    if (values[lane_column(lane)] > values[lanes_[lane].site] + kBrokenFrom)
      broken.push_back({.terms = {{lane_column(lane), 1}, {lanes_[lane].site, -1}}, .high = 0});
  }
  link_rows(values, broken);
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
  return cuts;
}

}  // namespace echelon
