// Every command around the solver, against plain solves of tables that the test edits by itself.

#include <map>

#include "cli/program.hpp"
#include "cli/study_tables.hpp"
#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "support/cbc.hpp"

namespace echelon::test {
namespace {

constexpr int kKindsOfStudy = 12;

class Studies : public Program, public testing::WithParamInterface<int> {
 protected:
  void write(const std::string& folder, const Json& tables) const {
    fs::remove_all(at(folder));
    for (const auto& table : tables.items()) {
      if (!table.value().empty()) put(folder + "/" + table.key() + ".csv", as_csv(table.value()));
    }
  }

  /// Infinite if there is no plan.
  [[nodiscard]] double optimum(Json tables) const {
    tables.erase("today");
    write("edited", tables);
    const Result result = solve(read_network(at("edited")), {.time_limit = 250, .threads = 1});
    EXPECT_THAT(result.status, testing::AnyOf(Status::kOptimal, Status::kInfeasible));
    return result.plans.empty() ? kInfinity : result.plans[0].cost.total();
  }

  static double number(const Json& cell) {
    return cell.get<std::string>().empty() ? kInfinity : std::stod(cell.get<std::string>());
  }

  static void expect_same(double found, double truth) {
    if (found != truth) {
      EXPECT_NEAR(found, truth, 1e-6 * std::min(found, truth));
    }
  }

  /// With the sites of the plan in the folder, and only the sizes that it uses.
  [[nodiscard]] Json frozen_at(const std::string& folder) const {
    Json tables = tables_;
    std::map<Json, std::set<Json>> sizes;
    for (const std::string kind : {"dc", "plant"}) {
      for (const Json& row : rows(fs::path(folder) / (kind + "_usage.csv"))) {
        set_status(tables, kind, row[kind], row.value("period", ""), row["open"] == "1");
        if (row["open"] == "1" && row.contains("size")) sizes[row["dc"]].insert(row["size"]);
      }
    }
    for (const auto& [dc, used] : sizes) allow_only_sizes(tables, dc, used);
    return tables;
  }

  void check_evaluate() const {
    ok({"solve", "net", "--out", "plan"});
    expect_same(cost("plan"), optimum(tables_));
    expect_same(summary("plan")["baseline"]["cost"], today_);
    ok({"evaluate", "net", "plan", "--out", "again"});
    expect_same(cost("again"), cost("plan"));
    EXPECT_THAT(echelon({"evaluate", "net", "--out", "now"}).status, testing::AnyOf(0, 3));
    expect_same(cost("now"), today_);

    // The best plan under other prices is seldom the best one here.
    Json other = tables_;
    scale_cells(other["rates"], "cost_per_km", 4, {{"leg", "customer"}});
    write("other", other);
    ok({"solve", "other", "--out", "other-plan"});
    ok({"evaluate", "net", "other-plan", "--out", "costed"});
    Json pinned = frozen_at("other-plan");
    pin_assignments(pinned, rows("other-plan/assignments.csv"));
    expect_same(cost("costed"), optimum(pinned));
  }

