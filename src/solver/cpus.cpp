#include "solver/cpus.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

namespace echelon {
namespace {

cpu_set_t own_mask() {
  cpu_set_t mask{};
  sched_getaffinity(0, sizeof mask, &mask);
  return mask;
}

cpu_set_t mask_of_all_places() {
  cpu_set_t mask = own_mask();
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> cpus(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cpus.data());
    for (const int cpu : cpus) CPU_SET(cpu, &mask);
  }
  return mask;
}

std::optional<int> quota_in(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::optional(static_cast<int>(std::ceil(quota / period))) : std::nullopt;
}

}  // namespace

int allowed_cpus() {
  const cpu_set_t mask = mask_of_all_places();
  const int cpus = CPU_COUNT(&mask);
  return cpus > 0 ? cpus : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

std::optional<int> cgroup_cpus(const std::filesystem::path& root) {
  std::optional<int> least;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       std::getline(groups, id, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    std::filesystem::path group = root / "sys/fs/cgroup" / controllers;
    for (const std::filesystem::path& part : std::filesystem::path(path)) {
      group /= part.relative_path();
      if (const std::optional<int> quota = quota_in(group)) least = std::min(least.value_or(*quota), *quota);
    }
  }
  return least;
}

std::optional<int> slurm_cpus() {
  const char* granted = std::getenv("SLURM_CPUS_PER_TASK");
  const auto cpus = granted == nullptr ? 0 : std::strtol(granted, nullptr, 10);
  return cpus > 0 && cpus <= CPU_SETSIZE ? std::optional(static_cast<int>(cpus)) : std::nullopt;
}

int default_threads() {
  const int allowed = allowed_cpus();
  return std::min({allowed, cgroup_cpus("/").value_or(allowed), slurm_cpus().value_or(allowed)});
}

Unpinned::Unpinned() : before_(own_mask()) {
  const cpu_set_t all = mask_of_all_places();
  sched_setaffinity(0, sizeof all, &all);
}

Unpinned::~Unpinned() { sched_setaffinity(0, sizeof before_, &before_); }

}  // namespace echelon
