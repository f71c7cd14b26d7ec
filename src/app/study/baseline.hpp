#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "echelon/solve.hpp"
#include "files/table/table_writer.hpp"
#include "model/verify.hpp"

namespace echelon {

/// Today's assignments with the cheapest upstream flows. It may break limits.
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

/// Of the table `today`, if there is one. The DCs that exist or must be open are open, as are those that serve anyone.
std::optional<Plan> todays_plan(const Network& network);

/// `evaluate`, for a plan that may be split whatever the sourcing.
Verdict evaluate_as_baseline(const Network& network, Plan& plan);
Baseline cost_baseline(const Network& network, Plan plan);

/// The same, and what reassigning its customers would give, which takes a small part of a run with these options. That
/// run is made to start from both plans.
Baseline take_baseline(const Network& network, Plan plan, Options& options);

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
