#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/problem/horizon.hpp"
#include "engine/assign/design.hpp"
#include "engine/branch/node.hpp"
#include "engine/relax/ground.hpp"

namespace echelon {

// A quick look at what a plan would cost with one DC the other way, for when the DCs are too many for a solve each.
// The relaxation is climbed once, and then briefly from there with each DC forced, which gives a bound and a design.
// That design and the few nearest to the plan's are valued on the coarse problem, and the best is made a plan.

class SiteProbe {
 public:
  struct Finding {
    std::optional<Plan> plan{};  ///< It is not yet verified.
    double bound = -kInfinity;   ///< On every plan that has the DC that way.
  };

  /// The plan must be feasible, and the verifier and the deadline must outlive this object. Throws OutOfTime.
  SiteProbe(const Verifier& verifier, const Plan& plan, int threads, const Deadline& deadline);

  /// On every plan.
  [[nodiscard]] double root_bound() const { return root_.bound; }
  /// With the DC open in all periods, or closed in all. Its status must be optional. Threads may call it side by side.
  Finding flip(int dc, bool open, std::uint64_t seed);

 private:
  struct Climbed {
    Node node;
    std::optional<Schedule> design{};
  };
  Climbed climb(Node node, Effort& effort);
  [[nodiscard]] Node forced_node(const Asset& asset, int state) const;
  [[nodiscard]] ValuedSchedule value(Schedule schedule, Effort& effort) const;
  /// By facility, over all periods.
  [[nodiscard]] std::vector<double> loads_of(const ValuedSchedule& valued) const;
  void add_swaps(ValuedSchedule widened, std::vector<ValuedSchedule>& designs, Effort& effort) const;
  [[nodiscard]] std::optional<Plan> realise_best(std::vector<ValuedSchedule> designs, std::uint64_t seed) const;

  const Deadline& deadline_;
  Horizon horizon_;
  Ground ground_{horizon_};
  ValuedSchedule present_;
  Node root_;  ///< Without multipliers if the network is too large for the relaxation.
};

}  // namespace echelon
