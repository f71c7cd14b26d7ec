#include "app/explain/spared_demand.hpp"

#include "model/periods.hpp"

namespace echelon {

SparedDemand::SparedDemand(const Verifier& verifier, const Plan& plan, int period_of_outage)
    : network_(&verifier.network()), by_customer_(network_->customers.size()), by_period_(verifier.periods()) {
  for (int period = 0; period < verifier.periods(); ++period) {
    if (period == period_of_outage) continue;
    for (const Shortfall& row : verifier.period(period).shortfalls(plan_in(plan, period))) {
      if (network_->customers[row.customer].unmet_cost) {
        by_customer_[row.customer] = true;
      } else {
        by_period_[period] = true;
      }
    }
  }
}

bool SparedDemand::holds(int period, int customer) const {
  return network_->customers[customer].unmet_cost ? by_customer_[customer] : by_period_[period];
}

void SparedDemand::reprice_the_rest(const std::function<double(double)>& price_for, Network& network) const {
  for (int customer = 0; customer < count(network.customers); ++customer) {
    std::optional<double>& price = network.customers[customer].unmet_cost;
    if (price && !by_customer_[customer]) price = price_for(*price);
  }
  const double common = network.unmet_cost.value_or(kInfinity);
  if (network.periods.empty()) network.unmet_cost = price_for(common);
  for (int period = 0; period < count(network.periods); ++period) {
    std::optional<double>& price = network.periods[period].unmet_cost;
    if (!by_period_[period]) price = price_for(price.value_or(common));
  }
}

}  // namespace echelon
