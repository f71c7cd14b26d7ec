// The units that gain pay a tax on each product, and the lanes take what the taxes offer above their premiums, less
// their excess. A unit pays no more than it gains, so the lanes see only the goods of the site's own neighbourhood.
#include "engine/relax/inlet_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace echelon {
namespace {

/// Units that lose are credited in classes, with these shares of the loss of those outside the offer.
constexpr std::array kClassLosses{0.0, 0.06, 0.15, 0.3, 0.6};
constexpr int kClasses = 1 + static_cast<int>(kClassLosses.size());
constexpr int kHalvings = 7;
/// Of the taxes, in a call. Most sites are only estimated, and stay far from being chosen.
constexpr int kStepsToSolve = 12;
constexpr int kStepsToEstimate = 4;
/// A tax moves by this share of the mean tax. Longer steps follow the prices sooner, and miss the top by more.
constexpr double kTaxStep = 0.04;
/// Of the usual premium: the mean tax that the first steps go by.
constexpr double kLeastTaxScale = 0.1;
/// Of a step, in the running mean of the lanes' use.
constexpr double kUsageWeight = 0.1;
/// The reach grows while a lane wants more, until the offer holds this many times the load that is picked.
constexpr double kMostOffered = 4;
/// Of the usual premium.
constexpr double kFirstReach = 0.1;
constexpr double kReachGrowth = 1.2;
constexpr double kReachDecay = 0.98;

thread_local Knapsack inlet_knapsack;

}  // namespace

void lower_premiums(const Upstream& upstream, const Inlet& inlet, Landed& paths, Premiums& premiums) {
  for (int node = inlet.first_node; node < inlet.end_node; ++node) {
    const double least = paths.cost(node);
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1] && least < kInfinity; ++arc) {
      const int charge = upstream.charge_on(arc).item;
      if (charge != kNone && upstream.charges[charge].is_out_of_reach()) continue;
      double& premium =
          premiums[charge == kNone ? count(inlet.charges) : upstream.charges[charge].position][node - inlet.first_node];
      premium = std::min(premium, std::max(0.0, paths.cost_by(node, arc) - least));
    }
  }
}

bool InletBound::suits(const Problem& problem, const Inlet& inlet) {
  if (inlet.place == kNone) return false;
  const int site = problem.places[inlet.place].front();
  // A lane may also bring what the site keeps.
  const Upstream& upstream = problem.upstream;
  const auto is_there = [&](const Store& store) {
    return store.node >= inlet.first_node && store.node < inlet.end_node;
  };
  return !upstream.is_hub(site) && !problem.has_stock(site) &&
         inlet.end_node - inlet.first_node == problem.products() && std::ranges::none_of(upstream.stores, is_there);
}

InletBound::InletBound(const Problem& problem, const Inlet& inlet, int site)
    : problem_(problem),
      inlet_(inlet),
      capacity_(problem.distribution.capacity[site]),
      rent_(problem.distribution.fixed_cost[site]),
      tax_(problem.products()),
      credit_(inlet.charges.size()),
      usage_(count(inlet.charges) + 1, problem.products()) {
  memory_.gaining_only = true;
}

/// At the knapsack's price, a unit pays the share of its tax that it gains, or is credited with what it loses.
void InletBound::sort_goods(const Offer& offer, double outside_loss) {
  goods_.reset(kClasses, problem_.products());
  losses_.assign(1, 0);
  for (const double share : kClassLosses) losses_.push_back(share * outside_loss);
  outside_loss_ = outside_loss;
  for (int at = 0; at < offer.row.size; ++at) {
    const double load = offer.row.load[at];
    const double gain = offer.row.value[at] - outside_loss * load;
    const std::vector<Amount>& demand = problem_.demand[offer.units[at]];
    int own = 1;
    while (own + 1 < kClasses && load > 0 && gain <= -losses_[own + 1] * load) ++own;
    double taxed = 0;
    if (gain > 0) {
      const double tax = offer.row.cost[at] - offer.margin * load;
      taxed = tax > gain ? gain / tax : 1;
      for (const Amount& want : demand) goods_[0][want.item] += taxed * want.quantity;
    }
    if (taxed < 1) {
      for (const Amount& want : demand) goods_[own][want.item] += (1 - taxed) * want.quantity;
    }
    work_ += work_of::looping(4 + count(demand));
  }
}

