#include "engine/exact/lp_model.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {

LpModel::LpModel(const Problem& problem)
    : problem_(problem),
      distribution_(problem.distribution),
      upstream_(problem.upstream),
      status_(distribution_.status),
      lanes_from_(distribution_.sites()),
      costs_(distribution_.fixed_cost) {
  status_.insert(status_.end(), upstream_.plant_status.begin(), upstream_.plant_status.end());
  costs_.insert(costs_.end(), upstream_.plant_fixed_cost.begin(), upstream_.plant_fixed_cost.end());
  add_lanes();
  add_site_rows();
  add_count_rows();
  add_limit_rows();
  if (!problem.has_plants()) return;
  const std::vector<double> demand = total_demand(problem);
  add_needs();
  for (int plant = 0; plant < upstream_.plants; ++plant) add_plant_rows(plant, demand);
  add_material_rows(demand);
  add_plant_knapsacks();
}

double LpModel::size_of(const Problem& problem) {
  const auto finite = [](const Matrix& costs) {
    return static_cast<double>(std::ranges::count_if(costs.values(), [](double cost) { return cost < kInfinity; }));
  };
  return finite(problem.outbound) + finite(problem.upstream.inbound) + count(problem.upstream.offers);
}

int LpModel::add_column(double cost) {
  costs_.push_back(cost);
  return count(costs_) - 1;
}

void LpModel::add_limit(Terms terms, double most, int gate, double scale) {
  if (gate != kNone) terms.push_back({gate, -most});
  for (auto& term : terms) term.coefficient /= scale;
  rows_.push_back({.terms = std::move(terms), .high = gate == kNone ? most / scale : 0});
}

void LpModel::add_lanes() {
  const PricedCosts supplied(problem_, zero_prices(problem_));
  for (int unit = 0; unit < distribution_.units(); ++unit) {
    SafeLp::Row served{.low = 1, .high = 1};
    for (int site = 0; site < distribution_.sites(); ++site) {
      if (distribution_.status[site] == DcStatus::kClosed || supplied[site][unit] == kInfinity) continue;
      lanes_from_[site].push_back(count(lanes_));
      lanes_.push_back({unit, site});
      served.terms.push_back({add_column(problem_.outbound[site][unit]), 1});
    }
    rows_.push_back(std::move(served));
  }
}

void LpModel::add_site_rows() {
  KnapsackRow cover{.capacity = -distribution_.load_to_cover()};
  for (int site = 0; site < distribution_.sites(); ++site) {
    if (distribution_.status[site] == DcStatus::kClosed) continue;
    Terms loads;
    double reached = 0;
    for (const int lane : lanes_from_[site]) {
      loads.push_back({lane_column(lane), distribution_.load[lanes_[lane].unit]});
      reached += loads.back().coefficient;
    }
    const double capacity = std::min(distribution_.capacity[site], reached * (1 + tolerance::kRounding));
    cover.items.push_back({site, -capacity});
    if (reached > 0) add_limit(loads, capacity, site, capacity > 0 ? capacity : reached);
    if (!distribution_.split && capacity < reached)
      knapsacks_.push_back({.items = loads, .capacity = capacity, .gate = site});
    if (distribution_.min_load[site] == 0) continue;
    for (auto& term : loads) term.coefficient = -term.coefficient;
    add_limit(loads, -distribution_.min_load[site], site, distribution_.min_load[site]);
    if (!distribution_.split)
      knapsacks_.push_back({.items = loads, .capacity = -distribution_.min_load[site], .gate = site});
  }
  knapsacks_.push_back(std::move(cover));
}

void LpModel::add_count_rows() {
  const Quotas& quotas = distribution_.quotas;
  const int first = count(rows_);
  for (const Quota& quota : quotas.sets) rows_.push_back({.low = 1.0 * quota.least, .high = 1.0 * quota.most});
  for (int site = 0; site < distribution_.sites(); ++site) {
    for (int set = quotas.set_of[site]; set != kNone; set = quotas.sets[set].parent)
      rows_[first + set].terms.push_back({site, 1});
  }
  if (upstream_.most_plants == upstream_.plants) return;
  rows_.push_back({.high = 1.0 * upstream_.most_plants});
  for (int plant = 0; plant < upstream_.plants; ++plant) rows_.back().terms.push_back({plant_column(plant), 1});
}

