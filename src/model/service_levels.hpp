#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Whether the customer is in the level's area.
bool counts_for(const Network& network, const ServiceLevel& level, int customer);

/// By level, in a network without periods: the load that it is a share of.
std::vector<double> level_loads(const Network& network);

inline bool is_within(const ServiceLevel& level, double km, double days) {
  return km <= level.distance && days <= level.lead_time;
}

/// Such as "400 km and 2 days in 'DE'".
std::string level_words(const Network& network, const ServiceLevel& level);

/// The rule that cannot be checked unless the lanes to a customer have some measure.
enum class ServiceNeed : std::uint8_t { kNothing, kMaxLeadTime, kMaxDistance, kLevels, kMeanDistance };
struct ServiceNeeds {
  ServiceNeed of_distance = ServiceNeed::kNothing;
  ServiceNeed of_lead_time = ServiceNeed::kNothing;
};
/// By customer, in any period.
std::vector<ServiceNeeds> service_needs(const Network& network);
/// Such as "the max_lead_time of customer 'Ana' cannot be checked".
std::string unchecked_words(const Network& network, int customer, ServiceNeed need);
/// The same for the first customer whose lanes need a lead time. Empty if there is none.
std::string unchecked_without_days(const Network& network);

/// The position of the first that has no lead time, and may get none from the zone chart either. Else kNone.
int first_untimed(const Network& network, const std::vector<Tariff>& tariffs);

}  // namespace echelon
