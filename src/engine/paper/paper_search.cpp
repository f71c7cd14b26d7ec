// Moves are chosen by the paper's indices of cost per unit, UCR-O for sites and UCR-S for arcs, and not by what they do
// to the plan's cost.

#include "engine/paper/paper_search.hpp"

#include "model/assertion.hpp"

namespace echelon {

PaperSearch::PaperSearch(const Network& network, const PricedCosts& costs, std::vector<int> site_of, TabuSizes sizes)
    : network_(network),
      costs_(costs),
      distribution_(costs.distribution()),
      site_of_(std::move(site_of)),
      served_(distribution_.sites()),
      load_(distribution_.sites()),
      just_closed_(sizes.closed),
      just_opened_(sizes.opened),
      just_swapped_(sizes.arcs) {
  for (int unit = 0; unit < count(site_of_); ++unit) {
    served_[site_of_[unit]].push_back(unit);
    load_[site_of_[unit]] += distribution_.load[unit];
  }
}

/// The indices divide by it, so weightless demand counts as one unit.
double PaperSearch::quantity(int unit) const { return distribution_.load[unit] > 0 ? distribution_.load[unit] : 1; }

double PaperSearch::ucr_o(int site, const std::vector<int>& units) const {
  double throughput = 0;
  double inbound = 0;
  double outbound_rates = 0;
  for (const int unit : units) {
    if (costs_[site][unit] == kInfinity) return kInfinity;
    const double outbound = costs_.problem().outbound[site][unit];
    throughput += quantity(unit);
    inbound += costs_[site][unit] - outbound;
    outbound_rates += outbound / quantity(unit);
  }
  return (distribution_.fixed_cost[site] + inbound) / throughput + outbound_rates / count(units);
}

double PaperSearch::ucr_s(int site, int unit) const {
  if (costs_[site][unit] == kInfinity) return kInfinity;
  const double handling = network_.dcs[site].handling_cost;
  const double freight = costs_.problem().outbound[site][unit] - handling * distribution_.load[unit];
  return (freight + (distribution_.fixed_cost[site] + handling * load_[site]) / count(served_[site])) / quantity(unit);
}

void PaperSearch::reassign(int unit, int site) {
  const int from = site_of_[unit];
  std::erase(served_[from], unit);
  load_[from] = served_[from].empty() ? 0 : load_[from] - distribution_.load[unit];
  served_[site].push_back(unit);
  load_[site] += distribution_.load[unit];
  site_of_[unit] = site;
}

int PaperSearch::best_replacement(int site) const {
  int best = kNone;
  double least = kInfinity;
  for (int other = 0; other < distribution_.sites(); ++other) {
    const bool free =
        served_[other].empty() && distribution_.status[other] == DcStatus::kOptional && !just_closed_.has(other);
    if (!free || !distribution_.fits(other, load_[site])) continue;
    if (const double index = ucr_o(other, served_[site]); index < least) {
      least = index;
      best = other;
    }
  }
  return best;
}

bool PaperSearch::swap_sites() {
  std::vector<std::pair<double, int>> open;
  for (int site = 0; site < distribution_.sites(); ++site) {
    if (served_[site].empty() || distribution_.status[site] == DcStatus::kOpen || just_opened_.has(site)) continue;
    open.emplace_back(-ucr_o(site, served_[site]), site);
  }
  std::ranges::sort(open);
  for (const auto& [index, site] : open) {
    const int replacement = best_replacement(site);
    if (replacement == kNone) continue;
    while (!served_[site].empty()) reassign(served_[site].back(), replacement);
    just_closed_.add(site);
    just_opened_.add(replacement);
    ECHELON_ASSERT(keeps_capacities(distribution_, whole_shares(site_of_)));
    return true;
  }
  return false;
}

bool PaperSearch::swap_arcs() {
  std::vector<std::pair<double, int>> arcs;
  arcs.reserve(site_of_.size());
  for (int unit = 0; unit < count(site_of_); ++unit) arcs.emplace_back(-ucr_s(site_of_[unit], unit), unit);
  std::ranges::sort(arcs);
  for (auto first = arcs.begin(); first != arcs.end(); ++first) {
    for (auto second = first + 1; second != arcs.end(); ++second) {
      const int a = first->second;
      const int b = second->second;
      const int a_site = site_of_[a];
      const int b_site = site_of_[b];
      const double moved = distribution_.load[a] - distribution_.load[b];
      if (a_site == b_site || !distribution_.fits(a_site, load_[a_site] - moved) ||
          !distribution_.fits(b_site, load_[b_site] + moved))
        continue;
      const std::array<int, 2> pair{std::min(a, b), std::max(a, b)};
      if (!cheaper(ucr_s(b_site, a) + ucr_s(a_site, b), -first->first - second->first) || just_swapped_.has(pair))
        continue;
      reassign(a, b_site);
      reassign(b, a_site);
      just_swapped_.add(pair);
      ECHELON_ASSERT(keeps_capacities(distribution_, whole_shares(site_of_)));
      return true;
    }
  }
  return false;
}

}  // namespace echelon
