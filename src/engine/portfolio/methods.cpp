// The methods follow from the kind of problem alone: its size, whether prices or gates are in play, and about how many
// sites will open.

#include "engine/portfolio/methods.hpp"

#include <algorithm>
#include <array>

#include "engine/branch/lp_tree.hpp"
#include "engine/start/seeding.hpp"

namespace echelon {
namespace {

/// Sites x units. Beyond the first, a step on the whole table is too slow. Beyond the second, patches are better where
/// sites have no capacities or no fixed costs, so that each unit mostly takes its nearest.
constexpr double kMostCellsAtOnce = 4e5;
constexpr double kFewCells = 5e3;
/// A walk over designs solves LPs with a row for each open site, and its plans lose little only if units are small.
constexpr int kMostOpenForDesigns = 90;
constexpr int kMostOpenUnderRows = 150;
constexpr int kFewestUnitsPerSite = 30;
/// Lanes for each open site: about how many lie nearer to a unit than its own. With more, a core is too slow.
constexpr double kMostNearLanes = 6e5;
/// The index of the joint relaxation takes half a byte for each lane, whether or not it exists.
constexpr double kMostLanesInTiles = 2e9;

bool suits_table(const Problem& problem) {
  const Distribution& distribution = problem.distribution;
  const double cells = 1.0 * distribution.sites() * distribution.units();
  if (cells == 0) return true;
  if (!problem.is_dense() || cells > kMostCellsAtOnce) return false;
  const bool distance_decides = distribution.is_uncapacitated() || sum(distribution.fixed_cost) == 0;
  return problem.is_priced() || cells <= kFewCells || !distance_decides;
}

void choose_search(const Horizon& horizon, const Deadline& deadline, Methods& methods) {
  const Problem& problem = horizon.problems.front();
  const Distribution& distribution = problem.distribution;
  if (std::optional<TwoStage> stages = TwoStage::of(problem)) {
    methods.search = SearchKind::kFlows;
    methods.stages = std::make_shared<const TwoStage>(std::move(*stages));
    return;
  }
  if (suits_table(problem)) {
    methods.design_walks =
        (methods.gated || problem.lane_rows > 0) && distribution.units() > 0 && distribution.sites() > 0;
    if (methods.design_walks) methods.open_sites = estimate_open_sites(horizon, deadline);
    return;
  }
  methods.open_sites = estimate_open_sites(horizon, deadline);
  const bool has_small_units = distribution.units() >= kFewestUnitsPerSite * methods.open_sites;
  // Patches see no row, so they are the last resort where there are any but capacities upstream.
  const bool needs_lp = methods.gated || problem.lane_rows > 0;
  const bool has_few_sites = methods.open_sites <= (needs_lp ? kMostOpenUnderRows : kMostOpenForDesigns);
  methods.median_walks = !problem.is_priced() && distribution.is_uncapacitated();
  const bool has_short_lists = problem.is_dense() || distribution.lanes() <= kMostNearLanes * methods.open_sites;
  methods.design_walks = has_few_sites && (has_small_units || needs_lp) && !(methods.median_walks && has_short_lists);
  methods.search = methods.design_walks ? SearchKind::kDesigns : SearchKind::kPatches;
  // Patches leave the hubs and the plants as they are.
  methods.design_walks = methods.design_walks || methods.gated;
}

}  // namespace

std::vector<std::string> Methods::names() const {
  std::vector<std::string> all;
  if (search != SearchKind::kDesigns)
    all.emplace_back(std::array{"table", "", "patches", "flows", "schedules"}[static_cast<int>(search)]);
  if (design_walks && search != SearchKind::kSchedules) all.emplace_back("designs");
  if (median_walks) all.emplace_back("medians");
  if (joint_root) all.emplace_back(joint_tree ? "joint_tree" : "joint_root");
  if (fixed_root) all.emplace_back("fixed_price_tree");
  if (lp_tree) all.emplace_back("lp_tree");
  return all;
}

int estimate_open_sites(const Horizon& horizon, const Deadline& deadline) {
  const Problem& problem = horizon.problems[horizon.busiest()];
  const Distribution& distribution = problem.distribution;
  if (distribution.lanes() == 0) return 1;
  double largest = kTiny;
  for (int site = 0; site < distribution.sites(); ++site)
    largest = std::max(largest, distribution.quotas.counts(site) ? distribution.capacity[site] : 0);
  const double least =
      std::clamp<double>(distribution.total_load / largest, distribution.quotas.sets[0].least, distribution.sites());
  if (least > kMostOpenUnderRows && problem.upstream.unsupplied_site == kNone) return static_cast<int>(least);
  if (sum(distribution.fixed_cost) == 0) return std::max(1, distribution.quotas.most());
  Random random(1);
  Effort effort{deadline};
  return std::max(1, count(seed_design(problem, zero_prices(problem), random, effort)));
}

Methods choose_methods(const Horizon& horizon, Parts parts, const Deadline& deadline) {
  const Problem& problem = horizon.problems.front();
  Methods methods;
  const auto is_optional = [&](int gate) { return problem.facilities.status[gate] == DcStatus::kOptional; };
  methods.gated = problem.chooses_gates() || problem.has_hubs() || problem.has_opening_terms() ||
                  std::ranges::any_of(problem.rows,
                                      [&](const LimitRow& row) { return std::ranges::any_of(row.gates, is_optional); });
  if (horizon.is_plain) {
    choose_search(horizon, deadline, methods);
  } else {
    methods.search = SearchKind::kSchedules;
    methods.design_walks = true;
    methods.open_sites = estimate_open_sites(horizon, deadline);
  }
  if (!parts.has(Part::kBound)) return methods;
  methods.lp_tree = parts.has(Part::kLpTree) && suits_lp_tree(horizon);
  methods.fixed_root = methods.search == SearchKind::kTable || methods.has_patches();
  if (horizon.is_plain && horizon.lanes() == 0) return methods;
  double lanes = 0;
  for (const Problem& period : horizon.problems) lanes += 1.0 * count(period.places) * period.distribution.units();
  const bool fits_tiles = lanes <= kMostLanesInTiles;
  const bool needs_prices = problem.is_priced() && methods.fixed_root;
  // With many sites, what a capacity upstream is worth hardly depends on which of them are open.
  methods.priced_by_plan =
      needs_prices && (methods.gated || !fits_tiles || (methods.has_patches() && problem.lane_rows == 0));
  if (!fits_tiles) return methods;
  methods.joint_tree = !horizon.is_plain || (!methods.lp_tree && (methods.gated || !methods.fixed_root));
  methods.joint_root = methods.joint_tree || (needs_prices && !methods.priced_by_plan);
  methods.joint_tree = methods.joint_tree && parts.has(Part::kTree);
  return methods;
}

}  // namespace echelon
