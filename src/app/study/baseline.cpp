#include "app/study/baseline.hpp"

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {

std::map<std::pair<int, int>, Assignment> main_sources(const Network& network, const Plan& plan) {
  const bool apart = network.source_by == SourceBy::kProduct;
  const auto demand = apart ? demand_by_customer(network) : std::vector<std::vector<Demand>>{};
  std::map<std::pair<int, int>, Assignment> sources;
  const auto offer = [&](const Assignment& row, int product) {
    Assignment& main = sources.try_emplace({row.customer, product}, row).first->second;
    if (row.share > main.share) main = row;
  };
  for (const Assignment& row : plan.assignments) {
    if (apart && row.product == kAnyItem) {
      for (const Demand& want : demand[row.customer]) offer(row, want.product);
    } else {
      offer(row, apart ? row.product : kAnyItem);
    }
  }
  return sources;
}

void take_baseline(const Network& network, Baseline& baseline, Options& options) {
  baseline.verdict = evaluate(network, baseline.plan);
  // The paper's method would take it in place of its own construction.
  if (options.method == Method::kPortfolio) options.starts.push_back(baseline.plan);
}

std::vector<MovedCustomer> moved_customers(const Network& network, const Plan& baseline, const Plan& plan) {
  const Assignment nothing{.dc = kAbsent, .share = 0};
  std::map<std::pair<int, int>, std::pair<Assignment, Assignment>> both;
  for (const auto& [key, row] : main_sources(network, plan)) both[key] = {nothing, row};
  for (const auto& [key, row] : main_sources(network, baseline)) {
    if (both.contains(key) || unmet_cost(network, row.customer) < kInfinity)
      both.try_emplace(key, nothing, nothing).first->second.first = row;
  }
  std::vector<MovedCustomer> moved;
  for (const auto& [key, rows] : both) {
    if (rows.first.dc != rows.second.dc || rows.first.plant != rows.second.plant)
      moved.push_back({key.first, key.second, rows.first, rows.second});
  }
  return moved;
}

int count_moved_customers(const Verifier& verifier, const Plan& baseline, const Plan& plan) {
  std::set<std::pair<int, int>> moved;
  for (int period = 0; period < verifier.periods(); ++period) {
    for (const MovedCustomer& row :
         moved_customers(verifier.period(period).network(), plan_in(baseline, period), plan_in(plan, period)))
      moved.emplace(row.customer, row.product);
  }
  return count(moved);
}

OutputTable moved_customers_table(const Verifier& verifier, const Plan& baseline, const Plan& plan) {
  const Network& network = verifier.network();
  std::vector<std::string> columns{"customer", "from_dc", "to_dc", "product", "from_plant", "to_plant"};
  if (!network.periods.empty()) columns.emplace_back("period");
  return {
      "moved_customers", columns, [&](const RowSink& sink) {
        for (int period = 0; period < verifier.periods(); ++period) {
          for (const MovedCustomer& row :
               moved_customers(verifier.period(period).network(), plan_in(baseline, period), plan_in(plan, period))) {
            std::vector<Value> cells{network.customers[row.customer].name,    name_at(network.dcs, row.from.dc),
                                     name_at(network.dcs, row.to.dc),         name_at(network.products, row.product),
                                     name_at(network.plants, row.from.plant), name_at(network.plants, row.to.plant)};
            if (!network.periods.empty()) cells.emplace_back(network.periods[period].name);
            sink(cells);
          }
        }
      }};
}

}  // namespace echelon
