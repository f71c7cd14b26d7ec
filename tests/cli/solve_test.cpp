#include <sstream>

#include "cli/program.hpp"

namespace echelon::test {
namespace {

using Solve = Program;

TEST_F(Solve, WritesTheWholeFolderAndKeepsProgressOffStandardOutput) {
  const Outcome outcome = ok({"solve", example_, "--workbook"});
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("optimal"), Not(HasSubstr(" s  cost"))));
  EXPECT_THAT(outcome.err, AllOf(HasSubstr(" s  cost"), Not(HasSubstr("\r"))));
  for (const char* file : {"dc_usage.csv", "assignments.csv", "plant_flows.csv", "material_flows.csv",
                           "alternatives.csv", "run.h5", "report.html", "plan.xlsx"}) {
    EXPECT_TRUE(fs::exists(at("out") / file)) << file;
  }
  const Json json = summary();
  double parts = 0;
  for (const Json& part : json["cost_breakdown"]) parts += part.get<double>();
  EXPECT_DOUBLE_EQ(parts, cost());
  EXPECT_EQ(json["lower_bound"], json["cost"]);
  ok({"evaluate", example_, "out/plan.xlsx", "--out", "again"});
  EXPECT_NEAR(cost("again"), cost(), 1e-3);
  EXPECT_EQ(ok({"solve", example_, "--quiet"}).err, "");
  EXPECT_FALSE(fs::exists(at("out/plan.xlsx"))) << "it belonged to the earlier run";
}

TEST_F(Solve, ShowsALiveLineOnATerminal) {
  if (lacks({"script", "--version"})) GTEST_SKIP() << "SKIPPED: script is not installed";
  fs::create_symlink(ECHELON_PROGRAM, at("echelon"));
  fs::create_symlink(example_, at("example"));
  EXPECT_THAT(run({"script", "-qec", "./echelon solve example", "/dev/null"}).out, HasSubstr("gap 0.000%\033[K"));
}

TEST_F(Solve, RunFileOpensInH5py) {
  if (lacks({"/usr/bin/python3", "-c", "import h5py"})) GTEST_SKIP() << "SKIPPED: python3-h5py is not installed";
  ok({"solve", example_, "--searches", "3"});
  const Outcome read = run({"/usr/bin/python3", "-c",
                            "import h5py; f = h5py.File('out/run.h5'); t = f['searches/000/trajectory']; "
                            "print(f.attrs['format_version'], len(f['searches']), t.compression, t['iteration'][0], "
                            "round(f['pool/cost'][0]), round(f['incumbents']['cost'][-1]))"});
  EXPECT_EQ(read.out, "4 3 gzip 1 37681420 37681420\n") << read.err;
}

TEST_F(Solve, TheCommandLineOverridesTheConfig) {
  put("my.ini",
      "\uFEFF# mine\r\nseed = 5\r\nthreads = 1\r\ntabu-arcs = 7\r\nset = max_open_dcs=4\r\nset = sourcing=split\r\n");
  ok({"solve", example_, "--config", "my.ini", "--seed", "9", "--set", "max_open_dcs=5"});
  const Json json = summary();
  EXPECT_EQ(json["seed"], 9);
  EXPECT_EQ(json["threads"], 1);
  EXPECT_EQ(json["tuning"]["learnt"]["tabu_sizes"], Json::parse(R"({"closed": 5, "opened": 5, "arcs": 7})"));
  EXPECT_EQ(json["open_dcs"].size(), 5);
  EXPECT_EQ(json["instance"]["sourcing"], "split");
}

TEST_F(Solve, PresetsWorkByNameAndTheDefaultOneChangesNothing) {
  for (const std::string preset : {"paper", "fast", "default", "thorough"})
    ok({"solve", example_, "--config", preset, "--out", preset});
  ok({"solve", example_});
  for (const char* key : {"options", "method", "seed"}) EXPECT_EQ(summary("default")[key], summary()[key]);
  EXPECT_EQ(summary("paper")["method"], "paper");
  EXPECT_TRUE(summary("paper")["lower_bound"].is_null());
}

