#pragma once

#include <optional>
#include <set>
#include <vector>

#include "app/cluster/messages.hpp"
#include "app/cluster/traffic.hpp"
#include "app/cluster/world.hpp"
#include "files/io/network_writer.hpp"
#include "solver/solver.hpp"

namespace echelon {

/// Trades plans, bounds and tree nodes between ranks, in rounds of three steps: all tell their status; the cheapest
/// plan on offer goes to everyone; and parcels of nodes go to the ranks that they are for. Searches never wait for a
/// round.
class Exchange {
 public:
  /// With `independent`, nothing passes before the end, which keeps a run with an iteration limit repeatable.
  Exchange(World& world, bool independent) : world_(world), independent_(independent), division_(world.rank()) {}

  /// Returns once every rank has called it. Throws if one stays silent, or has read another instance.
  void meet(const Fingerprint& fingerprint);
  /// Has the solver share its trees, and tick often enough to keep idle ranks fed.
  void prepare(RunSetup& setup);
  /// Advances the current round without blocking. Stops the solver once any rank has finished.
  void poll(Solver& solver);
  /// Waits for all ranks, and gives `result` the best plan and bound of them all. False if one stayed silent.
  bool finish(const Solver& solver, const Verifier& verifier, Result& result);

  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  /// After `finish`: a number that all ranks of this run share, and no other run has. 0 before.
  [[nodiscard]] std::uint64_t ending() const { return ending_; }

 private:
  enum class Stage : std::uint8_t { kStatuses, kPlan, kParcels, kIdle };
  struct Round {
    double bound = -kInfinity;
    bool lenient = false;  ///< Some rank is, so the bound is that of the lenient ranks alone.
    std::optional<StopReason> stop;
    bool last = true;
    int sender = kNone;
  };

  void begin_round(RankStatus status, const Plan& offer = {});
  /// True once the round is over.
  bool advance();
  void read_statuses();
  /// Each is false if the round does not need that step.
  bool begin_plan_step();
  bool begin_parcel_step();
  bool wait_for_round();
  void apply_round(Solver& solver);
  [[nodiscard]] SharedSolution unsent_elite(const Solver& solver) const;

  World& world_;
  bool independent_;
  Division division_;
  Stage stage_ = Stage::kIdle;
  Packed status_;
  Packed gathered_;
  Packed plan_;
  Packed parcel_;
  Packed arrivals_;
  std::vector<RankStatus> statuses_;
  Round round_;
  std::set<double> sent_costs_;
  Clock::time_point offered_at_;
  Traffic traffic_;
  std::uint64_t ending_ = 0;
};

}  // namespace echelon
