#include "app/explain/load_shift.hpp"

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

LoadShift::LoadShift(const Verifier& verifier, const Plan& before, const Plan& after)
    : before_(loads_of_sites(verifier, before)), after_(loads_of_sites(verifier, after)) {
  const auto unit_of = [](const Assignment& row) { return std::pair(row.customer, row.product); };
  for (int period = 0; period < verifier.periods(); ++period) {
    std::vector<Assignment> later = plan_in(after, period).assignments;
    std::ranges::sort(later, {}, unit_of);
    for (const Assignment& was : plan_in(before, period).assignments) {
      for (const Assignment& now : rows_with(later, unit_of, unit_of(was))) {
        if (was.dc != now.dc && was.dc != kAbsent && now.dc != kAbsent)
          moved_[{was.dc, now.dc}] += now.share * verifier.period(period).load(was);
      }
    }
  }
}

Json LoadShift::partners(const Network& network, int site, bool has_left) const {
  constexpr double kFairPart = 0.1;
  const double whole = has_left ? before_[site] : after_[site];
  std::vector<double> traded(before_.size());
  for (const auto& [ends, load] : moved_) {
    if ((has_left ? ends.first : ends.second) == site) traded[has_left ? ends.second : ends.first] += load;
  }
  if (sum(traded) == 0) {
    for (int other = 0; other < count(traded); ++other) {
      const double gain = after_[other] - before_[other];
      if (is_plant(network, other) == is_plant(network, site)) traded[other] = has_left ? gain : -gain;
    }
  }
  std::vector<int> others = indices(count(traded));
  std::erase_if(others, [&](int other) { return whole == 0 || traded[other] < kFairPart * whole; });
  std::ranges::stable_sort(others, std::greater{}, [&](int other) { return traded[other]; });
  Json names = Json::array();
  for (const int other : others) names.push_back(site_name(network, other));
  return names;
}

}  // namespace echelon