TEST_F(Solve, BadUsageGetsStatus2AndTheCause) {
  put("bad.ini", "seed = 1\n\ntime-limt = 3\n");
  expect_refusal({"solv"}, 2, "did you mean 'solve'?");
  expect_refusal({"solve"}, 2, "INSTANCE is missing");
  expect_refusal({"solve", "nowhere"}, 2, "nowhere: there is no such file or folder");
  expect_refusal({"solve", example_, "--thread", "2"}, 2, "did you mean '--threads'?");
  expect_refusal({"solve", example_, "--time-limit", "nan"}, 2, "time-limit");
  expect_refusal({"solve", example_, "--seed=-1"}, 2, "--seed");
  expect_refusal({"solve", example_, "--set", "sourcing=spilt"}, 2, "did you mean 'split'?");
  expect_refusal({"solve", example_, "--config", "bad.ini"}, 2,
                 "bad.ini, line 3: unknown option 'time-limt'; did you mean 'time-limit'?");
  expect_refusal({"generate", "--dcs", "0", "--out", "x"}, 2, "dcs is 0");
  EXPECT_FALSE(fs::exists(at("out")));
}

TEST_F(Solve, OtherStatusesFollowTheContract) {
  put("file", "");
  expect_refusal({"solve", example_, "--out", "file/out"}, 1, "the output folder cannot be written");
  for (const char* command : {"solve", "check"})
    expect_refusal({command, example_, "--set", "max_open_dcs=3"}, 3, "it takes at least 4 DCs");
  put("p.txt", "2 3 44 1 44 1 20 25 30 1 1 1 1 1 1");
  expect_refusal({"solve", "p.txt", "--format", "holmberg", "--method", "paper"}, 4, "the nearest plan breaks");
  EXPECT_FALSE(fs::exists(at("out")));
  EXPECT_THAT(ok({"check", example_}).out, HasSubstr("100,170"));
}

TEST_F(Solve, ABaselineIsComparedEvenIfItBreaksLimits) {
  put("p.txt", "2 3 50 100 50 120 20 25 30 20 50 120 100 75 30");
  put("today/assignments.csv", "Customer;DC\n1;1\n2;1\n3;1\n");
  EXPECT_THAT(ok({"solve", "p.txt", "--format", "holmberg", "--baseline", "today"}).out,
              HasSubstr("25 over its capacity of 50"));
  const Json baseline = summary()["baseline"];
  EXPECT_EQ(baseline["cost"], 290);
  EXPECT_EQ(baseline["saving"], -30);
  EXPECT_EQ(baseline["opens"], Json::array({"2"}));
  EXPECT_EQ(text("out/moved_customers.csv"), "customer,from_dc,to_dc,product,from_plant,to_plant\n3,1,2,,,\n");
  EXPECT_EQ(echelon({"evaluate", "p.txt", "today", "--format", "holmberg"}).status, 3);
  expect_refusal({"solve", "p.txt", "--format", "holmberg", "--baseline", "today", "--out", "today"}, 2,
                 "would be overwritten");
}

TEST_F(Solve, ABaselineThatLacksCustomersGivesNoSaving) {
  put("p.txt", "2 3 50 100 50 120 20 25 30 20 50 120 100 75 30");
  put("today/assignments.csv", "customer,dc\n1,1\n");
  put("today/dc_usage.csv", "dc,open\n1,TRUE\n2,no\n");
  EXPECT_THAT(ok({"solve", "p.txt", "--format", "holmberg", "--baseline", "today"}).out,
              HasSubstr("none can be stated"));
  EXPECT_EQ(summary()["baseline"]["cost"], 120);
  EXPECT_TRUE(summary()["baseline"]["saving"].is_null());
}

TEST_F(Solve, AStartMayNameSitesThatAreGone) {
  put("old/assignments.csv", "customer,dc\nSantos,Atlantis\nEldorado,Recife\nNatal,Recife\n");
  EXPECT_THAT(ok({"solve", example_, "--start", "old"}).err, HasSubstr("left out 2 names"));
  EXPECT_EQ(summary()["status"], "optimal");
}

TEST_F(Solve, ConvertingThereAndBackChangesNothing) {
  ok({"convert", example_, "--out", "book.xlsx"});
  ok({"convert", "book.xlsx", "--out", "tables"});
  ok({"export", example_, "--out", "a.mps"});
  ok({"export", "tables", "--out", "b.mps"});
  EXPECT_TRUE(text("a.mps") == text("b.mps"));
}

}  // namespace
}  // namespace echelon::test
