#pragma once

#include <cstdint>
#include <vector>

#include "engine/regional/mosaic.hpp"

namespace echelon {

/// When the mosaic is laid, cut and costed. It starts over from a fresh rounding of the relaxation once that is solved,
/// and again whenever it has stalled. Not thread-safe.
class Patchwork {
 public:
  Patchwork(const Problem& problem, std::uint64_t seed) : mosaic_(problem, seed) {}

  /// True if a plan should be built, which the caller must then do.
  bool take_build(bool root_is_ripe);
  [[nodiscard]] bool has_tried() const { return builds_ > 0; }
  [[nodiscard]] int failures() const { return failures_; }
  void merge_build(const SharedSolution& built, const SharedSolution& best);
  /// A best plan from elsewhere. The mosaic takes it up unless it is on its way from a fresh start.
  void offer(const Solution& best);

  [[nodiscard]] bool can_cut() const { return laid_ && mosaic_.has_free_site(); }
  Patch cut(const Guide& guide) { return mosaic_.cut(guide); }
  void merge_patch(const Patch& patch, PatchResult result, Work work);

  /// The mosaic's shares if it is time to cost them, which the caller must then do. Else empty.
  std::vector<Share> take_shares();
  void merge_shares(const SharedSolution& solution, const SharedSolution& best, Work work);

 private:
  void lay(const Solution& plan, bool rough, bool fresh);

  Mosaic mosaic_;
  bool laid_ = false;
  bool fresh_ = false;  ///< It comes from a build, and has not yet caught up with the best plan.
  bool building_ = false;
  bool guided_ = false;      ///< The last build had a ripe root.
  bool restarting_ = false;  ///< The last build replaces the mosaic even if it is dearer.
  int builds_ = 0;
  int failures_ = 0;
  bool changed_ = false;
  bool costing_ = false;
  Work work_since_costing_ = 0;
  Work work_to_cost_ = 0;
  double cost_ = kInfinity;  ///< When it was last costed.
};

}  // namespace echelon
