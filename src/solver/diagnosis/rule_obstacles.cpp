// Counts and service levels that cannot be met, whatever the loads.
#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "core/problem/translate.hpp"
#include "model/service_levels.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

/// The DCs of a group, or all for kAbsent, against the least and the most that may open.
void check_count(const Network& network, int group, int least, int most, Findings& found) {
  std::vector<std::string> forced;
  int usable = 0;
  for (const Dc& dc : network.dcs) {
    if (group != kAbsent && dc.group != group) continue;
    if (dc.status == DcStatus::kOpen) forced.push_back(quote(dc.name));
    usable += dc.status == DcStatus::kClosed ? 0 : 1;
  }
  const auto setting = [&](const std::string& kind) {
    return group == kAbsent ? kind + "_open_dcs"
                            : fmt::format("the {}_open of group {}", kind, quote(network.groups[group].name));
  };
  if (count(forced) > most) {
    found.push_back(fmt::format("{} must be open ({}), but {} is {}", counted(count(forced), "DC"), listed(forced),
                                setting("max"), most));
  } else if (least > most) {
    found.push_back(fmt::format("{} is {}, but {} is {}", setting("min"), least, setting("max"), most));
  } else if (least > usable) {
    found.push_back(fmt::format("{} is {}, but only {} may open", setting("min"), least, counted(usable, "DC")));
  }
}

}  // namespace

Findings count_obstacles(const Network& network, const Problem& problem) {
  constexpr int kAny = std::numeric_limits<int>::max();
  Findings found;
  check_count(network, kAbsent, network.min_open_dcs, network.max_open_dcs.value_or(kAny), found);
  for (int at = 0; at < count(network.groups); ++at) {
    const Group& group = network.groups[at];
    if (group.min_open > 0 || group.max_open)
      check_count(network, at, group.min_open, group.max_open.value_or(kAny), found);
  }
  const Distribution& distribution = problem.distribution;
  if (found.empty() && !distribution.quotas.cheapest(distribution.fixed_cost, distribution.status).feasible) {
    found.emplace_back(
        "the groups' min_open and max_open, min_open_dcs, max_open_dcs and the DCs that must open or cannot allow no "
        "set of DCs together");
  }
  const auto forced = std::ranges::count(network.plants, DcStatus::kOpen, &Plant::status);
  if (forced > network.max_open_plants.value_or(kAny))
    found.push_back(fmt::format("{} must be open, but max_open_plants is {}",
                                counted(static_cast<double>(forced), "plant"), *network.max_open_plants));
  return found;
}

Findings service_obstacles(const Network& network, const Problem& problem) {
  Findings found;
  const Distribution& distribution = problem.distribution;
  const auto levels = std::ranges::count(problem.legend.rows, RowMeaning::Kind::kServiceLevel, &RowMeaning::kind);
  if (levels == 0) return found;
  const Reach reach(problem);
  const auto level_of = [&](int row) -> const ServiceLevel& {
    return network.service_levels[problem.legend.rows[row].entry];
  };
  std::vector<double> within(levels);
  for (int unit = 0; unit < distribution.units(); ++unit) {
    std::vector<int> missed = indices(count(within));
    std::erase_if(missed,
                  [&](int row) { return !counts_for(network, level_of(row), problem.legend.units[unit].customer); });
    for (int site = 0; site < distribution.sites() && !missed.empty(); ++site) {
      const auto is_met = [&](int row) { return std::ranges::count(problem.terms(site, unit), row, &Term::row) == 0; };
      if (std::ranges::none_of(missed, is_met) || !reach.serves(site, unit)) continue;
      for (const int row : missed) within[row] += is_met(row) ? distribution.load[unit] : 0;
      std::erase_if(missed, is_met);
    }
  }
  for (int row = 0; row < count(within); ++row) {
    const double load = problem.rows[row].reach;
    if (!exceeds(level_of(row).share * load, within[row])) continue;
    found.push_back(fmt::format(
        "the service level asks for {}% of the load within {}, but only {}% has a source that near",
        readable(100 * level_of(row).share), level_words(network, level_of(row)), readable(100 * within[row] / load)));
  }
  return found;
}

}  // namespace echelon
