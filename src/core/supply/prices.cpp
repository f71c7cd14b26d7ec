// Once every limit upstream has a price, the cheapest way to get a product to a site no longer depends on the plan.
// Each lane then has one cost, which holds all that lies before it, and the network becomes a problem of sites and
// units.

#include "core/supply/prices.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

bool has_lane_price(const Problem& problem, const Prices& prices) {
  return problem.lane_rows > 0 && sum(std::span(prices.row).first(problem.lane_rows)) > 0;
}

/// Of the `movable`, only those stay open that are among `open` or are no choice.
void shut_others(const Problem& problem, const std::vector<int>& movable, const std::vector<int>& open,
                 Prices& prices) {
  const std::vector<DcStatus>& status = problem.facilities.status;
  std::vector<bool> is_named(status.size());
  for (const int facility : open) is_named[facility] = status[facility] == DcStatus::kOptional;
  prices.shut.resize(status.size());
  for (const int facility : movable) prices.shut[facility] = status[facility] != DcStatus::kOpen && !is_named[facility];
}

std::optional<Distribution> changed_sites(const Problem& problem, const Prices& prices) {
  return problem.has_hubs() || problem.has_opening_terms() ? std::optional(sites_at(problem, prices)) : std::nullopt;
}

}  // namespace

Prices zero_prices(const Problem& problem) {
  Prices prices{.row = std::vector<double>(problem.rows.size()), .shut = {}};
  const std::vector<int> all = problem.gates_and_hubs();
  shut_others(problem, all, all, prices);
  return prices;
}

Prices with_gates(const Problem& problem, Prices prices, const std::vector<int>& open) {
  shut_others(problem, problem.gates(), open, prices);
  return prices;
}

Prices with_hubs(const Problem& problem, Prices prices, const std::vector<int>& open) {
  if (problem.has_hubs()) shut_others(problem, problem.upstream.hubs, open, prices);
  return prices;
}

Distribution sites_at(const Problem& problem, const Prices& prices) {
  Distribution sites = problem.distribution;
  for (int site = 0; site < sites.sites(); ++site)
    sites.fixed_cost[site] += worth(problem.facilities.terms[site], prices);
  for (const int hub : problem.upstream.hubs)
    sites.status[hub] = prices.shut[hub] ? DcStatus::kClosed : DcStatus::kOpen;
  return sites;
}

void unprice_rows_of_closed_sites(const Problem& problem, const std::vector<int>& open_sites, Prices& prices) {
  std::vector<bool> is_open(problem.distribution.sites());
  for (const int site : open_sites) is_open[site] = true;
  const auto is_closed_site = [&](int facility) { return !problem.is_gate(facility) && !is_open[facility]; };
  for (int row = 0; row < count(problem.rows); ++row) {
    const std::vector<int>& gates = problem.rows[row].gates;
    if (!gates.empty() && std::ranges::all_of(gates, is_closed_site)) prices.row[row] = 0;
  }
}

double price_offset(const Problem& problem, const Prices& prices, double cost_weight) {
  double offset = 0;
  for (const int gate : problem.gates()) {
    if (!prices.shut[gate])
      offset += cost_weight * problem.facilities.fixed_cost[gate] + worth(problem.facilities.terms[gate], prices);
  }
  for (int at = 0; at < count(problem.rows); ++at) {
    const LimitRow& row = problem.rows[at];
    ECHELON_ASSERT(prices.row[at] >= 0);
    const bool is_shut =
        !row.gates.empty() && std::ranges::all_of(row.gates, [&](int gate) { return prices.shut[gate]; });
    if (!is_shut) offset -= prices.row[at] * row.most;
  }
  for (int at = 0; at < count(prices.held); ++at) {
    ECHELON_ASSERT(prices.held[at] != kAtSlope);
    if (prices.held[at] != kUnused)
      offset += problem.upstream.charges[at]
                    .cheapest_at(prices.held[at], prices.surcharge.empty() ? 0 : prices.surcharge[at], cost_weight)
                    .cost;
  }
  return offset;
}

