#include "solver/evaluate.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "core/flow/given_plan.hpp"
#include "core/problem/translate.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// An existing plant that costs more to close than to keep stays open, as far as their number allows.
void keep_idle_plants(const Network& network, Plan& plan) {
  std::vector<bool> open = open_plant_flags(network, plan);
  auto left = network.max_open_plants.value_or(count(open)) - std::count(open.begin(), open.end(), true);
  bool keeps_any = false;
  for (int at = 0; at < count(open); ++at) {
    const Plant& plant = network.plants[at];
    const bool pays = plant.existing && plant.closing_cost > plant.fixed_cost + network.carbon_price * plant.co2;
    if (open[at] || !pays || plant.status == DcStatus::kClosed || left-- <= 0) continue;
    open[at] = keeps_any = true;
  }
  if (!keeps_any) return;
  plan.open_plants = indices(count(open));
  std::erase_if(plan.open_plants, [&](int plant) { return !open[plant]; });
}

void complete_period(const Network& network, bool is_first, Plan& plan) {
  const TranslateOptions options{.table = TranslateOptions::Table::kOnDemand,
                                 .folds_changes = is_first && can_fold_changes(network)};
  const bool names_plants = !plan.open_plants.empty();
  add_cheapest_flows(network, make_problem(network, options), plan);
  if (!names_plants) keep_idle_plants(network, plan);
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
           .transfer_flows = std::move(own.transfer_flows)};
    for (const auto& [dc, size] : size_of) {
      own.open_dcs.push_back(dc);
      if (has_sizes(network)) own.dc_sizes.push_back(size);
    }
  }
}

}  // namespace

void complete_given_plan(const Verifier& verifier, Plan& plan) {
  const Network& network = verifier.network();
  if (network.periods.empty()) return complete_period(network, true, plan);
  const bool has_own_periods = !plan.periods.empty();
  if (!has_own_periods) plan = {.periods = std::vector<Plan>(network.periods.size(), plan)};
  const Plan given = plan;
  const auto complete_all = [&] {
    for (int period = 0; period < verifier.periods(); ++period) {
      const Verifier& own = verifier.period(period);
      std::erase_if(plan.periods[period].assignments,
                    [&](const Assignment& row) { return own.demand(row.customer, row.product).empty(); });
      complete_period(own.network(), period == 0, plan.periods[period]);
    }
  };
  complete_all();
  // Where the plan itself has other DCs in one period than in another, the verifier must see that.
  const auto has_first_dcs = [&](const Plan& own) {
    const Plan& first = given.periods.front();
    return own.open_dcs == first.open_dcs && own.dc_sizes == first.dc_sizes && own.open_plants == first.open_plants;
  };
  if (has_own_periods &&
      (network.design == DesignKind::kEvolving || !std::ranges::all_of(given.periods, has_first_dcs)))
    return;
  share_sites(verifier, plan);
  complete_all();
}

}  // namespace echelon
