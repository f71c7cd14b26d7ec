#include "solver/cpus.hpp"

#include <fstream>

#include "support/process.hpp"

namespace echelon::test {
namespace {

using Cpus = InScratch;

TEST_F(Cpus, TheTightestCgroupQuotaCounts) {
  put("proc/self/cgroup", "0::/jobs/one\n");
  put("sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n");
  EXPECT_EQ(cgroup_cpus(at("")), std::nullopt);
  put("sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
  EXPECT_EQ(cgroup_cpus(at("")), 3);
  put("proc/self/cgroup", "3:cpu,cpuacct:/old\n");
  put("sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_quota_us", "200000\n");
  put("sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(cgroup_cpus(at("")), 2);
}

TEST_F(Cpus, SlurmAndTheAffinityMaskLimitTheThreads) {
  const std::string example = in_project("instances/example");
  ASSERT_EQ(run({"env", "SLURM_CPUS_PER_TASK=1", ECHELON_PROGRAM, "solve", example, "--out", "a"}).status, 0);
  EXPECT_THAT(text("a/summary.json"), HasSubstr("\"threads\": 1,"));
  ASSERT_EQ(
      run({"taskset", "--cpu-list", std::to_string(sched_getcpu()), ECHELON_PROGRAM, "solve", example, "--out", "b"})
          .status,
      0);
  EXPECT_THAT(text("b/summary.json"), HasSubstr("\"threads\": 1,"));
}

TEST_F(Cpus, OmpProcBindPinsNoWorker) {
  if (allowed_cpus() < 2) GTEST_SKIP() << "SKIPPED: it takes two cores";
  ASSERT_EQ(echelon({"generate", "--dcs", "100", "--customers", "600", "--products", "2", "--out", "net"}).status, 0);
  Process solving(
      {"env", "OMP_PROC_BIND=true", ECHELON_PROGRAM, "solve", "net", "--threads", "2", "--time-limit", "200"}, at(""));
  wait_until([&] { return solving.errors_so_far().find("cost") != std::string::npos; });
  int threads = 0;
  for (const auto& task : fs::directory_iterator("/proc/" + std::to_string(solving.id()) + "/task")) {
    cpu_set_t mask{};
    if (sched_getaffinity(std::stoi(task.path().filename()), sizeof mask, &mask) != 0) continue;
    EXPECT_EQ(CPU_COUNT(&mask), allowed_cpus());
    ++threads;
  }
  EXPECT_GE(threads, 3);
}

TEST(Unpinned, LeavesTheThreadWithTheCoresThatItHad) {
  // Not `allowed_cpus`, which adds OpenMP's places: LLVM's runtime has some even where nothing is bound.
  const auto own_cpus = [] {
    cpu_set_t mask{};
    EXPECT_EQ(sched_getaffinity(0, sizeof mask, &mask), 0);
    return CPU_COUNT(&mask);
  };
  const int before = own_cpus();
  if (before < 2) GTEST_SKIP() << "SKIPPED: it takes two cores";
  {
    const Unpinned unpinned;
    cpu_set_t one{};
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    ASSERT_EQ(own_cpus(), 1);
  }
  EXPECT_EQ(own_cpus(), before);
}

}  // namespace
}  // namespace echelon::test
