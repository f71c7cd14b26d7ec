#pragma once

#include <optional>
#include <set>
#include <vector>

#include "app/cluster/world.hpp"
#include "files/io/network_writer.hpp"
#include "solver/solver.hpp"

namespace echelon {

/// Trades plans and bounds between ranks, in rounds. All ranks tell their bound and the cost of the best plan that
/// they have not sent yet; the cheapest of those plans then goes to everyone. Searches never wait for a round.
class Exchange {
 public:
  /// With `independent`, nothing passes before the end, which keeps a run with an iteration limit repeatable.
  Exchange(World& world, bool independent) : world_(world), independent_(independent) {}

  /// Returns once every rank has called it. Throws if one stays silent, or has read another instance.
  void meet(const Fingerprint& fingerprint);
  /// Advances the current round without blocking. Stops the solver once any rank has finished.
  void poll(Solver& solver);
  /// Waits for all ranks, and gives `result` the best plan and bound of them all. False if one stayed silent.
  bool finish(const Verifier& verifier, Result& result);

 private:
  enum class Stage : std::uint8_t { kIdle, kGathering, kBroadcasting };
  struct Round {
    double bound = -kInfinity;
    std::optional<StopReason> stop;
    bool last = true;
    int sender = kNone;
  };

  void begin_round(const Plan& offer, double cost, double bound, std::optional<StopReason> stop);
  /// True once the round is over.
  bool advance();
  void read_statuses();
  bool wait_for_round();

  World& world_;
  bool independent_;
  Stage stage_ = Stage::kIdle;
  std::vector<double> status_;
  std::vector<double> statuses_;
  std::vector<double> message_;
  Round round_;
  double offered_cost_ = kInfinity;
  std::set<double> sent_costs_;
};

}  // namespace echelon
