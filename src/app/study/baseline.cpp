#include "app/study/baseline.hpp"

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/assertion.hpp"
#include "model/edits.hpp"
#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/today.hpp"
#include "model/words.hpp"
#include "solver/evaluate.hpp"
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

Network as_of_today(Network network) {
  scale_changes(0, network);
  drop_budget(network);
  for (const int customer : customers_missing_today(network)) network.customers[customer].unmet_cost = kUnlimited;
  return network;
}

/// The network, with its sourcing as loose as the plan's.
Network loosened(Network network, const Plan& plan) {
  if (is_split(plan)) network.sourcing = Sourcing::kSplit;
  if (names_products(plan)) network.source_by = SourceBy::kProduct;
  return network;
}

/// A status is a decision about the plan. It neither adds a site to today, nor keeps today from using one.
std::optional<Network> without_statuses_against(const Plan& today, const Network& network) {
  if (!names_plants(today) &&
      std::ranges::none_of(indices(count(network.dcs)), [&](int dc) { return is_forced(network, dc); }))
    return std::nullopt;
  Network freed = network;
  const std::vector<bool> is_open = open_flags(network, today);
  for (int dc = 0; dc < count(is_open); ++dc) {
    if (is_open[dc] || network.dcs[dc].status != DcStatus::kClosed) force_status(dc, DcStatus::kOptional, freed);
  }
  for (const int plant : today.open_plants) force_status(count(network.dcs) + plant, DcStatus::kOpen, freed);
  for (const int plant : today.closed_plants) force_status(count(network.dcs) + plant, DcStatus::kClosed, freed);
  return freed;
}

void tell_of_added_hubs(const Network& network, const Plan& given, const Plan& costed, const OnAssumption& assume) {
  std::vector<std::string> hubs;
  for (const int dc : last_of(costed).open_dcs) {
    if (std::ranges::count(given.open_dcs, dc) == 0) hubs.push_back(quote(network.dcs[dc].name));
  }
  if (!hubs.empty())
    assume("today's DCs need hubs, and none is marked as existing, so today is costed with " + listed(hubs, 5));
}

/// A baseline, and the network in which it is costed.
struct BaselineCosting {
  BaselineCosting(const Network& whole, const std::optional<Plan>& other, const Deadline& deadline,
                  const OnAssumption& assume)
      : given(other ? *other : todays_plan(whole)),
        network(loosened(other ? whole : as_of_today(whole), given)),
        verifier(network),
        baseline{given, {}} {
    const std::optional<Network> freed = other ? std::nullopt : without_statuses_against(given, network);
    if (freed) {
      complete_given_plan(Verifier(*freed), baseline.plan, deadline);
    } else {
      complete_given_plan(verifier, baseline.plan, deadline);
    }
    baseline.verdict = verifier.verify(baseline.plan);
    if (!other) tell_of_added_hubs(network, given, baseline.plan, assume);
  }

  Plan given;
  Network network;
  Verifier verifier;
  Baseline baseline;
};

Result reassigned(const Network& whole, const BaselineCosting& costing, const Options& run) {
  // The sites are given, so this is much quicker than the run that it takes its time from.
  constexpr double kShareOfTime = 0.08;
  constexpr double kMostSeconds = 20;
  constexpr double kSecondsWithoutLimit = 3;
  constexpr double kGoodEnough = 1e-5;
  const Plan& today = costing.baseline.plan;
  Network network = frozen(costing.network, today);
  network.sourcing = whole.sourcing;
  network.source_by = whole.source_by;
  drop_counts(network);
  ease_targets(costing.verifier, today, network);
  Options options{.threads = run.threads,
                  .seed = run.seed,
                  .gap = std::max(run.gap, kGoodEnough),
                  .starts = {as_start(today)},
                  .cancel = run.cancel};
  if (run.iterations) options.iterations = 1 + *run.iterations / 4;
  if (run.time_limit) options.time_limit = std::clamp(kShareOfTime * *run.time_limit, 0.001, kMostSeconds);
  if (!run.time_limit && !run.iterations) options.time_limit = kSecondsWithoutLimit;
  return solve_network(network, options);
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

Verdict evaluate_today(Network& network, Plan& plan, const Deadline& deadline, const OnAssumption& assume) {
  ECHELON_ASSERT(!network.today.empty());
  Baseline today = BaselineCosting(network, std::nullopt, deadline, assume).baseline;
  network = as_of_today(std::move(network));
  plan = std::move(today.plan);
  mark_as_existing(plan, network);
  return today.verdict;
}

std::optional<Baseline> cost_baseline(const Network& network, const std::optional<Plan>& other,
                                      const Deadline& deadline, const OnAssumption& assume) {
  if (!other && network.today.empty()) return std::nullopt;
  return BaselineCosting(network, other, deadline, assume).baseline;
}

double seconds_for_baseline(const Options& options) {
  constexpr double kShareOfTime = 0.25;
  constexpr double kLeastSeconds = 0.1;
  // Where today takes longer than the first of these, so does a first plan, which a short limit must leave room for.
  constexpr double kUsualSeconds = 1;
  constexpr double kSparedForFirstPlan = 1.5;
  if (options.iterations && !options.time_limit) return kInfinity;
  const double share = kShareOfTime * options.time_limit.value_or(kDefaultTimeLimit);
  return std::max({kLeastSeconds, std::min(share, kUsualSeconds), share - kSparedForFirstPlan});
}

std::optional<Baseline> take_baseline(const Network& network, const std::optional<Plan>& other, Options& options,
                                      const OnAssumption& assume, std::optional<double> seconds) try {
  if (!other && network.today.empty()) return std::nullopt;
  const Deadline deadline(Clock::now(), seconds.value_or(seconds_for_baseline(options)), options.cancel);
  BaselineCosting costing(network, other, deadline, assume);
  Baseline& baseline = costing.baseline;
  std::vector<Plan> starts{as_start(baseline.plan)};
  // Even a short solve takes about as long as the costing did.
  if (baseline.verdict.fully_costed && 2 * deadline.elapsed() < deadline.limit()) {
    if (const Result better = reassigned(network, costing, options); !better.plans.empty()) {
      const CostedPlan& best = better.plans[0];
      baseline.reassigned_cost = best.cost.total();
      baseline.reassigned_gap = best.cost.total() - better.lower_bound.value_or(0);
      starts.push_back(as_start(best.plan));
    }
  }
  // The paper's method would take them in place of its own construction.
  if (options.method == Method::kPortfolio) std::ranges::move(starts, std::back_inserter(options.starts));
  return std::move(baseline);
} catch (const OutOfTime&) {
  assume("there was no time to cost today, so nothing is compared with it; evaluate costs it without a limit");
  return std::nullopt;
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
    if (!plants_matter(network, baseline.plan)) all.resize(network.dcs.size());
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
