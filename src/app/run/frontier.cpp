#include "app/run/frontier.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "app/report/json_table.hpp"
#include "app/report/page.hpp"
#include "app/report/report_data.hpp"
#include "app/report/summary.hpp"

namespace echelon {
namespace {

constexpr int kDeliveriesOnAllMaps = 30'000;
constexpr double kMostOfTheLoad = 0.9;

void add_distances(const RunView& run, Json& row) {
  std::vector<std::pair<double, double>> trips;
  double load = 0;
  double load_km = 0;
  for (const Assignment& one : run.plan().assignments) {
    trips.emplace_back(distance_of(run.verifier, one), run.verifier.load(one));
    load += trips.back().second;
    load_km += trips.back().first * trips.back().second;
  }
  if (!std::isfinite(load_km) || load == 0) return;
  std::ranges::sort(trips);
  double left = kMostOfTheLoad * load;
  row["mean_distance"] = load_km / load;
  row["distance_of_90_percent"] =
      std::ranges::find_if(trips, [&](const auto& trip) { return (left -= trip.second) <= 0; })->first;
  row["max_distance"] = trips.back().first;
}

}  // namespace

Json write_frontier(Network network, int fewest, const std::vector<ScenarioRun>& runs, RunOrigin origin,
                    const RunFolder& out) {
  const Verifier verifier(network);
  Json rows = Json::array();
  Json maps = Json::array();
  std::optional<double> cost_before;
  for (int at = 0; at < count(runs); ++at) {
    const Result& result = runs[at].result;
    network.max_open_dcs = fewest + at;
    Json& row = rows.emplace_back(
        Json{{"dcs", fewest + at}, {"status", name_of(result.status)}, {"explanation", result.explanation}});
    Json& map = maps.emplace_back();
    if (result.plans.empty()) continue;
    origin.scenario = fmt::format("dcs-{}", fewest + at);
    origin.fingerprint = fingerprint(network);
    const RunView run{verifier, result, runs[at].record, runs[at].options, origin};
    write_finished_run(run, out.path() / origin.scenario);
    row.update(Json{{"cost", run.cost()},
                    {"lower_bound", or_null(result.lower_bound)},
                    {"open_dc_count", run.plan().open_dcs.size()},
                    {"open_dcs", dc_names(network, run.plan().open_dcs)},
                    {"folder", origin.scenario}});
    if (result.lower_bound) row["gap"] = relative_gap(run.cost(), *result.lower_bound);
    if (cost_before) row["saving"] = *cost_before - run.cost();
    cost_before = run.cost();
    add_distances(run, row);
    map = make_map_data(run, 1 + kDeliveriesOnAllMaps / count(runs));
  }
  const OutputTable table =
      table_of_rows("frontier",
                    {"dcs", "cost", "lower_bound", "gap", "status", "saving", "mean_distance", "distance_of_90_percent",
                     "max_distance", "open_dc_count", "open_dcs", "explanation", "folder"},
                    rows);
  StagedFiles files;
  stage_csv(table, out.path(), files);
  if (origin.workbook) stage_workbook({table}, out.path() / "frontier.xlsx", files);
  files.add(out.path() / "frontier.html",
            make_frontier_page(
                network,
                {{"instance", origin.instance}, {"echelon_version", ECHELON_VERSION}, {"rows", rows}, {"maps", maps}}));
  files.commit();
  return rows;
}

}  // namespace echelon
