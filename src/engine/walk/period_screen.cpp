// The screens of sites and of gates, as one: any swap in a period gets an estimate from the present prices. Stock
// counts by its tangent, whose value at no load is added to the fixed cost.

#include "engine/walk/period_screen.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/supply/supply_lp.hpp"
#include "engine/walk/lane_excess.hpp"

namespace echelon {
namespace {

/// Per unit of load outside a site's limits, as a multiple of the mean cost of one.
constexpr double kTransportPenalty = 50;

/// The sites as the moves of a design see them. A hub's fixed cost is taken less what it saves the goods that pass it.
/// One that serves no unit is left to the moves of gates, unless the count is full, so that it must be weighed against
/// the other sites. `gates` may be null if there are no hubs.
Distribution sites_for_screen(const Problem& problem, const Design& design, const GateScreen* gates) {
  const Prices& prices = design.duals.prices;
  Distribution sites = sites_at(problem, prices);
  const bool is_full = Tally(sites.quotas, design.sites).open_in(0) >= sites.quotas.most();
  for (const int hub : problem.upstream.hubs) {
    if (problem.distribution.status[hub] != DcStatus::kOptional || (sites.capacity[hub] == 0 && !is_full)) continue;
    sites.status[hub] = DcStatus::kOptional;
    sites.fixed_cost[hub] =
        prices.shut[hub] ? gates->estimated(hub, kNone).estimate : -gates->estimated(kNone, hub).estimate;
  }
  return sites;
}

}  // namespace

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
  std::vector<int> seen = design_.sites;
  seen.insert(seen.end(), closed.begin(), closed.end());
  const auto costs = std::make_shared<PricedCosts>(problem_, design_.duals.prices, seen);
  costs->see_sites_as(std::move(sites));
  guide_ = plain_guide(costs);
  effort.work += costs->work_to_build();
  const double load = problem_.distribution.total_load;
  penalty_ = kTransportPenalty * (std::abs(value) > 0 ? std::abs(value) : 1) / (load > 0 ? load : 1);
  const Transport present = solve(design_.sites, effort);
  if (!present.complete) return;
  open_.assign(*costs, design_.sites);
  estimates_.emplace(guide_, open_, present, penalty_, closed, effort);
  rows_.emplace(problem_, design_.sites, closed, effort);
  for (int at = 0; at < count(closed); ++at) alone_[closed[at]] = estimates_->opening(position_[closed[at]] = at);
  for (int slot = 0; slot < count(design_.sites); ++slot) {
    if (const int site = design_.sites[slot]; !only_passes(problem_, site))
      alone_[site] = estimates_->closing(position_[site] = slot);
  }
  if (problem_.has_charges()) add_lane_excess(present, closed, effort);
  std::vector<double> loads;
  present_value_ = value_of(design_.sites, present, loads, effort);
}

/// An entrant is taken to serve what the site does that it relieves most.
void PeriodScreen::add_lane_excess(const Transport& present, const std::vector<int>& closed, Effort& effort) {
  LaneExcess excess(problem_, design_.duals.prices, design_.sites, present.shares);
  const std::vector<int> slots = indices(count(design_.sites));
  for (const int slot : slots) alone_[design_.sites[slot]] -= excess.of(design_.sites[slot], slot, effort.work);
  for (const int site : closed) {
    const int relieved =
        std::ranges::max(slots, {}, [&](int slot) { return estimates_->relief(position_[site], slot); });
    alone_[site] += excess.of(site, relieved, effort.work);
  }
}

Transport PeriodScreen::solve(const std::vector<int>& sites, Effort& effort) const {
  std::vector<double> start;
  start.reserve(sites.size());
  for (const int site : sites) start.push_back(design_.duals.site_price[site]);
  return solve_transport(*guide_.costs, sites, std::move(start), {.penalty = penalty_}, effort);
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

double PeriodScreen::value_of(const std::vector<int>& sites, const Transport& transport, std::vector<double>& loads,
                              Effort& effort) const {
  double value = transport.value;
  if (problem_.has_charges()) {
    LaneExcess excess(problem_, design_.duals.prices, sites, transport.shares);
    for (int slot = 0; slot < count(sites); ++slot) value += excess.of(sites[slot], slot, effort.work);
  }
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

double PeriodScreen::transport(const Swap& swap, Design& next, Effort& effort) const {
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
    const Transport found = solve(sites, effort);
    if (!found.complete) return kInfinity;
    std::ranges::fill(duals.site_price, 0);
    for (int slot = 0; slot < count(sites); ++slot) duals.site_price[sites[slot]] = found.price[slot];
    change += value_of(sites, found, loads, effort) - present_value_;
  }
  if (gate_moves_.contains({gates.opens, gates.closes}))
    duals.prices = after_move(problem_, std::move(duals.prices), gates);
  next = design_of(problem_, swap.applied_to(open_facilities(problem_, design_.sites, design_.duals.prices)),
                   std::move(duals));
  fit_tangents(problem_, loads, next);
  return change;
}

}  // namespace echelon
