#include "app/run/comparison.hpp"

#include <fmt/format.h>

#include "app/report/json_table.hpp"
#include "app/report/page.hpp"
#include "app/report/report_data.hpp"
#include "app/report/service.hpp"
#include "app/report/summary.hpp"
#include "app/run/difference.hpp"
#include "files/io/plan_files.hpp"

#include "app/study/edit_assumptions.hpp"
#include "files/table/text.hpp"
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

/// A site that only one network has is opened or closed in that.
void add_changes(Json& row, const Network& base, const Plan& of_base, const Network& edited, const Plan& plan) {
  const Plan before = Renumbering(base, edited)(of_base);
  const Plan after = Renumbering(edited, base)(plan);
  row["opens"] = dcs_only_in(edited, plan, before);
  row["closes"] = dcs_only_in(base, of_base, after);
  row["resizes"] = resized_dcs(edited, plan, before);
  row["opens_plants"] = plants_only_in(edited, plan, before);
  row["closes_plants"] = plants_only_in(base, of_base, after);
}

/// The rows of the table, and what else takes a look at each edited network.
class Comparison {
 public:
  Comparison(const Network& base, const std::vector<Scenario>& scenarios, const std::vector<ScenarioRun>& runs)
      : base_(base), assumptions_(base), base_result_(runs[0].result) {
    for (int at = 0; at < count(runs); ++at) add_row(at, scenarios[at], runs[at]);
    // Nothing is known to suit a scenario that has no plan.
    const bool all_solved = std::ranges::none_of(runs, [](const ScenarioRun& run) { return run.result.plans.empty(); });
    open_in_solved = dc_names(base, chosen_.value_or(std::vector<int>{}));
    always_open = all_solved ? open_in_solved : Json::array();
    for (Json& row : rows) {
      if (row.contains("cost")) row["always_open"] = always_open;
    }
  }

  Json rows = Json::array();
  Json open_in_solved;
  Json always_open;

 private:
  void add_row(int at, const Scenario& scenario, const ScenarioRun& run) {
    const Result& result = run.result;
    Json& row = rows.emplace_back(Json{{"scenario", scenario.name},
                                       {"status", name_of(result.status)},
                                       {"edits", scenario.descriptions},
                                       {"sentences", scenario.sentences},
                                       {"explanation", result.explanation}});
    if (result.plans.empty()) return;
    const Network edited = scenario.applied_to(base_);
    add_plan(row, edited, run);
    row["folder"] = folder_name(at, scenario.name);
    if (at > 0) row["assumptions"] = assumptions_.of(scenario, edited);
    if (!scenario.freezes) keep_chosen(edited, last_of(result.plans[0].plan).open_dcs);
    if (base_result_.plans.empty()) return;
    add_difference(row, "change", result, base_result_);
    if (at == 0) row["least_change"] = row["most_change"] = 0.0;
    add_changes(row, base_, base_result_.plans[0].plan, edited, result.plans[0].plan);
  }

  /// A DC that the scenario forces open, and the base does not, is not chosen.
  void keep_chosen(const Network& edited, const std::vector<int>& open) {
    Plan forced{.open_dcs = open};
    std::erase_if(forced.open_dcs, [&](int dc) { return !is_forced(edited, dc); });
    const Renumbering to_base(edited, base_);
    const std::vector<int> in_base = to_base({.open_dcs = open}).open_dcs;
    forced = to_base(forced);
    if (!chosen_) chosen_ = in_base;
    std::erase_if(*chosen_, [&](int dc) {
      return (std::ranges::count(forced.open_dcs, dc) > 0 && !is_forced(base_, dc)) ||
             std::ranges::count(in_base, dc) == 0;
    });
  }

  const Network& base_;
  EditAssumptions assumptions_;
  const Result& base_result_;
  std::optional<std::vector<int>> chosen_;  ///< By every scenario so far.
};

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
                        "saving_by_reassigning",
                        "assumptions"},
                       rows);
}

Json comparison_rows(const Network& base, const std::vector<Scenario>& scenarios,
                     const std::vector<ScenarioRun>& runs) {
  return Comparison(base, scenarios, runs).rows;
}

Json write_comparison(const Network& base, const std::vector<Scenario>& scenarios, const std::vector<ScenarioRun>& runs,
                      const StudyOutput& output) {
  Comparison comparison(base, scenarios, runs);
  Json page{{"instance", shown_path(output.origin.instance)},
            {"echelon_version", ECHELON_VERSION},
            {"assumptions", output.origin.sources.assumptions},
            {"always_open", comparison.always_open},
            {"open_in_solved", comparison.open_in_solved}};
  if (const std::optional<Baseline>& today = runs[0].baseline) {
    const Verifier verifier(base);
    page["today"] = today_json(verifier, *today);
    page["today"]["map"] = make_one_of_maps(verifier, today->plan, count(runs));
  }
  StudyFiles files(base, scenarios, runs, comparison.rows, output);
  page["maps"] = files.stage_runs();
  page["scenarios"] = comparison.rows;
  files.commit(comparison_table(comparison.rows), make_comparison_page(base, page));
  return page;
}

std::vector<std::string> comparison_file_names(const std::vector<Scenario>& scenarios, bool workbook) {
  std::vector<std::string> folders;
  folders.reserve(scenarios.size());
  for (const Scenario& scenario : scenarios) folders.push_back(folder_name(count(folders), scenario.name));
  return study_file_names("comparison", folders, workbook);
}

}  // namespace echelon
