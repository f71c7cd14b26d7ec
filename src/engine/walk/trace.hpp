#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace echelon {

// The numbers of both enumerations are stored in run.h5: add to the end only.
enum class MoveKind : std::uint8_t {
  kConstruct,
  kOpen,
  kClose,
  kSwap,
  kCompound,
  kAdopt,
  kPolish,  ///< Only in the files of earlier releases.
  kRegion,
  kCrossover,
  kRelink,  ///< As `kPolish`.
  kRestart,
  kArcSwap,
  kPlants,
  kSubMip,
  kLaneChoice
};
inline constexpr std::array<std::string_view, 15> kMoveKindNames{
    "construct", "open",   "close",   "swap",     "compound", "adopt",   "polish", "region",
    "crossover", "relink", "restart", "arc_swap", "plants",   "sub_mip", "lanes"};

enum class PoolEvent : std::uint8_t { kNothing, kRejected, kAdmitted, kNewBest, kDrawn, kDrawnRemote };
inline constexpr std::array<std::string_view, 6> kPoolEventNames{"none",     "rejected", "admitted",
                                                                 "new_best", "drawn",    "drawn_remote"};

/// One step of one search.
struct TracePoint {
  std::int64_t iteration = 0;
  double seconds = 0;
  double current_cost = 0;  ///< Exact if the step gave the pool a plan; else at the search's prices and penalties.
  double best_cost = 0;     ///< The search's best exact cost so far.
  std::int32_t tenure_closed = 0;
  std::int32_t tenure_opened = 0;
  std::int32_t tenure_arcs = 0;
  std::uint8_t feasible = 0;
  MoveKind move = MoveKind::kConstruct;
  PoolEvent pool_event = PoolEvent::kNothing;
};

}  // namespace echelon
