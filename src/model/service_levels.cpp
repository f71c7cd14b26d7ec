#include "model/service_levels.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "model/distance_unit.hpp"
#include "model/legs.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {

bool counts_for(const Network& network, const ServiceLevel& level, int customer) {
  if (level.area == kAbsent) return true;
  const Customer& site = network.customers[customer];
  const std::string& area = network.places[level.area];
  return area == site.name || area == site.area || area == site.country;
}

std::vector<double> level_loads(const Network& network) {
  std::vector<double> totals(network.service_levels.size());
  if (totals.empty()) return totals;
  const std::vector<double> loads = customer_loads(network);
  for (int level = 0; level < count(totals); ++level) {
    for (int customer = 0; customer < count(loads); ++customer)
      totals[level] += counts_for(network, network.service_levels[level], customer) ? loads[customer] : 0;
  }
  return totals;
}

std::string level_words(const Network& network, const ServiceLevel& level) {
  std::vector<std::string> limits;
  if (level.distance < kUnlimited || level.lead_time == kUnlimited)
    limits.push_back(readable_distance(network, level.distance));
  if (level.lead_time < kUnlimited) limits.push_back(counted(level.lead_time, "day"));
  return listed(limits) + (level.area == kAbsent ? "" : " in " + quote(network.places[level.area]));
}

std::vector<ServiceNeeds> service_needs(const Network& network) {
  std::vector<ServiceNeeds> all(network.customers.size());
  const bool limits_mean = limits_mean_distance(network);
  for (int customer = 0; customer < count(all); ++customer) {
    ServiceNeeds& needs = all[customer];
    if (limits_mean) needs.of_distance = ServiceNeed::kMeanDistance;
    for (const ServiceLevel& level : network.service_levels) {
      if (!counts_for(network, level, customer)) continue;
      if (level.distance < kUnlimited) needs.of_distance = ServiceNeed::kLevels;
      if (level.lead_time < kUnlimited) needs.of_lead_time = ServiceNeed::kLevels;
    }
    if (network.customers[customer].max_distance < kUnlimited) needs.of_distance = ServiceNeed::kMaxDistance;
    if (network.customers[customer].max_lead_time < kUnlimited) needs.of_lead_time = ServiceNeed::kMaxLeadTime;
  }
  return all;
}

std::string unchecked_words(const Network& network, int customer, ServiceNeed need) {
  if (need == ServiceNeed::kLevels) return "the service levels cannot be checked";
  if (need == ServiceNeed::kMeanDistance) return "max_mean_distance cannot be checked";
  return std::string("the ") + (need == ServiceNeed::kMaxDistance ? "max_distance" : "max_lead_time") +
         " of customer " + quote(network.customers[customer].name) + " cannot be checked";
}

std::string unchecked_without_days(const Network& network) {
  const std::vector<ServiceNeeds> needs = service_needs(network);
  for (int customer = 0; customer < count(needs); ++customer) {
    if (needs[customer].of_lead_time != ServiceNeed::kNothing)
      return unchecked_words(network, customer, needs[customer].of_lead_time);
  }
  return {};
}

int first_untimed(const Network& network, const std::vector<Tariff>& tariffs) {
  std::set<std::pair<int, int>> untimed;
  for (const TariffZone& row : network.tariff_zones) {
    if (row.lead_time == kUnknown) untimed.emplace(row.zone, row.mode);
  }
  const auto found = std::ranges::find_if(tariffs, [&](const Tariff& row) {
    return row.lead_time == kUnknown &&
           (row.zone == kAbsent || untimed.contains({row.zone, row.mode}) || untimed.contains({row.zone, kAbsent}));
  });
  return found == tariffs.end() ? kNone : static_cast<int>(found - tariffs.begin());
}

}  // namespace echelon
