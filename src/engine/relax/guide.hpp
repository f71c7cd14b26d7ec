#pragma once

#include <memory>
#include <vector>

#include "engine/relax/relaxation.hpp"

namespace echelon {

/// What the relaxation tells the searches. It is immutable, and shared by all of them.
struct Guide {
  std::shared_ptr<const PricedCosts> costs;
  std::vector<double> net_cost;            ///< By site: its fixed cost less what it gains from units.
  std::vector<double> openness;            ///< By site, from 0 to 1.
  std::vector<double> unit_value;          ///< Empty until the relaxation has been solved.
  double capacity_price = 0;               ///< What a unit of site capacity is worth.
  std::shared_ptr<const LaneCore> core{};  ///< That the relaxation was solved on, if not on all lanes.
  std::vector<double>
      count_price{};  ///< By site: what its place in the counts is worth. Empty until the relaxation has been solved.
  std::vector<double> site_price{};  ///< By site: what a unit of load is worth there. Likewise.

  /// Low for the sites that good plans open.
  [[nodiscard]] double reduced_cost(int site) const {
    return net_cost[site] - capacity_price * costs->distribution().capacity[site];
  }
};

/// A guide from fixed costs and capacities alone, for the searches that start before the relaxation is solved.
Guide plain_guide(std::shared_ptr<const PricedCosts> costs);

/// From the last evaluation of a relaxation, which must have been thorough, and of sites with this status.
Guide guide_from(std::shared_ptr<const PricedCosts> costs, const SiteRelaxation& relaxation,
                 const std::vector<DcStatus>& status);

}  // namespace echelon