  void check_scenarios() const {
    std::map<std::string, Json> edited{{"base", tables_}};
    std::string table = "scenario,edit,item,value,period\n";
    const auto add = [&](const std::string& name, const std::string& edit) -> Json& {
      table += name + "," + edit + "\n";
      return edited.try_emplace(name, tables_).first->second;
    };
    const auto grow = [&](const std::string& name, const std::string& customer) {
      Json& tables = add(name, "scale_demand," + customer + ",1.25,");
      const Json where = customer.empty() ? Json::object() : Json{{"customer", customer}};
      scale_cells(tables["demand"], "quantity", 1.25, where);
      scale_cells(tables["customers"], "shipments", 1.25, where);
    };
    grow("all", "");
    grow("one", "C1");
    Json& dear = add("dear", "scale_opening_cost,,3,");
    for (const char* name : {"dcs", "dc_sizes", "plants"}) scale_cells(dear[name], "opening_cost", 3);
    set_status(add("gone", "close,D0,,"), "dc", "D0", "", false);
    add("few", "max_open_dcs,,1,")["settings"].push_back({{"setting", "max_open_dcs"}, {"value", 1}});
    if (tables_.contains("periods")) {
      set_status(add("later", "open,D3,,late"), "dc", "D3", "late", true);
      scale_cells(add("dip", "scale_demand,,0.5,early")["periods"], "demand_factor", 0.5, {{"period", "early"}});
    }
    add("frozen", "freeze,,,");
    add("frozen", "scale_freight,plant,2,");
    put("table.csv", table);
    ok({"scenarios", "net", "table.csv", "--out", "study"});
    edited["frozen"] = frozen_at("study/00-base");
    scale_cells(edited["frozen"]["rates"], "cost_per_km", 2, {{"leg", "plant"}});

    ASSERT_EQ(rows("study/comparison.csv").size(), edited.size());
    for (const Json& row : rows("study/comparison.csv")) {
      SCOPED_TRACE(row.dump());
      const Json& tables = edited.at(row["scenario"]);
      expect_same(number(row["cost"]), optimum(tables));
      if (row["scenario"] == "gone" || row["scenario"] == "dear") expect_same(number(row["today_cost"]), today_);
      if (row["scenario"] == "all") expect_same(number(row["today_cost"]), optimum(pinned_to_today(tables)));
    }
  }

  void check_explain() const {
    ok({"explain", "net", "plan", "--time-limit", "2000", "--out", "why"});
    ASSERT_EQ(count(rows("why/site_values.csv")), kStudyDcs + 2);
    for (const Json& row : rows("why/site_values.csv")) {
      SCOPED_TRACE(row.dump());
      Json flipped = tables_;
      set_status(flipped, row["kind"], row["site"], "", row["open"] == "0");
      expect_same(cost("plan") + number(row["extra_cost"]), optimum(flipped));
    }
  }

  void check_greenfield() const {
    ok({"greenfield", "net", "--anywhere", "--like", "D0", "--dcs", "1..3", "--out", "counts"});
    Json anywhere = tables_;
    for (const Json& customer : tables_["customers"]) {
      Json dc = tables_["dcs"][0];
      dc.update({{"dc", customer["customer"]}, {"x", customer["x"]}, {"y", customer["y"]}, {"existing", "no"}});
      anywhere["dcs"].push_back(dc);
      for (Json size : tables_.value("dc_sizes", Json::array())) {
        if (std::exchange(size["dc"], dc["dc"]) == "D0") anywhere["dc_sizes"].push_back(size);
      }
    }
    check_frontier("counts", anywhere, "max_open_dcs", "dcs");
  }

  void check_tradeoff() const {
    ok({"tradeoff", "net", "--against", "co2", "--points", "3", "--out", "cleaner"});
    check_frontier("cleaner", tables_, "max_co2", "limit");
  }

  void check_frontier(const std::string& folder, const Json& tables, const char* setting, const char* column) const {
    ASSERT_FALSE(rows(folder + "/frontier.csv").empty());
    for (const Json& row : rows(folder + "/frontier.csv")) {
      SCOPED_TRACE(row.dump());
      Json limited = tables;
      limited["settings"].push_back({{"setting", setting}, {"value", row[column]}});
      expect_same(number(row["cost"]), optimum(limited));
      if (number(row["cost"]) < kInfinity) expect_same(number(row["today_cost"]), today_);
    }
  }

  Json tables_;
  double today_ = 0;
};

TEST_P(Studies, AgreeWithPlainSolvesOfEditedTables) {
  for (int round = 0; round < seeds_to_try(1); ++round) {
    const int seed = GetParam() + round * kKindsOfStudy;
    SCOPED_TRACE(seed);
    tables_ = RandomStudy(seed).tables();
    today_ = optimum(pinned_to_today(tables_));
    // Most seeds leave it to the program to tell what exists.
    Json given = tables_;
    for (Json& dc : given["dcs"]) {
      if (seed % 5 > 0) dc.erase("existing");
    }
    write("net", given);
    check_evaluate();
    check_scenarios();
    check_explain();
    check_greenfield();
    check_tradeoff();
  }
}

INSTANTIATE_TEST_SUITE_P(Mixed, Studies, testing::Range(0, kKindsOfStudy));

}  // namespace
}  // namespace echelon::test
