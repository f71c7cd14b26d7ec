#pragma once

#include <cstdint>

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

/// A synthetic network with sites spread over south-east Brazil and freight from rates. Plants and suppliers have
/// about a sixth more capacity than the demand takes, so that their limits bind. Throws InputError for a bad size.
Network generate_network(const NetworkSize& size, std::uint64_t seed);

}  // namespace echelon
