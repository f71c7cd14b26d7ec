#include <fmt/format.h>

#include <algorithm>

#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

void check_forced_dcs(const Network& network, const Problem& problem, Findings& found) {
  const Distribution& sites = problem.distribution;
  const Reach reach(problem);
  std::vector<std::string> forced;
  double minimum = 0;
  for (int at = 0; at < sites.dcs(); ++at) {
    const Dc& dc = network.dcs[at];
    if (dc.status != DcStatus::kOpen) continue;
    forced.push_back(quote(dc.name));
    minimum += dc.min_throughput;
    double reached = 0;
    for (int customer = 0; customer < sites.customers(); ++customer)
      reached += reach.serves(at, customer) ? sites.load[customer] : 0;
    const std::string opening = fmt::format("DC {} must be open, but its min_throughput of {} is above", forced.back(),
                                            readable(dc.min_throughput));
    if (clearly_above(dc.min_throughput, dc.capacity)) {
      found.push_back(fmt::format("{} its capacity of {}", opening, readable(dc.capacity)));
    } else if (clearly_above(dc.min_throughput, reached)) {
      found.push_back(fmt::format("{} the load of {} of all the customers it can serve", opening, readable(reached)));
    }
  }
  if (count(forced) > sites.max_open) {
    found.push_back(fmt::format("{} must be open ({}), but max_open_dcs is {}", counted(count(forced), "DC"),
                                listed(forced), sites.max_open));
  }
  if (found.empty() && clearly_above(minimum, sites.total_load)) {
    found.push_back(
        fmt::format("the DCs that must be open ({}) have a total min_throughput of {}, but the total load is only {}",
                    listed(forced), readable(minimum), readable(sites.total_load)));
  }
}

/// With the forced DCs, the largest others give the fewest DCs that can do, and the smallest minimums the most.
void check_totals(const Network& network, const Distribution& sites, Findings& found) {
  std::vector<double> capacities;
  std::vector<double> minimums;
  double capacity = 0;
  double minimum = 0;
  int forced = 0;
  for (const Dc& dc : network.dcs) {
    if (dc.status == DcStatus::kOpen) {
      capacity += dc.capacity;
      minimum += dc.min_throughput;
      ++forced;
    } else if (dc.status == DcStatus::kOptional && !clearly_above(dc.min_throughput, dc.capacity)) {
      capacities.push_back(dc.capacity);
      minimums.push_back(dc.min_throughput);
    }
  }
  std::ranges::sort(capacities, std::greater{});
  std::ranges::sort(minimums);
  double capacity_at_limit = capacity;
  int fewest = forced;
  for (int at = 0;
       at < count(capacities) && (clearly_above(sites.total_load, capacity) || (fewest == 0 && sites.customers() > 0));
       ++at) {
    capacity += capacities[at];
    minimum += minimums[at];
    if (++fewest <= sites.max_open) capacity_at_limit = capacity;
  }
  const std::string load = readable(sites.total_load);
  if (clearly_above(sites.total_load, capacity)) {
    found.push_back(
        fmt::format("the total load is {}, but the DCs that may open have a total capacity of {}: {} is missing", load,
                    readable(capacity), readable(sites.total_load - capacity)));
  } else if (fewest > sites.max_open) {
    found.push_back(fmt::format(
        "the total load is {}, but with max_open_dcs at {} the DCs can hold at most {}; it takes at least {}", load,
        sites.max_open, readable(capacity_at_limit), counted(fewest, "DC")));
  } else if (clearly_above(minimum, sites.total_load)) {
    found.push_back(fmt::format("the total load of {} takes at least {}, whose min_throughput adds up to {} or more",
                                load, counted(fewest, "DC"), readable(minimum)));
  }
}

}  // namespace

Findings dc_obstacles(const Network& network, const Problem& problem) {
  Findings found;
  check_forced_dcs(network, problem, found);
  if (found.empty()) check_totals(network, problem.distribution, found);
  return found;
}

Findings plain_obstacles(const Verifier& verifier, const Problem& problem) {
  Findings found = supply_obstacles(verifier.network(), problem);
  for (const Findings& more : {dc_obstacles(verifier.network(), problem), customer_obstacles(verifier, problem)}) {
    found.insert(found.end(), more.begin(), more.end());
  }
  return found;
}

}  // namespace echelon
