// Small units that have the same few cheapest sites nearly always move together, so the choice of sites loses little if
// they are one.

#include "engine/refine/bundles.hpp"

#include <array>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of the mean load of an open site. Larger bundles solve faster, and fit capacities worse.
constexpr double kLargestBundle = 0.04;

}  // namespace

Bundles::Bundles(const Problem& part, const std::vector<int>& site_of) {
  joined_.distribution = part.distribution;
  const Distribution& distribution = part.distribution;
  using Cheapest = std::array<std::pair<double, int>, 3>;
  std::vector<Cheapest> cheapest(distribution.units(), {{{kInfinity, kNone}, {kInfinity, kNone}, {kInfinity, kNone}}});
  for (int site = 0; site < distribution.sites(); ++site) {
    for (int unit = 0; unit < distribution.units(); ++unit) {
      Cheapest& best = cheapest[unit];
      if (part.outbound[site][unit] >= best[2].first) continue;
      best[2] = {part.outbound[site][unit], site};
      for (int at = 2; at > 0 && best[at].first < best[at - 1].first; --at) std::swap(best[at], best[at - 1]);
    }
  }
  const double largest = kLargestBundle * distribution.total_load / count(std::set(site_of.begin(), site_of.end()));
  std::vector<double>& loads = joined_.distribution.load;
  loads.clear();
  std::map<std::array<int, 4>, int> filling;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    const Cheapest& best = cheapest[unit];
    int& bundle =
        filling.try_emplace({site_of[unit], best[0].second, best[1].second, best[2].second}, kNone).first->second;
    const bool alone = distribution.load[unit] > largest;
    if (alone || bundle == kNone || loads[bundle] + distribution.load[unit] > largest) {
      if (!alone) bundle = count(loads);
      loads.push_back(0);
    }
    loads[bundle_of_.emplace_back(alone ? count(loads) - 1 : bundle)] += distribution.load[unit];
  }
  ECHELON_ASSERT(agree(sum(loads), distribution.total_load));
  joined_.outbound.reset(distribution.sites(), count(loads));
  for (int site = 0; site < distribution.sites(); ++site) {
    for (int unit = 0; unit < distribution.units(); ++unit)
      joined_.outbound[site][bundle_of_[unit]] += part.outbound[site][unit];
  }
}

std::vector<double> Bundles::summed(const std::vector<double>& by_unit) const {
  std::vector<double> sums(joined_.distribution.units());
  for (int unit = 0; unit < count(bundle_of_); ++unit) sums[bundle_of_[unit]] += by_unit[unit];
  return sums;
}

std::vector<int> Bundles::by_bundle(const std::vector<int>& site_of) const {
  std::vector<int> joined(joined_.distribution.units());
  for (int unit = 0; unit < count(bundle_of_); ++unit) joined[bundle_of_[unit]] = site_of[unit];
  return joined;
}

std::vector<int> Bundles::by_unit(const std::vector<int>& site_of_bundle) const {
  std::vector<int> site_of = bundle_of_;
  for (int& entry : site_of) entry = site_of_bundle[entry];
  return site_of;
}

}  // namespace echelon
