// The core problem of docs/formulation.md: facilities, units, arcs and rows. A *site* is a facility that serves units:
// one size of a DC, a plant's direct deliveries, or the unmet demand. A *unit* is what is sourced as one.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <vector>

#include "core/problem/legend.hpp"
#include "core/problem/quotas.hpp"
#include "core/problem/upstream.hpp"
#include "model/deadline.hpp"
#include "model/stock.hpp"
#include "model/tolerance.hpp"

namespace echelon {

/// The sites and the units' loads: the part of the model that is left once the rows are priced.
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
  /// Pairs of a site and a unit, whether or not they are joined.
  [[nodiscard]] std::int64_t lanes() const { return std::int64_t{sites()} * units(); }
  [[nodiscard]] bool fits(int site, double site_load) const {
    return site_load <= capacity[site] && site_load >= min_load[site];
  }
  [[nodiscard]] double rent_per_load(int site) const {
    return capacity[site] > 0 ? fixed_cost[site] / capacity[site] : 0;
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

/// All that opens: the sites, and after them the *gates*, which serve no unit but let goods pass upstream. A site that
/// also lets goods pass is a *hub*.
struct Facilities {
  std::vector<double> fixed_cost;
  std::vector<DcStatus> status;            ///< A gate is optional only where opening it is a real choice.
  Quotas quotas;                           ///< The sites' sets, and a last one of all gates.
  std::vector<std::vector<Term>> terms{};  ///< What each counts against while it is open. None is negative.

  [[nodiscard]] int size() const { return count(status); }
  [[nodiscard]] int most_gates() const { return quotas.sets.back().most; }
};

/// The terms of openings, deliveries and arcs add up to at most `most`, times the sum of the gates' openings if there
/// are any.
struct LimitRow {
  double most = 0;
  double scale = 1;          ///< What its tolerance is relative to.
  double reach = 1;          ///< The most that any plan uses.
  double breadth = 1;        ///< About the share of all demand that this stands for.
  int product = kNone;       ///< If it limits only one.
  std::vector<int> gates{};  ///< At most one of them is open, and nothing uses the row without.
  bool on_arcs = false;      ///< Whether arcs, gates or hubs have terms in it, so that the supply decides if it holds.
  bool is_signed = false;    ///< Whether terms may be negative, as they are in a minimum.
};

/// The terms of every lane of a dense problem, by site and then by unit.
struct LaneTerms {
  std::vector<int> first;
  std::vector<Term> terms;
};

using Point = std::array<double, 3>;
class Lanes;
struct Solution;

/// The read-only form of a network that all searches share. Customers without demand are left out.
/// Infinity in a cost table marks a lane as absent: no move, flow or bound ever uses it.
struct Problem {
  Distribution distribution;
  Facilities facilities;
  Upstream upstream;
  std::vector<LimitRow> rows;
  int lane_rows = 0;  ///< Deliveries have terms in the first rows alone.
  /// c: handling and freight for all of a unit, a row for each site. Empty if there are `lanes`.
  Matrix outbound;
  LaneTerms lane_terms;
  /// By site: its lanes' negative terms, per unit of load. Empty if no site has any.
  std::vector<std::vector<Term>> credits;
  std::shared_ptr<const Lanes> lanes;  ///< Prices lanes on demand, where a table of them would be too large.
  /// The sites that stand at each place. They share lanes, terms and nodes, and differ in `handling`. The first has the
  /// largest capacity, and so every lane that any has.
  std::vector<std::vector<int>> places;
  std::vector<double> handling;             ///< By site: the part of `outbound` that is paid per unit of load.
  std::vector<std::vector<Amount>> demand;  ///< By unit, with rising products.
  std::vector<double> weight;               ///< By product: the load of one.
  /// The least and the most that a unit's demand weighs, over its load. They differ from 1 only over several periods.
  std::pair<double, double> weight_per_load{1, 1};
  /// By unit, under fixed assignments: rising numbers that are the same in every period.
  std::vector<int> unit_numbers;
  std::vector<Point> points;      ///< By unit, in kilometres. Empty unless all places are known.
  std::vector<StockCurve> stock;  ///< By site, at its load with all that passes it. Empty if none costs anything.
  Legend legend;
  std::shared_ptr<const Network> own_network;  ///< That `lanes` refers to, if it is not the caller's.
  double cost_step = 0;                        ///< If not 0, the optimum is a multiple of it, so bounds round up.
  /// For tests: a plan that no cut or prune may lose while it is better than the best found.
  std::shared_ptr<const Solution> known_optimum;

  [[nodiscard]] int products() const { return count(weight); }
  [[nodiscard]] bool has_upstream() const { return upstream.nodes() > 0; }
  /// Whether the cost of a lane depends on prices.
  [[nodiscard]] bool is_priced() const { return has_upstream() || !rows.empty() || !stock.empty(); }
  [[nodiscard]] bool is_dense() const { return !lanes; }
  [[nodiscard]] bool is_gate(int facility) const { return facility >= distribution.sites(); }
  [[nodiscard]] std::vector<int> gates() const;
  [[nodiscard]] std::vector<int> optional_gates() const;
  [[nodiscard]] bool chooses_gates() const { return !optional_gates().empty(); }
  /// All facilities that arcs need open, rising.
  [[nodiscard]] std::vector<int> gates_and_hubs() const;
  [[nodiscard]] std::vector<int> optional_gates_and_hubs() const;
  [[nodiscard]] bool has_hubs() const { return !upstream.hubs.empty(); }
  [[nodiscard]] bool has_charges() const { return !upstream.charges.empty(); }
  [[nodiscard]] bool has_stores() const { return !upstream.stores.empty(); }
  [[nodiscard]] bool has_opening_terms() const;
  [[nodiscard]] double gate_capacity(int gate) const { return upstream.capacity[gate]; }

  [[nodiscard]] bool has_stock(int facility) const { return facility < count(stock) && stock[facility].cost > 0; }
  /// The most that a site can send, to units and onward.
  [[nodiscard]] double most_load(int site) const;

  [[nodiscard]] double lane_cost(int site, int unit) const {
    return lanes ? unlisted_cost(site, unit) : outbound[site][unit];
  }
  /// What serving all of the unit from the site counts against, by rising row. Valid until this thread's next call.
  [[nodiscard]] std::span<const Term> terms(int site, int unit) const {
    if (lane_rows == 0) return {};
    if (lanes) return unlisted_terms(site, unit);
    const int* first = lane_terms.first.data() + static_cast<std::ptrdiff_t>(site) * distribution.units() + unit;
    return {lane_terms.terms.data() + first[0], lane_terms.terms.data() + first[1]};
  }

 private:
  [[nodiscard]] double unlisted_cost(int site, int unit) const;
  [[nodiscard]] std::span<const Term> unlisted_terms(int site, int unit) const;
};

/// The gates' capacity that every plan needs.
double use_to_cover(const Problem& problem);

/// By node: no plan brings more, since each arc is held by its rows and by what it draws on. A row may be overrun by
/// this share.
std::vector<double> most_brought(const Problem& problem, double slack = tolerance::kLimit);

/// The demand for each product, over all units.
std::vector<double> total_demand(const Problem& problem);

/// The same with all that may be kept for later: no more moves on any arc.
std::vector<double> movable_demand(const Problem& problem);
double movable_load(const Problem& problem);

/// T(z) of docs/formulation.md: the bound from which a node cannot hold a plan cheaper than `cost`.
double pruning_level(const Problem& problem, double cost);

/// The bound, raised to the next cost that a plan can have.
double rounded_up(const Problem& problem, double bound);

}  // namespace echelon
