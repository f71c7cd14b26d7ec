#pragma once

#include <map>
#include <utility>

#include "echelon/plan.hpp"

namespace echelon {

/// The weight moved between each two sites, over all items.
using LinkWeights = std::map<std::pair<int, int>, double>;

inline LinkWeights plant_links(const Network& network, const Plan& plan) {
  LinkWeights links;
  for (const Flow& flow : plan.plant_flows)
    links[{flow.origin, flow.destination}] += flow.quantity * network.products[flow.item].weight;
  return links;
}

inline LinkWeights supplier_links(const Plan& plan) {
  LinkWeights links;
  for (const Flow& flow : plan.material_flows) links[{flow.origin, flow.destination}] += flow.quantity;
  return links;
}

}  // namespace echelon
