#include "app/explain/question.hpp"

#include <algorithm>

#include "model/changes.hpp"
#include "model/periods.hpp"

namespace echelon {

std::vector<double> loads_of_sites(const Verifier& verifier, const Plan& plan) {
  std::vector<double> loads(site_count(verifier.network()));
  for (int period = 0; period < verifier.periods(); ++period) {
    std::vector<double> own = verifier.period(period).dc_loads(plan_in(plan, period));
    std::ranges::copy(verifier.period(period).plant_usage(plan_in(plan, period)), std::back_inserter(own));
    for (int site = 0; site < count(loads); ++site) loads[site] += own[site];
  }
  return loads;
}

Json takers_of(const Network& network, int site, const std::vector<double>& before, const std::vector<double>& after) {
  constexpr double kFairPart = 0.1;
  const auto gain = [&](int other) { return after[other] - before[other]; };
  std::vector<int> takers = indices(site_count(network));
  std::erase_if(takers, [&](int other) {
    return before[site] == 0 || is_plant(network, other) != is_plant(network, site) ||
           gain(other) < kFairPart * before[site];
  });
  std::ranges::stable_sort(takers, std::greater{}, gain);
  Json names = Json::array();
  for (const int other : takers) names.push_back(site_name(network, other));
  return names;
}

}  // namespace echelon
