// The core problem of docs/formulation.md. From here on a "DC" is a site, which may be one size of a site, a plant's
// direct deliveries or the unmet demand; and a "customer" is a unit, which may be one product of a unit.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/problem/quotas.hpp"
#include "model/deadline.hpp"
#include "model/tolerance.hpp"

namespace echelon {

/// sites and unit loads: the part of the model that is left once the upstream capacities and the limits are priced.
struct Distribution {
  std::vector<double> fixed_cost;  ///< F, by site.
  /// U, finite. With `min_load`, it already holds the tolerance that the solver may use.
  std::vector<double> capacity;
  std::vector<double> min_load;  ///< L, for a site that is open.
  std::vector<DcStatus> status;  ///< By site.
  std::vector<double> load;      ///< d, by unit.
  double total_load = 0;
  Quotas quotas;
  bool split = false;

  [[nodiscard]] int sites() const { return count(fixed_cost); }
  [[nodiscard]] int units() const { return count(load); }
  [[nodiscard]] bool fits(int site, double site_load) const {
    return site_load <= capacity[site] && site_load >= min_load[site];
  }
  /// The capacity that the open sites must reach, and the sum of minimums that they must not pass, whatever the
  /// rounding.
  [[nodiscard]] double load_to_cover() const { return total_load * (1 - tolerance::kRounding); }
  [[nodiscard]] double load_to_share() const { return total_load * (1 + tolerance::kRounding); }
  /// Whether these sites pass the tests that need no assignment: their counts, total capacity and total minimum.
  [[nodiscard]] bool could_serve(const std::vector<int>& open) const;
  /// Whether no load can ever be too much or too little for a site.
  [[nodiscard]] bool is_uncapacitated() const;
};

/// A quantity of one product or material.
struct Amount {
  int item;
  double quantity;
};

/// One way to get a material to a plant.
struct Offer {
  int source;  ///< Row of the network's supply table.
  int supplier;
  int material;
  int plant;
  double unit_cost;  ///< Purchase and freight.
};

struct Upstream {
  int plants = 0;
  int products = 0;
  int materials = 0;
  std::vector<double> plant_capacity;
  std::vector<double> source_capacity;
  std::vector<double> capacity_use;
  std::vector<std::vector<Amount>> recipe;  ///< By product.
  std::vector<Offer> offers;
  /// Production and freight, a row for each site and product and a column for each plant. Infinite where the plant
  /// cannot make the product, cannot get its materials or has no lane.
  Matrix inbound;
  std::vector<double> line_capacity;  ///< By `line`. Empty if no plant has a limit on a product.
  std::vector<double> plant_fixed_cost;
  std::vector<DcStatus> plant_status;  ///< kOptional only where opening is a real choice.
  int most_plants = 0;                 ///< That may be open.
  int unsupplied_site = kNone;         ///< Stands for the unmet demand, and needs nothing.

  [[nodiscard]] const double* inbound_costs(int site, int product) const { return inbound[site * products + product]; }
  [[nodiscard]] int line(int plant, int product) const { return plant * products + product; }
  [[nodiscard]] double line_limit(int plant, int product) const {
    return line_capacity.empty() ? kInfinity : line_capacity[line(plant, product)];
  }
  [[nodiscard]] bool has_choice() const { return std::ranges::count(plant_status, DcStatus::kOptional) > 0; }
};

/// Linear limits over the assignments. The first `levels` bound the load that is served from too far, by rising
/// distance; each other bounds one product at one site.
struct Limits {
  std::vector<double> most;
  std::vector<double> scale;  ///< What each limit's tolerance is relative to.
  int levels = 0;
  Grid<std::uint8_t> levels_missed;  ///< By site and unit: the lane counts against this many of the first levels.
  Grid<int> stock;                   ///< By site and product: its limit, or kNone. Empty if there are none.

  [[nodiscard]] int size() const { return count(most); }
  [[nodiscard]] bool has_stock() const { return size() > levels; }
};

/// What a site and a unit of the core stand for in the network. Only the translation and the diagnosis read them.
struct Site {
  int dc = kAbsent;
  int size = kAbsent;
  int plant = kAbsent;  ///< For direct deliveries. With no site either, the site is the unmet demand.
};
struct Unit {
  int customer = 0;
  int product = kAnyItem;
};

class Lanes;
struct Solution;

/// The read-only form of a network that all searches share. Units without demand are left out.
/// Infinity in a cost table marks a lane as absent: no move, flow or bound ever uses it.
struct Problem {
  Distribution distribution;
  Upstream upstream;
  Limits limits;
  /// c: handling and freight for a unit's whole demand, a row for each site. Empty if there are `lanes`.
  Matrix outbound;
  std::shared_ptr<const Lanes> lanes;       ///< Prices lanes on demand, where a table of them would be too large.
  std::vector<std::vector<Amount>> demand;  ///< By unit.
  std::vector<Site> sites;
  std::vector<Unit> units;  ///< Rising.
  double cost_step = 0;     ///< If not 0, the optimum is a multiple of it, so bounds round up.
  /// For tests: a plan that no cut or prune may lose while it is better than the best found.
  std::shared_ptr<const Solution> known_optimum;

  [[nodiscard]] bool has_plants() const { return upstream.plants > 0; }
  [[nodiscard]] bool has_limits() const { return limits.size() > 0; }
  /// Whether the cost of a lane depends on prices.
  [[nodiscard]] bool is_priced() const { return has_plants() || has_limits(); }
  [[nodiscard]] bool is_dense() const { return !lanes; }
  [[nodiscard]] double lane_cost(int site, int unit) const {
    return lanes ? unlisted_cost(site, unit) : outbound[site][unit];
  }

  /// Calls `visit(limit, amount)` for each limit that serving all of the unit from the site counts against.
  template <class Visit>
  void each_limit(int site, int unit, const Visit& visit) const {
    for (int level = 0; limits.levels > 0 && level < limits.levels_missed[site][unit]; ++level)
      visit(level, distribution.load[unit]);
    if (!limits.has_stock()) return;
    for (const Amount& want : demand[unit]) {
      if (const int limit = limits.stock[site][want.item]; limit != kNone) visit(limit, want.quantity);
    }
  }

 private:
  [[nodiscard]] double unlisted_cost(int site, int unit) const;
};

/// The demand for each product, over all units.
std::vector<double> total_demand(const Problem& problem);

/// T(z) of docs/formulation.md: the bound from which a node cannot hold a plan cheaper than `cost`.
double pruning_level(const Problem& problem, double cost);

/// The bound, raised to the next cost that a plan can have.
double rounded_up(const Problem& problem, double bound);

}  // namespace echelon
