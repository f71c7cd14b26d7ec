#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/refine/patch.hpp"

namespace echelon {

/// A plan that is improved patch by patch. Patches that share no site are solved at the same time, and their gains add
/// up. Not thread-safe: only `solve_patch` runs outside the director's lock.
class Mosaic {
 public:
  Mosaic(const Problem& problem, std::uint64_t seed)
      : distribution_(problem.distribution), random_(seed), tally_(distribution_.quotas) {}

  /// Starts over from this plan. Patches that are out are ignored when they come back.
  void lay(const Solution& plan, bool rough);

  [[nodiscard]] bool has_free_site() const { return locked_ < tally_.open_in(0); }
  /// There must be a free site. The patch's sites stay locked until it is merged.
  Patch cut(const Guide& guide);
  /// True if the plan got cheaper.
  bool merge(const Patch& patch, PatchResult result);

  [[nodiscard]] std::vector<Share> shares() const;
  /// How often each site has been in a patch since the last gain anywhere, on average.
  [[nodiscard]] double fruitless_passes() const { return fruitless_ / std::max(1, tally_.open_in(0)); }

 private:
  struct Tile {
    std::vector<Share> shares;
    bool open = false;
    bool locked = false;
    bool rough = false;
    double tries = 0;  ///< Since it last changed.
    std::int64_t changed_at = 0;
  };
  struct Trade {
    Patch patch;
    PatchResult result;
  };

  int choose_seed();
  void ask_for_trade(double count_price, Patch& patch);
  void add_bypassed_units(const LaneCore& core, Patch& patch) const;
  [[nodiscard]] bool is_current(const Patch& patch, const PatchResult& result) const;
  /// Adds the change in the open sites to the tally, or takes it back.
  void count_in(const Patch& patch, const PatchResult& result, int sign);
  void apply(const Patch& patch, const PatchResult& result);
  bool trade(const Patch& patch, PatchResult result);

  const Distribution& distribution_;
  Random random_;
  std::vector<Tile> tiles_;  ///< By site.
  std::vector<int> open_;
  std::vector<int> site_of_;  ///< One of each unit's sites.
  Tally tally_;
  std::vector<Trade> trades_;  ///< Patches that would gain from a site more, or could spare one.
  int locked_ = 0;
  std::int64_t clock_ = 0;
  std::int64_t laid_at_ = 0;
  double size_ = 7;
  double fruitless_ = 0;
};

}  // namespace echelon
