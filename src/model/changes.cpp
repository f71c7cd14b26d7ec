#include "model/changes.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/basics.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {

bool ChangeCosts::are_none() const { return sum(closing) == 0 && sum(opening) == 0; }

std::vector<ChangeCosts> change_costs(const Network& network) {
  std::vector<ChangeCosts> all;
  for (const Dc& dc : network.dcs) {
    ChangeCosts& own = all.emplace_back();
    own.existing = dc.existing ? state_of_size(dc.existing_size) : kShut;
    for (const int size : all_sizes_of(dc)) {
      const DcSize figures = figures_of(dc, size);
      own.opening.push_back(figures.opening_cost);
      own.closing.push_back(figures.closing_cost.value_or(dc.closing_cost));
    }
  }
  for (const Plant& plant : network.plants)
    all.push_back({plant.existing ? 1 : kShut, {0, plant.opening_cost}, {0, plant.closing_cost}});
  return all;
}

bool has_change_costs(const Network& network) {
  return !std::ranges::all_of(change_costs(network), &ChangeCosts::are_none);
}

Spending budget_in(const Network& network, int period) {
  const Period& own = period_of(network, period);
  return {own.max_investment.value_or(network.max_investment),
          std::floor(own.max_changes.value_or(network.max_changes))};
}

bool has_budget(const Network& network) {
  return std::ranges::any_of(indices(period_count(network)), [&](int period) {
    const Spending most = budget_in(network, period);
    return most.money < kUnlimited || most.dcs < kUnlimited;
  });
}

bool changes_matter(const Network& network) {
  return !network.periods.empty() || has_change_costs(network) || has_budget(network);
}

void drop_budget(Network& network) {
  network.max_investment = network.max_changes = kUnlimited;
  for (Period& period : network.periods) period.max_investment = period.max_changes = std::nullopt;
}

void scale_changes(double factor, Network& network) {
  const auto scale = [&](auto& site) {
    site.opening_cost *= factor;
    site.closing_cost *= factor;
  };
  const auto scale_budget = [&](double& most) { most *= most < kUnlimited ? factor : 1; };
  scale_budget(network.max_investment);
  for (Period& period : network.periods) {
    if (period.max_investment) scale_budget(*period.max_investment);
  }
  std::ranges::for_each(network.plants, scale);
  for (Dc& dc : network.dcs) {
    scale(dc);
    for (DcSize& size : dc.sizes) {
      size.opening_cost *= factor;
      if (size.closing_cost) *size.closing_cost *= factor;
    }
  }
}

Network without_stock_or_changes(Network network) {
  network.stock_cost = 0;
  for (Dc& dc : network.dcs) dc.stock_cost.reset();
  scale_changes(0, network);
  drop_budget(network);
  return network;
}

std::vector<int> site_states(const Network& network, const Plan& plan) {
  std::vector<int> states(network.dcs.size(), kShut);
  const std::vector<int> sizes = chosen_sizes(network, plan);
  for (const int dc : plan.open_dcs) states[dc] = state_of_size(sizes[dc]);
  for (const bool is_open : open_plant_flags(network, plan)) states.push_back(is_open ? 1 : kShut);
  return states;
}

std::vector<int> site_states_in(const Network& network, const Plan& plan, int period) {
  const Plan& own = plan_in(plan, period);
  std::vector<int> states = site_states(network, own);
  for (const SitePeriod& row : network.plant_periods) {
    if (row.period != period || !row.status) continue;
    const bool sends = std::ranges::count(own.plant_flows, row.site, &Flow::origin) > 0 ||
                       std::ranges::count(own.assignments, row.site, &Assignment::plant) > 0;
    const bool is_forced = row.status == DcStatus::kOpen && std::ranges::count(own.closed_plants, row.site) == 0;
    const bool is_open = is_forced || sends || std::ranges::count(own.open_plants, row.site) > 0;
    states[count(network.dcs) + row.site] = is_open ? 1 : kShut;
  }
  return states;
}

const std::string& site_name(const Network& network, int site) {
  return is_plant(network, site) ? network.plants[site - count(network.dcs)].name : network.dcs[site].name;
}

std::string site_words(const Network& network, int site) {
  return (is_plant(network, site) ? "plant " : "DC ") + quote(site_name(network, site));
}

std::string_view size_name(const Network& network, int site, int state) {
  const bool has_size = !is_plant(network, site) && state != kShut && !network.dcs[site].sizes.empty();
  return has_size ? network.dcs[site].sizes[state - 1].name : std::string_view();
}

Spending spending_of(const Network& network, std::span<const SiteChange> changes) {
  Spending spent;
  for (const SiteChange& change : changes) spent += {change.cost(), is_plant(network, change.site) ? 0.0 : 1.0};
  return spent;
}

std::string_view change_word(const SiteChange& change) {
  if (change.before == kShut) return "opens";
  return change.after == kShut ? "closes" : "resizes";
}

}  // namespace echelon
