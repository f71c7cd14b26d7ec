#include "core/supply/prices.hpp"

#include <algorithm>

#include "core/kernels/kernels.hpp"

namespace echelon {

Prices zero_prices(const Upstream& upstream) {
  return {std::vector<double>(upstream.plants), std::vector<double>(upstream.source_capacity.size())};
}

double capacity_value(const Upstream& upstream, const Prices& prices) {
  double value = 0;
  const auto add = [&](const std::vector<double>& price, const std::vector<double>& capacity) {
    for (int at = 0; at < count(price); ++at) value += price[at] > 0 ? price[at] * capacity[at] : 0;
  };
  add(prices.plant, upstream.plant_capacity);
  add(prices.source, upstream.source_capacity);
  return value;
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
      double cost = prices.plant[plant] * upstream.capacity_use[product];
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

Matrix landed_costs(const Upstream& upstream, const Prices& prices, const std::vector<int>& dcs) {
  const Matrix inputs = input_costs(upstream, prices);
  Matrix landed(upstream.products, count(dcs), kInfinity);
  for (int slot = 0; slot < count(dcs); ++slot) {
    for (int product = 0; product < upstream.products; ++product) {
      const double* inbound = upstream.inbound_costs(dcs[slot], product);
      for (int plant = 0; plant < upstream.plants; ++plant) {
        landed[product][slot] = std::min(landed[product][slot], inbound[plant] + inputs[product][plant]);
      }
    }
  }
  return landed;
}

PricedCosts::PricedCosts(const Problem& problem, const Prices& prices)
    : PricedCosts(problem, prices, indices(problem.distribution.dcs())) {}

PricedCosts::PricedCosts(const Problem& problem, Prices prices, const std::vector<int>& dcs)
    : problem_(&problem), prices_(std::move(prices)), offset_(-capacity_value(problem.upstream, prices_)) {
  if (!problem.has_plants()) return;
  const Matrix landed = landed_costs(problem.upstream, prices_, dcs);
  row_of_.assign(sites().dcs(), kNone);
  for (int slot = 0; slot < count(dcs); ++slot) row_of_[dcs[slot]] = slot;
  rows_.reset(count(dcs), sites().customers());
  const auto add_scaled = kernels().add_scaled;
  std::vector<double> supplied(dcs.size());
  for (int customer = 0; customer < sites().customers(); ++customer) {
    std::ranges::fill(supplied, 0);
    for (const Amount& want : problem.demand[customer]) {
      add_scaled(supplied.data(), landed[want.item], want.quantity, count(dcs));
    }
    for (int slot = 0; slot < count(dcs); ++slot) {
      rows_[slot][customer] = problem.outbound[dcs[slot]][customer] + supplied[slot];
    }
    work_ += Work{count(problem.demand[customer])} * (6 + count(dcs) / 6) + Work{2} * count(dcs);
  }
}

double PricedCosts::total(const std::vector<int>& open, const std::vector<int>& dc_of) const {
  double cost = offset_;
  for (const int dc : open) cost += sites().fixed_cost[dc];
  for (int customer = 0; customer < count(dc_of); ++customer) cost += (*this)[dc_of[customer]][customer];
  return cost;
}

}  // namespace echelon
