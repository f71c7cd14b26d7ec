#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/portfolio/board.hpp"

namespace echelon {

/// Gives the next core to the subsolver that has lately paid best, and some to every other. One thread at a time may
/// use it. Nothing here reads a clock, so the order of calls decides all.
class Director {
 public:
  Director(Board& board, Subsolvers subsolvers);
  /// With all that can work on the board's problem.
  Director(Board& board, std::uint64_t seed);

  /// Empty while no core is free, or the next task waits for more. Once the board is closing, it only wraps up.
  std::optional<Task> next();
  /// Once it has been executed. The board's trail is then that of the task.
  void merge(Task& task);

 private:
  /// The sums fade as the run goes on.
  struct Account {
    double worked = 0;
    double spent = 0;  ///< Without urgent tasks, and with the usual work of each other that is under way.
    double gain = 0;   ///< The logarithm of what the gap has shrunk by.
    double usual_work = 0;
  };

  [[nodiscard]] double memory() const;
  [[nodiscard]] int choose(const std::vector<Claim>& claims) const;

  Board& board_;
  Subsolvers subsolvers_;
  std::vector<Account> accounts_;
  int free_cores_;
  double work_ = 0;
  double work_at_gain_ = 0;
};

}  // namespace echelon
