#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "model/distance_unit.hpp"
#include "model/flow_limits.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

constexpr int kMostCustomers = 20;

/// The least value of one service limit at which the link carries all the demand, with the other limit as given.
double limit_needed(const Freight::Link& link, std::span<const Demand> demand, double Lane::*measure,
                    double Lane::*other, double other_limit) {
  double needed = 0;
  for (const Demand& want : demand) {
    double least = kInfinity;
    for (const Lane& lane : link.lanes()) {
      const auto overrides = [&](const Lane& own) { return own.item == want.product && own.mode == lane.mode; };
      const bool applies =
          lane.item == want.product || (lane.item == kAnyItem && std::ranges::none_of(link.lanes(), overrides));
      if (applies && lane.*other <= other_limit) least = std::min(least, std::max(0.0, lane.*measure));
    }
    needed = std::max(needed, least);
  }
  return needed;
}

Assignment row_of(const Site& site, const Unit& unit) {
  return {.customer = unit.customer, .dc = site.dc, .product = unit.product, .plant = site.plant};
}

std::string why_no_lane(const Verifier& verifier, const Problem& problem, const Unit& unit,
                        const std::vector<int>& dcs) {
  const Network& network = verifier.network();
  const Customer& site = network.customers[unit.customer];
  const std::span<const Demand> demand = verifier.demand(unit.customer, unit.product);
  const auto least_over_dcs = [&](double Lane::*measure, double Lane::*other, double other_limit) {
    std::pair<double, int> best{kInfinity, kNone};
    for (const int dc : dcs) {
      best = std::min(best, {limit_needed(verifier.link(row_of(problem.legend.sites[dc], unit)), demand, measure, other,
                                          other_limit),
                             dc});
    }
    return best;
  };
  const auto advice = [&](const char* name, double limit, std::pair<double, int> needed) {
    return fmt::format("has no lane within its {0} of {1}; {2} would need a {0} of {3}", name, readable(limit),
                       site_name(network, problem.legend.sites[needed.second]), readable(needed.first));
  };
  const auto days = least_over_dcs(&Lane::lead_time, &Lane::distance, site.max_distance);
  if (days.first < kInfinity) return advice("max_lead_time", site.max_lead_time, days);
  const auto km = least_over_dcs(&Lane::distance, &Lane::lead_time, site.max_lead_time);
  if (km.first < kInfinity)
    return advice("max_distance", in_own_unit(network, site.max_distance), {in_own_unit(network, km.first), km.second});
  const auto fastest = least_over_dcs(&Lane::lead_time, &Lane::distance, kUnlimited);
  if (fastest.first == kInfinity) return "has no lane for all its products from any DC that may open";
  const double distance = limit_needed(verifier.link(row_of(problem.legend.sites[fastest.second], unit)), demand,
                                       &Lane::distance, &Lane::lead_time, fastest.first);
  return advice("max_lead_time", site.max_lead_time, fastest) + " and a max_distance of " +
         readable(in_own_unit(network, distance));
}

/// Names the flow limit that this one delivery would exceed, if there is one.
std::string broken_limit(const Verifier& verifier, const Problem& problem, int site, int unit) {
  const FlowLimits& limits = verifier.flow_limits();
  const Assignment row = row_of(problem.legend.sites[site], problem.legend.units[unit]);
  const Freight::Link lanes = verifier.link(row);
  std::map<int, double> moved;
  for (const Amount& want : problem.demand[unit]) {
    const Passage passage = delivery_passage(row.dc, row.plant, row.customer, want.item, lanes.ship(want.item).mode);
    limits.each_match(passage, [&](int limit, double amount) { moved[limit] += want.quantity * amount; });
  }
  for (const auto& [at, amount] : moved) {
    const FlowLimit& limit = limits.all()[at];
    if (exceeds(amount, limit.max))
      return fmt::format("would send {}, but {} may be at most {}", readable(amount),
                         flow_limit_name(verifier.network(), limit), readable(limit.max));
  }
  return "would break a service level, a capacity for a product or a limit on flows, distance or CO2";
}