Landed::Landed(const Problem& problem, const Prices& prices, double cost_weight, const double* tolls)
    : upstream_(&problem.upstream),
      prices_(&prices),
      cost_weight_(cost_weight),
      tolls_(tolls),
      cost_(upstream_->nodes()),
      next_cost_(upstream_->nodes()),
      cheapest_(upstream_->nodes(), kNotKnown) {}

Landed::Landed(const Landed& untolled, const double* tolls)
    : upstream_(untolled.upstream_),
      prices_(untolled.prices_),
      cost_weight_(untolled.cost_weight_),
      untolled_(&untolled),
      tolls_(tolls),
      cost_(upstream_->nodes()),
      cheapest_(upstream_->nodes(), kNotKnown) {}

void Landed::find_inner_nodes() {
  if (inner_nodes_.empty()) {
    std::vector<bool> is_drawn_on(upstream_->nodes());
    for (int arc = 0; arc < count(upstream_->arcs); ++arc)
      upstream_->each_input(arc, [&](int input, double /*each*/) { is_drawn_on[input] = true; });
    inner_nodes_ = indices(upstream_->nodes());
    std::erase_if(inner_nodes_, [&](int node) { return !is_drawn_on[node]; });
  }
  for (const int node : inner_nodes_) cost(node);
}

void Landed::forget() { std::ranges::fill(cheapest_, kNotKnown); }

double Landed::surcharge_on(int arc) const {
  const auto [charge, weight] = upstream_->charge_of[arc];
  if (charge == kNone) return 0;
  if (prices_->held[charge] == kUnused) return unused_cost_;
  return prices_->surcharge.empty() ? 0 : weight * prices_->surcharge[charge];
}

double Landed::cost_if_open(int node, int arc) {
  return cost_at_slope(node, arc) + (prices_->held.empty() ? 0 : surcharge_on(arc));
}

double Landed::cost_before_charge(int node, int arc) {
  const auto [charge, weight] = upstream_->charge_on(arc);
  return charge == kNone ? cost_by(node, arc)
                         : cost_at_slope(node, arc) - cost_weight_ * upstream_->charges[charge].slope * weight;
}

double Landed::toll(int node, int gate) const {
  return tolls_ == nullptr || gate == kNone ? 0 : tolls_[upstream_->product[node] * count(prices_->shut) + gate];
}

int Landed::origin_at(int node, int store) const {
  const std::vector<Origin>& origins = (*prices_->origins)[store];
  const auto tolled = [&](const Origin& origin) { return origin.cost + toll(node, origin.gate); };
  return tolls_ == nullptr ? 0 : static_cast<int>(std::ranges::min_element(origins, {}, tolled) - origins.begin());
}

double Landed::cost_at_slope(int node, int arc) {
  const Arc& own = upstream_->arcs[arc];
  if (const int store = upstream_->details[own.details].store; store != kNone && prices_->origins) {
    if ((*prices_->origins)[store].empty()) return kInfinity;
    const Origin& origin = (*prices_->origins)[store][origin_at(node, store)];
    return cost_weight_ * origin.cost + toll(node, origin.gate) + worth(upstream_->terms_of(arc), *prices_);
  }
  double total = cost_weight_ * arc_cost(*upstream_, arc, *prices_) + (own.from == kNone ? 0 : cost(own.from));
  if (own.details != 0) {
    const ArcDetails& details = upstream_->details[own.details];
    total += toll(node, details.gate);
    for (const Amount& input : details.inputs) total += input.quantity * cost(input.item);
  }
  return total + worth(upstream_->terms_of(arc), *prices_);
}

double Landed::cost_by(int node, int arc) {
  const int gate = upstream_->details_of(arc).gate;
  return gate != kNone && prices_->shut[gate] ? kInfinity : cost_if_open(node, arc);
}

