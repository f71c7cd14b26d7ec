#include "model/edits.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "model/basics.hpp"
#include "model/changes.hpp"
#include "model/legs.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

std::vector<SitePeriod>& periods_of_kind(int site, Network& network) {
  return is_plant(network, site) ? network.plant_periods : network.dc_periods;
}

/// Among the DCs, or among the plants.
int position_of(const Network& network, int site) { return is_plant(network, site) ? site - count(network.dcs) : site; }

/// It is added if there is none.
SitePeriod& row_of(int period, int site, Network& network) {
  std::vector<SitePeriod>& rows = periods_of_kind(site, network);
  const int at = position_of(network, site);
  const auto row =
      std::ranges::find_if(rows, [&](const SitePeriod& one) { return one.site == at && one.period == period; });
  return row == rows.end() ? rows.emplace_back(SitePeriod{.site = at, .period = period}) : *row;
}

/// A rule for all periods becomes one for each.
template <class Rule>
void name_periods(int periods, std::vector<Rule>& rules) {
  for (Rule rule : std::exchange(rules, {})) {
    if (rule.period != kAbsent) {
      rules.push_back(rule);
      continue;
    }
    for (rule.period = 0; rule.period < periods; ++rule.period) rules.push_back(rule);
  }
}

/// `states` are by period.
void freeze_site(int site, const std::vector<int>& states, Network& network) {
  const auto status_of = [](int state) { return state == kShut ? DcStatus::kClosed : DcStatus::kOpen; };
  force_status(site, status_of(states.front()), network);
  for (int period = 0; period < count(states); ++period) {
    if (status_of(states[period]) != status_of(states.front()))
      force_status_in(period, site, status_of(states[period]), network);
  }
  if (is_plant(network, site) || std::ranges::count(states, kShut) == count(states)) return;
  std::vector<DcSize>& sizes = network.dcs[site].sizes;
  for (int size = 0; size < count(sizes); ++size)
    sizes[size].is_available = std::ranges::count(states, state_of_size(size)) > 0;
}

void stop_dc(int dc, Network& network) {
  if (network.dcs[dc].sizes.empty()) network.dcs[dc].capacity = 0;
  for (DcSize& size : network.dcs[dc].sizes) size.capacity = 0;
  // What weighs nothing takes no capacity.
  std::erase_if(network.dc_products, [&](const DcProduct& row) { return row.dc == dc; });
  for (int product = 0; product < count(network.products); ++product) {
    if (network.products[product].weight == 0) network.dc_products.push_back({dc, product, 0});
  }
}

void stop_plant(int plant, Network& network) {
  network.plants[plant].capacity = 0;
  for (Production& line : network.production) {
    if (line.plant == plant) line.capacity = 0;
  }
}

}  // namespace

void force_status(int site, DcStatus status, Network& network) {
  const int at = position_of(network, site);
  (is_plant(network, site) ? network.plants[at].status : network.dcs[at].status) = status;
  for (SitePeriod& row : periods_of_kind(site, network)) {
    if (row.site == at) row.status.reset();
  }
}

void force_status_in(int period, int site, DcStatus status, Network& network) {
  row_of(period, site, network).status = status;
}

bool is_forced(const Network& network, int site) {
  const int at = position_of(network, site);
  const bool of_plant = is_plant(network, site);
  const auto forces = [&](const SitePeriod& row) {
    return row.site == at && row.status.value_or(DcStatus::kOptional) != DcStatus::kOptional;
  };
  return (of_plant ? network.plants[at].status : network.dcs[at].status) != DcStatus::kOptional ||
         std::ranges::any_of(of_plant ? network.plant_periods : network.dc_periods, forces);
}

Network frozen(Network network, const Plan& plan) {
  std::vector<std::vector<int>> states(plants_matter(network, plan) ? site_count(network) : count(network.dcs));
  for (int period = 0; period < period_count(network); ++period) {
    const std::vector<int> own = site_states_in(network, plan, period);
    for (int site = 0; site < count(states); ++site) states[site].push_back(own[site]);
  }
  for (int site = 0; site < count(states); ++site) freeze_site(site, states[site], network);
  return network;
}

void take_out(int site, Network& network) {
  if (is_plant(network, site)) {
    stop_plant(position_of(network, site), network);
  } else {
    stop_dc(site, network);
  }
  drop_minimums(network);
}

void drop_minimums(Network& network) {
  for (Dc& dc : network.dcs) {
    dc.min_throughput = 0;
    for (DcSize& size : dc.sizes) size.min_throughput = 0;
  }
  for (FlowLimit& limit : network.flow_limits) limit.min = 0;
  for (const LegKind kind : kUpstreamLegs) {
    for (LaneCharges& charges : leg_of(network, kind).charges) charges.min_flow = 0;
    for (Rate& rate : leg_of(network, kind).rates) rate.charges.min_flow = 0;
  }
  network.service_levels.clear();
  network.max_mean_distance = kUnlimited;
  for (Period& period : network.periods) period.max_mean_distance.reset();
}

void take_out_in(int period, int site, Network& network) {
  name_periods(count(network.periods), network.flow_limits);
  name_periods(count(network.periods), network.service_levels);
  for (FlowLimit& limit : network.flow_limits) limit.min = limit.period == period ? 0 : limit.min;
  std::erase_if(network.service_levels, [&](const ServiceLevel& level) { return level.period == period; });
  if (limits_mean_distance(network)) network.periods[period].max_mean_distance = kUnlimited;
  // Any capacity in a period removes the minimum.
  for (int dc = 0; dc < count(network.dcs); ++dc) {
    std::optional<double>& capacity = row_of(period, dc, network).capacity;
    capacity = capacity.value_or(kUnlimited);
  }
  row_of(period, site, network).capacity = 0;

  // That does not stop what a plant has kept, or what weighs nothing.
  const bool of_plant = is_plant(network, site);
  for (const LegKind leg :
       of_plant ? std::array{LegKind::kPlant, LegKind::kDirect} : std::array{LegKind::kCustomer, LegKind::kTransfer}) {
    for (int item = kAnyItem; item < count(network.products); ++item) {
      if (item == kAnyItem ? of_plant : network.products[item].weight == 0)
        network.flow_limits.push_back(
            {.leg = leg, .origin = position_of(network, site), .item = item, .max = 0, .period = period});
    }
  }
}

void drop_counts(Network& network) {
  drop_budget(network);
  network.min_open_dcs = 0;
  network.max_open_dcs = network.max_open_plants = std::nullopt;
  for (Group& group : network.groups) group = {group.name};
  for (Period& period : network.periods)
    period.min_open_dcs = period.max_open_dcs = period.max_open_plants = std::nullopt;
}

}  // namespace echelon
