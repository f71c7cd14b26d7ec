#pragma once

#include <array>
#include <string>
#include <vector>

#include "model/freight.hpp"

namespace echelon {

/// One item on its way between two sites by one mode.
struct Passage {
  LegKind leg;
  int origin;
  int destination;
  int item;
  int mode;
};

/// That of a product which a customer gets from a DC or, where `dc` is kAbsent, straight from a plant.
inline Passage delivery_passage(int dc, int plant, int customer, int product, int mode) {
  if (dc == kAbsent) return {LegKind::kDirect, plant, customer, product, mode};
  return {LegKind::kCustomer, dc, customer, product, mode};
}

/// The network's flow limits, and after them its lanes' capacities as such limits.
std::vector<FlowLimit> all_flow_limits(const Network& network);

/// Such as "the flow of 'Bikes' from 'Lyon' by 'rail' on the plant leg".
std::string flow_limit_name(const Network& network, const FlowLimit& limit);

bool matches(const FlowLimit& limit, const Passage& passage);

/// Whether this much stands at the limit's min or max.
bool binds(const FlowLimit& limit, double moved);

/// Finds the limits that a passage counts against.
class FlowLimits {
 public:
  /// The network must outlive this object.
  explicit FlowLimits(const Network& network);

  [[nodiscard]] const std::vector<FlowLimit>& all() const { return all_; }
  [[nodiscard]] bool has_any(LegKind leg) const { return !by_ends_[static_cast<int>(leg)].empty(); }
  /// What one unit of the item counts as.
  [[nodiscard]] double amount(const FlowLimit& limit, int item) const {
    return limit.item == kAnyItem ? item_weight(network_, limit.leg, item) : 1;
  }

  /// Calls `visit(position, amount)` for each.
  template <class Visit>
  void each_match(const Passage& passage, const Visit& visit) const {
    if (!has_any(passage.leg)) return;
    for (const int destination : {kAbsent, passage.destination}) {
      for (const int origin : {kAbsent, passage.origin}) {
        for (const int at : with_ends(passage.leg, origin, destination)) {
          if (matches(all_[at], passage)) visit(at, amount(all_[at], passage.item));
        }
      }
    }
  }

 private:
  [[nodiscard]] std::span<const int> with_ends(LegKind leg, int origin, int destination) const;

  const Network& network_;
  std::vector<FlowLimit> all_;
  std::array<std::vector<int>, kLegs.size()> by_ends_;  ///< By leg: positions, sorted by the limits' ends.
};

}  // namespace echelon
