#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "app/sources.hpp"
#include "echelon/solve.hpp"
#include "files/table/table_writer.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// What a plan is compared with: today, or another plan, with the cheapest upstream flows. It may break limits.
struct Baseline {
  Plan plan;
  Verdict verdict;
  /// Of the best plan found with the same sites. It keeps the service levels, the mean distance and the cap on CO2 as
  /// well as the baseline does, and every other limit but those on counts.
  std::optional<double> reassigned_cost{};
  double reassigned_gap = 0;  ///< By how much such a plan could be cheaper still.

  /// Of a plan at this cost. There is none on a baseline whose cost leaves goods out.
  [[nodiscard]] std::optional<double> saving(double cost) const {
    return verdict.fully_costed ? std::optional(verdict.cost.total() - cost) : std::nullopt;
  }
};

/// Gives today's plan with its flows, and makes the network the one in which that is costed: it pays for no change,
/// and no price stands in for a customer that it lacks. The network must have a today. Throws OutOfTime.
Verdict evaluate_today(Network& network, Plan& plan, const Deadline& deadline, const OnAssumption& assume);

// In these two, the baseline is `other`, or else today. Either may be split whatever the sourcing. They are unset if
// there is neither.

/// Throws OutOfTime.
std::optional<Baseline> cost_baseline(const Network& network, const std::optional<Plan>& other,
                                      const Deadline& deadline, const OnAssumption& assume);

/// The same, and what reassigning its customers would give. That takes a small part of a run with these options, which
/// is made to start from both plans. The costing may take `seconds`, or by default a quarter of that run's time; if it
/// needs more, there is no baseline.
std::optional<Baseline> take_baseline(const Network& network, const std::optional<Plan>& other, Options& options,
                                      const OnAssumption& assume, std::optional<double> seconds = {});

/// That default.
double seconds_for_baseline(const Options& options);

/// A plan that was costed and not solved for. If it breaks limits it is infeasible, and they are the explanation.
Result evaluated_result(Plan plan, const Verdict& verdict, double seconds);

/// The part of the plan's saving that needs no other sites than the baseline's. Unset if it is not known.
std::optional<double> saving_by_reassigning(const Network& network, const Baseline& baseline, const CostedPlan& plan);

struct MovedCustomer {
  int customer;
  int product;      ///< kAnyItem unless products are sourced apart.
  Assignment from;  ///< Its largest share in the baseline. The share is 0 if it had none.
  Assignment to;
};

/// The largest share of each customer, or of each of its products where they are sourced apart.
std::map<std::pair<int, int>, Assignment> main_sources(const Network& network, const Plan& plan);

/// The customers whose main source differs, in one period.
std::vector<MovedCustomer> moved_customers(const Network& network, const Plan& baseline, const Plan& plan);

/// Of those in any period.
int count_moved_customers(const Verifier& verifier, const Plan& baseline, const Plan& plan);

OutputTable moved_customers_table(const Verifier& verifier, const Plan& baseline, const Plan& plan);

}  // namespace echelon
