#pragma once

#include "echelon/network.hpp"
#include "support/process.hpp"

namespace echelon::test {

/// ECHELON_SEEDS asks for a longer run, or a shorter one under the sanitizers.
int seeds_to_try(int usual);

/// Solves the network, and expects a proof of this optimum, which is infinite if there is no plan.
void expect_optimum(const Network& net, double optimum);

class Cbc : public InScratch {
 protected:
  void SetUp() override;
  double optimum_of_export(const Network& net);
};

}  // namespace echelon::test
