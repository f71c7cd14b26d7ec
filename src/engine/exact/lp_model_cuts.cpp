// The rows of the model that are added only once a solution breaks them.
#include <algorithm>
#include <optional>
#include <vector>

#include "engine/exact/lp_model.hpp"

namespace echelon {
namespace {

constexpr double kBrokenFrom = tolerance::kLimit;
constexpr double kWorthwhileFlowLink = 2e-3;

}  // namespace

/// A plant sends a set of sites no more for any unit than the lesser of that unit's shares there and the plant's
/// own opening.
std::optional<SafeLp::Row> LpModel::flow_link(int plant, const std::vector<const Need*>& needs,
                                              const std::vector<double>& values) const {
  const double opening = values[plant_column(plant)];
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
    link.terms.push_back({need->flows[plant], need->most / scale});
    for (const auto& [lane, wanted] : need->lanes) {
      if (share[lanes_[lane].unit] <= opening) link.terms.push_back({lane_column(lane), -wanted / scale});
    }
  }
  link.terms.push_back({plant_column(plant), 0});
  for (int unit = 0; unit < distribution_.units(); ++unit)
    link.terms.back().coefficient -= share[unit] > opening ? quantity[unit] / scale : 0;
  double excess = 0;
  for (const auto& term : link.terms) excess += term.coefficient * values[term.column];
  return excess > kWorthwhileFlowLink ? std::optional(std::move(link)) : std::nullopt;
}

void LpModel::link_flows(int plant, int product, const std::vector<double>& values,
                         std::vector<SafeLp::Row>& broken) const {
  std::vector<const Need*> supplied;
  for (const Need& need : needs_) {
    if (need.product != product || need.flows[plant] == kNone || values[need.flows[plant]] < kWorthwhileFlowLink)
      continue;
    supplied.push_back(&need);
    if (auto link = flow_link(plant, {&need}, values)) broken.push_back(std::move(*link));
  }
  if (count(supplied) < 2) return;
  if (auto link = flow_link(plant, supplied, values)) broken.push_back(std::move(*link));
}

/// A site that is partly open gets no more than that part of a plant's capacity.
void LpModel::link_capacities(int site, int plant, const std::vector<double>& values,
                              std::vector<SafeLp::Row>& broken) const {
  const double capacity = upstream_.plant_capacity[plant];
  SafeLp::Row whole{.terms = {{site, -1}}, .high = tolerance::kRounding};
  double used = 0;
  for (const Need& need : rows_with(needs_, &Need::site, site)) {
    const int flow = need.flows[plant];
    if (flow == kNone) continue;
    if (capacity > 0)
      used += values[flow] *
              whole.terms.emplace_back(SafeLp::Term{flow, need.most * upstream_.capacity_use[need.product] / capacity})
                  .coefficient;
    const double per_line = need.most / upstream_.line_limit(plant, need.product);
    if (values[flow] * per_line > values[site] + kWorthwhileFlowLink)
      broken.push_back({.terms = {{flow, per_line}, {site, -1}}, .high = tolerance::kRounding});
  }
  if (used > values[site] + kWorthwhileFlowLink) broken.push_back(std::move(whole));
}

std::vector<SafeLp::Row> LpModel::broken_links(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> broken;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    if (values[lane_column(lane)] > values[lanes_[lane].site] + kBrokenFrom)
      broken.push_back({.terms = {{lane_column(lane), 1}, {lanes_[lane].site, -1}}, .high = 0});
  }
  for (int site = 0; site < distribution_.sites(); ++site) {
    for (int plant = 0; plant < upstream_.plants && values[site] > 0 && values[site] < 1; ++plant)
      link_capacities(site, plant, values, broken);
  }
  return broken;
}

std::vector<SafeLp::Row> LpModel::rounding_cuts(const std::vector<double>& values) const {
  std::vector<SafeLp::Row> cuts;
  for (const KnapsackRow& row : knapsacks_) {
    if (auto cut = rounding_cut(row, values)) cuts.push_back(std::move(*cut));
  }
  for (int plant = 0; plant < upstream_.plants; ++plant) {
    const double opening = values[plant_column(plant)];
    for (int product = 0; product < upstream_.products && opening > kBrokenFrom && opening < 1 - kWorthwhileFlowLink;
         ++product)
      link_flows(plant, product, values, cuts);
  }
  return cuts;
}

}  // namespace echelon
