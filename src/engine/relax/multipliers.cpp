// Each relaxed row is scaled to its own size, so that one length of step suits values, capacities and links alike.

#include "engine/relax/multipliers.hpp"

#include <algorithm>
#include <cmath>

namespace echelon {
namespace {

/// A price moves many units at once, so it takes shorter steps than their values would.
constexpr double kPriceDamping = 0.3;
/// A unit's value moves in proportion to its size, and at least as that of a unit of this share of the mean.
constexpr double kLeastUnitSize = 0.1;

/// By row: the one gate that all its arcs lie behind, or kNone.
std::vector<int> gates_before_rows(const Problem& problem) {
  constexpr int kNotSeen = -2;
  const Upstream& upstream = problem.upstream;
  std::vector<int> gates(problem.rows.size(), kNotSeen);
  for (int arc = 0; arc < count(upstream.arcs); ++arc) {
    const int gated = upstream.terms_of(arc).empty() ? kNone : upstream.gated_arc(arc);
    const int gate = gated == kNone ? kNone : upstream.details_of(gated).gate;
    for (const Term& term : upstream.terms_of(arc))
      gates[term.row] = gates[term.row] == kNotSeen || gates[term.row] == gate ? gate : kNone;
  }
  std::ranges::replace(gates, kNotSeen, kNone);
  std::fill_n(gates.begin(), problem.lane_rows, kNone);
  for (const std::vector<Term>& terms : problem.facilities.terms) {
    for (const Term& term : terms) gates[term.row] = kNone;
  }
  return gates;
}

}  // namespace

std::vector<int> linked_facilities(const Problem& problem) {
  std::vector<int> linked = problem.gates_and_hubs();
  std::erase_if(linked, [&](int facility) {
    const DcStatus status = problem.facilities.status[facility];
    return status == DcStatus::kClosed || (status == DcStatus::kOpen && !problem.has_stock(facility));
  });
  return linked;
}

int MultiplierLayout::add(double size, double units_worth) {
  if (size <= 0) return kNone;
  row_size.push_back(size);
  step_scale.push_back(units_worth);
  return count(row_size) - 1;
}

// A row's step is in proportion to the units of mean size that it stands for.
MultiplierLayout::MultiplierLayout(const Tiles& tiles)
    : values(count(tiles.blocks()) * kTileUnits),
      products(tiles.problem().products()),
      linked(linked_facilities(tiles.problem())),
      link_column(tiles.problem().facilities.size(), kNone),
      gated_by(tiles.problem().facilities.size()),
      passing(tiles.problem().distribution.sites()),
      use_to_cover(echelon::use_to_cover(tiles.problem())) {
  const Problem& problem = tiles.problem();
  const Distribution& distribution = problem.distribution;
  const double units = distribution.units();
  const double per_load = distribution.total_load > 0 ? units / distribution.total_load : 0;
  for (const Tiles::Block& block : tiles.blocks()) {
    for (int at = 0; at < kTileUnits; ++at)
      add(1, at < count(block.units) ? kLeastUnitSize + block.load[at] * per_load : 0);
  }
  const std::vector<double> demand = total_demand(problem);
  for (const LimitRow& row : problem.rows) {
    const double size = row.is_signed ? row.scale : std::abs(row.most);
    const int multiplier = of_row.emplace_back(add(size, kPriceDamping * units * size / row.reach * row.breadth));
    if (multiplier == kNone) continue;
    if (row.gates.empty()) ungated.push_back({multiplier, row.most / size});
    for (const int gate : row.gates) gated_by[gate].push_back({multiplier, row.most / size});
  }
  for (int facility = 0; facility < problem.facilities.size(); ++facility) {
    for (const Term& term : problem.facilities.terms[facility]) {
      if (const int multiplier = of_row[term.row]; multiplier != kNone)
        gated_by[facility].push_back({multiplier, -term.amount / row_size[multiplier]});
    }
  }
  add_twins(problem);
  for (const double least : distribution.min_load) of_minimum.push_back(add(least, kPriceDamping * least * per_load));
  for (int at = 0; at < count(linked); ++at) link_column[linked[at]] = at;
  first_link = size();
  if (has_links()) add_links(tiles, demand);
}

void MultiplierLayout::add_twins(const Problem& problem) {
  const std::vector<int> before = gates_before_rows(problem);
  for (int at = 0; at < count(problem.rows); ++at) {
    const LimitRow& row = problem.rows[at];
    const int gate = before[at];
    if (gate == kNone || of_row[at] == kNone || row.is_signed || std::ranges::count(row.gates, gate) > 0) continue;
    if (!problem.is_gate(gate) || problem.facilities.status[gate] != DcStatus::kOptional) continue;
    twins.emplace_back(at, add(row_size[of_row[at]], step_scale[of_row[at]]));
    gated_by[gate].push_back({twins.back().second, 1});
  }
}

void MultiplierLayout::add_links(const Tiles& tiles, const std::vector<double>& demand) {
  const Problem& problem = tiles.problem();
  Matrix wanted(tiles.zones(), products);
  for (const Tiles::Block& block : tiles.blocks()) {
    for (int at = 0; at < count(block.products); ++at)
      wanted[block.zone][block.products[at]] += sum(block.quantity[at]) * (1 + tolerance::kRounding);
  }
  Grid<char> passes(products, count(linked));
  const Upstream& upstream = problem.upstream;
  for (int node = 0; node < upstream.nodes(); ++node) {
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      if (const int gate = upstream.details_of(arc).gate; gate != kNone && link_column[gate] != kNone)
        passes[upstream.product[node]][link_column[gate]] = 1;
    }
  }
  const double per_quantity = problem.distribution.units() / sum(demand);
  links.reset(tiles.zones() * products, passes.columns(), kNone);
  for (const int gate : linked) {
    for (int at = 0; at < links.rows(); ++at) {
      const double size = passes[at % products][link_column[gate]] != 0 ? wanted.values()[at] : 0;
      const int multiplier = links[at][link_column[gate]] = add(size, kPriceDamping * size * per_quantity);
      if (multiplier == kNone) continue;
      if (problem.has_stock(gate)) {
        passing[gate].push_back({multiplier, size * problem.weight[at % products]});
      } else {
        gated_by[gate].push_back({multiplier, 1});
      }
    }
  }
}

}  // namespace echelon
