// Few sites are near being chosen. So each gets a quick bound first, and only those that the choice takes, or nearly
// takes, have their knapsacks solved.

#include "engine/relax/site_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "model/assertion.hpp"

namespace echelon {
namespace {

thread_local Knapsack own_knapsack;

}  // namespace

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
    state.item = kNone;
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
  return least_load <= all.load_to_share() && tally.surplus() == 0;
}

void SiteRelaxation::reserve(int site, double load) {
  sites_[site].range.least -= load;
  sites_[site].range.most -= load;
}

void SiteRelaxation::estimate_site(int site, Effort& effort) {
  SiteState& state = sites_[site];
  state.solved = false;
  std::optional<double> gain = curved_gain(site, nullptr, effort);
  if (!gain) {
    const GainRow row = gains(site, effort);
    effort.work += work_of::following(1) + work_of::scanning(row.size);
    gain = own_knapsack.quick_bound(row, state.range, state.memory);
  }
  state.net_cost = rent(site) - *gain;
}

void SiteRelaxation::estimate_sites(const std::vector<int>& sites, Effort& effort) {
  prepare(sites, effort);
  in_parallel(count(sites), effort, [&](int at, Effort& own) { estimate_site(sites[at], own); });
}

void SiteRelaxation::open_only(std::vector<int> sites) {
  ECHELON_ASSERT(std::ranges::all_of(sites, [&](int site) { return sites_[site].solved; }));
  open_ = std::move(sites);
  weights_.assign(open_.size(), 1);
}

/// It stays unsolved if its floor price was too high.
void SiteRelaxation::solve_site(int site, Effort& effort) {
  SiteState& state = sites_[site];
  state.solved = true;
  if (const std::optional<double> gain = curved_gain(site, &state.picks, effort)) {
    state.net_cost = rent(site) - *gain;
    return;
  }
  state.net_cost = rent(site) - own_knapsack.solve(gains(site, effort), state.range, whole_, state.memory, state.picks);
  name_units(site, state.picks);
  effort.work += own_knapsack.take_work();
  const double floor = floor_price(site);
  state.solved = !adapt_floor_price(site, state.memory.price);
  if (floor_price(site) != floor) state.memory.price = std::max(0.0, state.memory.price + floor - floor_price(site));
}

void SiteRelaxation::solve_sites(const std::vector<int>& sites, Effort& effort) {
  prepare(sites, effort);
  in_parallel(count(sites), effort, [&](int at, Effort& own) { solve_site(sites[at], own); });
  std::vector<int> again;
  std::ranges::copy_if(sites, std::back_inserter(again), [&](int site) { return !sites_[site].solved; });
  if (!again.empty()) solve_sites(again, effort);
}

/// Most sites are far from being chosen, and a quick bound shows it. Only the others get their knapsacks solved.
const SiteChoice::Result& SiteRelaxation::choose_sites(bool thorough, Effort& effort) {
  const auto is_certain = [&](int site) { return thorough || sites_[site].chosen; };
  batch_.clear();
  std::ranges::remove_copy_if(undecided_, std::back_inserter(batch_), is_certain);
  estimate_sites(batch_, effort);
  batch_ = forced_open_;
  net_costs_.resize(undecided_.size());
  for (const int site : undecided_) {
    SiteState& state = sites_[site];
    net_costs_[state.item] = state.net_cost;
    if (is_certain(site) || reduced_cost(site) < 0) batch_.push_back(site);
    state.chosen = false;
  }
  for (;;) {
    solve_sites(batch_, effort);
    for (const int site : batch_) {
      if (sites_[site].item != kNone) net_costs_[sites_[site].item] = std::min(sites_[site].net_cost, prohibitive_);
    }
    const SiteChoice::Result& result = choice_->solve(net_costs_);
    effort.work += choice_->take_work();
    double reach = 0;
    bool settled = true;
    for (const int item : result.chosen) {
      settled = settled && sites_[undecided_[item]].solved;
      reach = std::max(reach, choice_->reduced(item, net_costs_[item]));
    }
    if (settled) return result;
    batch_.clear();
    std::ranges::copy_if(undecided_, std::back_inserter(batch_),
                         [&](int site) { return !sites_[site].solved && reduced_cost(site) <= reach; });
  }
}

double SiteRelaxation::choose(double base, double magnitude, bool thorough, Effort& effort) {
  // Stands in for the infinite cost of a site that cannot reach its minimum. Being lower keeps the bound valid.
  prohibitive_ = 4 * (magnitude + std::abs(sum(distribution_.fixed_cost))) + kTiny;
  const SiteChoice::Result& cover = choose_sites(thorough, effort);
  double bound = base;
  for (const int site : forced_open_) bound += sites_[site].net_cost;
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
