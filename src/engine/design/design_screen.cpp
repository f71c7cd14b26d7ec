// With the rows held at their prices, a change of sites needs no LP over flows. A transport problem values it, and hubs
// count by what they save the goods that pass.

#include "engine/design/design_screen.hpp"

#include <cmath>
#include <memory>
#include <utility>
#include <vector>

namespace echelon {
namespace {

/// Per unit of load outside a site's limits, as a multiple of the mean cost of one.
constexpr double kTransportPenalty = 50;

}  // namespace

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

DesignScreen::DesignScreen(const Problem& problem, const Design& design, double value, Distribution sites,
                           std::vector<int> entrants, Effort& effort)
    : design_(design), entrants_(std::move(entrants)) {
  std::vector<int> seen = design.sites;
  seen.insert(seen.end(), entrants_.begin(), entrants_.end());
  const auto costs = std::make_shared<PricedCosts>(problem, design.duals.prices, seen);
  for (const int site : design.sites) left_out_ += costs->distribution().fixed_cost[site] - sites.fixed_cost[site];
  costs->see_sites_as(std::move(sites));
  guide_ = plain_guide(costs);
  effort.work += costs->work_to_build();
  const double load = problem.distribution.total_load;
  penalty_ = kTransportPenalty * (std::abs(value) > 0 ? std::abs(value) : 1) / (load > 0 ? load : 1);
}

void DesignScreen::lean_on(const Guide& guide) {
  guide_.net_cost = guide.net_cost;
  guide_.count_price = guide.count_price;
}

Transport DesignScreen::solve(const std::vector<int>& sites, OpenSites& open, Effort& effort) {
  std::vector<double> start;
  start.reserve(sites.size());
  for (const int site : sites) start.push_back(design_.duals.site_price[site]);
  open.assign(*guide_.costs, sites);
  Transport transport = solver_.solve(open, std::move(start), {.penalty = penalty_}, effort.deadline);
  effort.work += transport.work;
  return transport;
}

std::optional<SiteScreen> DesignScreen::estimates(Effort& effort) {
  const Transport present = solve(design_.sites, present_, effort);
  if (!present.complete) return std::nullopt;
  return std::make_optional<SiteScreen>(guide_, present_, present, penalty_, entrants_, effort);
}

Transport DesignScreen::transport_of(const std::vector<int>& sites, Effort& effort) {
  Transport transport = solve(sites, other_, effort);
  transport.value += left_out_;
  return transport;
}

Duals DesignScreen::duals_of(const std::vector<int>& sites, const Transport& transport) const {
  Duals duals{design_.duals.prices, std::vector<double>(design_.duals.site_price.size())};
  for (int slot = 0; slot < count(sites); ++slot) duals.site_price[sites[slot]] = transport.price[slot];
  return duals;
}

}  // namespace echelon
