#include "engine/search/local_supply.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace echelon {
namespace {

/// Where no other plant reaches the site, a unit beyond the local capacity counts as this many times as dear.
constexpr double kNoBackupFactor = 50;

bool reaches(const Upstream& upstream, int plant, int site) {
  for (int product = 0; product < upstream.products; ++product) {
    if (upstream.inbound_costs(site, product)[plant] < kInfinity) return true;
  }
  return false;
}

int own_plant(const PricedCosts& costs, int site, const std::vector<int>& open) {
  const Upstream& upstream = costs.problem().upstream;
  const Quotas& quotas = costs.distribution().quotas;
  for (int plant = 0; plant < upstream.plants && quotas.counts(site); ++plant) {
    if (upstream.plant_capacity[plant] == kInfinity || costs.prices().shut[plant] || !reaches(upstream, plant, site))
      continue;
    if (std::ranges::none_of(
            open, [&](int other) { return other != site && quotas.counts(other) && reaches(upstream, plant, other); }))
      return plant;
  }
  return kNone;
}

}  // namespace

std::optional<LocalSupply> LocalSupply::at(const PricedCosts& costs, int site, const std::vector<int>& open) {
  const int own = own_plant(costs, site, open);
  if (own == kNone) return std::nullopt;
  const Upstream& upstream = costs.problem().upstream;
  const Matrix priced = input_costs(upstream, costs.prices());
  LocalSupply supply;
  supply.problem_ = &costs.problem();
  supply.capacity_ = upstream.plant_capacity[own];
  for (int product = 0; product < upstream.products; ++product) {
    const double* inbound = upstream.inbound_costs(site, product);
    double others = kInfinity;
    for (int plant = 0; plant < upstream.plants; ++plant)
      others = plant == own ? others : std::min(others, inbound[plant] + priced[product][plant]);
    const double local = inbound[own] + priced[product][own];
    const double landed = std::min(local, others);
    if (others == kInfinity)
      others = kNoBackupFactor * (local + costs.dearest_total() / std::max(kTiny, costs.distribution().total_load));
    supply.surcharge_.push_back(landed < kInfinity ? others - landed : 0);
    const double use = upstream.capacity_use[product];
    const double unpriced = local - costs.prices().plant[own] * use -
                            (costs.prices().line.empty() ? 0 : costs.prices().line[upstream.line(own, product)]);
    if (unpriced < others)
      supply.products_.push_back(
          {.product = product, .saving = others - unpriced, .use = use, .most = upstream.line_limit(own, product)});
  }
  std::ranges::stable_sort(supply.products_, std::greater{},
                           [](const Product& one) { return one.saving / std::max(one.use, kTiny); });
  return supply;
}

double LocalSupply::surcharge(int unit) const {
  double cost = 0;
  for (const Amount& want : problem_->demand[unit]) cost += want.quantity * surcharge_[want.item];
  return cost;
}

double LocalSupply::quantity(int unit, int product) const {
  const std::vector<Amount>& demand = problem_->demand[unit];
  const auto want = std::ranges::lower_bound(demand, product, {}, &Amount::item);
  return want != demand.end() && want->item == product ? want->quantity : 0;
}

double LocalSupply::saving_with(int unit, double sign) const {
  double room = capacity_;
  double saving = 0;
  for (const Product& one : products_) {
    const double made =
        std::min({one.needed + sign * quantity(unit, one.product), one.most, one.use > 0 ? room / one.use : kInfinity});
    saving += made * one.saving;
    if ((room -= made * one.use) <= 0) break;
  }
  return saving;
}

double LocalSupply::apply(int unit, double sign) {
  const double before = std::exchange(saving_, saving_with(unit, sign));
  for (Product& one : products_) one.needed += sign * quantity(unit, one.product);
  return before - saving_;
}

}  // namespace echelon