/// A limit on a product holds at each size of its site, and only while that is open.
void LpModel::add_limit_rows() {
  const Limits& limits = problem_.limits;
  std::map<std::pair<int, int>, Terms> terms;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    const int site = lanes_[lane].site;
    problem_.each_limit(site, lanes_[lane].unit, [&](int limit, double amount) {
      terms[{limit, limit < limits.levels ? kNone : site}].push_back({lane_column(lane), amount});
    });
  }
  for (const auto& [key, usage] : terms) {
    const auto [limit, gate] = key;
    add_limit(usage, limits.most[limit], gate, limits.scale[limit]);
    if (!distribution_.split && gate != kNone)
      knapsacks_.push_back({.items = usage, .capacity = limits.most[limit], .gate = gate});
  }
}

void LpModel::add_needs() {
  for (int site = 0; site < distribution_.sites(); ++site) {
    if (site == upstream_.unsupplied_site) continue;
    std::map<int, Need> by_product;
    for (const int lane : lanes_from_[site]) {
      for (const Amount& want : problem_.demand[lanes_[lane].unit]) {
        Need& need = by_product.try_emplace(want.item, Need{site, want.item}).first->second;
        need.most += want.quantity;
        need.lanes.emplace_back(lane, want.quantity);
      }
    }
    for (auto& [product, need] : by_product) {
      SafeLp::Row met{.low = 0, .high = 0};
      for (const auto& [lane, quantity] : need.lanes) met.terms.push_back({lane_column(lane), -quantity / need.most});
      for (int plant = 0; plant < upstream_.plants; ++plant) {
        const double cost = upstream_.inbound_costs(site, product)[plant];
        need.flows.push_back(cost < kInfinity ? add_column(cost * need.most) : kNone);
        if (cost < kInfinity) met.terms.push_back({need.flows.back(), 1});
      }
      rows_.push_back(std::move(met));
      needs_.push_back(std::move(need));
    }
  }
}

void LpModel::add_plant_rows(int plant, const std::vector<double>& demand) {
  Terms use;
  double most_use = 0;
  std::vector<Terms> output(upstream_.products);
  for (const Need& need : needs_) {
    if (need.flows[plant] == kNone) continue;
    use.push_back({need.flows[plant], need.most * upstream_.capacity_use[need.product]});
    most_use += use.back().coefficient;
    output[need.product].push_back({need.flows[plant], need.most});
  }
  if (const double capacity = upstream_.plant_capacity[plant]; capacity < most_use)
    add_limit(use, capacity, plant_column(plant), capacity > 0 ? capacity : most_use);
  for (int product = 0; product < upstream_.products; ++product) {
    const double most = std::min(upstream_.line_limit(plant, product), demand[product] * (1 + tolerance::kRounding));
    if (!output[product].empty() && (most < demand[product] || upstream_.plant_status[plant] == DcStatus::kOptional))
      add_limit(output[product], most, plant_column(plant), most);
  }
}

void LpModel::add_material_rows(const std::vector<double>& demand) {
  std::vector<double> most(upstream_.materials);
  for (int product = 0; product < upstream_.products; ++product) {
    for (const Amount& part : upstream_.recipe[product])
      most[part.item] += demand[product] * part.quantity * (1 + tolerance::kRounding);
  }
  std::map<std::pair<int, int>, Terms> balances;
  std::map<int, Terms> purchases;
  for (const Offer& offer : upstream_.offers) {
    if (most[offer.material] == 0) continue;
    const int column = add_column(offer.unit_cost * most[offer.material]);
    balances[{offer.plant, offer.material}].push_back({column, -most[offer.material]});
    if (upstream_.source_capacity[offer.source] < most[offer.material])
      purchases[offer.source].push_back({column, most[offer.material]});
  }
  for (const Need& need : needs_) {
    for (const Amount& part : upstream_.recipe[need.product]) {
      for (int plant = 0; plant < upstream_.plants; ++plant) {
        if (need.flows[plant] != kNone)
          balances[{plant, part.item}].push_back({need.flows[plant], need.most * part.quantity});
      }
    }
  }
  for (const auto& [key, terms] : balances) add_limit(terms, 0, kNone, most[key.second]);
  for (const auto& [source, terms] : purchases)
    add_limit(terms, upstream_.source_capacity[source], kNone, upstream_.source_capacity[source]);
}

