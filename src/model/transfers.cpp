#include "model/transfers.hpp"

#include <algorithm>
#include <utility>

#include "model/freight.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::string ends_in_words(const Network& network, int from, int to) {
  return "from " + quote(network.dcs[from].name) + " to " + quote(network.dcs[to].name);
}

}  // namespace

Transfers::Transfers(const Network& network)
    : network_(network),
      senders_(network.dcs.size()),
      receivers_(network.dcs.size()),
      has_customer_lanes_(network.dcs.size(), rates_apply(network, LegKind::kCustomer)) {
  if (has_transfers(network)) {
    for (const Lane& lane : network.customer_leg.lanes) has_customer_lanes_[lane.origin] = true;
  }
  for (const Lane& lane : network.transfer_leg.lanes) senders_[lane.destination].push_back(lane.origin);
  std::vector<int> by_tier = indices(rates_apply(network, LegKind::kTransfer) ? count(network.dcs) : 0);
  const auto tier = [&](int dc) { return network.dcs[dc].tier; };
  std::ranges::stable_sort(by_tier, {}, tier);
  for (int dc = 0; dc < count(senders_); ++dc) {
    std::vector<int>& senders = senders_[dc];
    senders.insert(senders.end(), by_tier.begin(), std::ranges::lower_bound(by_tier, tier(dc), {}, tier));
    std::ranges::sort(senders);
    senders.erase(std::unique(senders.begin(), senders.end()), senders.end());
    for (const int sender : senders) receivers_[sender].push_back(dc);
  }
  find_stages();
}

/// Kosaraju's method, without recursion. Where no DC sends to another, the stages are the DCs in their order.
void Transfers::find_stages() {
  std::vector<int> finished;
  std::vector<int> next(senders_.size(), kNone);
  for (int start = count(next) - 1; start >= 0; --start) {
    if (next[start] != kNone) continue;
    next[start] = 0;
    for (std::vector<int> path{start}; !path.empty();) {
      const int dc = path.back();
      if (next[dc] == count(receivers_[dc])) {
        finished.push_back(dc);
        path.pop_back();
      } else if (const int other = receivers_[dc][next[dc]++]; next[other] == kNone) {
        next[other] = 0;
        path.push_back(other);
      }
    }
  }
  stage_of_.assign(senders_.size(), kNone);
  std::ranges::reverse(finished);
  for (const int first : finished) {
    if (stage_of_[first] != kNone) continue;
    stage_of_[first] = count(stages_);
    std::vector<int>& stage = stages_.emplace_back(1, first);
    for (int at = 0; at < count(stage); ++at) {
      for (const int sender : senders_[stage[at]]) {
        if (stage_of_[sender] == kNone) stage_of_[stage.emplace_back(sender)] = stage_of_[first];
      }
    }
  }
}

int Transfers::longest_chain() const {
  std::vector<int> longest(stages_.size());
  for (int stage = 0; stage < count(stages_); ++stage) {
    for (const int dc : stages_[stage]) {
      for (const int sender : senders_[dc]) longest[stage] = std::max(longest[stage], longest[stage_of_[sender]]);
    }
    longest[stage] += count(stages_[stage]);
  }
  return longest.empty() ? 0 : std::ranges::max(longest);
}

std::optional<Transfers::ListedLane> Transfers::circling_min_flow() const {
  const Freight freight(network_, LegKind::kTransfer);
  const std::vector<Lane>& lanes = network_.transfer_leg.lanes;
  for (int to = 0; to < count(senders_); ++to) {
    for (const int from : senders_[to]) {
      if (stage_of_[from] != stage_of_[to]) continue;
      for (const Freight::Link link = freight.link(from, to); const PricedLane& lane : link.lanes()) {
        if (freight.charges(from, to, lane.mode).min_flow == 0) continue;
        const auto listed = std::ranges::find_if(lanes, [&](const Lane& one) {
          return one.origin == from && one.destination == to && one.mode == lane.mode && one.item == kAnyItem;
        });
        return ListedLane{listed == lanes.end() ? kNone : static_cast<int>(listed - lanes.begin()),
                          ends_in_words(network_, from, to)};
      }
    }
  }
  return std::nullopt;
}

std::optional<std::string> Transfers::circling_lane(const FlowLimit& limit) const {
  if (limit.leg != LegKind::kTransfer || limit.min == 0) return std::nullopt;
  const Freight freight(network_, LegKind::kTransfer);
  const auto is_matched = [&](const PricedLane& lane) {
    return (limit.mode == kAbsent || limit.mode == lane.mode) &&
           (limit.item == kAnyItem || lane.item == kAnyItem || limit.item == lane.item);
  };
  const std::vector<int> destinations =
      limit.destination == kAbsent ? indices(count(senders_)) : std::vector{limit.destination};
  for (const int to : destinations) {
    for (const int from : senders_[to]) {
      if (stage_of_[from] != stage_of_[to] || (limit.origin != kAbsent && limit.origin != from)) continue;
      if (const Freight::Link link = freight.link(from, to); std::ranges::any_of(link.lanes(), is_matched))
        return ends_in_words(network_, from, to);
    }
  }
  return std::nullopt;
}

}  // namespace echelon
