#include "solver/evaluate.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "core/flow/given_plan.hpp"
#include "core/problem/translate.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

/// A plant that costs more to close than to keep for the period stays open, as far as their number allows.
void keep_idle_plants(const Network& network, const std::vector<bool>& was_open, double weight, Plan& plan) {
  std::vector<bool> open = open_plant_flags(network, plan);
  auto left = network.max_open_plants.value_or(count(open)) - std::count(open.begin(), open.end(), true);
  bool keeps_any = false;
  for (int at = 0; at < count(open); ++at) {
    const Plant& plant = network.plants[at];
    const bool pays =
        was_open[at] && plant.closing_cost > weight * (plant.fixed_cost + network.carbon_price * plant.co2);
    if (open[at] || !pays || plant.status == DcStatus::kClosed || left-- <= 0) continue;
    open[at] = keeps_any = true;
  }
  if (!keeps_any) return;
  plan.open_plants = indices(count(open));
  std::erase_if(plan.open_plants, [&](int plant) { return !open[plant]; });
}

void complete_period(const Network& network, bool is_first, const Deadline& deadline, Plan& plan) {
  const TranslateOptions options{.table = TranslateOptions::Table::kOnDemand,
                                 .folds_changes = is_first && can_fold_changes(network)};
  add_cheapest_flows(network, make_problem(network, options, deadline), plan, deadline);
  deadline.throw_if_passed();
}

void keep_idle_plants(const Verifier& verifier, Plan& plan) {
  std::vector<bool> was_open;
  for (const Plant& plant : verifier.network().plants) was_open.push_back(plant.existing);
  for (int period = 0; period < verifier.periods(); ++period) {
    const Network& network = verifier.period(period).network();
    Plan& own = plan.periods.empty() ? plan : plan.periods[period];
    if (!names_plants(own))
      keep_idle_plants(network, was_open, period_of(verifier.network(), period).weight * annuity(verifier.network()),
                       own);
    was_open = open_plant_flags(network, own);
  }
}

bool has_same_sites_throughout(const Plan& plan) {
  return std::ranges::all_of(plan.periods, [&](const Plan& own) { return same_sites(own, plan.periods.front()); });
}

/// Opens in every period what any has open, and each DC at the largest size that any gives it.
void share_sites(const Verifier& verifier, Plan& plan) {
  const Network& network = verifier.network();
  std::map<int, int> size_of;
  std::set<int> plants;
  for (int period = 0; period < verifier.periods(); ++period) {
    const Plan& own = plan.periods[period];
    const std::vector<int> sizes = chosen_sizes(network, own);
    for (const int dc : own.open_dcs) {
      int& size = size_of.try_emplace(dc, sizes[dc]).first->second;
      if (figures_of(network.dcs[dc], sizes[dc]).capacity > figures_of(network.dcs[dc], size).capacity)
        size = sizes[dc];
    }
    const std::vector<bool> open = open_plant_flags(verifier.period(period).network(), own);
    for (int plant = 0; plant < count(open); ++plant) {
      if (open[plant]) plants.insert(plant);
    }
  }
  for (Plan& own : plan.periods) {
    own = {.assignments = std::move(own.assignments),
           .open_plants = {plants.begin(), plants.end()},
           .transfer_flows = std::move(own.transfer_flows),
           .closed_plants = std::move(own.closed_plants)};
    for (const auto& [dc, size] : size_of) {
      own.open_dcs.push_back(dc);
      if (has_sizes(network)) own.dc_sizes.push_back(size);
    }
  }
}

/// Each period by itself, as if nothing could be kept.
void complete_periods(const Verifier& verifier, Plan& plan, const Deadline& deadline) {
  const Network& network = verifier.network();
  if (network.periods.empty()) {
    complete_period(network, true, deadline, plan);
    return keep_idle_plants(verifier, plan);
  }
  const bool has_own_periods = !plan.periods.empty();
  if (!has_own_periods) plan = {.periods = std::vector<Plan>(network.periods.size(), plan)};
  // Where the plan itself has other DCs in one period than in another, the verifier must see that.
  const bool has_own_schedule =
      has_own_periods && (network.design == DesignKind::kEvolving || !has_same_sites_throughout(plan));
  const auto complete_all = [&] {
    for (int period = 0; period < verifier.periods(); ++period) {
      const Verifier& own = verifier.period(period);
      std::erase_if(plan.periods[period].assignments,
                    [&](const Assignment& row) { return own.demand(row.customer, row.product).empty(); });
      complete_period(own.network(), period == 0, deadline, plan.periods[period]);
    }
    keep_idle_plants(verifier, plan);
  };
  complete_all();
  if (has_own_schedule || (has_same_sites_throughout(plan) && !has_plant_rules(network))) return;
  share_sites(verifier, plan);
  complete_all();
}

}  // namespace

void complete_given_plan(const Verifier& verifier, Plan& plan, const Deadline& deadline) {
  if (!has_storage(verifier.network())) return complete_periods(verifier, plan, deadline);
  const Plan given = plan;
  for (int period = 0; period < count(plan.periods); ++period)
    plan.periods[period].kept = plan.periods[period].found = {};
  complete_periods(verifier, plan, deadline);
  add_cheapest_storage(make_horizon(verifier, {.table = TranslateOptions::Table::kOnDemand}, deadline), given, plan,
                       deadline);
  deadline.throw_if_passed();
}

Verdict evaluate(const Verifier& verifier, Plan& plan, const Deadline& deadline) {
  complete_given_plan(verifier, plan, deadline);
  return verifier.verify(plan);
}

}  // namespace echelon