/// What one site needs beyond a plant's capacity comes from the other plants.
void LpModel::add_overflow_knapsack(int plant, const std::vector<const Need*>& needs, double capacity, bool by_use) {
  KnapsackRow row{.capacity = capacity * (1 + 2 * tolerance::kSliver), .gate = needs.front()->site};
  std::map<int, double> weights;
  double total = 0;
  for (const Need* need : needs) {
    const double use = by_use ? upstream_.capacity_use[need->product] : 1;
    total += use * need->most;
    for (const auto& [lane, quantity] : need->lanes) weights[lane_column(lane)] += use * quantity;
    for (int other = 0; other < upstream_.plants; ++other) {
      if (other != plant && need->flows[other] != kNone) row.relief.push_back({need->flows[other], use * need->most});
    }
  }
  for (const auto& [column, weight] : weights) row.items.push_back({column, weight});
  if (total > capacity) knapsacks_.push_back(std::move(row));
}

/// A full plant keeps the products on which it saves most, so the sets that matter are the first few in that order.
void LpModel::add_overflow_knapsacks(int site, int plant) {
  constexpr int kMostProductsApart = 8;
  std::vector<const Need*> needs;
  for (const Need& need : rows_with(needs_, &Need::site, site)) {
    if (need.flows[plant] != kNone) needs.push_back(&need);
  }
  std::ranges::stable_sort(needs, std::greater{}, [&](const Need* need) {
    const double* inbound = upstream_.inbound_costs(site, need->product);
    double others = kInfinity;
    for (int other = 0; other < upstream_.plants; ++other)
      others =
          other == plant || upstream_.plant_capacity[other] < kInfinity ? others : std::min(others, inbound[other]);
    return (others - inbound[plant]) / std::max(kTiny, upstream_.capacity_use[need->product]);
  });
  for (int size = count(needs); size > 0; --size) {
    add_overflow_knapsack(plant, {needs.begin(), needs.begin() + size}, upstream_.plant_capacity[plant], true);
    if (count(needs) > kMostProductsApart) return;
    add_overflow_knapsack(plant, {needs[size - 1]}, upstream_.line_limit(plant, needs[size - 1]->product), false);
  }
}

/// The open plants must cover all demand.
void LpModel::add_plant_knapsacks() {
  std::vector<double> use(distribution_.units());
  for (int unit = 0; unit < distribution_.units(); ++unit) {
    for (const Amount& want : problem_.demand[unit]) use[unit] += want.quantity * upstream_.capacity_use[want.item];
  }
  KnapsackRow cover{.capacity = -sum(use) * (1 - tolerance::kRounding)};
  for (int plant = 0; plant < upstream_.plants; ++plant)
    cover.items.push_back({plant_column(plant), -std::min(upstream_.plant_capacity[plant], sum(use))});
  for (const int lane :
       upstream_.unsupplied_site == kNone ? std::vector<int>{} : lanes_from_[upstream_.unsupplied_site])
    cover.relief.push_back({lane_column(lane), use[lanes_[lane].unit]});
  if (upstream_.has_choice()) knapsacks_.push_back(std::move(cover));
  for (int site = 0; site < distribution_.sites() && !distribution_.split; ++site) {
    for (int plant = 0; plant < upstream_.plants; ++plant) add_overflow_knapsacks(site, plant);
  }
}

std::vector<Share> LpModel::shares(const std::vector<double>& values) const {
  std::vector<Share> used;
  for (int lane = 0; lane < count(lanes_); ++lane) {
    if (values[lane_column(lane)] > tolerance::kLp)
      used.push_back({lanes_[lane].unit, lanes_[lane].site, values[lane_column(lane)]});
  }
  return distribution_.split ? used : whole_shares(main_sites(distribution_.units(), used));
}

std::vector<int> LpModel::open_sites(const std::vector<double>& values) const {
  std::vector<int> open = indices(distribution_.sites());
  std::erase_if(open, [&](int site) { return values[site] < 0.5; });
  return open;
}

std::vector<int> LpModel::open_plants(const std::vector<double>& values) const {
  std::vector<int> open = indices(upstream_.plants);
  std::erase_if(open, [&](int plant) { return values[plant_column(plant)] < tolerance::kLimit; });
  return open;
}

std::vector<double> LpModel::values_of(const Solution& solution) const {
  std::vector<double> values(costs_.size());
  for (const int site : solution.open) values[site] = 1;
  for (const int plant : producing_plants(upstream_, solution.plant_flows)) values[plant_column(plant)] = 1;
  for (const Share& row : shares_of(solution)) {
    for (const int lane : lanes_from_[row.site])
      values[lane_column(lane)] += lanes_[lane].unit == row.unit ? row.share : 0;
  }
  for (const Flow& flow : solution.plant_flows) {
    for (const Need& need : rows_with(needs_, &Need::site, flow.destination)) {
      if (need.product == flow.item) values[need.flows[flow.origin]] += flow.quantity / need.most;
    }
  }
  return values;
}

}  // namespace echelon