/// Narrows the DCs down test by test, and blames the test that leaves none. Empty if the cause is not the customer's.
std::string why_unserved(const Verifier& verifier, const Problem& problem, const Reach& reach, int customer) {
  const Network& network = verifier.network();
  const Unit& unit = problem.legend.units[customer];
  std::vector<int> dcs = indices(problem.distribution.sites());
  std::erase(dcs, problem.upstream.unsupplied_site);
  for (const Amount& want : problem.demand[customer]) {
    if (std::ranges::none_of(dcs, [&](int dc) { return reach.is_supplied(dc, want.item); }) && problem.has_upstream() &&
        unmet_cost(network, unit.customer) == kInfinity)
      return {};
  }
  const auto figures = [&](int dc) {
    return problem.legend.sites[dc].dc == kAbsent
               ? DcSize{}
               : figures_of(network.dcs[problem.legend.sites[dc].dc], problem.legend.sites[dc].size);
  };
  std::erase_if(dcs, [&](int dc) {
    return problem.legend.sites[dc].dc != kAbsent &&
           network.dcs[problem.legend.sites[dc].dc].status == DcStatus::kClosed;
  });
  const std::vector<int> allowed = dcs;
  std::erase_if(dcs,
                [&](int dc) { return verifier.delivery(row_of(problem.legend.sites[dc], unit)).cost == kInfinity; });
  if (dcs.empty()) return why_no_lane(verifier, problem, unit, allowed);

  const double load = problem.distribution.load[customer];
  const double largest = figures(std::ranges::max(dcs, {}, [&](int dc) { return figures(dc).capacity; })).capacity;
  std::erase_if(dcs,
                [&](int dc) { return network.sourcing == Sourcing::kSingle && exceeds(load, figures(dc).capacity); });
  if (dcs.empty()) {
    return fmt::format(
        "has a load of {}, but the largest DC that can serve it has a capacity of {}; raise that, or set "
        "sourcing=split",
        readable(load), readable(largest));
  }
  std::vector<std::string> reasons;
  for (const int dc : dcs) {
    std::string reason = problem.distribution.status[dc] == DcStatus::kClosed
                             ? "cannot reach its min_throughput of " + readable(figures(dc).min_throughput)
                             : broken_limit(verifier, problem, dc, customer);
    for (const Amount& want : problem.demand[customer]) {
      if (!reach.is_supplied(dc, want.item))
        reason = "gets product " + quote(network.products[want.item].name) +
                 (has_transfers(network) ? " from no plant or DC" : " from no plant");
    }
    reasons.push_back(site_name(network, problem.legend.sites[dc]) + " " + reason);
  }
  return "has no DC that can serve it: " + listed(reasons, 4);
}

}  // namespace

Findings customer_obstacles(const Verifier& verifier, const Problem& problem, const Deadline& deadline) {
  const Network& network = verifier.network();
  const Reach reach(problem);
  const std::vector<int> dcs = usable_sites(problem.distribution);
  std::optional<PricedCosts> costs;
  std::optional<LaneFinder> finder;
  if (!problem.is_dense()) finder.emplace(costs.emplace(problem, zero_prices(problem)));
  std::vector<NearSite> nearest;
  const auto has_source = [&](int at) {
    if (!dcs.empty() && reach.serves(dcs.front(), at)) return true;
    return finder ? finder->cheapest(at, 0, nearest) < kInfinity
                  : std::ranges::any_of(dcs, [&](int dc) { return reach.serves(dc, at); });
  };
  Findings found;
  int unserved = 0;
  for (int at = 0; at < problem.distribution.units(); ++at) {
    if (at % 256 == 255) deadline.throw_if_passed();
    if (has_source(at) || ++unserved > kMostCustomers) continue;
    const Unit& unit = problem.legend.units[at];
    const std::string product =
        unit.product == kAnyItem ? "" : ", for product " + quote(network.products[unit.product].name) + ",";
    const std::string why = why_unserved(verifier, problem, reach, at);
    if (!why.empty())
      found.push_back(fmt::format("customer {}{} {}", quote(network.customers[unit.customer].name), product, why));
  }
  if (unserved > kMostCustomers)
    found.push_back(fmt::format("in all, {} cannot be served", counted(unserved, "customer")));
  return found;
}

}  // namespace echelon
