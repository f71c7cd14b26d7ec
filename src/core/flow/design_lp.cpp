#include "core/flow/design_lp.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "core/supply/lane_finder.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A unit's cheapest lanes are listed, and the others only looked at once the LP is solved without them.
constexpr int kLanesListed = 4;
/// Up to so many, listing them all is quicker than looking again.
constexpr double kLanesWorthListingAll = 3000;
/// Only a full list can prove a design infeasible. Beyond this it would take too much memory.
constexpr double kMostLanesListed = 3e6;
/// More columns in a round save rounds, and slow each.
constexpr int kFirstChoicesPerSite = 6;
/// An overrun of less than this share of a row's reach may be rounding.
constexpr double kProvenOverrun = tolerance::kLimit / 10;

}  // namespace

DesignLp::DesignLp(const Problem& problem, std::vector<int> sites, Duals hint, Effort& effort)
    : problem_(problem),
      distribution_(problem.distribution),
      sites_(std::move(sites)),
      slot_of_(distribution_.sites(), kNone),
      effort_(effort),
      duals_(std::move(hint)),
      units_(distribution_.units()),
      terms_(1 + distribution_.units() / kUnitsInRun) {
  duals_.site_price.resize(distribution_.sites());
  duals_.prices = with_hubs(problem, std::move(duals_.prices), sites_);
  for (int slot = 0; slot < count(sites_); ++slot) slot_of_[sites_[slot]] = slot;
  for (const int facility : open_facilities(problem, sites_, duals_.prices))
    fixed_cost_ += problem.facilities.fixed_cost[facility];
  unprice_rows_of_closed_sites(problem, sites_, duals_.prices);
}

void DesignLp::take_prices(const Prices& prices) {
  duals_.prices = prices;
  for (int slot = 0; slot < count(sites_) && lp_; ++slot) {
    const double price = lp_->range_price(slot);
    duals_.site_price[sites_[slot]] = distribution_.min_load[sites_[slot]] > 0 ? price : std::max(0.0, price);
  }
  if (!problem_.has_upstream()) return;
  Landed paths(problem_, duals_.prices, cost_weight_);
  landed_.reset(count(sites_), problem_.products());
  for (int slot = 0; slot < count(sites_); ++slot) {
    for (int product = 0; product < problem_.products(); ++product)
      landed_[slot][product] = paths.cost_at(sites_[slot], product);
  }
  effort_.work += paths.take_work();
}

double DesignLp::priced(int unit, const Option& option) const {
  double cost = cost_weight_ * option.cost + duals_.site_price[sites_[option.slot]] * distribution_.load[unit] +
                worth(terms_of(unit, option), duals_.prices);
  if (landed_.rows() == 0) return cost;
  const double* landed = landed_[option.slot];
  for (const Amount& want : problem_.demand[unit]) cost += want.quantity * landed[want.item];
  return cost;
}

double DesignLp::unit_value(int unit) const {
  double least = kInfinity;
  for (const Option& option : units_[unit].options) least = std::min(least, priced(unit, option));
  return least;
}

void DesignLp::list_options(int most) {
  const PricedCosts costs =
      problem_.is_dense() ? PricedCosts(problem_, duals_.prices, sites_) : PricedCosts(problem_, duals_.prices);
  const LaneFinder finder(costs, sites_, duals_.site_price);
  const auto list = [&](int unit, std::vector<NearSite>& found) {
    std::vector<Term>& listed_terms = terms_[unit / kUnitsInRun];
    finder.cheapest(unit, most, found);
    std::vector<Option>& options = units_[unit].options;
    options.reserve(found.size());
    for (const NearSite& lane : found) {
      if (std::ranges::count(options, slot_of_[lane.site], &Option::slot) > 0) continue;
      const double cost =
          problem_.lane_cost(lane.site, unit) + duals_.prices.stock_at(lane.site) * distribution_.load[unit];
      const std::span<const Term> terms = problem_.terms(lane.site, unit);
      const double regret = options.empty() ? 0 : std::abs(lane.cost - priced(unit, options.front()));
      options.push_back({.cost = cost,
                         .slot = slot_of_[lane.site],
                         .first_term = count(listed_terms),
                         .terms = count(terms),
                         .regret = static_cast<float>(std::min(1e30, regret / (distribution_.load[unit] + kTiny)))});
      listed_terms.insert(listed_terms.end(), terms.begin(), terms.end());
    }
  };
  in_parallel_runs(count(units_), kUnitsInRun, effort_, [&](int first, int end, Effort& own) {
    std::vector<NearSite> found;
    if (own.deadline.passed()) return;
    for (int unit = first; unit < end; ++unit) list(unit, found);
  });
  if (effort_.deadline.passed()) return;
  lists_all_ = most >= count(sites_);
  effort_.work += costs.work_to_build() + (finder.work(most) + work_of::sorting(most)) * count(units_);
}

