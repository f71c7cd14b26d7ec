// Why a horizon has no plan.

#include <fmt/format.h>

#include <string>
#include <vector>

#include "model/periods.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {
namespace {

template <class Find>
Findings in_first_period(const Network& network, const Find& find) {
  Findings first;
  std::vector<std::string> others;
  for (int period = 0; period < period_count(network); ++period) {
    const Findings found = find(period);
    if (!found.empty() && !first.empty()) {
      others.push_back(quote(network.periods[period].name));
      continue;
    }
    for (const std::string& finding : found) first.push_back(about_period(network, period, finding));
  }
  if (!others.empty()) first.push_back(fmt::format("there is no plan for {} either", listed(others)));
  return first;
}

}  // namespace

Findings plain_obstacles(const Verifier& verifier, const Horizon& horizon, const Deadline& deadline) {
  const Network& network = verifier.network();
  if (const int site = horizon.torn_asset; site != kNone)
    return {
        fmt::format("{} {} must be open in one period, and cannot be in another, but the design is fixed. For an "
                    "outage, give it a capacity of 0 in place of the status",
                    is_plant(network, site) ? "plant" : "DC", quote(site_name(network, site)))};
  return in_first_period(network, [&](int period) {
    return plain_obstacles(verifier.period(period), horizon.problems[period], deadline);
  });
}

Findings limits_to_raise(const Verifier& verifier, const Horizon& horizon, const Deadline& deadline) {
  return in_first_period(verifier.network(), [&](int period) {
    return limits_to_raise(verifier.period(period).network(), horizon.problems[period], deadline);
  });
}

}  // namespace echelon
