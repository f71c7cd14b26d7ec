#include "app/study/baseline.hpp"

#include "core/problem/solution.hpp"

namespace echelon {

std::vector<MovedCustomer> moved_customers(const Network& network, const Plan& baseline, const Plan& plan) {
  const std::vector<int> before = main_dcs(count(network.customers), baseline.assignments);
  const std::vector<int> after = main_dcs(count(network.customers), plan.assignments);
  std::vector<MovedCustomer> moved;
  for (int customer = 0; customer < count(after); ++customer) {
    if (after[customer] != kNone && after[customer] != before[customer])
      moved.push_back({customer, before[customer], after[customer]});
  }
  return moved;
}

OutputTable moved_customers_table(const Network& network, const Plan& baseline, const Plan& plan) {
  return {"moved_customers", {"customer", "from_dc", "to_dc"}, [&](const RowSink& sink) {
            for (const MovedCustomer& row : moved_customers(network, baseline, plan)) {
              sink({network.customers[row.customer].name,
                    row.from == kNone ? std::string_view() : network.dcs[row.from].name, network.dcs[row.to].name});
            }
          }};
}

}  // namespace echelon
