// Between the user's words and the core problem. No engine knows a rule that is not translated here.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/problem/solution.hpp"
#include "core/problem/translate_rows.hpp"

namespace echelon {

struct TranslateOptions {
  /// How the lanes to customers are held.
  enum class Table : std::uint8_t { kBySize, kDense, kOnDemand };

  int threads = 1;
  Table table = Table::kBySize;
  /// Limits on flows and shares hold as written. This stretches them, as those on whole customers are, to what the
  /// verifier accepts.
  bool lenient = false;
  bool split = false;  ///< Whatever the network's sourcing.
  Tilt tilt{};

  /// Counts the costs of change as fixed costs, which `can_fold_changes` must allow. Else they are left out.
  bool folds_changes = false;
  bool over_time = false;  ///< For a horizon: it is never plain, so that it has its assets and stages.
  // For one period of several, whose facilities must match those of the others.
  bool has_unmet_site = false;       ///< Even if nothing may go unmet.
  bool chooses_free_plants = false;  ///< Even those that cost nothing to keep open.
  std::vector<double> most_kept{};   ///< By product. Empty without storage.
  bool finds_goods = false;          ///< Whether a period before it may have kept some.
};

/// Whether no site of a network without periods is cheaper open than closed, so that no fixed cost would be negative.
bool can_fold_changes(const Network& network);

/// Its costs are those of all `years`. The network must be valid and have no periods, and must outlive a problem that
/// is not dense. Throws OutOfTime, and InputError if the network is too large.
Problem make_problem(const Network& network, const TranslateOptions& options = {}, const Deadline& deadline = {});

/// The site of each of the network's DCs in a plan. One whose size the plan leaves open gets the cheapest that fits its
/// load, or else the nearest.
std::vector<int> sites_of_dcs(const Network& network, const Problem& problem, const Plan& plan);
/// The site that an assignment comes from, or kNone.
int site_of(const Problem& problem, const std::vector<int>& site_of_dc, const Assignment& row);
/// The units of the row's customer that hold its product.
std::vector<int> units_of(const Problem& problem, const Assignment& row);
/// Adds to each site's load what it sends in these transfers.
void add_transfers(const Problem& problem, const std::vector<int>& site_of_dc, const std::vector<Flow>& transfers,
                   std::vector<double>& loads);

/// A plan in the core's numbers. It need not be feasible.
struct Sketch {
  std::optional<std::vector<int>> open{};  ///< Absent if the sites follow from the shares.
  std::vector<Share> shares{};    ///< What the plan leaves unserved goes to the site of the unmet demand, where it may.
  std::vector<int> open_gates{};  ///< Empty if the plan does not say.
};

Sketch to_sketch(const Network& network, const Problem& problem, const Plan& plan);
Plan to_plan(const Problem& problem, const Solution& solution);
/// Gives the plan these flows, in the network's words.
void set_flows(const Problem& problem, const std::vector<ArcFlow>& flows, Plan& plan);
/// Gives the plan what these stores keep.
void set_kept(const Problem& problem, const std::vector<Amount>& kept, Plan& plan);

/// The facility that a plant is.
int gate_of_plant(const Problem& problem, int plant);
/// Moves the last digits of split shares, so that none of the rounding in their sums shows as a load above a capacity.
void trim_shares(const Network& network, Plan& plan);
/// Puts assignments and flows in the order in which they are written.
void sort_rows(Plan& plan);

}  // namespace echelon
