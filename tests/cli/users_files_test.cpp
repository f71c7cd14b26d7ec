#include <csignal>
#include <map>
#include <thread>

#include "app/run/run_files.hpp"
#include "cli/program.hpp"

namespace echelon::test {
namespace {

using Words = std::vector<std::string>;

class UsersFiles : public Program {
 protected:
  UsersFiles() {
    put("net/dcs.csv", "dc,fixed_cost,x,y,manager\nWest,10,0,0,Kim\nEast,10,100,0,Sam\n");
    put("net/customers.csv", "customer,x,y\nA,30,0\nB,90,0\n");
    put("net/demand.csv", "customer,quantity\nA,2\nB,1\n");
    put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
    put("hand/assignments.csv", "customer,dc\nA,East\nB,West\n");
    put("table.csv", "scenario,edit,item,value\ndear,scale_freight,,2\n");
  }

  [[nodiscard]] std::map<std::string, std::string> files_in(const std::string& folder) const {
    std::map<std::string, std::string> files;
    for (const auto& entry : fs::recursive_directory_iterator(at(folder))) {
      if (entry.is_regular_file()) files[entry.path().lexically_relative(at(folder))] = text(entry.path());
    }
    return files;
  }

  void expect_untouched(const std::string& folder, const Words& command) const {
    const auto before = files_in(folder);
    expect_refusal(command, 2, "choose another");
    EXPECT_TRUE(files_in(folder) == before) << command[0];
  }
};

TEST_F(UsersFiles, NoCommandReplacesAPlanOfTheUsers) {
  for (const Words& command : std::vector<Words>{{"solve", "net", "--out", "hand"},
                                                 {"solve", "net", "--start", "hand", "--out", "hand"},
                                                 {"evaluate", "net", "hand", "--out", "hand"}})
    expect_untouched("hand", command);
  put("notes/comparison.csv", "mine");
  put("notes/frontier.html", "mine");
  put("notes/outages.csv", "mine");
  for (const Words& command : std::vector<Words>{{"scenarios", "net", "table.csv", "--out", "notes"},
                                                 {"greenfield", "net", "--dcs", "1..2", "--out", "notes"},
                                                 {"tradeoff", "net", "--against", "distance", "--out", "notes"},
                                                 {"explain", "net", "hand", "--out", "notes"}})
    expect_untouched("notes", command);
}

TEST_F(UsersFiles, NoCommandReplacesItsInput) {
  expect_untouched("net", {"export", "net", "--out", "net/demand.csv"});
  expect_untouched("net", {"tune", "net", "--out", "net/demand.csv"});
  ok({"solve", "net", "--out", "plan"});
  expect_untouched("plan", {"solve", "net", "--start", "plan", "--out", "plan"});
  expect_refusal({"merge", "plan", "--out", "plan"}, 2, "another folder");
  ok({"scenarios", "net", "table.csv", "--out", "study"});
  expect_untouched("study", {"scenarios", "net", "table.csv", "--start", "study/00-base", "--out", "study"});
  ok({"export", "net", "--out", "model.mps"});
  ok({"export", "net", "--out", "model.mps"});
}

TEST_F(UsersFiles, TheOutputMayStandBesideTheTables) {
  fs::copy(in_project("tests/samples/v3/tables"), at("every-rule"));
  for (const char* folder : {"net", "every-rule"}) {
    ok({"solve", folder, "--iterations", "1", "--searches", "1", "--workbook", "--out", folder});
    ok({"solve", folder, "--iterations", "1", "--searches", "1", "--resume", "--out", folder});
  }
}

TEST_F(UsersFiles, AStudyReplacesAllOfAnEarlierOne) {
  put("more.csv", "scenario,edit,item,value\na,scale_demand,,2\nb,scale_demand,,3\n");
  ok({"scenarios", "net", "more.csv", "--workbook", "--out", "out"});
  put("out/02-b/notes.txt", "mine");
  ok({"scenarios", "net", "table.csv", "--out", "out"});
  for (const char* name : {"01-a", "02-b/summary.json", "comparison.xlsx", "00-base/plan.xlsx"})
    EXPECT_FALSE(fs::exists(at("out") / name)) << name;
  ok({"greenfield", "net", "--dcs", "1..2", "--out", "out"});
  ok({"greenfield", "net", "--dcs", "2", "--out", "out"});
  for (const char* name : {"00-base", "comparison.html", "dcs-1"}) EXPECT_FALSE(fs::exists(at("out") / name)) << name;
  EXPECT_EQ(text("out/02-b/notes.txt"), "mine");
}

TEST_F(UsersFiles, AnInterruptedExplanationLeavesTheFinishedOne) {
  generate_hard();
  ok({"solve", "hard", "--iterations", "2", "--searches", "1", "--out", "plan"});
  ok({"explain", "net", "hand", "--out", "why"});
  const std::string finished = text("why/site_values.csv");
  Process explaining = start({"explain", "hard", "plan", "--time-limit", "250", "--out", "why"});
  wait_until([&] { return fs::exists(at("why/.echelon-lock")); });
  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  explaining.signal(SIGINT);
  const bool has_begun = explaining.wait().status == 0;
  EXPECT_EQ(text("why/site_values.csv"), finished);
  EXPECT_EQ(fs::exists(at("why/interrupted/explanation.html")), has_begun);
}

TEST_F(UsersFiles, WhatIsPassedOnHasNoAbsolutePath) {
  const std::string net = at("net");
  const std::string hand = at("hand");
  ok({"solve", net, "--baseline=" + hand, "--start", hand, "--workbook", "--out", at("all/solve")});
  ok({"solve", example_, "--iterations", "1", "--out", at("all/elsewhere")});
  ok({"merge", at("all/solve"), "--out", at("all/merge")});
  ok({"evaluate", net, hand, "--out", at("all/evaluate")});
  ok({"explain", net, hand, "--out", at("all/explain")});
  ok({"scenarios", net, at("table.csv"), "--out", at("all/scenarios")});
  ok({"greenfield", net, "--dcs", "1", "--out", at("all/greenfield")});
  for (const auto& [name, bytes] : files_in("all")) {
    for (const std::string& folder : {at("").string(), in_project("instances")})
      EXPECT_EQ(bytes.find(folder), std::string::npos) << name;
  }
  EXPECT_EQ(summary("all/solve")["instance"]["path"], "net");
  EXPECT_THAT(summary("all/solve")["assumptions"].dump(), AllOf(HasSubstr("net/dcs.csv"), HasSubstr("'manager'")));
}

TEST_F(UsersFiles, AReportCarriesTheNoticesOfWhatItEmbeds) {
  ok({"solve", example_, "--iterations", "1"});
  const std::string page = text("out/report.html");
  EXPECT_NE(page.find("Permission to use, copy, modify"), std::string::npos);
  EXPECT_NE(page.find("Redistribution and use in source and binary forms"), std::string::npos);
}

TEST(Workbooks, LeaveOutWhatNoSheetHoldsAndThenTheLongestWhileTimeIsShort) {
  const auto table = [](const std::string& name, int length) {
    return OutputTable{name, {"customer"}, [length](const RowSink& sink) {
                         const std::vector<Value> cells{1.0};
                         for (int row = 0; row < length; ++row) sink(cells);
                       }};
  };
  std::vector tables{table("short", 10), table("over", 1'048'576), table("full", 1'048'575)};
  EXPECT_EQ(leave_out_longest(tables, kInfinity), Words{"over.csv"});
  EXPECT_EQ(leave_out_longest(tables, 0), Words{"full.csv"});
  EXPECT_EQ(tables.at(0).name, "short");
}

}  // namespace
}  // namespace echelon::test
