#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "model/rules.hpp"
#include "model/transfers.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

/// A minimum and a capacity each have their tolerance.
bool cannot_open(const DcSize& size) { return exceeds(size.min_throughput / (1 + tolerance::kLimit), size.capacity); }

/// The most capacity and the least minimum of any of the DC's sizes that can open.
DcSize envelope_of(const Dc& dc) {
  std::optional<DcSize> widest;
  for (const DcSize& size : dc.sizes) {
    if (cannot_open(size) || !size.is_available) continue;
    if (!widest) widest = size;
    widest->capacity = std::max(widest->capacity, size.capacity);
    widest->min_throughput = std::min(widest->min_throughput, size.min_throughput);
  }
  return widest.value_or(figures_of(dc, sizes_of(dc).front()));
}

void check_forced_dcs(const Network& network, const Problem& problem, const Deadline& deadline, Findings& found) {
  const Distribution& distribution = problem.distribution;
  const Reach reach(problem);
  const Transfers transfers(network);
  std::vector<std::string> forced;
  double minimum = 0;
  for (int at = 0; at < count(network.dcs); ++at) {
    if (network.dcs[at].status != DcStatus::kOpen) continue;
    const DcSize dc = envelope_of(network.dcs[at]);
    forced.push_back(quote(network.dcs[at].name));
    // What a hub sends on counts again at the next DC.
    minimum += transfers.is_hub(at) ? 0 : dc.min_throughput;
    deadline.throw_if_passed();
    const std::vector<int> own = [&] {
      std::vector<int> all = indices(dc.min_throughput > 0 ? distribution.sites() : 0);
      std::erase_if(all, [&](int site) { return problem.legend.sites[site].dc != at; });
      return all;
    }();
    double reached = 0;
    for (int customer = 0; customer < distribution.units() && !own.empty(); ++customer)
      reached += std::ranges::any_of(own, [&](int site) { return reach.serves(site, customer); })
                     ? distribution.load[customer]
                     : 0;
    if (transfers.is_hub(at)) reached = movable_load(problem);
    const std::string opening = fmt::format("DC {} must be open, but its min_throughput of {} is above", forced.back(),
                                            readable(dc.min_throughput));
    if (cannot_open(dc)) {
      found.push_back(fmt::format("{} its capacity of {}", opening, readable(dc.capacity)));
    } else if (exceeds(dc.min_throughput, reached)) {
      found.push_back(fmt::format("{} the load of {} of all the customers it can serve", opening, readable(reached)));
    }
  }

  if (found.empty() && exceeds(minimum, distribution.total_load)) {
    found.push_back(
        fmt::format("the DCs that must be open ({}) have a total min_throughput of {}, but the total load is only {}",
                    listed(forced), readable(minimum), readable(distribution.total_load)));
  }
}

/// With the forced DCs, the largest others give the fewest DCs that can do, and the smallest minimums the most.
void check_totals(const Network& network, const Problem& problem, Findings& found) {
  const Distribution& distribution = problem.distribution;
  const std::vector<bool> must = must_be_served(problem);
  double needed = 0;
  for (int at = 0; at < distribution.units(); ++at) needed += must[at] ? distribution.load[at] : 0;
  const bool has_customers = std::ranges::count(must, true) > 0;
  std::vector<double> capacities;
  std::vector<double> minimums;
  double capacity = 0;
  double minimum = 0;
  int forced = 0;
  const Transfers transfers(network);
  for (int at = 0; at < count(network.dcs); ++at) {
    const Dc& candidate = network.dcs[at];
    DcSize dc = envelope_of(candidate);
    if (candidate.status == DcStatus::kOptional && cannot_open(dc)) continue;
    if (transfers.is_hub(at)) dc.min_throughput = 0;
    if (!candidate.serves_customers) dc.capacity = 0;
    if (candidate.status == DcStatus::kOpen) {
      capacity += dc.capacity;
      minimum += dc.min_throughput;
      ++forced;
    } else if (candidate.status == DcStatus::kOptional) {
      capacities.push_back(dc.capacity);
      minimums.push_back(dc.min_throughput);
    }
  }
  std::ranges::sort(capacities, std::greater{});
  std::ranges::sort(minimums);
  double capacity_at_limit = capacity;
  int fewest = forced;
  const auto needs_another = [&] { return exceeds(needed, capacity) || (fewest == 0 && has_customers); };
  for (int at = 0; at < count(capacities) && needs_another(); ++at) {
    capacity += capacities[at];
    minimum += minimums[at];
    if (++fewest <= distribution.quotas.most()) capacity_at_limit = capacity;
  }
  const std::string load = readable(needed) + (may_leave_unmet(network) ? " without the demand that may go unmet" : "");
  if (exceeds(needed, capacity)) {
    found.push_back(
        fmt::format("the total load is {}, but the DCs that may open have a total capacity of {}: {} is missing", load,
                    readable(capacity), readable(needed - capacity)));
  } else if (fewest > distribution.quotas.most()) {
    found.push_back(fmt::format(
        "the total load is {}, but with max_open_dcs at {} the DCs can hold at most {}; it takes at least {}", load,
        distribution.quotas.most(), readable(capacity_at_limit), counted(fewest, "DC")));
  } else if (exceeds(minimum, distribution.total_load)) {
    found.push_back(fmt::format("the total load of {} takes at least {}, whose min_throughput adds up to {} or more",
                                load, counted(fewest, "DC"), readable(minimum)));
  }
}

}  // namespace

Findings dc_obstacles(const Network& network, const Problem& problem, const Deadline& deadline) {
  Findings found;
  check_forced_dcs(network, problem, deadline, found);
  if (found.empty()) found = count_obstacles(network, problem);
  if (found.empty() && !has_direct_leg(network)) check_totals(network, problem, found);
  return found;
}

Findings plain_obstacles(const Verifier& verifier, const Problem& problem, const Deadline& deadline) {
  const Network& network = verifier.network();
  Findings found = supply_obstacles(network, problem);
  for (const Findings& more :
       {dc_obstacles(network, problem, deadline), service_obstacles(network, problem),
        flow_obstacles(network, problem, deadline), customer_obstacles(verifier, problem, deadline)}) {
    found.insert(found.end(), more.begin(), more.end());
  }
  return found;
}

}  // namespace echelon
