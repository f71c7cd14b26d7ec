#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Products from a plant or a DC to a DC, or materials from a supplier to a plant.
struct Flow {
  int origin = 0;       ///< The plant, the DC or the supplier.
  int destination = 0;  ///< The DC, or the plant.
  int item = 0;         ///< The product, or the material.
  double quantity = 0;  ///< Units of the item, above 0.
  int mode = kAbsent;   ///< In `Network::modes`, or kAbsent for the lane's cheapest.

  bool operator==(const Flow&) const = default;
};

/// What is made under one row of `Network::production`.
struct Output {
  int plant = 0;
  int product = 0;
  double quantity = 0;  ///< Units, above 0.
  int line = kAbsent;

  bool operator==(const Output&) const = default;
};

/// Products that stay at a DC or a plant from one period to the next.
struct Stored {
  int dc = 0;  ///< kAbsent at a plant.
  int product = 0;
  double quantity = 0;  ///< Units, above 0.
  int plant = kAbsent;

  bool operator==(const Stored&) const = default;
};

struct Plan {
  std::vector<int> open_dcs{};            ///< Rising, in the solver's plans.
  std::vector<Assignment> assignments{};  ///< Who serves whom.
  std::vector<Flow> plant_flows{};        ///< To DCs only: direct deliveries are among the assignments.
  std::vector<Flow> material_flows{};     ///< From suppliers to plants.
  std::vector<int> dc_sizes{};            ///< For each of `open_dcs`, its size or kAbsent. Empty if none has a size.
  std::vector<int> open_plants{};         ///< A plant that produces, or must be open, is open without being listed.
  std::vector<Flow> transfer_flows{};     ///< From DCs to DCs.
  /// One plan for each of the network's periods, and then all else here is empty. A plan that has none holds in each.
  std::vector<Plan> periods{};
  /// Plants that are closed unless they produce, whatever their status. If a plan lists none here or as open,
  /// `evaluate` chooses its plants.
  std::vector<int> closed_plants{};
  /// If it is empty, like the next two, each plant makes what it ships, under its first row for the product.
  std::vector<Output> output{};
  std::vector<Stored> kept{};   ///< At the end of the period.
  std::vector<Stored> found{};  ///< At its start: a copy of what the period before has kept.

  bool operator==(const Plan&) const = default;
};

/// Each part is summed over the periods and the years, by their weights and discounts. Freight holds the lanes'
/// charges.
struct CostBreakdown {
  double dc_fixed = 0;          ///< Of the open DCs.
  double dc_handling = 0;       ///< Of their loads.
  double production = 0;        ///< Of all that plants make, without materials.
  double materials = 0;         ///< Their purchase.
  double supplier_freight = 0;  ///< From suppliers to plants.
  double plant_freight = 0;     ///< From plants to DCs.
  double customer_freight = 0;  ///< From DCs to customers.
  double plant_fixed = 0;       ///< Of the open plants, and of the lines that run.
  double direct_freight = 0;    ///< From plants to customers.
  double unmet_demand = 0;      ///< The price of the load that is not served.
  double transfer_freight = 0;  ///< From DCs to DCs.
  double carbon = 0;            ///< The price of all CO2.
  double stock = 0;             ///< Of the open DCs, at their loads.
  double opening = 0;           ///< Of the DCs and plants that open or grow.
  double closing = 0;           ///< Of those that close or shrink.
  double duties = 0;            ///< On all legs.
  double storage = 0;           ///< Of what is kept from one period for the next.

  [[nodiscard]] double total() const {
    return dc_fixed + dc_handling + production + materials + supplier_freight + plant_freight + customer_freight +
           plant_fixed + direct_freight + unmet_demand + transfer_freight + carbon + stock + opening + closing +
           duties + storage;
  }
};

struct Verdict {
  CostBreakdown cost{};                   ///< Goods on a missing lane add nothing here; they are a violation.
  std::vector<std::string> violations{};  ///< One sentence each; empty when the plan is feasible.
  /// False if goods are missing or move where they have no price, so that the cost is not that of the whole demand.
  bool fully_costed = true;
  double co2 = 0;  ///< Of sites, production, materials and freight. Periods count by their weights.
  /// By period, without its weight or discount: the running cost, and that of the changes at its start.
  std::vector<CostBreakdown> period_costs{};
};

/// Costs a plan and checks every constraint from the network. Of the search it shares only the freight rules.
Verdict verify(const Network& network, const Plan& plan);

}  // namespace echelon
