// What the parts of the core stand for in the network. Only the translation and the diagnosis read this.
#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

struct Site {
  int dc = kAbsent;
  int size = kAbsent;
  int plant = kAbsent;       ///< For direct deliveries. With no DC either, the site is the unmet demand.
  bool is_constant = false;  ///< Unless it is this one, which has no lanes, and holds a cost that every plan has.
};

struct Unit {
  int customer = 0;
  int product = kAnyItem;
};

struct NodeMeaning {
  enum class Kind : std::uint8_t {
    kAtSupplier,
    kMaterialAtPlant,
    kOffLines,
    kInStore,
    kProductAtPlant,
    kAtDc,
    kLeavingHub
  };
  Kind kind;
  int owner;
  int item;
};

struct RowMeaning {
  enum class Kind : std::uint8_t {
    kServiceLevel,
    kDcProduct,
    kPlantCapacity,
    kProduction,
    kSupply,
    kMeanDistance,
    kCo2,
    kHubCapacity,
    kHubMinimum,
    kFlowMax,
    kFlowMin,
    kLineCapacity,
    kVolume,
    kStorage
  };
  Kind kind;
  int entry;  ///< In the network's table of that kind, among its DCs or sites, or among `all_flow_limits`.

  bool operator==(const RowMeaning&) const = default;
};

/// A lane by one mode, or else a line.
struct ChargeMeaning {
  LegKind leg = LegKind::kPlant;
  int origin = kAbsent;
  int destination = kAbsent;
  int mode = kAbsent;
  int line = kAbsent;

  auto operator<=>(const ChargeMeaning&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the language's
};

/// The facilities after the sites are the plants, in their order.
struct Legend {
  std::vector<Site> sites;
  std::vector<Unit> units;  ///< Rising.
  std::vector<NodeMeaning> nodes;
  std::vector<RowMeaning> rows;
  std::vector<int> modes;  ///< By arc, with kAbsent for the cheapest. Later arcs than it has take the cheapest.
  std::map<ChargeMeaning, int> charges;
  std::map<int, Output> makings;  ///< By the arcs that make a product, where plans state their output.
};

}  // namespace echelon
