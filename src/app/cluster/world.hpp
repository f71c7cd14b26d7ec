#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace echelon {

/// The ranks of one MPI job, and the three collective steps that they need. A step is begun by all ranks in the same
/// order, and then polled, so that nothing waits on the network. Only the main thread may use it.
class World {
 public:
  virtual ~World() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  /// `all` gets every rank's `own`, in rank order. The buffers must stay in place until the step is done.
  virtual void begin_gather(const std::vector<double>& own, std::vector<double>& all) = 0;
  virtual void begin_broadcast(std::vector<double>& data, int root) = 0;
  /// `own` goes to the rank `to`, unless that is negative. `arrivals` gets `lengths[r]` numbers from each rank r.
  virtual void begin_delivery(const std::vector<double>& own, int to, const std::vector<int>& lengths,
                              std::vector<double>& arrivals) = 0;
  virtual bool step_is_done() = 0;

  /// Ends all ranks at once, with this exit status.
  virtual void abort(int status) = 0;
};

/// MPI's start-up waits for every rank of the launch, and nothing can call it off.
struct StartUp {
  double timeout = 60;  ///< In seconds.
  const std::atomic<bool>* cancel = nullptr;
  std::function<void(const std::string&)> on_warning;
  /// Called from another thread after the time-out or on `cancel`, with the cause. It must end the process.
  std::function<void(const std::string&)> give_up;
};

/// Starts MPI if a launcher has started several ranks. Null otherwise, with a warning if the launch looks mistaken.
/// Throws InputError if MPI does not see the other tasks that the launcher started.
std::unique_ptr<World> join_world(const StartUp& start_up);

}  // namespace echelon
