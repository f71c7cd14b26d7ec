// The screens of sites and of gates, as one: any swap in a period gets an estimate from the present prices. Stock
// counts by its tangent, whose value at no load is added to the fixed cost.

#include "engine/horizon/period_screen.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/supply/supply_lp.hpp"

namespace echelon {

std::vector<int> Swap::applied_to(std::vector<int> open) const {
  for (const int facility : closes) std::erase(open, facility);
  for (const int facility : opens) {
    if (facility != kNone) open.insert(std::ranges::lower_bound(open, facility), facility);
  }
  return open;
}

bool only_passes(const Problem& problem, int facility) {
  return problem.is_gate(facility) ||
         (problem.distribution.capacity[facility] == 0 && problem.upstream.is_hub(facility));
}

PeriodScreen::PeriodScreen(const Problem& problem, const PeriodValue& present, const std::vector<int>& entrants,
                           Effort& effort)
    : problem_(problem),
      design_(present.design),
      touching_(tangent_loads(problem, design_.sites, present.loads)),
      passing_(present.loads),
      alone_(problem.facilities.size(), kInfinity),
      position_(problem.facilities.size(), kNone) {
  if (!passing_.empty()) {
    for (const Share& row : present.shares) passing_[row.site] -= row.share * problem.distribution.load[row.unit];
  }
  // Without units, or sites to serve them, there is nothing to go by but the fixed costs.
  for (const int facility : entrants) alone_[facility] = problem.facilities.fixed_cost[facility];
  for (const int facility : open_facilities(problem, design_.sites, design_.duals.prices))
    alone_[facility] = -problem.facilities.fixed_cost[facility];
  if (present.shares.empty()) return;
  std::optional<GateScreen> gates;
  if (problem.has_hubs() || problem.chooses_gates()) {
    gates.emplace(problem, make_order(problem, {}, present.shares), design_.duals.prices, effort);
    screen_gates(*gates, entrants);
  }
  screen_sites(present.value, gates ? &*gates : nullptr, entrants, effort);
}

double PeriodScreen::intercept(int facility) const {
  if (facility == kNone || !problem_.has_stock(facility)) return 0;
  return problem_.stock[facility].at(touching_[facility]) - design_.duals.prices.stock[facility] * touching_[facility];
}

void PeriodScreen::screen_gates(const GateScreen& gates, const std::vector<int>& entrants) {
  std::vector<int> opening{kNone};
  std::vector<int> closing{kNone};
  for (const int facility : problem_.optional_gates_and_hubs()) {
    if (!only_passes(problem_, facility)) continue;
    if (!design_.duals.prices.shut[facility]) {
      closing.push_back(facility);
    } else if (std::ranges::binary_search(entrants, facility)) {
      opening.push_back(facility);
    }
  }
  for (const int opens : opening) {
    for (const int closes : closing) {
      const bool is_pair = opens != kNone && closes != kNone;
      if (opens == closes || (is_pair && problem_.is_gate(opens) != problem_.is_gate(closes))) continue;
      GateMove move = gates.estimated(opens, closes);
      move.estimate += intercept(opens) - intercept(closes);
      gate_moves_[{opens, closes}] = move;
      if (!is_pair) alone_[std::max(opens, closes)] = move.estimate;
    }
  }
}

void PeriodScreen::screen_sites(double value, const GateScreen* gates, const std::vector<int>& entrants,
                                Effort& effort) {
  Distribution sites = sites_for_screen(problem_, design_, gates);
  for (int site = 0; site < count(touching_); ++site) sites.fixed_cost[site] += intercept(site);
  std::vector<int> closed;
  std::ranges::copy_if(entrants, std::back_inserter(closed), [&](int facility) {
    return !only_passes(problem_, facility) && !std::ranges::binary_search(design_.sites, facility);
  });
  sites_.emplace(problem_, design_, value, std::move(sites), closed, effort);
  if (const std::optional<SiteScreen> found = sites_->estimates(effort)) estimates_.emplace(*found);
  if (!estimates_) return sites_.reset();
  for (int at = 0; at < count(closed); ++at) alone_[closed[at]] = estimates_->opening(position_[closed[at]] = at);
  for (int slot = 0; slot < count(design_.sites); ++slot) {
    if (const int site = design_.sites[slot]; !only_passes(problem_, site))
      alone_[site] = estimates_->closing(position_[site] = slot);
  }
  std::vector<double> loads;
  present_value_ = value_of(design_.sites, sites_->transport_of(design_.sites, effort), loads);
}

GateMove PeriodScreen::gate_move(const Swap& swap) const {
  GateMove move;
  int moved = 0;
  const auto note = [&](int facility, int& place) {
    if (facility == kNone || position_[facility] != kNone) return;
    place = facility;
    move.estimate += alone_[facility];
    ++moved;
  };
  for (const int facility : swap.opens) note(facility, move.opens);
  for (const int facility : swap.closes) note(facility, move.closes);
  if (moved == 0 || moved != (move.opens != kNone ? 1 : 0) + (move.closes != kNone ? 1 : 0)) return move;
  const auto known = gate_moves_.find({move.opens, move.closes});
  return known == gate_moves_.end() ? move : known->second;
}

double PeriodScreen::estimate(const Swap& swap) const {
  double change = gate_move(swap).estimate;
  for (const int site : swap.opens) {
    if (site != kNone && position_[site] != kNone) change += alone_[site];
  }
  for (const int leaver : swap.closes) {
    if (leaver == kNone) break;
    if (position_[leaver] == kNone) continue;
    double relief = 0;
    for (const int site : swap.opens) {
      if (site != kNone && position_[site] != kNone)
        relief = std::max(relief, estimates_->relief(position_[site], position_[leaver]));
    }
    change += alone_[leaver] - relief;
  }
  return change;
}

double PeriodScreen::value_of(const std::vector<int>& sites, const Transport& transport,
                              std::vector<double>& loads) const {
  double value = transport.value;
  if (touching_.empty()) return value;
  loads.assign(touching_.size(), 0);
  for (const Share& row : transport.shares) loads[sites[row.site]] += row.share * problem_.distribution.load[row.unit];
  for (const int site : sites) {
    loads[site] += passing_[site];
    const bool is_new_hub = problem_.upstream.is_hub(site) && design_.duals.prices.shut[site];
    if (is_new_hub) loads[site] = std::max(loads[site], touching_[site]);
    value += problem_.stock[site].at(loads[site]) - intercept(site) - design_.duals.prices.stock[site] * loads[site];
  }
  return value;
}

double PeriodScreen::transport(const Swap& swap, Design& next, Effort& effort) {
  const GateMove gates = gate_move(swap);
  Duals duals = design_.duals;
  std::vector<double> loads = touching_;
  double change = gates.estimate;
  Swap of_sites = swap;
  const auto serves_none = [&](int facility) { return facility != kNone && position_[facility] == kNone; };
  std::ranges::replace_if(of_sites.opens, serves_none, kNone);
  std::ranges::replace_if(of_sites.closes, serves_none, kNone);
  if (const std::vector<int> sites = of_sites.applied_to(design_.sites); sites != design_.sites) {
    if (sites.empty()) return kInfinity;
    const Transport found = sites_->transport_of(sites, effort);
    if (!found.complete) return kInfinity;
    duals = sites_->duals_of(sites, found);
    change += value_of(sites, found, loads) - present_value_;
  }
  if (gate_moves_.contains({gates.opens, gates.closes}))
    duals.prices = after_move(problem_, std::move(duals.prices), gates);
  next = design_of(problem_, swap.applied_to(open_facilities(problem_, design_.sites, design_.duals.prices)),
                   std::move(duals));
  fit_tangents(problem_, loads, next);
  return change;
}

}  // namespace echelon
