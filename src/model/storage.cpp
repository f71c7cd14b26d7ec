#include "model/storage.hpp"

#include <algorithm>

#include "model/basics.hpp"
#include "model/changes.hpp"
#include "model/legs.hpp"
#include "model/periods.hpp"

namespace echelon {

bool has_storage(const Network& network) {
  const auto stores = [&](int site) { return storage_at(network, site) > 0; };
  return count(network.periods) > 1 && (!network.plants.empty() || has_transfers(network)) &&
         std::ranges::any_of(indices(site_count(network)), stores);
}

int period_after(const Network& network, int period) {
  if (period + 1 < period_count(network)) return period + 1;
  return network.cycle ? 0 : kNone;
}

int period_before(const Network& network, int period) {
  if (period > 0) return period - 1;
  return network.cycle ? period_count(network) - 1 : kNone;
}

double storage_at(const Network& network, int site) {
  return is_plant(network, site) ? network.plants[site - count(network.dcs)].storage : network.dcs[site].storage;
}

double keeping_cost(const Network& network, int site, int product) {
  const double of_site =
      is_plant(network, site) ? network.plants[site - count(network.dcs)].storage_cost : network.dcs[site].storage_cost;
  return network.products[product].holding_cost + network.products[product].weight * of_site;
}

int site_of(const Network& network, const Stored& row) {
  return row.dc == kAbsent ? count(network.dcs) + row.plant : row.dc;
}

Stored stored_at(const Network& network, int site, int product, double quantity) {
  return is_plant(network, site) ? Stored{kAbsent, product, quantity, site - count(network.dcs)}
                                 : Stored{site, product, quantity};
}

std::vector<double> stored_loads(const Network& network, const std::vector<Stored>& rows) {
  std::vector<double> loads(site_count(network));
  for (const Stored& row : rows) loads[site_of(network, row)] += row.quantity * network.products[row.product].weight;
  return loads;
}

std::vector<double> most_kept(const Network& network) {
  std::vector<double> most(network.products.size());
  if (!has_storage(network)) return most;
  double factors = 0;
  for (const Period& period : network.periods) factors += period.demand_factor;
  for (const Demand& row : network.demand) most[row.product] += row.quantity * (row.period == kAbsent ? factors : 1);
  double room = 0;
  for (int site = 0; site < site_count(network); ++site) room += storage_at(network, site);
  for (int product = 0; product < count(most); ++product) {
    if (const double weight = network.products[product].weight; weight > 0)
      most[product] = std::min(most[product], room / weight);
  }
  return most;
}

void carry_round(Plan& plan) {
  for (int period = 0; period < count(plan.periods); ++period)
    plan.periods[(period + 1) % count(plan.periods)].found = plan.periods[period].kept;
}

void carry_over(const Network& network, Plan& plan) {
  for (int period = 0; period < count(plan.periods); ++period) {
    const int before = period_before(network, period);
    plan.periods[period].found = before == kNone ? std::vector<Stored>{} : plan.periods[before].kept;
  }
}

}  // namespace echelon
