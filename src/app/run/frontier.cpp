#include "app/run/frontier.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "app/report/json_table.hpp"
#include "app/report/page.hpp"
#include "app/report/report_data.hpp"
#include "app/report/service.hpp"
#include "app/report/summary.hpp"
#include "app/run/difference.hpp"
#include "app/study/tradeoff.hpp"
#include "model/distance_unit.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

double shown_on(Axis axis, const Network& network, double measure) {
  return axis == Axis::kDistance ? in_own_unit(network, measure) : measure;
}

/// What the step from the run before costs, for each tonne, kilometre or mile that it gains.
void add_price(const Verifier& verifier, const Sweep& sweep, int at, Json& row) {
  const Result& result = sweep.runs[at].result;
  const Result& before = sweep.runs[at - 1].result;
  const double gain = shown_on(
      sweep.axis, verifier.network(),
      measure_on(sweep.axis, verifier, before.plans[0].plan) - measure_on(sweep.axis, verifier, result.plans[0].plan));
  add_difference(row, "price", result, before);
  for (const char* key : {"price", "least_price", "most_price"})
    row[key] = std::max(0.0, row[key].get<double>()) / gain;
}

/// By the word of each change, such as "opens".
std::map<std::string, std::set<std::string>> named_changes(const Verifier& verifier, const Plan& plan) {
  const Network& network = verifier.network();
  std::map<std::string, std::set<std::string>> names{{"opens", {}}, {"closes", {}}, {"resizes", {}}};
  for (const SiteChange& change : verifier.changes(plan)) {
    std::string name = site_name(network, change.site);
    if (is_plant(network, change.site)) continue;
    if (const std::string_view size = size_name(network, change.site, change.after); !size.empty())
      name += fmt::format(" at {}", size);
    if (verifier.periods() > 1 && network.design == DesignKind::kEvolving)
      name += " in " + network.periods[change.period].name;
    names[std::string(change_word(change))].insert(name);
  }
  return names;
}

/// Which DCs the step changes, how much of the whole saving it has, and whether it keeps the step before.
void add_step(const Verifier& verifier, const Sweep& sweep, int at, Json& row) {
  const CostedPlan& own = sweep.runs[at].result.plans[0];
  const auto changes = named_changes(verifier, own.plan);
  row.update(Json(changes));
  row["changes"] = measure_on(Axis::kChanges, verifier, own.plan);
  row["one_off_cost"] = own.cost.opening + own.cost.closing;
  const auto first = std::ranges::find_if(sweep.runs, [](const ScenarioRun& run) { return !run.result.plans.empty(); });
  const double dearest = first->result.plans[0].cost.total();
  const double cheapest = sweep.runs.back().result.plans[0].cost.total();
  if (cheaper(cheapest, dearest)) row["share_of_saving"] = (dearest - own.cost.total()) / (dearest - cheapest);
  if (at == 0 || sweep.runs[at - 1].result.plans.empty()) return;
  bool keeps = true;
  for (const auto& [word, before] : named_changes(verifier, sweep.runs[at - 1].result.plans[0].plan))
    keeps = keeps && std::ranges::includes(changes.at(word), before);
  row["keeps_step_before"] = keeps ? 1 : 0;
}

}  // namespace

