#pragma once

#include "echelon/plan.hpp"
#include "model/freight.hpp"

namespace echelon {

/// The verifier, for callers that check several plans against one network.
class Verifier {
 public:
  /// The network must be valid and must outlive this object.
  explicit Verifier(const Network& network);
  [[nodiscard]] Verdict verify(const Plan& plan) const;

  /// The DCs and the customers alone, for a plan whose upstream flows are not known.
  [[nodiscard]] Verdict verify_distribution(const Plan& plan) const;

  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const Freight& freight(LegKind kind) const;
  [[nodiscard]] const std::vector<Demand>& demand(int customer) const { return demand_[customer]; }
  [[nodiscard]] double load(int customer) const { return loads_[customer]; }
  [[nodiscard]] std::vector<double> dc_loads(const Plan& plan) const;
  /// Freight for all of the customer's demand; infinite where a product has no usable lane.
  [[nodiscard]] double delivery_cost(int dc, int customer) const;

 private:
  void check_dcs(const Plan& plan, Verdict& verdict) const;
  void check_customers(const Plan& plan, Verdict& verdict) const;
  void check_products(const Plan& plan, Verdict& verdict) const;
  void check_materials(const Plan& plan, Verdict& verdict) const;

  const Network& network_;
  Freight supplier_freight_;
  Freight plant_freight_;
  Freight customer_freight_;
  std::vector<std::vector<Demand>> demand_;
  std::vector<double> loads_;
};

/// Capacity used at each plant.
std::vector<double> plant_usage(const Network& network, const Plan& plan);
/// Quantity bought under each row of `network.supply`.
std::vector<double> supply_usage(const Network& network, const Plan& plan);

}  // namespace echelon
