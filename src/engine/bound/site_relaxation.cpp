// Few sites are near being chosen. So each gets a quick bound first, and only those that the choice takes, or nearly
// takes, have their knapsacks solved.

#include "engine/bound/site_relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {

SiteRelaxation::SiteRelaxation(const Distribution& distribution, bool sees_all_lanes)
    : distribution_(distribution),
      sees_all_lanes_(sees_all_lanes),
      whole_(!distribution.split),
      choice_(distribution.quotas.is_simple() ? static_cast<SiteChoice*>(&cover_) : &quota_cover_),
      sites_(distribution.sites()) {}

bool SiteRelaxation::restrict_sites(const std::vector<DcStatus>& status) {
  const Distribution& all = distribution_;
  forced_open_.clear();
  undecided_.clear();
  std::vector<double> capacities;
  double needed = all.load_to_cover();
  double least_load = 0;
  for (int site = 0; site < all.sites(); ++site) {
    SiteState& state = sites_[site];
    state.range = {sees_all_lanes_ ? all.min_load[site] : 0, all.capacity[site]};
    state.memory.gaining_only = !sees_all_lanes_;
    if (status[site] == DcStatus::kOpen) {
      forced_open_.push_back(site);
      needed -= all.capacity[site];
      least_load += all.min_load[site];
    } else if (status[site] == DcStatus::kOptional) {
      state.item = count(undecided_);
      undecided_.push_back(site);
      capacities.push_back(all.capacity[site]);
    }
  }
  const Tally tally(all.quotas, forced_open_);
  if (choice_ == &cover_) {
    cover_.reset(std::move(capacities), needed, all.quotas.most() - tally.open_in(0));
  } else {
    quota_cover_.reset(all, status, needed);
  }
  work_ += work_of::sorting(all.sites());
  return least_load <= all.load_to_share() && tally.surplus() == 0;
}

void SiteRelaxation::reserve(int site, double load) {
  sites_[site].range.least -= load;
  sites_[site].range.most -= load;
}

double SiteRelaxation::estimate_site(int site) {
  SiteState& state = sites_[site];
  state.solved = false;
  if (const std::optional<double> gain = curved_gain(site, nullptr)) return state.net_cost = rent(site) - *gain;
  const GainRow row = gains(site);
  work_ += work_of::following(1) + work_of::scanning(row.size);
  return state.net_cost = rent(site) - knapsack_.quick_bound(row, state.range, state.memory);
}

void SiteRelaxation::open_only(std::vector<int> sites) {
  ECHELON_ASSERT(std::ranges::all_of(sites, [&](int site) { return sites_[site].solved; }));
  open_ = std::move(sites);
  weights_.assign(open_.size(), 1);
}

double SiteRelaxation::solve_site(int site) {
  SiteState& state = sites_[site];
  state.solved = true;
  if (const std::optional<double> gain = curved_gain(site, &state.picks)) return state.net_cost = rent(site) - *gain;
  for (bool again = true; again;) {
    const double gain = knapsack_.solve(gains(site), state.range, whole_, state.memory, state.picks);
    name_units(site, state.picks);
    state.net_cost = rent(site) - gain;
    const double floor = floor_price(site);
    again = adapt_floor_price(site, state.memory.price);
    if (floor_price(site) != floor) state.memory.price = std::max(0.0, state.memory.price + floor - floor_price(site));
  }
  return state.net_cost;
}

/// Most sites are far from being chosen, and a quick bound shows it. Only the others get their knapsacks solved.
const SiteChoice::Result& SiteRelaxation::choose_sites(bool thorough) {
  net_costs_.resize(undecided_.size());
  const auto refine = [&](int item) {
    solve_site(undecided_[item]);
    net_costs_[item] = std::min(sites_[undecided_[item]].net_cost, prohibitive_);
  };
  for (int item = 0; item < count(undecided_); ++item) {
    const bool certain = std::exchange(sites_[undecided_[item]].chosen, false) || thorough;
    if (!certain) net_costs_[item] = estimate_site(undecided_[item]);
    if (certain || choice_->reduced(item, net_costs_[item]) < 0) refine(item);
  }
  for (;;) {
    const SiteChoice::Result& result = choice_->solve(net_costs_);
    double reach = 0;
    bool settled = true;
    for (const int item : result.chosen) {
      settled = settled && sites_[undecided_[item]].solved;
      reach = std::max(reach, choice_->reduced(item, net_costs_[item]));
    }
    if (settled) return result;
    for (int item = 0; item < count(undecided_); ++item) {
      if (!sites_[undecided_[item]].solved && choice_->reduced(item, net_costs_[item]) <= reach) refine(item);
    }
  }
}

double SiteRelaxation::choose(double base, double magnitude, bool thorough) {
  // Stands in for the infinite cost of a site that cannot reach its minimum. Being lower keeps the bound valid.
  prohibitive_ = 4 * (magnitude + std::abs(sum(distribution_.fixed_cost))) + kTiny;
  double bound = base;
  for (const int site : forced_open_) {
    solve_site(site);
    bound += sites_[site].net_cost;
  }
  const SiteChoice::Result& cover = choose_sites(thorough);
  open_ = forced_open_;
  for (const int item : cover.chosen) {
    open_.push_back(undecided_[item]);
    sites_[undecided_[item]].chosen = true;
  }
  weights_.assign(open_.size(), 1);
  std::ranges::copy(cover.weight, weights_.begin() + count(forced_open_));
  bound -= tolerance::kLastDigits * magnitude;  // Rounding must never lift the bound over the optimum.
  ECHELON_ASSERT(is_at_most(cover.lp_bound, cover.bound, prohibitive_));
  lp_bound_ = bound + cover.lp_bound;
  return bound + cover.bound;
}

std::vector<double> SiteRelaxation::site_prices() const {
  std::vector<double> prices;
  prices.reserve(sites_.size());
  for (int site = 0; site < count(sites_); ++site) prices.push_back(sites_[site].memory.price + floor_price(site));
  return prices;
}

double SiteRelaxation::bound_with(int site, bool open) const {
  if (sites_[site].net_cost == kInfinity) return open ? kInfinity : lp_bound_;
  return lp_bound_ + std::max(0.0, open ? reduced_cost(site) : -reduced_cost(site));
}

}  // namespace echelon
