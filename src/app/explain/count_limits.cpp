#include "app/explain/count_limits.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "model/changes.hpp"
#include "model/periods.hpp"
#include "model/row_groups.hpp"
#include "model/rules.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

void raise_count(std::optional<int>& most) {
  if (most) ++*most;
}

void allow_one_more_dc(Network& network) {
  raise_count(network.max_open_dcs);
  for (Period& period : network.periods) raise_count(period.max_open_dcs);
}

void allow_one_more_plant(Network& network) {
  raise_count(network.max_open_plants);
  for (Period& period : network.periods) raise_count(period.max_open_plants);
}

void allow_one_more_change(Network& network) {
  ++network.max_changes;
  for (Period& period : network.periods) {
    if (period.max_changes) ++*period.max_changes;
  }
}

/// A unit of money more buys no site, so the question is what the limit costs in all.
void allow_any_investment(Network& network) {
  network.max_investment = kUnlimited;
  for (Period& period : network.periods) period.max_investment.reset();
}

void allow_one_dc_fewer(Network& network) {
  network.min_open_dcs = std::max(0, network.min_open_dcs - 1);
  for (Period& period : network.periods) {
    if (period.min_open_dcs > 0) --*period.min_open_dcs;
  }
}

}  // namespace

CountLimits::CountLimits(const Verifier& verifier, const Plan& plan) : network_(verifier.network()), plan_(plan) {
  const std::vector<SiteChange> changes = verifier.changes(plan);
  for (int period = 0; period < verifier.periods(); ++period) {
    add_reached(period);
    const Spending most = budget_in(network_, period);
    if (spending_of(network_, rows_with(changes, &SiteChange::period, period)).dcs == most.dcs)
      add({"max_changes", "", most.dcs, allow_one_more_change});
    if (most.money < kUnlimited) add({"max_investment", "", most.money, allow_any_investment, "whole limit"});
  }
}

void CountLimits::add(Reached reached) {
  const auto is_same = [&](const Reached& other) {
    return other.limit == reached.limit && other.group == reached.group;
  };
  if (std::ranges::none_of(reached_, is_same)) reached_.push_back(std::move(reached));
}

void CountLimits::add_reached(int period) {
  const Period& own = period_of(network_, period);
  const std::vector<int>& open = plan_in(plan_, period).open_dcs;
  const std::vector<int> states = site_states_in(network_, plan_, period);
  const int dcs = count(open);
  const int plants = count(states) - static_cast<int>(std::ranges::count(states, kShut)) - dcs;
  if (dcs == (own.max_open_dcs ? own.max_open_dcs : network_.max_open_dcs))
    add({"max_open_dcs", "", 1.0 * dcs, allow_one_more_dc});
  if (dcs > 0 && dcs == own.min_open_dcs.value_or(network_.min_open_dcs))
    add({"min_open_dcs", "", 1.0 * dcs, allow_one_dc_fewer});
  if (plants > 0 && plants == (own.max_open_plants ? own.max_open_plants : network_.max_open_plants))
    add({"max_open_plants", "", 1.0 * plants, allow_one_more_plant});
  for (int at = 0; at < count(network_.groups); ++at) {
    const Group& group = network_.groups[at];
    const auto members = static_cast<int>(std::ranges::count(open, at, [&](int dc) { return network_.dcs[dc].group; }));
    if (members == group.max_open)
      add({"group_max_open", group.name, 1.0 * members,
           [at](Network& network) { raise_count(network.groups[at].max_open); }});
    if (members > 0 && members == group.min_open)
      add({"group_min_open", group.name, 1.0 * members, [at](Network& network) { --network.groups[at].min_open; }});
  }
}

std::vector<Question> CountLimits::questions() {
  std::vector<Question> all;
  for (Reached& reached : reached_) {
    all.push_back({kWeightOfRedesign, [this, &reached](Options options) {
                     Network eased = network_;
                     reached.ease(eased);
                     options.starts = {as_start(plan_)};
                     reached.result = solve_network(eased, options);
                   }});
  }
  return all;
}

Json CountLimits::rows(double cost) const {
  Json rows = Json::array();
  for (const Reached& reached : reached_) {
    const Result& result = reached.result;
    Json& row = rows.emplace_back(Json{
        {"limit", reached.limit}, {"site", reached.group}, {"item", ""}, {"at", reached.at}, {"unit", reached.unit}});
    // The plan of that cost keeps the eased limit too.
    if (!result.plans.empty()) row["value"] = cost - std::min(cost, result.plans[0].cost.total());
    if (result.lower_bound) row["upper_bound"] = cost - *result.lower_bound;
  }
  return rows;
}

std::vector<std::string> CountLimits::warnings() const {
  std::vector<std::string> all;
  for (const Reached& reached : reached_) {
    for (const std::string& warning : reached.result.warnings)
      all.push_back("with " + reached.limit + " eased, " + warning);
  }
  return all;
}

}  // namespace echelon
