#pragma once

#include <fmt/format.h>

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "echelon/plan.hpp"
#include "model/changes.hpp"
#include "model/flow_limits.hpp"

namespace echelon {

/// How all the goods of one assignment reach the customer.
struct Delivery {
  double cost = 0;             ///< The freight at a share of 1. Infinite where a product has no usable lane.
  double distance = kUnknown;  ///< The longest over the products.
  double co2 = 0;
  double lead_time = kUnknown;  ///< The longest over the products.
  double duty = 0;
};

/// Demand that a plan leaves unserved, at its price.
struct Shortfall {
  int customer;
  int product;  ///< kAnyItem unless products are sourced apart.
  double share;
  double load;
  double cost;
};

/// Some units of one item on one lane.
struct Movement {
  Passage passage;
  double quantity;
  Shipment shipment;
};

/// A plan's CO2, by its cause.
struct Emissions {
  double dcs = 0;
  double plants = 0;
  double production = 0;
  double materials = 0;
  std::map<std::pair<LegKind, int>, double> freight{};  ///< By leg and mode.

  [[nodiscard]] double total() const;
};

/// The verifier, for callers that check several plans against one network. Where that has periods, all that follows
/// `period` here must be asked of one of them.
class Verifier {
 public:
  /// The network must be valid and must outlive this object.
  explicit Verifier(const Network& network);

  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] Verdict verify(const Plan& plan) const;
  /// By period, and then by site.
  [[nodiscard]] std::vector<SiteChange> changes(const Plan& plan) const;
  // In these two, the periods count by their weights.
  [[nodiscard]] Emissions emissions(const Plan& plan) const;
  /// On the last leg, over the load that is served. kUnknown if a lane has no distance, or nothing is served.
  [[nodiscard]] double mean_distance(const Plan& plan) const;

  /// For each service level, the share of its load that is within it, in the period in which that is least.
  [[nodiscard]] std::vector<double> levels_reached(const Plan& plan) const;

  [[nodiscard]] int periods() const { return std::max(1, count(periods_)); }
  /// That of one period's network. Without periods, it is this one.
  [[nodiscard]] const Verifier& period(int at) const;
  /// The DCs and the customers alone, for a plan whose upstream flows are not known.
  [[nodiscard]] Verdict verify_distribution(const Plan& plan) const;

  [[nodiscard]] const Freight& freight(LegKind kind) const { return freight_[static_cast<int>(kind)]; }
  /// The customer's positive demand for one product, or for all.
  [[nodiscard]] std::span<const Demand> demand(int customer, int product = kAnyItem) const;
  [[nodiscard]] double load(int customer, int product = kAnyItem) const;
  [[nodiscard]] double load(const Assignment& row) const { return row.share * load(row.customer, row.product); }
  [[nodiscard]] double total_load() const { return sum(loads_); }
  /// The products by which the customer is sourced: each of its own, or kAnyItem alone. None without demand.
  [[nodiscard]] std::vector<int> sourced_as(int customer) const;
  [[nodiscard]] Freight::Link link(const Assignment& row) const;
  [[nodiscard]] Delivery delivery(const Assignment& row) const;

  [[nodiscard]] Shipment shipment(LegKind leg, const Flow& flow) const;
  /// On one unit.
  [[nodiscard]] double duty(const Passage& way) const {
    return freight(way.leg).duties().on(way.origin, way.destination, way.item);
  }
  /// Calls `visit` for all that the plan moves on usable lanes, deliveries included.
  void each_movement(const Plan& plan, const std::function<void(const Movement&)>& visit) const;
  [[nodiscard]] const FlowLimits& flow_limits() const { return flow_limits_; }
  /// What moves under each of those.
  [[nodiscard]] std::vector<double> limited_flows(const Plan& plan) const;

  /// The weight that each DC sends, to customers and to other DCs.
  [[nodiscard]] std::vector<double> dc_loads(const Plan& plan) const;
  /// The same in units, by DC and product.
  [[nodiscard]] Matrix dc_throughput(const Plan& plan) const;
  /// The same in volume, by DC.
  [[nodiscard]] std::vector<double> dc_volumes(const Plan& plan) const;
  /// Units by plant and product, as is the next. Direct deliveries are included.
  [[nodiscard]] Matrix shipped(const Plan& plan) const;
  [[nodiscard]] Matrix output(const Plan& plan) const;
  /// Units by row of `production`.
  [[nodiscard]] std::vector<double> production(const Plan& plan) const;
  /// Capacity used at each plant.
  [[nodiscard]] std::vector<double> plant_usage(const Plan& plan) const;
  /// For each service level, the load of its area that is served within it.
  [[nodiscard]] std::vector<double> load_within_levels(const Plan& plan) const;
  /// Of the customers that may go unserved.
  [[nodiscard]] std::vector<Shortfall> shortfalls(const Plan& plan) const;

 private:
  struct OnePeriod;

  void add_periods();
  [[nodiscard]] Emissions emissions_of_period(const Plan& plan) const;
  /// Without the cost of changes.
  [[nodiscard]] Verdict verify_running(const Plan& plan) const;
  void check_dcs(const Plan& plan, Verdict& verdict) const;
  void check_counts(const Plan& plan, Verdict& verdict) const;
  void check_deliveries(const Plan& plan, Verdict& verdict) const;
  void check_sourcing(const Plan& plan, Verdict& verdict) const;
  void check_shared_limits(const Plan& plan, Verdict& verdict) const;
  void check_products(const Plan& plan, Verdict& verdict) const;
  void check_production(const Plan& plan, Verdict& verdict) const;
  void check_lines(const std::vector<double>& made, Verdict& verdict) const;
  void check_lane_charges(const Plan& plan, Verdict& verdict) const;
  void check_transfers(const Plan& plan, Verdict& verdict) const;
  void check_balances(const Plan& plan, Verdict& verdict) const;
  void check_flow_limits(const Plan& plan, Verdict& verdict) const;
  void add_upstream_duties(const Plan& plan, Verdict& verdict) const;
  void check_co2(const Plan& plan, Verdict& verdict) const;
  void check_plants(const Plan& plan, Verdict& verdict) const;
  void check_materials(const Plan& plan, Verdict& verdict) const;
  void check_volumes(const Plan& plan, Verdict& verdict) const;
  void check_storage(const Plan& plan, Verdict& verdict) const;
  // These three are asked of the whole network.
  void check_carrying(const Plan& plan, int at, Verdict& verdict) const;
  void check_budget(std::span<const SiteChange> own, int at, Verdict& verdict) const;
  void check_same_sources(const Plan& plan, Verdict& verdict) const;

  const Network& network_;
  std::array<Freight, kLegs.size()> freight_;
  FlowLimits flow_limits_;
  std::vector<std::vector<Demand>> demand_;
  std::vector<double> loads_;
  std::vector<std::shared_ptr<const OnePeriod>> periods_;
};

/// Quantity bought under each row of `network.supply`.
std::vector<double> supply_usage(const Network& network, const Plan& plan);

/// Adds one sentence to the verdict.
template <class... Values>
void violate(Verdict& verdict, fmt::format_string<Values...> text, Values&&... values) {
  verdict.violations.push_back(fmt::format(text, std::forward<Values>(values)...));
}

/// The same, for a violation that leaves a part of the cost out.
template <class... Values>
void leave_uncosted(Verdict& verdict, fmt::format_string<Values...> text, Values&&... values) {
  verdict.fully_costed = false;
  violate(verdict, text, std::forward<Values>(values)...);
}

}  // namespace echelon
