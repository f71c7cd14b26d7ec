#include "app/run/frontier.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "app/report/json_table.hpp"
#include "app/report/page.hpp"
#include "app/report/report_data.hpp"
#include "app/report/summary.hpp"
#include "app/run/difference.hpp"
#include "files/table/workbook_writer.hpp"

namespace echelon {
namespace {

constexpr int kDeliveriesOnAllMaps = 30'000;
constexpr double kMostOfTheLoad = 0.9;

void add_distances(const Verifier& verifier, const Plan& plan, Json& row) {
  std::vector<std::pair<double, double>> trips;
  double load = 0;
  double load_km = 0;
  for (const Assignment& one : plan.assignments) {
    trips.emplace_back(distance_of(verifier, one), verifier.load(one));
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

std::string count_folder(int dcs) { return fmt::format("dcs-{}", dcs); }

Json frontier_rows(const Verifier& verifier, int fewest, const std::vector<ScenarioRun>& runs) {
  Json rows = Json::array();
  for (int at = 0; at < count(runs); ++at) {
    const Result& result = runs[at].result;
    Json& row = rows.emplace_back(
        Json{{"dcs", fewest + at}, {"status", name_of(result.status)}, {"explanation", result.explanation}});
    if (result.plans.empty()) continue;
    const Plan& plan = result.plans[0].plan;
    const double cost = result.plans[0].cost.total();
    row.update(Json{{"cost", cost},
                    {"lower_bound", or_null(result.lower_bound)},
                    {"open_dc_count", plan.open_dcs.size()},
                    {"open_dcs", dc_names(verifier.network(), plan.open_dcs)},
                    {"folder", count_folder(fewest + at)}});
    if (result.lower_bound) row["gap"] = relative_gap(cost, *result.lower_bound);
    if (at > 0 && !runs[at - 1].result.plans.empty()) {
      add_difference(row, "saving", runs[at - 1].result, result);
      // One more DC may stay closed, so it never costs more.
      row["least_saving"] = std::max(0.0, row["least_saving"].get<double>());
    }
    add_distances(verifier, plan, row);
  }
  return rows;
}

OutputTable frontier_table(const Json& rows) {
  return table_of_rows(
      "frontier",
      {"dcs", "cost", "lower_bound", "gap", "status", "saving", "mean_distance", "distance_of_90_percent",
       "max_distance", "open_dc_count", "open_dcs", "explanation", "folder", "least_saving", "most_saving"},
      rows);
}

Json write_frontier(Network network, int fewest, const std::vector<ScenarioRun>& runs, RunOrigin origin,
                    const RunFolder& out) {
  const Verifier verifier(network);
  Json maps = Json::array();
  for (int at = 0; at < count(runs); ++at) {
    network.max_open_dcs = fewest + at;
    Json& map = maps.emplace_back();
    if (runs[at].result.plans.empty()) continue;
    origin.scenario = count_folder(fewest + at);
    origin.fingerprint = fingerprint(network);
    const RunView run{verifier, runs[at].result, runs[at].record, runs[at].options, origin};
    write_finished_run(run, out.path() / origin.scenario);
    map = make_map_data(run, 1 + kDeliveriesOnAllMaps / count(runs));
  }
  Json rows = frontier_rows(verifier, fewest, runs);
  const OutputTable table = frontier_table(rows);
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
