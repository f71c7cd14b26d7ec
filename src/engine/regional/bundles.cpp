#include "engine/regional/bundles.hpp"

#include <array>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace echelon {
namespace {

/// Of the mean load of an open DC.
constexpr double kLargestBundle = 0.04;

}  // namespace

Bundles::Bundles(const Problem& part, const std::vector<int>& dc_of) {
  joined_.distribution = part.distribution;
  const Distribution& sites = part.distribution;
  using Cheapest = std::array<std::pair<double, int>, 3>;
  std::vector<Cheapest> cheapest(sites.customers(), {{{kInfinity, kNone}, {kInfinity, kNone}, {kInfinity, kNone}}});
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    for (int customer = 0; customer < sites.customers(); ++customer) {
      Cheapest& best = cheapest[customer];
      if (part.outbound[dc][customer] >= best[2].first) continue;
      best[2] = {part.outbound[dc][customer], dc};
      for (int at = 2; at > 0 && best[at].first < best[at - 1].first; --at) std::swap(best[at], best[at - 1]);
    }
  }
  const double largest = kLargestBundle * sites.total_load / count(std::set(dc_of.begin(), dc_of.end()));
  std::vector<double>& loads = joined_.distribution.load;
  loads.clear();
  std::map<std::array<int, 4>, int> filling;
  for (int customer = 0; customer < sites.customers(); ++customer) {
    const Cheapest& best = cheapest[customer];
    int& bundle =
        filling.try_emplace({dc_of[customer], best[0].second, best[1].second, best[2].second}, kNone).first->second;
    const bool alone = sites.load[customer] > largest;
    if (alone || bundle == kNone || loads[bundle] + sites.load[customer] > largest) {
      if (!alone) bundle = count(loads);
      loads.push_back(0);
    }
    loads[bundle_of_.emplace_back(alone ? count(loads) - 1 : bundle)] += sites.load[customer];
  }
  joined_.outbound.reset(sites.dcs(), count(loads));
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    for (int customer = 0; customer < sites.customers(); ++customer)
      joined_.outbound[dc][bundle_of_[customer]] += part.outbound[dc][customer];
  }
}

std::vector<double> Bundles::summed(const std::vector<double>& by_customer) const {
  std::vector<double> sums(joined_.distribution.customers());
  for (int customer = 0; customer < count(bundle_of_); ++customer) sums[bundle_of_[customer]] += by_customer[customer];
  return sums;
}

std::vector<int> Bundles::by_bundle(const std::vector<int>& dc_of) const {
  std::vector<int> joined(joined_.distribution.customers());
  for (int customer = 0; customer < count(bundle_of_); ++customer) joined[bundle_of_[customer]] = dc_of[customer];
  return joined;
}

std::vector<int> Bundles::by_customer(const std::vector<int>& dc_of_bundle) const {
  std::vector<int> dc_of = bundle_of_;
  for (int& entry : dc_of) entry = dc_of_bundle[entry];
  return dc_of;
}

}  // namespace echelon