Json frontier_rows(const Verifier& verifier, const Sweep& sweep) {
  const std::vector<ScenarioRun>& runs = sweep.runs;
  const bool is_of_counts = sweep.axis == Axis::kDcs || sweep.axis == Axis::kChanges;
  Json rows = Json::array();
  for (int at = 0; at < count(runs); ++at) {
    const Result& result = runs[at].result;
    Json& row = rows.emplace_back(Json{{"status", name_of(result.status)}, {"explanation", result.explanation}});
    if (sweep.limits[at] < kUnlimited)
      row[sweep.axis == Axis::kDcs ? "dcs" : "limit"] = shown_on(sweep.axis, verifier.network(), sweep.limits[at]);
    if (result.plans.empty()) continue;
    const Plan& plan = result.plans[0].plan;
    const double cost = result.plans[0].cost.total();
    row.update(Json{{"cost", cost},
                    {"lower_bound", or_null(result.lower_bound)},
                    {"open_dc_count", last_of(plan).open_dcs.size()},
                    {"open_dcs", dc_names(verifier.network(), last_of(plan).open_dcs)},
                    {"folder", sweep.folder(at)}});
    if (result.lower_bound) row["gap"] = relative_gap(cost, *result.lower_bound);
    if (has_co2(verifier.network()) || sweep.axis != Axis::kDcs) row["co2"] = verifier.emissions(plan).total();
    if (!is_of_counts) {
      row["extra_cost"] = cost - runs[0].result.plans[0].cost.total();
      if (at > 0) add_price(verifier, sweep, at, row);
    } else if (at > 0 && !runs[at - 1].result.plans.empty()) {
      add_difference(row, "saving", runs[at - 1].result, result);
      // One more need not be used, so it never costs more.
      row["least_saving"] = std::max(0.0, row["least_saving"].get<double>());
    }
    if (sweep.axis == Axis::kChanges) add_step(verifier, sweep, at, row);
    add_distances(verifier, plan, row);
    if (sweep.today) add_saving_on_today(verifier.network(), *sweep.today, result.plans[0], row);
    // The limit holds in each period, so the worst of them is the one to show.
    if (!is_of_counts && verifier.periods() > 1)
      row[sweep.axis == Axis::kCo2 ? "co2" : "mean_distance"] =
          shown_on(sweep.axis, verifier.network(), measure_on(sweep.axis, verifier, plan));
  }
  return rows;
}

OutputTable frontier_table(Axis axis, const Json& rows) {
  if (axis == Axis::kChanges)
    return table_of_rows("frontier",
                         {"limit",
                          "cost",
                          "lower_bound",
                          "co2",
                          "mean_distance",
                          "folder",
                          "gap",
                          "status",
                          "changes",
                          "saving",
                          "least_saving",
                          "most_saving",
                          "share_of_saving",
                          "one_off_cost",
                          "opens",
                          "closes",
                          "resizes",
                          "keeps_step_before",
                          "open_dc_count",
                          "open_dcs",
                          "explanation",
                          "today_cost",
                          "saving_on_today",
                          "saving_by_reassigning"},
                         rows);
  if (axis != Axis::kDcs)
    return table_of_rows("frontier",
                         {"limit", "cost", "lower_bound", "co2", "mean_distance", "folder", "gap", "status",
                          "extra_cost", "price", "least_price", "most_price", "open_dc_count", "open_dcs",
                          "explanation", "today_cost", "saving_on_today", "saving_by_reassigning"},
                         rows);
  return table_of_rows("frontier",
                       {"dcs", "cost", "lower_bound", "gap", "status", "saving", "mean_distance",
                        "distance_of_90_percent", "max_distance", "open_dc_count", "open_dcs", "explanation", "folder",
                        "least_saving", "most_saving", "today_cost", "saving_on_today", "saving_by_reassigning"},
                       rows);
}

Json write_frontier(const Network& network, const Sweep& sweep, const StudyOutput& output) {
  const Verifier verifier(network);
  Json rows = frontier_rows(verifier, sweep);
  Json page{{"instance", shown_path(output.origin.instance)},
            {"echelon_version", ECHELON_VERSION},
            {"assumptions", output.origin.sources.assumptions},
            {"axis", std::array{"dcs", "co2", "distance", "changes"}[static_cast<int>(sweep.axis)]},
            {"is_cut_short", sweep.is_cut_short}};
  if (sweep.today) {
    page["today"] = today_json(verifier, *sweep.today);
    page["today"]["map"] = make_one_of_maps(verifier, sweep.today->plan, count(sweep.runs));
  }
  RunOrigin origin = output.origin;
  origin.baseline = sweep.today;
  const StudyOutput with_today{origin, output.folder, output.deadline.renewed(), output.on_warning};
  const std::vector<Scenario> scenarios = sweep.scenarios();
  StudyFiles files(network, scenarios, sweep.runs, rows, with_today);
  page["maps"] = files.stage_runs();
  page["rows"] = rows;
  files.commit(frontier_table(sweep.axis, rows), make_frontier_page(network, page));
  return rows;
}

std::vector<std::string> frontier_file_names(Axis axis, int first, int last, bool workbook) {
  std::vector<std::string> folders;
  for (int number = first; number <= last; ++number) folders.push_back(sweep_folder(axis, number));
  return study_file_names("frontier", folders, workbook);
}

}  // namespace echelon
