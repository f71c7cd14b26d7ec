#include "app/cluster/world.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <numeric>
#include <string>
#include <thread>
#include <utility>

#include "echelon/error.hpp"
#include "model/basics.hpp"
#include "model/deadline.hpp"

#ifdef ECHELON_HAS_MPI
#include <mpi.h>
#endif

namespace echelon {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }
bool is_several(const char* variable) { return is_set(variable) && std::string(std::getenv(variable)) != "1"; }

bool launched_as_several_ranks() {
  for (const char* size : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (is_set(size)) return is_several(size);
  }
  return is_set("PMIX_RANK") && (is_several("SLURM_STEP_NUM_TASKS") || !is_set("SLURM_STEP_NUM_TASKS"));
}

#ifdef ECHELON_HAS_MPI
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows only MPI_Wait, and steps end by MPI_Test
class MpiWorld : public World {
 public:
  MpiWorld() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  ~MpiWorld() override { MPI_Finalize(); }
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void begin_gather(const std::vector<double>& own, std::vector<double>& all) override {
    const auto length = static_cast<int>(own.size());
    all.resize(own.size() * size_);
    MPI_Iallgather(own.data(), length, MPI_DOUBLE, all.data(), length, MPI_DOUBLE, MPI_COMM_WORLD, &request_);
  }

  void begin_broadcast(std::vector<double>& data, int root) override {
    MPI_Ibcast(data.data(), static_cast<int>(data.size()), MPI_DOUBLE, root, MPI_COMM_WORLD, &request_);
  }

  void begin_delivery(const std::vector<double>& own, int to, const std::vector<int>& lengths,
                      std::vector<double>& arrivals) override {
    sent_lengths_.assign(size_, 0);
    sent_starts_.assign(size_, 0);
    if (to >= 0) sent_lengths_[to] = count(own);
    lengths_ = lengths;
    starts_.resize(size_);
    std::exclusive_scan(lengths.begin(), lengths.end(), starts_.begin(), 0);
    arrivals.resize(starts_.back() + lengths.back());
    MPI_Ialltoallv(own.data(), sent_lengths_.data(), sent_starts_.data(), MPI_DOUBLE, arrivals.data(), lengths_.data(),
                   starts_.data(), MPI_DOUBLE, MPI_COMM_WORLD, &request_);
  }

  bool step_is_done() override {
    // A collective advances by one stage for each call, and polls are far apart.
    int done = 0;
    for (int call = 0; call < 32 && done == 0; ++call) MPI_Test(&request_, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

 private:
  int rank_ = 0;
  int size_ = 1;
  MPI_Request request_ = MPI_REQUEST_NULL;
  // By rank. MPI reads them until the delivery is done.
  std::vector<int> sent_lengths_;
  std::vector<int> sent_starts_;
  std::vector<int> lengths_;
  std::vector<int> starts_;
};
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

/// Under the launcher of another MPI, each task starts a world of its own.
void require_whole_launch(const World& world) {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (!is_set(variable)) continue;
    if (world.size() > 1) return;
    throw InputError(fmt::format(
        "the launcher started {} tasks ({}), but MPI sees only this one. Use the launcher of the MPI that Echelon was "
        "built with, or the srun --mpi type that suits it; or give --no-mpi, and each task a folder of its own",
        std::getenv(variable), variable));
  }
}

void watch_start_up(const std::stop_token& started, const StartUp& start_up) {
  constexpr double kSecondsBeforeWarning = 10;
  constexpr std::string_view kAdvice = "If the other tasks do not all run echelon solve, give --no-mpi";
  bool warned = false;
  for (const Clock::time_point start = Clock::now(); !started.stop_requested();) {
    if (start_up.cancel != nullptr && *start_up.cancel) start_up.give_up("stopped while MPI was starting");
    if (seconds_since(start) > start_up.timeout)
      start_up.give_up(fmt::format("MPI has not started within {} s. {}; if they are slow, raise --mpi-timeout",
                                   start_up.timeout, kAdvice));
    if (seconds_since(start) > kSecondsBeforeWarning && !std::exchange(warned, true))
      start_up.on_warning(fmt::format("MPI is still waiting for the other ranks. {}", kAdvice));
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}
#endif

}  // namespace

std::unique_ptr<World> join_world(const StartUp& start_up) {
  if (launched_as_several_ranks()) {
#ifdef ECHELON_HAS_MPI
    const std::jthread watchdog(watch_start_up, start_up);
    auto world = std::make_unique<MpiWorld>();
    require_whole_launch(*world);
    return world;
#else
    start_up.on_warning("this build has no MPI, so each rank runs alone and needs a folder of its own");
#endif
  } else if (is_several("SLURM_STEP_NUM_TASKS") && !is_set("OMPI_COMM_WORLD_SIZE")) {
    start_up.on_warning(
        "srun started several tasks without MPI, so each runs alone; to make them one run, use srun --mpi=pmix");
  }
  return nullptr;
}

}  // namespace echelon
