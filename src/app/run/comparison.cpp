#include "app/run/comparison.hpp"

#include <fmt/format.h>

#include "app/record/run_file.hpp"
#include "app/report/json_table.hpp"
#include "app/report/page.hpp"
#include "app/report/report_data.hpp"
#include "app/report/service.hpp"
#include "app/report/summary.hpp"
#include "app/run/difference.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/text.hpp"
#include "files/table/workbook_writer.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// Safe as a file name and in a link, whatever the scenario is called.
std::string folder_name(int position, const std::string& scenario) {
  constexpr int kLongest = 48;
  std::string name = fmt::format("{:02}-", position);
  for (const char letter : keyword(scenario)) {
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
    if (count(name) < kLongest && (plain || name.back() != '-')) name += plain ? letter : '-';
  }
  if (name.back() == '-') name.pop_back();
  return name;
}

/// Returns the data of its map.
Json write_scenario(const Network& network, const ScenarioRun& run, RunOrigin origin,
                    const std::filesystem::path& folder, int maps) {
  origin.fingerprint = fingerprint(network);
  origin.baseline = run.baseline;
  const Verifier verifier(network);
  const RunView view{verifier, run.result, run.record, run.options, origin};
  write_finished_run(view, folder);
  return make_one_of_maps(verifier, view.plan(), maps);
}

void add_plan(Json& row, const Network& edited, const ScenarioRun& run) {
  const CostedPlan& best = run.result.plans[0];
  const Verifier verifier(edited);
  row["cost"] = best.cost.total();
  row["cost_breakdown"] = to_json(best.cost);
  row["lower_bound"] = or_null(run.result.lower_bound);
  if (run.result.lower_bound) row["gap"] = relative_gap(best.cost.total(), *run.result.lower_bound);
  row["open_dc_count"] = last_of(best.plan).open_dcs.size();
  row["open_dcs"] = dc_names(edited, last_of(best.plan).open_dcs);
  row["co2"] = has_co2(edited) ? Json(verifier.emissions(best.plan).total()) : Json();
  row["unmet_load"] = unmet_load(verifier, best.plan);
  row["service_levels"] = service_json(verifier, best.plan);
  add_distances(verifier, best.plan, row);
  if (run.baseline) add_saving_on_today(edited, *run.baseline, best, row);
}

void add_changes(Json& row, const Network& network, const Plan& plan, const Plan& base) {
  row["opens"] = dcs_only_in(network, plan, base);
  row["closes"] = dcs_only_in(network, base, plan);
  row["resizes"] = resized_dcs(network, plan, base);
  row["opens_plants"] = plants_only_in(network, plan, base);
  row["closes_plants"] = plants_only_in(network, base, plan);
}

/// The DCs that every scenario with a plan opens, except those that one of them forces open and the base does not.
/// A scenario that freezes the sites chooses none.
std::vector<int> chosen_by_all_solved(const Network& base, const std::vector<Scenario>& scenarios,
                                      const std::vector<ScenarioRun>& runs) {
  std::optional<std::vector<int>> dcs;
  for (int at = 0; at < count(runs); ++at) {
    if (runs[at].result.plans.empty() || scenarios[at].freezes) continue;
    const std::vector<int>& open = last_of(runs[at].result.plans[0].plan).open_dcs;
    const Network edited = scenarios[at].applied_to(base);
    if (!dcs) dcs = open;
    std::erase_if(*dcs, [&](int dc) {
      const bool forced = edited.dcs[dc].status == DcStatus::kOpen && base.dcs[dc].status != DcStatus::kOpen;
      return forced || std::ranges::count(open, dc) == 0;
    });
  }
  return dcs.value_or(std::vector<int>{});
}

/// Nothing is known to suit a scenario that has no plan.
std::vector<int> always_open(const Network& base, const std::vector<Scenario>& scenarios,
                             const std::vector<ScenarioRun>& runs) {
  const bool all_solved = std::ranges::none_of(runs, [](const ScenarioRun& run) { return run.result.plans.empty(); });
  return all_solved ? chosen_by_all_solved(base, scenarios, runs) : std::vector<int>{};
}

}  // namespace

OutputTable comparison_table(const Json& rows) {
  return table_of_rows("comparison",
                       {"scenario",
                        "status",
                        "cost",
                        "change",
                        "lower_bound",
                        "gap",
                        "open_dc_count",
                        "open_dcs",
                        "opens",
                        "closes",
                        "always_open",
                        "edits",
                        "explanation",
                        "folder",
                        "resizes",
                        "opens_plants",
                        "closes_plants",
                        "least_change",
                        "most_change",
                        "co2",
                        "mean_distance",
                        "distance_of_90_percent",
                        "unmet_load",
                        "today_cost",
                        "saving_on_today",
                        "saving_by_reassigning"},
                       rows);
}

Json comparison_rows(const Network& base, const std::vector<Scenario>& scenarios,
                     const std::vector<ScenarioRun>& runs) {
  const Json core = dc_names(base, always_open(base, scenarios, runs));
  Json rows = Json::array();
  for (int at = 0; at < count(runs); ++at) {
    const Result& result = runs[at].result;
    rows.push_back({{"scenario", scenarios[at].name},
                    {"status", name_of(result.status)},
                    {"edits", scenarios[at].descriptions},
                    {"sentences", scenarios[at].sentences},
                    {"explanation", result.explanation}});
    if (result.plans.empty()) continue;
    Json& row = rows.back();
    const Network edited = scenarios[at].applied_to(base);
    add_plan(row, edited, runs[at]);
    row["folder"] = folder_name(at, scenarios[at].name);
    row["always_open"] = core;
    if (runs[0].result.plans.empty()) continue;
    add_difference(row, "change", result, runs[0].result);
    if (at == 0) row["least_change"] = row["most_change"] = 0.0;
    add_changes(row, base, with_sizes_of(base, edited, result.plans[0].plan), runs[0].result.plans[0].plan);
  }
  return rows;
}

Json write_comparison(const Network& base, const std::vector<Scenario>& scenarios, const std::vector<ScenarioRun>& runs,
                      const RunOrigin& origin, const RunFolder& out) {
  Json maps = Json::array();
  for (int at = 0; at < count(runs); ++at) {
    Json& map = maps.emplace_back();
    if (runs[at].result.plans.empty()) continue;
    RunOrigin own = origin;
    own.scenario = scenarios[at].name;
    map = write_scenario(scenarios[at].applied_to(base), runs[at], own, out.path() / folder_name(at, own.scenario),
                         count(runs));
  }
  const Json rows = comparison_rows(base, scenarios, runs);
  Json comparison{{"instance", origin.instance},
                  {"echelon_version", ECHELON_VERSION},
                  {"always_open", dc_names(base, always_open(base, scenarios, runs))},
                  {"open_in_solved", dc_names(base, chosen_by_all_solved(base, scenarios, runs))},
                  {"scenarios", rows},
                  {"maps", std::move(maps)}};
  if (const std::optional<Baseline>& today = runs[0].baseline) {
    const Verifier verifier(base);
    comparison["today"] = today_json(verifier, *today);
    comparison["today"]["map"] = make_one_of_maps(verifier, today->plan, count(runs));
  }
  StagedFiles files;
  stage_csv(comparison_table(rows), out.path(), files);
  if (origin.workbook) stage_workbook({comparison_table(rows)}, out.path() / "comparison.xlsx", files);
  files.add(out.path() / "comparison.html", make_comparison_page(base, comparison));
  files.commit();
  return comparison;
}

}  // namespace echelon
