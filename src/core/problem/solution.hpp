#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/problem/problem.hpp"
#include "echelon/plan.hpp"

namespace echelon {

/// The part of a unit that one site serves, in the core's numbers.
struct Share {
  int unit = 0;
  int site = 0;
  double share = 1;
};

/// What a unit that is found in a store has cost until then, by the cheapest path through one last gate.
struct Origin {
  double cost;
  int gate = kNone;  ///< Whose toll it still has to pay.
  int arc = kNone;   ///< That brought it to the store in the period before.
};

/// By store, the cheapest first. Nothing can be found in one that has none.
using Origins = std::vector<std::vector<Origin>>;

/// What one more unit of each row is worth, with one set of gates and hubs open. None is negative.
struct Prices {
  std::vector<double> row;
  std::vector<bool> shut;  ///< By facility: a gate or a hub that is closed, and so lets nothing pass.
  /// By site: the slope that stands for its stock, per unit of load. Empty for none. No real cost includes it.
  std::vector<double> stock{};
  /// By charge, as is the next. While it is empty, the charges cost their slopes alone. A plan's prices have neither.
  std::vector<int> held{};
  std::vector<double>
      surcharge{};  ///< What a unit of weight costs beyond the slope. It may be negative, or empty for 0.

  std::shared_ptr<const Origins> origins{};  ///< While it is null, what is found in storage costs nothing.

  [[nodiscard]] double stock_at(int site) const { return stock.empty() ? 0 : stock[site]; }
};

/// A feasible plan at its exact cost, with units numbered as in the Problem.
struct Solution {
  std::vector<int> open;      ///< Rising.
  std::vector<int> site_of;   ///< Under split sourcing, the site with the largest share.
  std::vector<Share> shares;  ///< Under split sourcing only.
  std::vector<ArcFlow> flows;
  Prices prices;
  double cost = kInfinity;
  std::vector<Amount> kept{};  ///< By rising store. The flows leave out what is found there.
  /// Over a horizon: a plan for each period. All else is then empty, but for the cost, and the openings in `open`.
  std::vector<std::shared_ptr<const Solution>> periods{};

  /// A plain horizon's plan is that of its period.
  [[nodiscard]] const Solution& in(int period) const { return periods.empty() ? *this : *periods[period]; }
};

using SharedSolution = std::shared_ptr<const Solution>;

std::vector<Share> whole_shares(const std::vector<int>& site_of);

std::vector<Share> shares_of(const Solution& solution);

/// The gates that have flows or must be open, rising.
std::vector<int> gates_in_use(const Problem& problem, const std::vector<ArcFlow>& flows);

/// These sites, and the gates that the prices do not shut.
std::vector<int> open_facilities(const Problem& problem, std::vector<int> sites, const Prices& prices);

/// The sites among rising facilities.
std::vector<int> sites_among(const Problem& problem, std::vector<int> facilities);

/// By site: what it sends to units.
std::vector<double> delivered_loads(const Distribution& distribution, const std::vector<Share>& shares);

/// By site: what it sends, to units and onward.
std::vector<double> site_loads(const Problem& problem, const std::vector<Share>& shares,
                               const std::vector<ArcFlow>& flows);

/// What the stock costs at those loads.
double stock_cost(const Problem& problem, const std::vector<double>& loads);

/// By each charge that anything passes: the weight.
std::map<int, double> charge_weights(const Upstream& upstream, const std::vector<ArcFlow>& flows);
/// What the charges cost beyond their slopes. Infinite if the flows break a minimum.
double charge_excess(const Upstream& upstream, const std::vector<ArcFlow>& flows);
/// By charge: the holds under which these flows cost what they really do.
std::vector<int> holds_for(const Upstream& upstream, const std::vector<ArcFlow>& flows);
/// How much of each row the open facilities and the shares use.
std::vector<double> row_usage(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares);

/// The cheapest allowed set that holds the sites that serve someone, rising. An open site may be idle, to make up a
/// count. If no set is allowed, those sites and the forced ones.
std::vector<int> sites_in_use(const Distribution& distribution, const std::vector<Share>& shares);

/// Each unit's site with the largest share, or kNone.
std::vector<int> main_sites(int units, const std::vector<Share>& shares);

/// Whether the shares of every unit add up to 1.
bool serves_each_unit_once(int units, const std::vector<Share>& shares);

/// For assertions: whether no site delivers more than it holds.
bool keeps_capacities(const Distribution& distribution, const std::vector<Share>& shares);

std::uint64_t hash_of(const std::vector<int>& values);

}  // namespace echelon
