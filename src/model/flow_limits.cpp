#include "model/flow_limits.hpp"

#include <algorithm>
#include <utility>

#include "model/tolerance.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::pair<int, int> ends_of(const FlowLimit& limit) { return {limit.destination, limit.origin}; }

}  // namespace

std::vector<FlowLimit> all_flow_limits(const Network& network) {
  std::vector<FlowLimit> limits = network.flow_limits;
  for (const LegKind kind : kLegs) {
    const Leg& leg = leg_of(network, kind);
    for (int at = 0; at < count(leg.details); ++at) {
      const Lane& lane = leg.lanes[at];
      if (leg.details[at].capacity < kUnlimited)
        limits.push_back({.leg = kind,
                          .origin = lane.origin,
                          .destination = lane.destination,
                          .item = lane.item,
                          .mode = lane.mode,
                          .max = leg.details[at].capacity});
    }
  }
  return limits;
}

std::string flow_limit_name(const Network& network, const FlowLimit& limit) {
  std::string name = "the flow";
  if (limit.item != kAnyItem) name += " of " + quote(item_name(network, limit.leg, limit.item));
  if (limit.origin != kAbsent) name += " from " + quote(origin_name(network, limit.leg, limit.origin));
  if (limit.destination != kAbsent) name += " to " + quote(destination_name(network, limit.leg, limit.destination));
  if (limit.mode != kAbsent && !network.modes[limit.mode].empty()) name += " by " + quote(network.modes[limit.mode]);
  return name + " on the " + leg_word(limit.leg) + " leg";
}

bool matches(const FlowLimit& limit, const Passage& passage) {
  const auto covers = [](int named, int actual) { return named == kAbsent || named == actual; };
  return limit.leg == passage.leg && covers(limit.origin, passage.origin) &&
         covers(limit.destination, passage.destination) && covers(limit.item, passage.item) &&
         covers(limit.mode, passage.mode);
}

bool binds(const FlowLimit& limit, double moved) {
  return !exceeds(limit.max, moved) || (limit.min > 0 && !exceeds(moved, limit.min));
}

FlowLimits::FlowLimits(const Network& network) : network_(network), all_(all_flow_limits(network)) {
  for (int at = 0; at < count(all_); ++at) by_ends_[static_cast<int>(all_[at].leg)].push_back(at);
  for (std::vector<int>& limits : by_ends_)
    std::ranges::stable_sort(limits, {}, [&](int at) { return ends_of(all_[at]); });
}

std::span<const int> FlowLimits::with_ends(LegKind leg, int origin, int destination) const {
  return rows_with(
      by_ends_[static_cast<int>(leg)], [&](int at) { return ends_of(all_[at]); }, std::pair(destination, origin));
}

}  // namespace echelon