InletBound::Taking InletBound::take(int lane, double credit, const Premiums& premiums, double* taxed_share) const {
  const Charge& charge = problem_.upstream.charges[inlet_.charges[lane]];
  const Charge::Cheapest own = charge.cheapest_at(kAnyTrucks, -credit);
  Taking taking{-own.cost, -own.weight};
  for (int product = 0; product < count(tax_); ++product) {
    const double weight = problem_.weight[product];
    const double worth = credit * weight - premiums[lane][product];
    const bool takes_taxed = worth + tax_[product] > 0;
    if (taxed_share != nullptr) taxed_share[product] = takes_taxed ? 1 : 0;
    if (!takes_taxed) continue;
    taking.gain += goods_[0][product] * (worth + tax_[product]);
    taking.weight += goods_[0][product] * weight;
    for (int own_class = 1; own_class < kClasses && worth > losses_[own_class] * weight; ++own_class) {
      taking.gain += goods_[own_class][product] * (worth - losses_[own_class] * weight);
      taking.weight += goods_[own_class][product] * weight;
    }
  }
  return taking;
}

/// A product is needed if the units that do without it gain little. Returns the most that they do gain.
double InletBound::find_needs(const Offer& offer, const Premiums& premiums) {
  const int lanes = count(credit_);
  needs_.clear();
  if (lanes > LaneCover::kMostLanes) return 0;
  double of_all = 0;
  std::vector<double> of_wanting(tax_.size());
  for (int at = 0; at < offer.row.size; ++at) {
    const double gain = offer.row.value[at] - offer.margin * offer.row.load[at];
    if (gain <= 0) continue;
    of_all += gain;
    for (const Amount& want : problem_.demand[offer.units[at]]) of_wanting[want.item] += want.quantity > 0 ? gain : 0;
  }
  double most = 0;
  for (int product = 0; product < count(tax_); ++product) {
    const double without = of_all - of_wanting[product];
    if (of_wanting[product] == 0 || without > rent_ || premiums[lanes][product] < kInfinity) continue;
    LaneCover::Lanes need = 0;
    for (int lane = 0; lane < lanes; ++lane) need |= premiums[lane][product] < kInfinity ? LaneCover::only(lane) : 0;
    if (need != 0 && std::ranges::count(needs_, need) == 0) needs_.push_back(need);
    most = std::max(most, without + tolerance::kRounding * of_all);
  }
  return most;
}

/// If it is open, at the credit that makes it least.
double InletBound::lane_gain(int lane, const Premiums& premiums, double* taxed_share) {
  double& credit = credit_[lane];
  work_ += work_of::following(Work{kHalvings} * count(tax_));
  double least = kInfinity;
  std::array<double, 2> ends{0, outside_loss_};
  for (int halving = 0; halving <= kHalvings && (least > 0 || !needs_.empty()); ++halving) {
    const double tried = halving == 0 ? outside_loss_ : (halving == 1 ? 0 : (ends[0] + ends[1]) / 2);
    const Taking taking = take(lane, tried, premiums, nullptr);
    if (taking.gain < least) std::tie(least, credit) = std::pair(taking.gain, tried);
    ends[taking.weight < 0 ? 0 : 1] = tried;
    if (ends[0] == ends[1]) break;
  }
  if (least <= 0 && needs_.empty()) return least;
  lacks_reach_ = lacks_reach_ || ends[0] == outside_loss_;
  // Between the two ends, the lane takes just what it wants.
  thread_local std::vector<double> at_high;
  at_high.resize(tax_.size());
  const double short_by = -take(lane, ends[0], premiums, taxed_share).weight;
  const double over_by = take(lane, ends[1], premiums, at_high.data()).weight;
  const double mix = short_by > 0 && over_by > 0 ? short_by / (short_by + over_by) : 0;
  for (int product = 0; product < count(tax_); ++product)
    taxed_share[product] += mix * (at_high[product] - taxed_share[product]);
  return least;
}

/// Returns their gain. It opens those that gain, and the cheapest that meet the needs. A lane's last credit bounds its
/// gain, and most need no more.
double InletBound::choose_lanes(const Premiums& premiums, Matrix& taken) {
  const int lanes = count(credit_);
  std::vector<double> gains(lanes);
  std::vector<double> losses(lanes);
  std::vector<bool> is_exact(lanes);
  for (int lane = 0; lane < lanes; ++lane) {
    credit_[lane] = std::min(credit_[lane], outside_loss_);
    gains[lane] = take(lane, credit_[lane], premiums, nullptr).gain;
  }
  work_ += work_of::looping(Work{lanes} * (5 + count(tax_)));
  LaneCover::Lanes cover = 0;
  const auto is_open = [&](int lane) {
    return gains[lane] > 0 || (cover != 0 && (cover & LaneCover::only(lane)) != 0);
  };
  for (bool is_settled = false; !is_settled;) {
    for (int lane = 0; lane < lanes; ++lane) losses[lane] = std::max(0.0, -gains[lane]);
    if (!needs_.empty()) cover = LaneCover::cheapest(needs_, losses, work_);
    is_settled = true;
    for (int lane = 0; lane < lanes; ++lane) {
      if (is_exact[lane] || !is_open(lane)) continue;
      gains[lane] = std::min(gains[lane], lane_gain(lane, premiums, taken[lane]));
      is_exact[lane] = true;
      is_settled = is_settled && gains[lane] > 0;
    }
  }
  double gain = 0;
  for (int lane = 0; lane < lanes; ++lane) {
    if (is_open(lane)) {
      gain += gains[lane];
    } else {
      std::fill_n(taken[lane], count(tax_), 0);
    }
  }
  return gain;
}

