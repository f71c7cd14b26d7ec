#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

struct NetworkSize {
  int dcs = 20;
  int customers = 261;
  int products = 132;
  int plants = 2;  ///< With none, there are no suppliers or materials either.
  int suppliers = 5;
  int materials = 6;
};

enum class GeneratedRule : std::uint8_t {
  kSizes,
  kGroups,
  kMinOpen,
  kByProduct,
  kDirect,
  kUnmet,
  kLevels,
  kPlantOpening,
  kProductCapacity,
  kHubs,
  kRail,
  kCarbon,
  kMeanDistance,
  kShipments,
  kStock,
  kExisting,
  kYears,
  kFutures,
  kMonths,
  kWeeks
};
const std::vector<std::string>& generated_rule_names();

/// Adds a rule to a generated network, with figures at which it is likely to bind and to leave a plan.
void add_generated_rule(Network& network, GeneratedRule rule, std::uint64_t seed);

/// A synthetic network with sites spread over south-east Brazil and freight from rates. Plants and suppliers have
/// about a sixth more capacity than the demand takes, so that their limits bind. Throws InputError for a bad size.
Network generate_network(const NetworkSize& size, std::uint64_t seed, const std::vector<GeneratedRule>& rules = {});

}  // namespace echelon
