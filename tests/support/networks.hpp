#pragma once

#include <cstdint>
#include <string>

#include "echelon/network.hpp"

namespace echelon::test {

/// What a tiny network adds to an otherwise unconstrained one.
enum class Twist : std::uint8_t {
  kNothing,
  kCapacity,
  kMinimum,
  kDcLimit,
  kForcedSites,
  kSparseLanes,
  kServiceLimit,
  kPlantCapacity,
  kSupplierCapacity,
  kSparsePlantLanes,
  kEverything
};
inline constexpr int kTwists = 11;

/// 2 suppliers, 2 plants, 4 DCs, 5 customers, 2 products and 2 materials, with general lanes of one mode.
Network tiny_network(std::uint64_t seed, Twist twist);

/// North (fixed cost 100) and South (120), each of capacity 50, and customers of 20, 25 and 30. The optimum is 320.
Network two_dcs();

/// The same without capacities. North alone costs 290, both 320, and South alone 325.
Network two_roomy_dcs();

/// `two_dcs` behind one plant and one supplier, which add 75 x (2 + 1 + 2 x (0.5 + 0.25)) = 337.5.
Network four_echelons();

}  // namespace echelon::test