/// Returns what the lanes gain. Then a product's tax rises if no lane took it, and falls if several did.
double InletBound::step_taxes(const Premiums& premiums) {
  const int lanes = count(credit_);
  thread_local Matrix taken;
  taken.reset(lanes + 1, count(tax_));
  const double gain = choose_lanes(premiums, taken);

  double taxes = 0;
  double load = kTiny;
  for (int product = 0; product < count(tax_); ++product) {
    taxes += tax_[product] * goods_[0][product];
    load += problem_.weight[product] * goods_[0][product];
  }
  const double step = kTaxStep * (taxes / load + kLeastTaxScale * usual_premium_);
  for (int product = 0; product < count(tax_); ++product) {
    double left = 1;
    for (int lane = 0; lane < lanes; ++lane) left -= taken[lane][product];
    const double uncharged = premiums[lanes][product];
    if (tax_[product] >= uncharged) taken[lanes][product] = std::max(0.0, left);
    if (goods_[0][product] > 0)
      tax_[product] = std::clamp(tax_[product] + step * problem_.weight[product] * left, 0.0, uncharged);
    for (int way = 0; way <= lanes; ++way)
      usage_[way][product] += kUsageWeight * (taken[way][product] - usage_[way][product]);
  }
  work_ += work_of::looping(Work{lanes} * count(tax_));
  return gain;
}

/// Moves the taxes, with the units' goods as they are. The next call begins at the best of these steps.
void InletBound::learn(const Premiums& premiums, int steps) {
  std::vector<double> best = tax_;
  double most = -kInfinity;
  for (int step = 0; step < steps; ++step) {
    std::vector<double> tried = tax_;
    double excess = -step_taxes(premiums);
    for (int product = 0; product < count(tried); ++product) excess += tried[product] * goods_[0][product];
    if (excess > most) std::tie(most, best) = std::pair(excess, std::move(tried));
  }
  tax_ = std::move(best);
}

void InletBound::find_scale(const Premiums& premiums) {
  for (const int at : inlet_.charges) usual_premium_ += problem_.upstream.charges[at].slope / count(inlet_.charges);
  for (const double premium : premiums.values())
    usual_premium_ += premium < kInfinity ? premium / count(premiums.values()) : 0;
  reach_ = kFirstReach * usual_premium_;
}

double InletBound::solve(const Offer& offer, const Premiums& premiums, bool is_estimate, std::vector<Pick>& picks,
                         Work& work) {
  if (usual_premium_ == 0) find_scale(premiums);
  for (int product = 0; product < count(tax_); ++product)
    tax_[product] = std::min(tax_[product], premiums[count(credit_)][product]);
  thread_local std::vector<double> paid;
  paid.resize(offer.row.size + 1);
  double offered = 0;
  for (int at = 0; at < offer.row.size; ++at) {
    paid[at] = offer.margin * offer.row.load[at];
    for (const Amount& want : problem_.demand[offer.units[at]]) paid[at] += want.quantity * tax_[want.item];
    offered += offer.row.load[at];
  }
  const Offer taxed{{offer.row.value, paid.data(), offer.row.load, offer.row.size}, offer.units, offer.margin};
  // Only the LP's bound holds, since the units near its border will be taxed less.
  const double of_units = inlet_knapsack.solve(taxed.row, {0, capacity_}, false, memory_, picks);
  sort_goods(taxed, offer.margin + memory_.price);
  lacks_reach_ = false;
  const double without_some_need = find_needs(offer, premiums);
  const double of_lanes = step_taxes(premiums);
  learn(premiums, (is_estimate ? kStepsToEstimate : kStepsToSolve) - 1);
  double picked = 0;
  for (const Pick& pick : picks) picked += pick.share * offer.row.load[pick.unit];
  reach_ *= lacks_reach_ && offered < kMostOffered * picked ? kReachGrowth : kReachDecay;
  work += std::exchange(work_, 0) + inlet_knapsack.take_work() + work_of::looping(Work{offer.row.size} * 4);
  const double gain = of_units + of_lanes + tolerance::kRounding * (of_units + std::abs(of_lanes));
  if (gain <= 0) picks.clear();
  return std::max(gain, without_some_need);
}

}  // namespace echelon
