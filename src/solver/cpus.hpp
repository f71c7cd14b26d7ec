#pragma once

#include <sched.h>

#include <filesystem>
#include <optional>

namespace echelon {

/// The cores in the affinity mask, before OpenMP narrowed it to one place.
int allowed_cpus();

/// The tightest CPU quota, rounded up, on the way from this process's cgroup (v1 or v2) to the top. `root` is "/".
std::optional<int> cgroup_cpus(const std::filesystem::path& root);

/// SLURM_CPUS_PER_TASK, if it is set.
std::optional<int> slurm_cpus();

/// The least of the allowed cores, the cgroup's quota and SLURM_CPUS_PER_TASK.
int default_threads();

/// With OMP_PROC_BIND, OpenMP pins the main thread to one place, and every later thread would inherit that.
/// While this object lives, the calling thread may use all places again.
class Unpinned {
 public:
  Unpinned();
  ~Unpinned();
  Unpinned(const Unpinned&) = delete;
  Unpinned& operator=(const Unpinned&) = delete;

 private:
  cpu_set_t before_;
};

}  // namespace echelon
