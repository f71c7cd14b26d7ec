#pragma once

#include <functional>
#include <vector>

#include "model/verify.hpp"

namespace echelon {

/// What a plan leaves unserved outside the period of an outage. It is spared the fine, so that it is not served at any
/// cost. A customer with a price of its own is spared in all periods, and the others period by period.
class SparedDemand {
 public:
  SparedDemand(const Verifier& verifier, const Plan& plan, int period_of_outage);

  [[nodiscard]] bool holds(int period, int customer) const;
  /// Sets every other price of unserved load in `network`, given the one that it has, or infinity.
  void reprice_the_rest(const std::function<double(double)>& price_for, Network& network) const;

 private:
  const Network* network_;
  std::vector<bool> by_customer_;
  std::vector<bool> by_period_;
};

}  // namespace echelon
