#include "engine/paper/paper_search.hpp"

namespace echelon {

PaperSearch::PaperSearch(const Network& network, const PricedCosts& costs, std::vector<int> dc_of, TabuSizes sizes)
    : network_(network),
      costs_(costs),
      sites_(costs.sites()),
      dc_of_(std::move(dc_of)),
      served_(sites_.dcs()),
      load_(sites_.dcs()),
      just_closed_(sizes.closed),
      just_opened_(sizes.opened),
      just_swapped_(sizes.arcs) {
  for (int customer = 0; customer < count(dc_of_); ++customer) {
    served_[dc_of_[customer]].push_back(customer);
    load_[dc_of_[customer]] += sites_.load[customer];
  }
}

/// The indices divide by it, so weightless demand counts as one unit.
double PaperSearch::quantity(int customer) const { return sites_.load[customer] > 0 ? sites_.load[customer] : 1; }

double PaperSearch::ucr_o(int dc, const std::vector<int>& customers) const {
  double throughput = 0;
  double inbound = 0;
  double outbound_rates = 0;
  for (const int customer : customers) {
    if (costs_[dc][customer] == kInfinity) return kInfinity;
    const double outbound = costs_.problem().outbound[dc][customer];
    throughput += quantity(customer);
    inbound += costs_[dc][customer] - outbound;
    outbound_rates += outbound / quantity(customer);
  }
  return (sites_.fixed_cost[dc] + inbound) / throughput + outbound_rates / count(customers);
}

double PaperSearch::ucr_s(int dc, int customer) const {
  if (costs_[dc][customer] == kInfinity) return kInfinity;
  const double handling = network_.dcs[dc].handling_cost;
  const double freight = costs_.problem().outbound[dc][customer] - handling * sites_.load[customer];
  return (freight + (sites_.fixed_cost[dc] + handling * load_[dc]) / count(served_[dc])) / quantity(customer);
}

void PaperSearch::reassign(int customer, int dc) {
  const int from = dc_of_[customer];
  std::erase(served_[from], customer);
  load_[from] = served_[from].empty() ? 0 : load_[from] - sites_.load[customer];
  served_[dc].push_back(customer);
  load_[dc] += sites_.load[customer];
  dc_of_[customer] = dc;
}

int PaperSearch::best_replacement(int dc) const {
  int best = kNone;
  double least = kInfinity;
  for (int other = 0; other < sites_.dcs(); ++other) {
    const bool free = served_[other].empty() && sites_.status[other] == DcStatus::kOptional && !just_closed_.has(other);
    if (!free || !sites_.fits(other, load_[dc])) continue;
    if (const double index = ucr_o(other, served_[dc]); index < least) {
      least = index;
      best = other;
    }
  }
  return best;
}

bool PaperSearch::swap_dcs() {
  std::vector<std::pair<double, int>> open;
  for (int dc = 0; dc < sites_.dcs(); ++dc) {
    if (served_[dc].empty() || sites_.status[dc] == DcStatus::kOpen || just_opened_.has(dc)) continue;
    open.emplace_back(-ucr_o(dc, served_[dc]), dc);
  }
  std::ranges::sort(open);
  for (const auto& [index, dc] : open) {
    const int replacement = best_replacement(dc);
    if (replacement == kNone) continue;
    while (!served_[dc].empty()) reassign(served_[dc].back(), replacement);
    just_closed_.add(dc);
    just_opened_.add(replacement);
    return true;
  }
  return false;
}

bool PaperSearch::swap_arcs() {
  std::vector<std::pair<double, int>> arcs;
  arcs.reserve(dc_of_.size());
  for (int customer = 0; customer < count(dc_of_); ++customer)
    arcs.emplace_back(-ucr_s(dc_of_[customer], customer), customer);
  std::ranges::sort(arcs);
  for (auto first = arcs.begin(); first != arcs.end(); ++first) {
    for (auto second = first + 1; second != arcs.end(); ++second) {
      const int a = first->second;
      const int b = second->second;
      const int a_dc = dc_of_[a];
      const int b_dc = dc_of_[b];
      const double moved = sites_.load[a] - sites_.load[b];
      if (a_dc == b_dc || !sites_.fits(a_dc, load_[a_dc] - moved) || !sites_.fits(b_dc, load_[b_dc] + moved)) continue;
      const std::array<int, 2> pair{std::min(a, b), std::max(a, b)};
      if (!cheaper(ucr_s(b_dc, a) + ucr_s(a_dc, b), -first->first - second->first) || just_swapped_.has(pair)) continue;
      reassign(a, b_dc);
      reassign(b, a_dc);
      just_swapped_.add(pair);
      return true;
    }
  }
  return false;
}

}  // namespace echelon