/// It holds only while each unit's cheapest lane at these prices is listed.
double DesignLp::bound_at_prices() const {
  double bound = price_offset(problem_, duals_.prices, cost_weight_);
  double magnitude = std::abs(bound);
  for (int row = 0; row < count(problem_.rows) && problem_.upstream.has_negative_terms; ++row)
    magnitude += duals_.prices.row[row] * problem_.rows[row].scale;
  const auto add = [&](double part) {
    bound += part;
    magnitude += std::abs(part);
  };
  for (const int site : sites_) {
    const double price = duals_.site_price[site];
    add(cost_weight_ * distribution_.fixed_cost[site]);
    add(worth(problem_.facilities.terms[site], duals_.prices));
    add(-price * (price > 0 ? distribution_.capacity[site] : distribution_.min_load[site]));
  }
  std::vector<double> values(units_.size());
  in_parallel_runs(count(units_), kUnitsInRun, effort_, [&](int first, int end, Effort& /*own*/) {
    for (int unit = first; unit < end; ++unit) values[unit] = unit_value(unit);
  });
  for (const double value : values) add(value);
  return bound < kInfinity ? bound - tolerance::kLastDigits * magnitude : bound;
}

void DesignLp::add_to(Draw& draw, int unit, const Option& option, double sign) const {
  const int site = sites_[option.slot];
  draw.cost += sign * option.cost;
  draw.terms.push_back({count(problem_.rows) + option.slot, sign * distribution_.load[unit]});
  for (const Term& term : terms_of(unit, option)) draw.terms.push_back({term.row, sign * term.amount});
  if (!problem_.upstream.supplies(site)) return;
  for (const Amount& want : problem_.demand[unit])
    draw.nodes.push_back({problem_.upstream.node_at(site, want.item), sign * want.quantity});
}

void DesignLp::build() {
  const Upstream& upstream = problem_.upstream;
  const double total_load = distribution_.total_load > 0 ? distribution_.total_load : 1;
  Draw base{.cost = fixed_cost_, .terms = margins_};
  for (const int facility : open_facilities(problem_, sites_, duals_.prices))
    std::ranges::copy(problem_.facilities.terms[facility], std::back_inserter(base.terms));
  Matrix needs(count(sites_), problem_.products());
  for (int unit = 0; unit < count(units_); ++unit) {
    if (units_[unit].options.empty()) {
      unserved_ += (distribution_.load[unit] / total_load + 1.0 / count(units_)) / 2;
      continue;
    }
    const Option& home = units_[unit].options.front();
    base.cost += home.cost;
    base.terms.push_back({count(problem_.rows) + home.slot, distribution_.load[unit]});
    std::ranges::copy(terms_of(unit, home), std::back_inserter(base.terms));
    if (!upstream.supplies(sites_[home.slot])) continue;
    for (const Amount& want : problem_.demand[unit]) needs[home.slot][want.item] += want.quantity;
  }
  std::vector<Amount> wanted;
  std::vector<Range> ranges;
  for (int slot = 0; slot < count(sites_); ++slot) {
    const int site = sites_[slot];
    ranges.push_back({distribution_.min_load[site], distribution_.capacity[site], total_load});
    for (int product = 0; product < problem_.products() && upstream.supplies(site); ++product) {
      const int node = upstream.node_at(site, product);
      if (needs[slot][product] > 0) base.nodes.push_back({node, needs[slot][product]});
      wanted.push_back({node, std::max(needs[slot][product], upstream.reach[node] / count(sites_))});
    }
  }
  lp_.emplace(problem_, duals_.prices, base, wanted, std::move(ranges), effort_.deadline);
  add_choices(kInfinity, kFirstChoicesPerSite * count(sites_));
}

