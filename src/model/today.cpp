#include "model/today.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "model/changes.hpp"
#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::vector<bool> serving_dcs(const Network& network) {
  std::vector<bool> serves(network.dcs.size());
  for (const Assignment& row : network.today) {
    if (row.dc != kAbsent) serves[row.dc] = true;
  }
  return serves;
}

/// By DC.
std::vector<double> todays_loads(const Network& network, int period) {
  std::map<std::pair<int, int>, double> wanted;
  const Network own = in_period(network, period);
  for (const Demand& row : own.demand) {
    const double load = row.quantity * network.products[row.product].weight;
    for (const int product : {row.product, kAnyItem}) wanted[{row.customer, product}] += load;
  }
  std::vector<double> loads(network.dcs.size());
  for (const Assignment& row : network.today) {
    if (row.dc != kAbsent) loads[row.dc] += row.share * wanted[{row.customer, row.product}];
  }
  return loads;
}

std::vector<double> loads_to_hold(const Network& network) {
  std::vector<double> most = todays_loads(network, 0);
  for (int period = 1; period < count(network.periods) && network.design == DesignKind::kFixed; ++period) {
    const std::vector<double> loads = todays_loads(network, period);
    for (int dc = 0; dc < count(most); ++dc) most[dc] = std::max(most[dc], loads[dc]);
  }
  return most;
}

}  // namespace

void mark_todays_dcs(Network& network) {
  const std::vector<bool> serves = serving_dcs(network);
  const std::vector<double> loads = has_sizes(network) ? loads_to_hold(network) : std::vector<double>{};
  for (int at = 0; at < count(network.dcs); ++at) {
    if (!serves[at]) continue;
    Dc built = network.dcs[at];
    for (DcSize& size : built.sizes) size.opening_cost = 0;
    if (!built.sizes.empty()) network.dcs[at].existing_size = fitting_size(built, loads[at]);
    network.dcs[at].existing = true;
  }
}

Plan todays_plan(const Network& network) {
  Plan plan{.assignments = network.today};
  const std::vector<bool> serves = serving_dcs(network);
  for (int at = 0; at < count(network.dcs); ++at) {
    if (!serves[at] && !network.dcs[at].existing) continue;
    plan.open_dcs.push_back(at);
    if (has_sizes(network)) plan.dc_sizes.push_back(network.dcs[at].existing_size);
  }
  if (std::ranges::none_of(network.plants, &Plant::existing)) return plan;
  for (int at = 0; at < count(network.plants); ++at)
    (network.plants[at].existing ? plan.open_plants : plan.closed_plants).push_back(at);
  return plan;
}

std::vector<int> customers_missing_today(const Network& network) {
  std::vector<bool> is_missing(network.customers.size());
  for (const Demand& row : network.demand) is_missing[row.customer] = is_missing[row.customer] || row.quantity > 0;
  for (const Assignment& row : network.today) is_missing[row.customer] = false;
  std::vector<int> missing = indices(count(is_missing));
  std::erase_if(missing, [&](int customer) { return !is_missing[customer]; });
  return missing;
}

std::vector<std::string> assumptions_on_today(const Network& network) {
  std::vector<std::string> found;
  if (network.today.empty()) return found;
  std::vector<std::string> missing;
  for (const int customer : customers_missing_today(network))
    missing.push_back(quote(network.customers[customer].name));
  if (!missing.empty())
    found.push_back("today does not say who serves " + listed(missing, 5) + ", so no saving is stated against it");
  const std::vector<bool> serves = serving_dcs(network);
  std::vector<std::string> unmarked;
  for (int at = 0; at < count(serves); ++at) {
    if (serves[at] && !network.dcs[at].existing) unmarked.push_back(quote(network.dcs[at].name));
  }
  if (!unmarked.empty() && has_change_costs(network))
    found.push_back("today has " + listed(unmarked, 5) +
                    " at no cost of opening, but a plan pays for that, since the dcs table has no 'existing' there");
  if (has_plant_rules(network) && std::ranges::none_of(network.plants, &Plant::existing))
    found.emplace_back("no plant is marked as existing, so today is costed with the plants that suit it best");
  return found;
}

void mark_as_existing(const Plan& plan, Network& network) {
  const std::vector<int> states = site_states_in(network, plan, 0);
  for (int at = 0; at < count(network.dcs); ++at) {
    Dc& dc = network.dcs[at];
    dc.existing = states[at] != kShut;
    dc.existing_size = dc.existing && !dc.sizes.empty() ? states[at] - 1 : kAbsent;
  }
  for (int at = 0; at < count(network.plants); ++at)
    network.plants[at].existing = states[count(network.dcs) + at] != kShut;
}

}  // namespace echelon
