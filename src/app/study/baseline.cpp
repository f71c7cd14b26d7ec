#include "app/study/baseline.hpp"

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/edits.hpp"
#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "solver/solver.hpp"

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

/// Eases the targets that the plan misses to what it reaches in its worst period.
void ease_targets(const Verifier& verifier, const Plan& plan, Network& network) {
  const std::vector<double> reached = verifier.levels_reached(plan);
  for (int at = 0; at < count(reached); ++at)
    network.service_levels[at].share = std::min(network.service_levels[at].share, reached[at]);
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const Plan& part = plan_in(plan, period);
    const double co2 = std::max(own.network().max_co2, own.emissions(part).total());
    const double mean = std::max(own.network().max_mean_distance, own.mean_distance(part));
    if (network.periods.empty()) {
      network.max_co2 = co2;
      network.max_mean_distance = mean;
    } else {
      network.periods[period].max_co2 = co2;
      network.periods[period].max_mean_distance = mean;
    }
  }
}

/// Its plan, if it has one, is of the verifier's network.
Result reassigned(const Verifier& verifier, const Plan& today, const Options& run) {
  // The sites are given, so this is much quicker than the run that it takes its time from.
  constexpr double kShareOfTime = 0.08;
  constexpr double kMostSeconds = 20;
  constexpr double kSecondsWithoutLimit = 3;
  constexpr double kGoodEnough = 1e-5;
  Network network = frozen(verifier.network(), today);
  drop_counts(network);
  ease_targets(verifier, today, network);
  Options options{.threads = run.threads,
                  .seed = run.seed,
                  .gap = std::max(run.gap, kGoodEnough),
                  .starts = {with_sizes_of(network, verifier.network(), as_start(today))},
                  .cancel = run.cancel};
  if (run.iterations) options.iterations = 1 + *run.iterations / 4;
  if (run.time_limit) options.time_limit = std::clamp(kShareOfTime * *run.time_limit, 0.001, kMostSeconds);
  if (!run.time_limit && !run.iterations) options.time_limit = kSecondsWithoutLimit;
  Result result = solve_network(network, options);
  for (CostedPlan& one : result.plans) one.plan = with_sizes_of(verifier.network(), network, std::move(one.plan));
  return result;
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

Verdict evaluate_as_baseline(const Network& network, Plan& plan) {
  std::optional<Network> loose;
  if (is_split(plan)) {
    loose.emplace(network).sourcing = Sourcing::kSplit;
    if (names_products(plan)) loose->source_by = SourceBy::kProduct;
  }
  return evaluate(loose ? *loose : network, plan);
}

Baseline cost_baseline(const Network& network, Plan plan) {
  Verdict verdict = evaluate_as_baseline(network, plan);
  return {std::move(plan), std::move(verdict)};
}

Baseline take_baseline(const Network& network, Plan plan, Options& options) {
  Baseline baseline = cost_baseline(network, std::move(plan));
  std::vector<Plan> starts{baseline.plan};
  if (baseline.verdict.fully_costed) {
    const Verifier verifier(network);
    if (const Result better = reassigned(verifier, baseline.plan, options); !better.plans.empty()) {
      const CostedPlan& best = better.plans[0];
      baseline.reassigned_cost = verifier.verify(best.plan).cost.total();
      baseline.reassigned_gap = best.cost.total() - better.lower_bound.value_or(0);
      starts.push_back(as_start(best.plan));
    }
  }
  // The paper's method would take them in place of its own construction.
  if (options.method == Method::kPortfolio) std::ranges::move(starts, std::back_inserter(options.starts));
  return baseline;
}

Result evaluated_result(Plan plan, const Verdict& verdict, double seconds) {
  return {.status = verdict.violations.empty() ? Status::kFeasible : Status::kInfeasible,
          .plans = {{std::move(plan), verdict.cost}},
          .explanation = verdict.violations,
          .seconds = seconds};
}

std::optional<double> saving_by_reassigning(const Network& network, const Baseline& baseline, const CostedPlan& plan) {
  const auto states = [&](const Plan& one, int period) {
    std::vector<int> all = site_states_in(network, one, period);
    if (!has_plant_rules(network)) all.resize(network.dcs.size());
    return all;
  };
  const bool has_same_sites = std::ranges::all_of(indices(period_count(network)), [&](int period) {
    return states(plan.plan, period) == states(baseline.plan, period);
  });
  if (has_same_sites) return baseline.saving(plan.cost.total());
  return baseline.reassigned_cost ? baseline.saving(*baseline.reassigned_cost) : std::nullopt;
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
