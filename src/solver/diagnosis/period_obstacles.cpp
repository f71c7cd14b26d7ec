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
  Findings found = in_first_period(network, [&](int period) {
    return plain_obstacles(verifier.period(period), horizon.problems[period], deadline);
  });
  if (found.empty()) found = storage_obstacles(network, horizon);
  return found.empty() ? budget_obstacles(network, horizon) : found;
}

// Only the first stage is looked at, since it alone begins from known states.
Findings budget_obstacles(const Network& network, const Horizon& horizon) {
  if (!horizon.has_budget()) return {};
  const Stage& stage = horizon.stages.front();
  const Distribution& sites = horizon.problems[horizon.busiest(stage.periods)].distribution;
  Spending forced;
  double capacity = 0;
  for (int site = 0; site < sites.sites(); ++site)
    capacity += horizon.asset_of[site] == kNone ? sites.capacity[site] : 0;
  std::vector<double> gains;
  for (int at = 0; at < count(horizon.assets); ++at) {
    const Asset& asset = horizon.assets[at];
    const auto is_allowed = [&](int state) {
      return state == kShut ? !stage.must_open[at] : horizon.status(0)[asset.facility(state)] != DcStatus::kClosed;
    };
    const auto capacity_in = [&](int state) {
      return state == kShut || !asset.is_dc ? 0 : sites.capacity[asset.facility(state)];
    };
    double least = kInfinity;
    double largest = 0;
    for (int state = 0; state < asset.changes.states(); ++state) {
      if (!is_allowed(state)) continue;
      least = std::min(least, asset.changes.between(asset.changes.existing, state));
      largest = std::max(largest, capacity_in(state));
    }
    const bool may_stay = is_allowed(asset.changes.existing);
    if (!may_stay && least < kInfinity) forced += {least, asset.is_dc ? 1.0 : 0.0};
    capacity += may_stay ? capacity_in(asset.changes.existing) : largest;
    if (may_stay) gains.push_back(largest - capacity_in(asset.changes.existing));
  }
  const Spending most = budget_in(network, 0);
  const auto found = [&](const std::string& finding) { return Findings{about_period(network, 0, finding)}; };
  if (exceeds(forced.money, most.money))
    return found(fmt::format("the sites' statuses ask for changes that cost at least {}, but max_investment is {}",
                             readable(forced.money), readable(most.money)));
  if (forced.dcs > most.dcs)
    return found(fmt::format("the statuses ask for {} to open or close, but max_changes is {}",
                             counted(forced.dcs, "DC"), readable(most.dcs)));
  std::ranges::sort(gains, std::greater{});
  for (int at = 0; at < count(gains) && at < most.dcs - forced.dcs; ++at) capacity += gains[at];
  if (most.dcs == kUnlimited || !exceeds(sites.total_load, capacity)) return {};
  const bool has_none = std::ranges::none_of(network.dcs, &Dc::existing);
  return {fmt::format("the total load is {}, but with max_changes at {} the DCs can hold at most {}{}",
                      readable(sites.total_load), readable(most.dcs), readable(capacity),
                      has_none ? "; no DC is marked as existing, so each that opens is a change" : "")};
}

Findings limits_to_raise(const Verifier& verifier, const Horizon& horizon, const Deadline& deadline) {
  return in_first_period(verifier.network(), [&](int period) {
    return limits_to_raise(verifier.period(period).network(), horizon.problems[period], deadline);
  });
}

}  // namespace echelon
