#pragma once

#include <vector>

#include "echelon/plan.hpp"
#include "files/table/table_writer.hpp"

namespace echelon {

/// Today's assignments with the cheapest upstream flows. It may break limits.
struct Baseline {
  Plan plan;
  Verdict verdict;
};

struct MovedCustomer {
  int customer;
  int from;  ///< Its main DC in the baseline, or kNone.
  int to;
};

/// The customers whose main DC differs.
std::vector<MovedCustomer> moved_customers(const Network& network, const Plan& baseline, const Plan& plan);

OutputTable moved_customers_table(const Network& network, const Plan& baseline, const Plan& plan);

}  // namespace echelon
