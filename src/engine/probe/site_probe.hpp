#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/problem/horizon.hpp"
#include "engine/bound/node.hpp"
#include "engine/horizon/horizon_ground.hpp"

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
  struct Valued {
    Schedule schedule;
    double value = 0;             ///< Infinite if it breaks a rule.
    std::vector<Duals> duals{};   ///< By period.
    std::vector<double> loads{};  ///< By facility, over all periods.
  };

  Climbed climb(Node node, Effort& effort);
  [[nodiscard]] Node forced_node(const Asset& asset, int state) const;
  Valued value(Schedule schedule, Effort& effort);
  void add_swaps(Valued widened, std::vector<Valued>& designs, Effort& effort);
  std::optional<Plan> realise_best(std::vector<Valued> designs, std::uint64_t seed) const;

  const Deadline& deadline_;
  Horizon horizon_;
  std::optional<HorizonGround> ground_;
  Valued present_;
  Node root_;  ///< Without multipliers if the network is too large for the relaxation.
};

}  // namespace echelon
