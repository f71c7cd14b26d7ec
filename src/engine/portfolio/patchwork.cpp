// Patches are judged at fixed prices, and the true cost of the whole mosaic takes long to find. So it is costed only
// after several times that work has gone into patches.

#include "engine/portfolio/patchwork.hpp"

#include <vector>

namespace echelon {
namespace {

/// Without a gain. More squeeze one plan harder, and leave time for fewer fresh starts.
constexpr double kStalledPasses = 6;
/// More wastes less on costing, and reports gains later.
constexpr int kPatchWorkPerCosting = 8;

}  // namespace

void Patchwork::lay(const Solution& plan, bool rough, bool fresh) {
  mosaic_.lay(plan, rough);
  laid_ = true;
  fresh_ = fresh;
  changed_ = false;
  cost_ = plan.cost;
}

bool Patchwork::take_build(bool root_is_ripe) {
  const bool stalled = !changed_ && !costing_ && mosaic_.fruitless_passes() > kStalledPasses;
  const bool starts_over = root_is_ripe && (!guided_ || stalled);
  if (building_ || (laid_ && !starts_over)) return false;
  guided_ = root_is_ripe;
  restarting_ = stalled;
  return building_ = true;
}

void Patchwork::merge_build(const SharedSolution& built, const SharedSolution& best) {
  building_ = false;
  ++builds_;
  failures_ = built ? 0 : failures_ + 1;
  const bool is_cheaper = built && built->cost < cost_;
  if (laid_ && !restarting_ && !is_cheaper) return;
  if (built || best) lay(built ? *built : *best, true, built && best && best->cost < built->cost);
}

void Patchwork::offer(const Solution& best) {
  const bool has_nothing_to_lose = !fresh_ && !changed_ && !costing_;
  if (!laid_ || (has_nothing_to_lose && cheaper(best.cost, cost_))) lay(best, !laid_, false);
}

void Patchwork::merge_patch(const Patch& patch, PatchResult result, Work work) {
  changed_ = mosaic_.merge(patch, std::move(result)) || changed_;
  work_since_costing_ += work;
}

std::vector<Share> Patchwork::take_shares() {
  if (!changed_ || costing_ || work_since_costing_ < kPatchWorkPerCosting * work_to_cost_) return {};
  changed_ = false;
  costing_ = true;
  work_since_costing_ = 0;
  return mosaic_.shares();
}

void Patchwork::merge_shares(const SharedSolution& solution, const SharedSolution& best, Work work) {
  costing_ = false;
  work_to_cost_ = work;
  if (!solution) return lay(*best, false, false);  // The plants cannot supply it.
  cost_ = solution->cost;
  fresh_ = fresh_ && cheaper(best->cost, cost_);
}

}  // namespace echelon
