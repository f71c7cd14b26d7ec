#include "app/study/baseline.hpp"

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

template <class Test>
bool has_assignment(const Plan& plan, const Test& test) {
  return std::ranges::any_of(plan.assignments, test) || std::ranges::any_of(plan.periods, [&](const Plan& period) {
           return std::ranges::any_of(period.assignments, test);
         });
}

bool names_products(const Plan& plan) {
  return has_assignment(plan, [](const Assignment& row) { return row.product != kAnyItem; });
}

bool is_split(const Plan& plan) {
  return names_products(plan) || has_assignment(plan, [](const Assignment& row) { return row.share < 1; });
}

}  // namespace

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

std::optional<Plan> todays_plan(const Network& network) {
  if (network.today.empty()) return std::nullopt;
  Plan plan{.assignments = network.today};
  std::vector<bool> serves(network.dcs.size());
  for (const Assignment& row : network.today) {
    if (row.dc != kAbsent) serves[row.dc] = true;
  }
  for (int at = 0; at < count(network.dcs); ++at) {
    const Dc& dc = network.dcs[at];
    if (!serves[at] && !dc.existing && dc.status != DcStatus::kOpen) continue;
    plan.open_dcs.push_back(at);
    if (has_sizes(network)) plan.dc_sizes.push_back(dc.existing_size);
  }
  return plan;
}

void take_baseline(const Network& network, Baseline& baseline, Options& options) {
  if (is_split(baseline.plan)) {
    Network loose = network;
    loose.sourcing = Sourcing::kSplit;
    if (names_products(baseline.plan)) loose.source_by = SourceBy::kProduct;
    baseline.verdict = evaluate(loose, baseline.plan);
  } else {
    baseline.verdict = evaluate(network, baseline.plan);
  }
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