/// Adds up to `most` moves, one for a unit, that lose less than `tolerated` against what the LP has. Those that were
/// closest to paying when they were listed come first, since prices usually overshoot.
bool DesignLp::add_choices(double tolerated, int most) {
  using Found = std::vector<std::tuple<float, int, int>>;
  const auto look_at = [&](int unit, Found& found, Effort& effort) {
    const std::vector<Option>& options = units_[unit].options;
    if (count(options) < 2 || units_[unit].is_held) return;
    double held = kInfinity;
    double least = kInfinity;
    int best = kNone;
    for (int at = 0; at < count(options); ++at) {
      const double cost = priced(unit, options[at]);
      if (at == 0 || options[at].choice != kNone) {
        held = std::min(held, cost);
      } else if (cost < least) {
        std::tie(least, best) = std::pair(cost, at);
      }
    }
    if (least < held - tolerance::kProof / 10 * std::abs(held) + tolerated)
      found.emplace_back(options[best].regret, unit, best);
    effort.work += work_of::looping(Work{count(options)} * (1 + count(problem_.demand[unit]) / 2));
  };
  std::vector<Found> by_run(terms_.size());
  in_parallel_runs(count(units_), kUnitsInRun, effort_, [&](int first, int end, Effort& own) {
    for (int unit = first; unit < end; ++unit) look_at(unit, by_run[first / kUnitsInRun], own);
  });
  Found found;
  for (const Found& some : by_run) found.insert(found.end(), some.begin(), some.end());
  const int taken = std::min(most, count(found));
  std::partial_sort(found.begin(), found.begin() + taken, found.end());
  for (const auto& [regret, unit, at] : std::span(found).first(taken)) {
    Listed& listed = units_[unit];
    if (!std::exchange(listed.is_moved, true)) {
      moved_.push_back(unit);
    } else if (listed.exclusion == kNone) {
      listed.exclusion = lp_->add_exclusion({std::ranges::max(listed.options, {}, &Option::choice).choice});
    }
    Draw change;
    add_to(change, unit, listed.options[at], 1);
    add_to(change, unit, listed.options.front(), -1);
    listed.options[at].choice = lp_->add_choice(change, listed.exclusion);
  }
  return taken > 0;
}

bool DesignLp::optimise() {
  int most = 50 + kFirstChoicesPerSite * count(sites_) + count(units_) / 200;
  const bool solved = lp_->optimise([&](const Prices& prices) {
    take_prices(prices);
    most = std::min(count(units_), most + most / 2);
    return add_choices(0, most);
  });
  effort_.work += lp_->work() - std::exchange(lp_work_, lp_->work());
  effort_.failed_lps += solved ? 0 : 1;
  return solved;
}

bool DesignLp::converge(double cutoff) {
  do {
    if (!optimise()) return false;
    if (!lists_all_) list_options(2);
    if (effort_.deadline.passed()) return false;
    bound_ = std::max(bound_, bound_at_prices());
    if (bound_ >= cutoff && unserved_ == 0) return false;
  } while (!lists_all_ && add_choices(0, count(units_)));
  return true;
}

/// The LP's own penalty is in proportion to the cost of what is served, so it is scaled up to that of all.
double DesignLp::unserved_penalty() const {
  return 2 * lp_->penalty() * unserved_ / std::max(tolerance::kLastDigits, 1 - unserved_);
}

DesignLp::Outcome DesignLp::outcome() const {
  const Outcome result{.solved = true,
                       .feasible = unserved_ == 0 && !lp_->overruns(),
                       .value = lp_->value() + unserved_penalty(),
                       .bound = bound_};
  ECHELON_ASSERT(!result.feasible || is_at_most(result.bound, result.value, lp_->penalty()));
  return result;
}

