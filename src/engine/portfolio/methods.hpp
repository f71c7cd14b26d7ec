#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/portfolio/parts.hpp"
#include "engine/walk/two_stage.hpp"

namespace echelon {

/// What makes and improves the plans.
enum class SearchKind : std::uint8_t {
  kTable,      ///< Walks and regions, on a table of all lanes.
  kDesigns,    ///< Few sites and many small units: walks over designs alone.
  kPatches,    ///< Many sites: a mosaic of patches, on each unit's cheapest lanes.
  kFlows,      ///< A min-cost flow for each product.
  kSchedules,  ///< Walks over the designs of all periods, with changes and stock.
};

/// Which subsolvers start on a problem. This is the one place that decides it; docs/method.md has the table.
struct Methods {
  SearchKind search = SearchKind::kTable;
  bool design_walks = false;
  bool median_walks = false;    ///< Without capacities or prices, every move has an exact value at little cost.
  bool joint_root = false;      ///< The relaxation in which prices move.
  bool joint_tree = false;      ///< It also branches.
  bool fixed_root = false;      ///< The relaxation at fixed prices, with its tree.
  bool priced_by_plan = false;  ///< Those prices are a plan's, and not the joint root's.
  bool lp_tree = false;
  /// Whether facilities open, shut or use rows or arcs, so that the joint root's prices suit no one design.
  bool gated = false;
  int open_sites = 0;  ///< About how many a plan has. 0 unless a search that starts depends on that.
  std::shared_ptr<const TwoStage> stages{};

  [[nodiscard]] bool is_by_designs() const {
    return search == SearchKind::kDesigns || search == SearchKind::kSchedules;
  }
  [[nodiscard]] bool has_patches() const { return search == SearchKind::kPatches; }
  /// For the summary.
  [[nodiscard]] std::vector<std::string> names() const;
};

/// Throws OutOfTime.
Methods choose_methods(const Horizon& horizon, Parts parts = {}, const Deadline& deadline = {});
/// Of the busiest period, and at least 1.
int estimate_open_sites(const Horizon& horizon, const Deadline& deadline);

}  // namespace echelon
