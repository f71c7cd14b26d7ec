#include "engine/relax/guide.hpp"

#include <memory>
#include <utility>
#include <vector>

namespace echelon {

Guide plain_guide(std::shared_ptr<const PricedCosts> costs) {
  const Distribution& distribution = costs->distribution();
  const double capacity = sum(distribution.capacity);

  return {.costs = std::move(costs),
          .net_cost = distribution.fixed_cost,
          .openness = std::vector<double>(distribution.sites()),
          .unit_value = {},
          .capacity_price = capacity > 0 ? sum(distribution.fixed_cost) / capacity : 0};
}

Guide guide_from(std::shared_ptr<const PricedCosts> costs, const SiteRelaxation& relaxation,
                 const std::vector<DcStatus>& status) {
  Guide guide = plain_guide(std::move(costs));
  guide.capacity_price = relaxation.capacity_price();
  guide.site_price = relaxation.site_prices();
  guide.count_price.resize(guide.net_cost.size());
  for (int site = 0; site < count(guide.net_cost); ++site) {
    if (relaxation.net_cost(site) == kInfinity) continue;
    guide.net_cost[site] = relaxation.net_cost(site);
    if (status[site] == DcStatus::kOptional)
      guide.count_price[site] = relaxation.reduced_cost(site) - guide.reduced_cost(site);
  }
  return guide;
}

}  // namespace echelon
