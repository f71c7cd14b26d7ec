#include <fmt/format.h>

#include <algorithm>

#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

constexpr int kMostCustomers = 20;

/// The least value of one service limit at which the link carries all the demand, with the other limit as given.
double limit_needed(const Freight::Link& link, const std::vector<Demand>& demand, double Lane::*measure,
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

std::string why_no_lane(const Verifier& verifier, int customer, const std::vector<int>& dcs) {
  const Network& network = verifier.network();
  const Customer& site = network.customers[customer];
  const auto least_over_dcs = [&](double Lane::*measure, double Lane::*other, double other_limit) {
    std::pair<double, int> best{kInfinity, kNone};
    for (const int dc : dcs) {
      best = std::min(best, {limit_needed(verifier.freight(LegKind::kCustomer).link(dc, customer),
                                          verifier.demand(customer), measure, other, other_limit),
                             dc});
    }
    return best;
  };
  const auto advice = [&](const char* name, double limit, std::pair<double, int> needed) {
    return fmt::format("has no lane within its {0} of {1}; DC {2} would need a {0} of {3}", name, readable(limit),
                       quote(network.dcs[needed.second].name), readable(needed.first));
  };
  const auto days = least_over_dcs(&Lane::lead_time, &Lane::distance, site.max_distance);
  if (days.first < kInfinity) return advice("max_lead_time", site.max_lead_time, days);
  const auto km = least_over_dcs(&Lane::distance, &Lane::lead_time, site.max_lead_time);
  if (km.first < kInfinity) return advice("max_distance", site.max_distance, km);
  const auto fastest = least_over_dcs(&Lane::lead_time, &Lane::distance, kUnlimited);
  if (fastest.first == kInfinity) return "has no lane for all its products from any DC that may open";
  const double distance = limit_needed(verifier.freight(LegKind::kCustomer).link(fastest.second, customer),
                                       verifier.demand(customer), &Lane::distance, &Lane::lead_time, fastest.first);
  return advice("max_lead_time", site.max_lead_time, fastest) + " and a max_distance of " + readable(distance);
}

/// Narrows the DCs down test by test, and blames the test that leaves none. Empty if the cause is not the customer's.
std::string why_unserved(const Verifier& verifier, const Reach& reach, int customer) {
  const Network& network = verifier.network();
  std::vector<int> dcs = indices(count(network.dcs));
  for (const Demand& want : verifier.demand(customer)) {
    if (std::ranges::none_of(dcs, [&](int dc) { return reach.is_supplied(dc, want.product); })) return {};
  }
  std::erase_if(dcs, [&](int dc) { return network.dcs[dc].status == DcStatus::kClosed; });
  const std::vector<int> allowed = dcs;
  std::erase_if(dcs, [&](int dc) { return verifier.delivery_cost(dc, customer) == kInfinity; });
  if (dcs.empty()) return why_no_lane(verifier, customer, allowed);

  const double load = verifier.load(customer);
  const double largest =
      network.dcs[std::ranges::max(dcs, {}, [&](int dc) { return network.dcs[dc].capacity; })].capacity;
  std::erase_if(dcs, [&](int dc) { return network.sourcing == Sourcing::kSingle && load > network.dcs[dc].capacity; });
  if (dcs.empty()) {
    return fmt::format(
        "has a load of {}, but the largest DC that can serve it has a capacity of {}; raise that, or set "
        "sourcing=split",
        readable(load), readable(largest));
  }
  std::vector<std::string> reasons;
  for (const int dc : dcs) {
    std::string reason = "cannot reach its min_throughput of " + readable(network.dcs[dc].min_throughput);
    for (const Demand& want : verifier.demand(customer)) {
      if (!reach.is_supplied(dc, want.product))
        reason = "gets product " + quote(network.products[want.product].name) + " from no plant";
    }
    reasons.push_back("DC " + quote(network.dcs[dc].name) + " " + reason);
  }
  return "has no DC that can serve it: " + listed(reasons, 4);
}

}  // namespace

Findings customer_obstacles(const Verifier& verifier, const Problem& problem) {
  const Reach reach(problem);
  const std::vector<int> dcs = indices(problem.distribution.dcs());
  Findings found;
  int unserved = 0;
  for (int at = 0; at < problem.distribution.customers(); ++at) {
    if (std::ranges::any_of(dcs, [&](int dc) { return reach.serves(dc, at); }) || ++unserved > kMostCustomers) continue;
    const int customer = problem.network_customer[at];
    const std::string why = why_unserved(verifier, reach, customer);
    if (!why.empty()) found.push_back("customer " + quote(verifier.network().customers[customer].name) + " " + why);
  }
  if (unserved > kMostCustomers)
    found.push_back(fmt::format("in all, {} cannot be served", counted(unserved, "customer")));
  return found;
}

}  // namespace echelon