/// The penalty may just be too low. This minimises the overrun alone, and if none is left, forbids it.
DesignLp::Outcome DesignLp::settle_overruns(Outcome penalised, double cutoff) {
  if (!lists_all_ && 1.0 * count(sites_) * count(units_) <= kMostLanesListed) list_options(count(sites_));
  const Duals penalised_duals = duals_;
  lp_->weigh_costs(cost_weight_ = 0);
  if (!optimise()) return {.bound = bound_};
  const bool overruns = lp_->overruns();
  // Without costs, a bound above 0 is on the penalty that every plan pays.
  if (overruns && lists_all_ && bound_at_prices() > kProvenOverrun * lp_->penalty()) penalised.bound = kInfinity;
  lp_->weigh_costs(cost_weight_ = 1);
  if (overruns) {
    take_prices(penalised_duals.prices);
    duals_ = penalised_duals;
    return penalised;
  }
  lp_->forbid_overruns();
  return converge(cutoff) ? outcome() : Outcome{.bound = bound_};
}

DesignLp::Outcome DesignLp::solve(double cutoff) {
  const auto cannot_open = [&](int site) { return distribution_.min_load[site] > distribution_.capacity[site]; };
  if (std::ranges::any_of(sites_, cannot_open)) return {.bound = kInfinity};
  take_prices(duals_.prices);
  list_options(1.0 * count(sites_) * count(units_) <= kLanesWorthListingAll ? count(sites_) : kLanesListed);
  if (effort_.deadline.passed()) {
    ++effort_.failed_lps;
    return {};
  }
  bound_ = bound_at_prices();
  // A design that leaves units unserved is solved all the same, so that a search can tell how far off it is.
  if (bound_ >= cutoff && bound_ < kInfinity) return {.bound = bound_};
  build();
  if (unserved_ > 0 && unserved_penalty() >= cutoff) return {.bound = bound_};
  if (!converge(cutoff)) return {.bound = bound_};
  return lp_->overruns() && unserved_ == 0 ? settle_overruns(outcome(), cutoff) : outcome();
}

DesignLp::Outcome DesignLp::hold(int unit, int site) {
  units_[unit].is_held = true;
  for (const Option& option : units_[unit].options) {
    if (option.choice != kNone) lp_->hold(option.choice, 0, 0);
    if (option.choice != kNone && sites_[option.slot] == site) lp_->hold(option.choice, 1, 1);
  }
  return optimise() ? outcome() : Outcome{};
}

void DesignLp::add_shares(int unit, std::vector<Share>& all) const {
  const std::vector<Option>& options = units_[unit].options;
  double left = 1;
  for (const Option& option : options) {
    const double share = option.choice == kNone ? 0 : lp_->share(option.choice);
    if (share < tolerance::kSliver) continue;
    all.push_back({unit, sites_[option.slot], share});
    left -= share;
  }
  if (left >= tolerance::kSliver && !options.empty()) all.push_back({unit, sites_[options.front().slot], left});
}

std::vector<Share> DesignLp::shares() const {
  std::vector<Share> all;
  for (int unit = 0; unit < count(units_); ++unit) add_shares(unit, all);
  return all;
}

std::vector<double> DesignLp::loads() {
  return site_loads(problem_, shares(), problem_.has_hubs() ? flows() : std::vector<ArcFlow>{});
}

std::vector<ArcFlow> DesignLp::flows() {
  const std::vector<Share> all = shares();
  std::map<int, double> drawn;
  for (const Share& row : all) {
    if (!problem_.upstream.supplies(row.site)) continue;
    for (const Amount& want : problem_.demand[row.unit])
      drawn[problem_.upstream.node_at(row.site, want.item)] += row.share * want.quantity;
  }
  std::vector<Amount> amounts;
  amounts.reserve(drawn.size());
  for (const auto& [node, quantity] : drawn) amounts.push_back({node, quantity});
  effort_.work += work_of::following(Work{count(all)} * problem_.products());
  return lp_->flows(amounts);
}

std::vector<Share> DesignLp::split_shares() const {
  std::vector<Share> all;
  for (const int unit : moved_) {
    const int before = count(all);
    add_shares(unit, all);
    if (count(all) == before + 1) all.pop_back();
  }
  return all;
}

}  // namespace echelon