bool Landed::lower(int node) {
  double least = cost_[node];
  double next = kInfinity;
  int best = kNone;
  const auto offer = [&](int arc, double total) {
    next = std::min(next, std::max(least, total));
    best = total < least ? arc : best;
    least = std::min(least, total);
  };
  // A toll only adds, so the cheapest way without tolls is tried first, and often leaves the others no hope.
  const bool has_floor =
      untolled_ != nullptr && untolled_->cheapest_[node] != kNotKnown && !upstream_->is_on_circle(node);
  if (const int first = has_floor ? untolled_->cheapest_[node] : kNone; first != kNone)
    offer(first, cost_by(node, first));
  const bool may_prune = has_floor && !upstream_->has_negative_terms;
  const bool are_charges_held = !prices_->held.empty();
  const int begin = upstream_->first_arc[node];
  const int end = has_floor && least <= untolled_->next_cost_[node] ? begin : upstream_->first_arc[node + 1];
  const bool has_terms = upstream_->first_term[begin] < upstream_->first_term[end];
  for (int arc = begin; arc < end; ++arc) {
    // Nearly all arcs are plain lanes, and most are too dear even before their terms.
    const Arc& own = upstream_->arcs[arc];
    const bool is_lane = own.details == 0 && own.from != kNone && !are_charges_held;
    if (is_lane && may_prune && cost_weight_ * own.cost + untolled_->cost_[own.from] >= least) continue;
    double total = is_lane ? cost_weight_ * own.cost + cost(own.from) : cost_by(node, arc);
    const bool may_win = total < least || upstream_->has_negative_terms;
    if (has_terms && is_lane && may_win) total += worth(upstream_->terms_of(arc), *prices_);
    offer(arc, total);
  }
  if (untolled_ == nullptr) next_cost_[node] = next;
  if (best == kNone) return false;
  cheapest_[node] = best;
  cost_[node] = least;
  return true;
}

/// On a circle, all its nodes are lowered in turn until none changes.
void Landed::settle(int node) {
  const bool is_circle = upstream_->is_on_circle(node);
  const std::span<const int> nodes =
      is_circle ? upstream_->circles[upstream_->circle_of[node]] : std::span<const int>(&node, 1);
  for (const int each : nodes) {
    cost_[each] = kInfinity;
    cheapest_[each] = kNone;
  }
  for (int pass = 0, lowered = 1; lowered > 0 && (is_circle || pass == 0); ++pass) {
    ECHELON_ASSERT(pass <= count(nodes));
    lowered = 0;
    for (const int each : nodes) {
      lowered += lower(each) ? 1 : 0;
      if (is_circle) work_ += work_of::looping(upstream_->arcs_into(each));
    }
  }
}

double Landed::find(int node) {
  settle(node);
  work_ += work_of::following(1) + work_of::looping(upstream_->arcs_into(node) / (untolled_ != nullptr ? 3 : 1));
  return cost_[node];
}

PricedCosts::PricedCosts(const Problem& problem, Prices prices, const Deadline& deadline)
    : problem_(&problem),
      prices_(std::move(prices)),
      sites_(changed_sites(problem, prices_)),
      offset_(price_offset(problem, prices_)),
      prices_lanes_(has_lane_price(problem, prices_)) {
  if (!problem.is_priced()) return;
  if (problem.is_dense()) {
    fill_rows(indices(distribution().sites()), deadline);
    return;
  }
  if (!problem.has_upstream()) return;
  Landed landed(problem, prices_);
  landed_.reset(distribution().sites(), problem.products());
  for (int site = 0; site < landed_.rows(); ++site) {
    for (int product = 0; product < landed_.columns(); ++product)
      landed_[site][product] = landed.cost_at(site, product);
  }
  work_ = landed.take_work();
}

