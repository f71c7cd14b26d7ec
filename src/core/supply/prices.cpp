#include "core/supply/prices.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <vector>

#include "core/kernels/kernels.hpp"

namespace echelon {

Prices zero_prices(const Problem& problem) {
  const Upstream& upstream = problem.upstream;
  return with_plants(upstream,
                     {.plant = std::vector<double>(upstream.plants),
                      .source = std::vector<double>(upstream.source_capacity.size()),
                      .line = std::vector<double>(upstream.line_capacity.size()),
                      .limit = std::vector<double>(problem.limits.size()),
                      .shut = {}},
                     indices(upstream.plants));
}

Prices with_plants(const Upstream& upstream, Prices prices, const std::vector<int>& open) {
  prices.shut.assign(upstream.plants, true);
  for (const int plant : open) prices.shut[plant] = false;
  for (int plant = 0; plant < upstream.plants; ++plant) {
    if (upstream.plant_status[plant] != DcStatus::kOptional)
      prices.shut[plant] = upstream.plant_status[plant] == DcStatus::kClosed;
  }
  return prices;
}

double price_offset(const Problem& problem, const Prices& prices) {
  const Upstream& upstream = problem.upstream;
  double offset = 0;
  const auto deduct = [&](double price, double capacity) {
    assert(price >= 0);
    if (price > 0) offset -= price * capacity;
  };
  for (int plant = 0; plant < upstream.plants; ++plant) {
    if (prices.shut[plant]) continue;
    offset += upstream.plant_fixed_cost[plant];
    deduct(prices.plant[plant], upstream.plant_capacity[plant]);
    for (int product = 0; product < upstream.products && !prices.line.empty(); ++product)
      deduct(prices.line[upstream.line(plant, product)], upstream.line_limit(plant, product));
  }
  for (int at = 0; at < count(prices.source); ++at) deduct(prices.source[at], upstream.source_capacity[at]);
  for (int at = 0; at < count(prices.limit); ++at) deduct(prices.limit[at], problem.limits.most[at]);
  return offset;
}

Grid<int> cheapest_offers(const Upstream& upstream, const Prices& prices, double cost_weight) {
  const auto priced = [&](const Offer& offer) { return cost_weight * offer.unit_cost + prices.source[offer.source]; };
  Grid<int> cheapest(upstream.plants, upstream.materials, kNone);
  for (int at = 0; at < count(upstream.offers); ++at) {
    const Offer& offer = upstream.offers[at];
    int& best = cheapest[offer.plant][offer.material];
    if (best == kNone || priced(offer) < priced(upstream.offers[best])) best = at;
  }
  return cheapest;
}

Matrix input_costs(const Upstream& upstream, const Prices& prices, double cost_weight) {
  const Grid<int> cheapest = cheapest_offers(upstream, prices, cost_weight);
  Matrix costs(upstream.products, upstream.plants);
  for (int product = 0; product < upstream.products; ++product) {
    for (int plant = 0; plant < upstream.plants; ++plant) {
      double cost = prices.shut[plant] ? kInfinity : prices.plant[plant] * upstream.capacity_use[product];
      if (!prices.line.empty()) cost += prices.line[upstream.line(plant, product)];
      for (const Amount& part : upstream.recipe[product]) {
        const int at = cheapest[plant][part.item];
        if (at == kNone) continue;  // The inbound table already rules this plant out.
        const Offer& offer = upstream.offers[at];
        cost += part.quantity * (cost_weight * offer.unit_cost + prices.source[offer.source]);
      }
      costs[product][plant] = cost;
    }
  }
  return costs;
}

Matrix landed_costs(const Upstream& upstream, const Prices& prices, const std::vector<int>& sites) {
  const Matrix inputs = input_costs(upstream, prices);
  Matrix landed(upstream.products, count(sites), kInfinity);
  for (int slot = 0; slot < count(sites); ++slot) {
    for (int product = 0; product < upstream.products; ++product) {
      if (sites[slot] == upstream.unsupplied_site) landed[product][slot] = 0;
      const double* inbound = upstream.inbound_costs(sites[slot], product);
      for (int plant = 0; plant < upstream.plants; ++plant) {
        landed[product][slot] = std::min(landed[product][slot], inbound[plant] + inputs[product][plant]);
      }
    }
  }
  return landed;
}

PricedCosts::PricedCosts(const Problem& problem, Prices prices, const Deadline& deadline)
    : problem_(&problem), prices_(std::move(prices)), offset_(price_offset(problem, prices_)) {
  if (!problem.is_priced()) return;
  if (problem.is_dense()) {
    fill_rows(indices(distribution().sites()), deadline);
    return;
  }
  const Matrix by_product = landed_costs(problem.upstream, prices_, indices(distribution().sites()));
  landed_.reset(by_product.columns(), by_product.rows());
  for (int site = 0; site < landed_.rows(); ++site) {
    for (int product = 0; product < landed_.columns(); ++product) landed_[site][product] = by_product[product][site];
  }
  work_ = Work{2} * count(problem.upstream.inbound.values());
}

PricedCosts::PricedCosts(const Problem& problem, Prices prices, const std::vector<int>& sites)
    : problem_(&problem), prices_(std::move(prices)), offset_(price_offset(problem, prices_)) {
  if (problem.is_priced() || !problem.is_dense()) fill_rows(sites, {});
}

void PricedCosts::fill_rows(const std::vector<int>& sites, const Deadline& deadline) {
  const Problem& problem = *problem_;
  const Matrix landed = problem.has_plants() ? landed_costs(problem.upstream, prices_, sites) : Matrix{};
  row_of_.assign(distribution().sites(), kNone);
  for (int slot = 0; slot < count(sites); ++slot) row_of_[sites[slot]] = slot;
  rows_.reset(count(sites), distribution().units());
  const auto add_scaled = kernels().add_scaled;
  const bool limits_priced = sum(prices_.limit) > 0;
  std::vector<double> added(sites.size());
  for (int unit = 0; unit < distribution().units(); ++unit) {
    if (unit % 256 == 255) deadline.throw_if_passed();
    std::ranges::fill(added, 0);
    for (int at = 0; problem.has_plants() && at < count(problem.demand[unit]); ++at) {
      const Amount& want = problem.demand[unit][at];
      add_scaled(added.data(), landed[want.item], want.quantity, count(sites));
      work_ += 6 + count(sites) / 6;
    }
    for (int slot = 0; slot < count(sites) && limits_priced; ++slot)
      problem.each_limit(sites[slot], unit,
                         [&](int limit, double amount) { added[slot] += prices_.limit[limit] * amount; });
    for (int slot = 0; slot < count(sites); ++slot)
      rows_[slot][unit] = problem.lane_cost(sites[slot], unit) + added[slot];
    work_ += Work{limits_priced ? 6 : 2} * count(sites);
  }
}

double PricedCosts::unlisted_cost(int site, int unit) const {
  double cost = problem_->lane_cost(site, unit);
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
