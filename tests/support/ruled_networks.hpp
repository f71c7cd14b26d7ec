#pragma once

#include <cstdint>

#include "echelon/network.hpp"

namespace echelon::test {

enum class Rule : std::uint8_t {
  kSizes,
  kGroups,
  kMinOpen,
  kByProduct,
  kDirect,
  kUnmet,
  kLevels,
  kPlantCosts,
  kPlantLimit,
  kLineCapacity,
  kDcProducts,
  kTiers,
  kCircles,
  kRail,
  kLastLegModes,
  kContracts,
  kCarbonPrice,
  kCarbonCap,
  kMeanDistance,
  kShipments,
  kTariffs,
  kDuties,
  kDays
};
inline constexpr int kRules = 23;

/// Adds one rule to a tiny network, tightly enough that it often binds.
void add_rule(Network& net, Rule rule, std::uint64_t seed);

/// A tiny network with any twist, any sourcing and a few rules.
Network ruled_network(std::uint64_t seed);

/// Makes some sites existing, and gives most of them costs of opening and closing.
void add_changes(Network& net, std::uint64_t seed);
void add_stock(Network& net, std::uint64_t seed);
/// One or more of: charges for lanes, trucks, volume discounts and lines.
void add_charges(Network& net, std::uint64_t seed);
/// Two or three years or futures, with their own demand, outages, statuses and settings.
void add_periods(Network& net, std::uint64_t seed);

/// A tiny network with some rules, and with periods or costs of change or both. It has no stock.
Network timed_network(std::uint64_t seed);

/// A tiny network with periods, and one or more of: storage, fixed assignments, volume, a budget and years.
Network seasonal_network(std::uint64_t seed);

/// `seed` chooses among networks with each rule by itself, with several, with periods and changes, with stock, with
/// charges, and with seasons.
Network network_of_any_kind(int seed);
/// So many seeds in a row have every kind.
inline constexpr int kKindsOfNetwork = kRules + 19;

/// The same network, which has no stock or time, in other units. Its optimum is `money` times what it was.
Network in_other_units(Network net, double money, double quantity);

}  // namespace echelon::test
