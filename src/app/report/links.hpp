#pragma once

#include <map>
#include <utility>

#include "model/freight.hpp"
#include "model/rules.hpp"

namespace echelon {

/// The weight moved between each two sites, over all items.
using LinkWeights = std::map<std::pair<int, int>, double>;

inline LinkWeights links_on(LegKind leg, const Network& network, const Plan& plan) {
  LinkWeights links;
  for (const Flow& flow : flows_of(plan, leg))
    links[{flow.origin, flow.destination}] += flow.quantity * item_weight(network, leg, flow.item);
  return links;
}

}  // namespace echelon
