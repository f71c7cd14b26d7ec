#include "app/study/greenfield.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/names.hpp"
#include "files/places/gazetteer.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// With few DCs open, most pairs of a candidate and a customer have to be looked at.
constexpr double kMostPairs = 2.5e7;
constexpr int kFewestCandidates = 500;

/// Each next place is that of the customer whose load is farthest from all earlier ones.
std::vector<int> covering_places(const Network& network, int wanted) {
  const std::vector<double> loads = customer_loads(at_mean_demand(network));
  std::vector<double> pull(loads.size(), kInfinity);
  std::vector<int> chosen{static_cast<int>(std::ranges::max_element(loads) - loads.begin())};
  while (count(chosen) < wanted) {
    const Location& last = *network.customers[chosen.back()].location;
    const double squeeze = network.planar ? 1 : std::cos(last.latitude * std::numbers::pi / 180);
    for (int at = 0; at < count(loads); ++at) {
      const Location& place = *network.customers[at].location;
      const double north = place.latitude - last.latitude;
      const double east = (place.longitude - last.longitude) * squeeze;
      pull[at] = std::min(pull[at], loads[at] * std::sqrt(north * north + east * east));
    }
    const auto next = std::ranges::max_element(pull);
    if (*next == 0) break;
    chosen.push_back(static_cast<int>(next - pull.begin()));
  }
  std::ranges::sort(chosen);
  return chosen;
}

/// For sites at these customers' places: the nearest town, and the customer too where several share that.
std::vector<std::string> site_names(const Network& network, const std::vector<int>& customers) {
  std::vector<Location> places;
  places.reserve(customers.size());
  for (const int at : customers) places.push_back(network.customers[at].location.value_or(Location{}));
  const std::vector<const Place*> towns =
      network.planar ? std::vector<const Place*>(places.size()) : nearest_towns(places);
  std::vector<std::string> names;
  std::map<std::string, int> uses;
  for (int at = 0; at < count(customers); ++at) {
    const std::string& own = network.customers[customers[at]].name;
    const bool has_towns_name = towns[at] != nullptr && place_key(own).starts_with(place_key(towns[at]->name));
    ++uses[names.emplace_back(towns[at] == nullptr || has_towns_name ? own : towns[at]->name)];
  }
  for (int at = 0; at < count(customers); ++at) {
    const std::string& own = network.customers[customers[at]].name;
    if (uses[names[at]] == 1 || names[at] == own) continue;
    while (uses[names[at]] > 0) names[at] += " (" + own + ")";
    ++uses[names[at]];
  }
  return names;
}

void require_rates_to_new_sites(const Network& network) {
  const std::string cause = network.dcs.empty() ? "without a dcs table" : "for DCs anywhere";
  if (network.dcs.empty() && has_transfers(network))
    throw InputError("without a dcs table there are no tiers, so remove the transfer leg");
  if (network.customer_leg.rates.empty() || (!network.plants.empty() && network.plant_leg.rates.empty()))
    throw InputError(cause + ", the rates table needs a row for the customer leg" +
                     (network.plants.empty() ? "" : ", and one for the plant leg"));
  for (const LegKind leg : {LegKind::kCustomer, LegKind::kPlant, LegKind::kTransfer}) {
    if (!leg_of(network, leg).lanes.empty() && !rates_apply(network, leg))
      throw InputError(
          fmt::format("{}, the {} leg needs rates beside its lanes, and the setting unlisted_lanes=rates, since a new "
                      "DC has no lanes",
                      cause, leg_word(leg)));
  }
  for (const Customer& site : network.customers) {
    if (!site.location)
      throw InputError(cause + ", every customer needs coordinates, and " + quote(site.name) + " has none");
  }
}

/// What each new DC is, but for its name and place.
Dc pattern_of_new_dcs(const Network& network, const std::string& like) {
  Dc pattern;
  if (like.empty()) {
    for (const Dc& dc : network.dcs) pattern.tier = std::max(pattern.tier, dc.tier);
    return pattern;
  }
  Names names("DC", "dcs", network.dcs);
  const int at = names.find_loosely(like);
  if (at == kNone) throw InputError("like: " + names.unknown(like, names.size()));
  pattern = network.dcs[at];
  pattern.status = DcStatus::kOptional;
  pattern.group = pattern.existing_size = kAbsent;
  pattern.existing = false;
  return pattern;
}

}  // namespace

void require_count_range(const std::string& option, int fewest, int most) {
  constexpr int kMostCounts = 200;
  if (fewest < 0 || fewest > most || most - fewest >= kMostCounts)
    throw InputError(
        fmt::format("{} is {}..{}, but must rise, over at most {} counts", option, fewest, most, kMostCounts));
}

void add_candidates(Network& network, const NewDcs& wanted, const std::function<void(const std::string&)>& on_warning) {
  if (!wanted.like.empty() && !wanted.anywhere) throw InputError("like is for new DCs, so it needs anywhere");
  if (!network.dcs.empty() && !wanted.anywhere) return;
  require_rates_to_new_sites(network);
  const auto costs = [](const Dc& dc) { return has_own_figures(dc) || !dc.sizes.empty(); };
  if (wanted.like.empty() && std::ranges::any_of(network.dcs, costs))
    on_warning(
        "a new DC costs nothing and has no limit, unlike those of the table; --like DC gives it the figures of one of "
        "them");
  Dc pattern = pattern_of_new_dcs(network, wanted.like);
  std::set<std::string> taken;
  for (const Dc& dc : network.dcs) taken.insert(dc.name);
  const int customers = count(network.customers);
  const int most = std::max(kFewestCandidates, static_cast<int>(kMostPairs / customers));
  const std::vector<int> chosen = most >= customers ? indices(customers) : covering_places(network, most);
  const std::vector<std::string> names = site_names(network, chosen);
  for (int at = 0; at < count(chosen); ++at) {
    pattern.name = names[at];
    while (!taken.insert(pattern.name).second) pattern.name += " (new)";
    pattern.location = network.customers[chosen[at]].location;
    network.dcs.push_back(pattern);
  }
  validate(network);
  if (count(chosen) < customers)
    on_warning(
        fmt::format("the candidates are the {} places that best cover the load, and the bounds hold for those; a dcs "
                    "table can name others",
                    readable(count(chosen))));
}

Sweep sweep_dc_counts(Network network, const std::optional<Plan>& today, int fewest, int most, const Options& options,
                      const RunSetup& setup, const std::function<void(int, const Result&)>& on_done) {
  require_sweepable(network, Axis::kDcs);
  Sweep sweep{.today = baseline_of_sweep(network, today, options)};
  std::optional<CostedPlan> before;
  for (int dcs = fewest; dcs <= most; ++dcs) {
    sweep.limits.push_back(dcs);
    sweep.apply(dcs - fewest, network);
    Options own = with_share_of_time(options, setup, most - dcs + 1);
    if (before) own.starts = {as_start(before->plan)};
    const Verifier verifier(network);
    Solver solver(verifier, own, {.parts = setup.parts});
    Result result = solver.run();
    // A run that had no time to cost its start must not end above it.
    if (before) offer_plan(*before, result);
    if (!result.plans.empty()) before = result.plans[0];
    on_done(dcs, result);
    sweep.runs.push_back({solver.options(), std::move(result), solver.record()});
  }
  for (int at = count(sweep.runs) - 2; at >= 0; --at) inherit_bound(sweep.runs[at + 1].result, sweep.runs[at].result);
  return sweep;
}

}  // namespace echelon
