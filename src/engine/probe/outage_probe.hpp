#pragma once

#include <cstdint>
#include <optional>

#include "engine/assign/design.hpp"
#include "model/verify.hpp"

namespace echelon {

// Quick answers for a network of one period whose sites are all open or closed, and whose customers may all go
// unserved. With only the deliveries to choose, one LP says nearly all. With a fine on unserved load, it is rounded to
// a plan. With a limit on that load in place of the fine, it bounds the real cost, in which no fine then drowns.
class OutageProbe {
 public:
  /// Each `unmet_cost` of the network includes the fine. The network and the deadline must outlive this object. Throws
  /// OutOfTime.
  OutageProbe(const Network& fined, double fine, const Deadline& deadline);

  /// The load that the LP leaves unserved. Unset if the LP failed.
  [[nodiscard]] std::optional<double> unserved_if_split() const { return unserved_if_split_; }
  /// It is not yet verified.
  [[nodiscard]] std::optional<Plan> plan(std::uint64_t seed) const;
  /// On the cost of every plan that leaves at most this load unserved. `unfined` is the network without the fine.
  [[nodiscard]] double bound(const Network& unfined, double most_unserved) const;

 private:
  double fine_;
  const Deadline& deadline_;
  Problem problem_;
  Design design_;
  std::optional<double> unserved_if_split_;
};

struct OutageOverTime {
  std::optional<Plan> plan{};  ///< It is not yet verified.
  double unserved_if_split = 0;
};

/// The same first look at a network whose periods storage ties, with an outage in one of them. If their goods can
/// still be had, the others keep the deliveries of the plan `before`. Throws OutOfTime.
OutageOverTime probe_outage_over_time(const Verifier& fined, const Plan& before, int period, std::uint64_t seed,
                                      const Deadline& deadline);

}  // namespace echelon
