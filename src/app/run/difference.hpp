#pragma once

#include <string>

#include "app/report/json.hpp"
#include "echelon/solve.hpp"

namespace echelon {

/// Sets `row[key]` to the cost of `dearer` less that of `cheaper`, which both have plans. Each optimum lies between
/// its bound and its plan, so the difference of the optima lies between `least_<key>` and `most_<key>`. A run without
/// a bound counts with 0, below which no cost lies.
inline void add_difference(Json& row, const std::string& key, const Result& dearer, const Result& cheaper) {
  const double dearer_cost = dearer.plans[0].cost.total();
  const double cheaper_cost = cheaper.plans[0].cost.total();
  row[key] = dearer_cost - cheaper_cost;
  row["least_" + key] = dearer.lower_bound.value_or(0) - cheaper_cost;
  row["most_" + key] = dearer_cost - cheaper.lower_bound.value_or(0);
}

}  // namespace echelon