PricedCosts::PricedCosts(const Problem& problem, Prices prices, const std::vector<int>& sites)
    : problem_(&problem),
      prices_(std::move(prices)),
      sites_(changed_sites(problem, prices_)),
      offset_(price_offset(problem, prices_)),
      prices_lanes_(has_lane_price(problem, prices_)) {
  if (problem.is_priced() || !problem.is_dense()) fill_rows(sites, {});
}

void PricedCosts::fill_rows(const std::vector<int>& sites, const Deadline& deadline) {
  const Problem& problem = *problem_;
  Landed paths(problem, prices_);
  Matrix landed(problem.has_upstream() ? problem.products() : 0, count(sites));
  for (int product = 0; product < landed.rows(); ++product) {
    for (int slot = 0; slot < count(sites); ++slot) landed[product][slot] = paths.cost_at(sites[slot], product);
  }
  work_ += paths.take_work();
  row_of_.assign(distribution().sites(), kNone);
  for (int slot = 0; slot < count(sites); ++slot) row_of_[sites[slot]] = slot;
  rows_.reset(count(sites), distribution().units());
  const auto add_scaled = kernels().add_scaled;
  std::vector<double> added(sites.size());
  for (int unit = 0; unit < distribution().units(); ++unit) {
    if (unit % 256 == 255) deadline.throw_if_passed();
    std::ranges::fill(added, 0);
    for (int at = 0; problem.has_upstream() && at < count(problem.demand[unit]); ++at) {
      const Amount& want = problem.demand[unit][at];
      add_scaled(added.data(), landed[want.item], want.quantity, count(sites));
      work_ += work_of::looping(2) + work_of::scanning(count(sites));
    }
    for (int slot = 0; slot < count(sites) && prices_lanes_; ++slot)
      added[slot] += worth(problem.terms(sites[slot], unit), prices_);
    for (int slot = 0; slot < count(sites) && !prices_.stock.empty(); ++slot)
      added[slot] += prices_.stock[sites[slot]] * distribution().load[unit];
    for (int slot = 0; slot < count(sites); ++slot)
      rows_[slot][unit] = problem.lane_cost(sites[slot], unit) + added[slot];
    work_ += prices_lanes_ || !problem.is_dense() ? work_of::following(count(sites)) : work_of::looping(count(sites));
  }
}

double PricedCosts::unlisted_cost(int site, int unit) const {
  double cost = problem_->lane_cost(site, unit);
  if (cost < kInfinity) cost += terms_cost(site, unit) + prices_.stock_at(site) * distribution().load[unit];
  if (landed_.rows() == 0) return cost;
  for (const Amount& want : problem_->demand[unit]) cost += want.quantity * landed_[site][want.item];
  return cost;
}

double PricedCosts::total(const std::vector<int>& open, const std::vector<int>& site_of) const {
  double cost = offset_;
  for (const int site : open) cost += distribution().fixed_cost[site];
  for (int unit = 0; unit < count(site_of); ++unit) cost += at(site_of[unit], unit);
  return cost;
}

double PricedCosts::dearest_total() const {
  std::call_once(dearest_known_, [this] {
    if (!has_rows()) return;
    std::vector<double> dearest(distribution().units());
    dearest_total_ = 0;
    for (int site = 0; site < distribution().sites(); ++site) {
      if (distribution().status[site] == DcStatus::kClosed || (!row_of_.empty() && row_of_[site] == kNone)) continue;
      dearest_total_ += std::max(0.0, distribution().fixed_cost[site]);
      const double* row = (*this)[site];
      for (int at = 0; at < count(dearest); ++at)
        dearest[at] = std::max(dearest[at], row[at] < kInfinity ? row[at] : 0);
    }
    dearest_total_ += sum(dearest);
  });
  return dearest_total_;
}

double PricedCosts::or_infeasible(double bound) const {
  constexpr double kSafety = 1.01;
  const double room = dearest_total() > 0 ? kSafety * dearest_total() : 1;
  return bound - offset_ > room + tolerance::kProof * std::abs(offset_) ? kInfinity : bound;
}

}  // namespace echelon
