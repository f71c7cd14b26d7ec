#include <csignal>
#include <thread>

#include "app/record/hdf5.hpp"
#include "app/record/run_file.hpp"
#include "cli/program.hpp"
#include "model/random.hpp"

namespace echelon::test {
namespace {

class Checkpoints : public Program {
 protected:
  Checkpoints() { generate_hard(); }
  Process start_long(const std::string& interval = "0") const {
    return start({"solve", "hard", "--time-limit", "250", "--checkpoint", interval, "--resume"});
  }
  static void wait_for_words(const Process& process, const std::string& words) {
    wait_until([&] { return process.errors_so_far().find(words) != std::string::npos; });
  }
};

TEST_F(Checkpoints, InterruptAndTerminateWriteTheBestPlan) {
  for (const int number : {SIGINT, SIGTERM}) {
    fs::remove_all(at("out"));
    Process solving = start_long();
    wait_for_words(solving, "cost");
    solving.signal(number);
    EXPECT_EQ(solving.wait().status, 0);
    EXPECT_EQ(summary()["stop_reason"], "interrupted");
    ok({"evaluate", "hard", "out"});
  }
}

TEST_F(Checkpoints, ResumedRunsGoOnInTheTreeUntilTheyHaveAProof) {
  ok({"generate", "--dcs", "40", "--customers", "160", "--products", "1", "--plants", "0", "--out", "net"});
  ok({"solve", "net", "--time-limit", "200", "--out", "whole"});
  ASSERT_EQ(summary("whole")["status"], "optimal");
  const auto go_on = [&] {
    ok({"solve", "net", "--iterations", "50", "--searches", "2", "--resume"});
    return summary()["status"] == "optimal";
  };
  int runs = 1;
  for (; !go_on() && runs < 60; ++runs) EXPECT_FALSE(read_run_file(at("out/run.h5")).checkpoint.trees.empty());
  EXPECT_GT(runs, 1) << "one run must be too short";
  EXPECT_EQ(summary()["status"], "optimal");
  EXPECT_NEAR(cost(), cost("whole"), 1e-6 * cost());
}

TEST_F(Checkpoints, AWideGapIsToldInWords) {
  EXPECT_THAT(ok({"solve", "hard", "--iterations", "1", "--searches", "1"}).out,
              HasSubstr("before you rely on this plan"));
  EXPECT_THAT(ok({"solve", example_}).out, Not(HasSubstr("before you rely on this plan")));
}

TEST_F(Checkpoints, Usr1SavesAndGoesOnAndTheFolderIsHeldMeanwhile) {
  Process solving = start_long();
  wait_for_words(solving, "cost");
  solving.signal(SIGUSR1);
  wait_for_words(solving, "checkpoint saved");
  EXPECT_EQ(summary()["stop_reason"], "checkpoint");
  expect_refusal({"solve", example_}, 1, "another run is writing to this folder");
  solving.signal(SIGTERM);
  EXPECT_EQ(solving.wait().status, 0);
}

TEST_F(Checkpoints, ResumingIsNeverWorseAndKeepsTheTrajectories) {
  ok({"solve", "hard", "--iterations", "60"});
  const Json before = summary();
  for (int again = 0; again < 2; ++again) ok({"solve", "hard", "--iterations", "1", "--resume"});
  EXPECT_LE(cost(), before["cost"].get<double>() * (1 + 1e-9));
  EXPECT_GE(summary()["lower_bound"], before["lower_bound"]);
  const hdf5::Handle file = hdf5::open_file(text("out/run.h5"));
  EXPECT_GT(hdf5::row_count(hdf5::open(file, "earlier/000/searches/000/trajectory")), 1);
  EXPECT_TRUE(hdf5::has(file, "earlier/001"));
}

TEST_F(Checkpoints, AChangedInstanceOrADamagedFileIsRefused) {
  ok({"solve", "hard", "--iterations", "5"});
  const std::string whole = text("out/run.h5");
  expect_refusal({"solve", "hard", "--resume", "--set", "max_open_dcs=39"}, 2, "hard differs in settings");
  EXPECT_TRUE(text("out/run.h5") == whole);
  put("out/run.h5", whole.substr(0, whole.size() / 2));
  expect_refusal({"solve", "hard", "--resume"}, 2, "run.h5: is damaged");
}

TEST_F(Checkpoints, AFailedWriteLeavesTheEarlierFilesWhole) {
  ok({"solve", "hard", "--iterations", "5"});
  const std::string before = text("out/summary.json");
  // The limit on file size stands in for a full disk: the report passes it after the tables have been written.
  const Outcome outcome =
      run({"sh", "-c", R"(ulimit -f 700; exec "$0" solve hard --iterations 9 --seed 2)", ECHELON_PROGRAM});
  ASSERT_GT(fs::file_size(at("out/report.html")), 700'000);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("report.html: cannot be written"));
  EXPECT_EQ(text("out/summary.json"), before);
  ok({"merge", "out", "--out", "checksums-hold"});
}

TEST_F(Checkpoints, KillsAtRandomMomentsLeaveAFolderThatResumes) {
  const int kills = std::getenv("ECHELON_KILLS") == nullptr ? 3 : std::stoi(std::getenv("ECHELON_KILLS"));
  Random random(1);
  for (int kill = 0; kill < kills; ++kill) {
    if (kill % 3 == 0) fs::remove_all(at("out"));
    {
      const Process solving = start_long("0.01");
      if (kill % 3 == 1) wait_for_words(solving, "cost");
      std::this_thread::sleep_for(std::chrono::milliseconds(random.below(500)));
    }
    const double saved =
        fs::exists(at("out/run.h5")) ? read_run_file(at("out/run.h5")).checkpoint.costs.at(0) : kInfinity;
    ok({"solve", "hard", "--resume", "--iterations", "1"});
    EXPECT_LE(cost(), saved * (1 + 1e-9));
    for (const auto& file : fs::directory_iterator(at("out"))) {
      const std::string name = file.path().filename();
      EXPECT_TRUE(!name.starts_with('.') || name == ".echelon-files.json") << name;
    }
  }
}

}  // namespace
}  // namespace echelon::test
