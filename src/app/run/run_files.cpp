#include "app/run/run_files.hpp"

#include <algorithm>
#include <future>
#include <utility>

#include "app/record/run_file.hpp"
#include "app/report/geojson.hpp"
#include "app/report/page.hpp"
#include "app/report/summary.hpp"
#include "app/report/summary_sheet.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/workbook_writer.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr double kSecondsPerWorkbookCell = 4e-6;

/// It is by far the longest table, and would slow a workbook.
std::shared_ptr<const CostToServe> cost_to_serve_if_short(const RunView& run) {
  constexpr int kMostRows = 20'000;
  double rows = 0;
  for (int period = 0; period < run.verifier.periods(); ++period) rows += count(run.in(period).network().demand);
  return rows > kMostRows ? nullptr : std::make_shared<const CostToServe>(run.verifier, run.plan());
}

bool writes_side_by_side(const Options& options) { return options.threads != 1 && default_threads() > 1; }

}  // namespace

std::vector<std::string> run_file_names(bool with_workbook, const std::string& prefix) {
  std::vector<std::string> names{
      "assignments.csv",      "dc_usage.csv",     "plant_usage.csv",  "plant_flows.csv",  "material_flows.csv",
      "transfer_flows.csv",   "plant_output.csv", "line_usage.csv",   "lane_usage.csv",   "unmet_demand.csv",
      "flow_limit_usage.csv", "site_changes.csv", "period_costs.csv", "alternatives.csv", "moved_customers.csv",
      "cost_to_serve.csv",    "runs.csv",         "network.geojson",  "report.html",      "run.h5",
      "summary.json",         "stock_levels.csv"};
  if (with_workbook) names.emplace_back("plan.xlsx");
  for (std::string& name : names) name.insert(0, prefix);
  return names;
}

std::vector<OutputTable> run_tables(const RunView& run, std::shared_ptr<const CostToServe> costs) {
  std::vector<OutputTable> tables = plan_tables(run.verifier, run.plan());
  if (run.stage != RunStage::kEvaluated) tables.push_back(alternatives_table(run.network(), run.result.plans));
  if (run.origin.baseline) tables.push_back(moved_customers_table(run.verifier, run.origin.baseline->plan, run.plan()));
  if (costs) tables.push_back(cost_to_serve_table(run.network(), std::move(costs)));
  return tables;
}

std::string finished_run_file(const RunView& run) {
  if (run.stage == RunStage::kEvaluated) return {};
  const RunLabel label{.method = name_of(run.options.method),
                       .seed = run.options.seed,
                       .threads = run.options.threads,
                       .seconds = run.result.seconds,
                       .finished = true};
  return make_run_file(checkpoint_of(run.origin.instance, run.origin.fingerprint, run.result), label, run.record, {});
}

void stage_run(const RunView& run, const std::string& run_file, const std::filesystem::path& folder,
               StagedFiles& files) {
  if (!run_file.empty()) files.add(folder / run_file_name(0), run_file);
  const auto costs = std::make_shared<const CostToServe>(run.verifier, run.plan());
  Json summary;
  std::string map;
  std::future<std::string> report =
      std::async(writes_side_by_side(run.options) ? std::launch::async : std::launch::deferred, [&] {
        map = make_geojson(run.verifier, run.plan());
        summary = make_summary(run);
        return make_report(run, summary, *costs);
      });
  for (const OutputTable& table : run_tables(run, costs)) stage_csv(table, folder, files);
  files.add(folder / "report.html", report.get());
  if (!map.empty()) files.add(folder / "network.geojson", map);
  stage_summary(std::move(summary), folder, files);
}

void stage_summary(Json summary, const std::filesystem::path& folder, StagedFiles& files) {
  for (const std::string& name : run_file_names()) {
    if (const auto staged = files.checksums().find(folder / name); staged != files.checksums().end())
      summary["files"][name] = staged->second;
  }
  files.add(folder / "summary.json", to_text(summary, 2) + "\n");
}

std::vector<std::string> leave_out_longest(std::vector<OutputTable>& tables, double seconds) {
  constexpr double kMostRowsInSheet = 1'048'575;
  constexpr double kCellsInNoTime = 20'000;
  const Clock::time_point start = Clock::now();
  std::vector<double> cells;
  for (const OutputTable& table : tables) {
    double rows = 0;
    table.rows([&](const std::vector<Value>& /*row*/) { ++rows; });
    cells.push_back(rows > kMostRowsInSheet ? kInfinity : rows * count(table.columns));
  }
  const double most_cells = std::max(kCellsInNoTime, (seconds - 2 * seconds_since(start)) / kSecondsPerWorkbookCell);
  std::vector<std::string> left_out;
  while (sum(cells) == kInfinity || sum(cells) > most_cells) {
    const auto longest = std::ranges::max_element(cells) - cells.begin();
    left_out.push_back(tables[longest].name + ".csv");
    tables.erase(tables.begin() + longest);
    cells.erase(cells.begin() + longest);
  }
  return left_out;
}

std::string add_workbook(const RunView& run, const std::filesystem::path& folder, double seconds, OutputFolder& out) {
  Json summary = Json::parse(read_file(folder / "summary.json"));
  std::vector<OutputTable> tables = run_tables(run, cost_to_serve_if_short(run));
  const std::vector<std::string> left_out = leave_out_longest(tables, seconds);
  summary["not_in_workbook"] = left_out;
  tables.insert(tables.begin(), summary_sheet(summary));
  StagedFiles files;
  stage_workbook(tables, folder / "plan.xlsx", files);
  stage_summary(summary, folder, files);
  out.add(files);
  if (left_out.empty()) return {};
  return (folder / "plan.xlsx").string() + " lacks what is too long for a sheet or for the time limit; see " +
         listed(left_out) + " beside it";
}

std::string write_run(const RunView& run, OutputFolder& out) {
  StagedFiles files;
  stage_run(run, finished_run_file(run), out.path(), files);
  out.replace(files);
  return run.origin.workbook ? add_workbook(run, out.path(), kInfinity, out) : "";
}

double seconds_to_write(const Network& network, const Options& options, bool workbook, bool baseline) {
  // Rough figures, in seconds.
  constexpr double kForAnyRun = 0.03;
  constexpr double kPerAssignment = 1.1e-5;
  constexpr double kPerAssignmentOnPage = 1.6e-5;
  constexpr double kPerAssignmentOfBaseline = 4e-6;
  constexpr double kPerDc = 2e-5;
  constexpr double kPerFlow = 6e-6;
  constexpr double kPerDemandRow = 3.5e-6;
  constexpr double kCellsInRow = 9;
  constexpr double kShareOfDcsOpen = 0.4;
  constexpr double kShareSideBySide = 0.75;
  const double periods = period_count(network);
  const auto dated = static_cast<double>(
      std::ranges::count_if(network.demand, [](const Demand& row) { return row.period != kAbsent; }));
  const double demand = count(network.demand) - dated + dated / periods;
  const double flows =
      network.plants.empty() ? 0 : std::min(demand, kShareOfDcsOpen * count(network.dcs) * count(network.products));
  const double units = network.source_by == SourceBy::kProduct ? demand : count(network.customers);
  double each_period = kPerDc * count(network.dcs) + kPerAssignment * units + kPerFlow * flows + kPerDemandRow * demand;
  if (baseline) each_period += kPerAssignmentOfBaseline * units;
  if (writes_side_by_side(options)) each_period *= kShareSideBySide;
  if (workbook)
    each_period += kSecondsPerWorkbookCell * kCellsInRow * (count(network.dcs) + flows + (baseline ? 2 : 1) * units);
  return kForAnyRun + kPerAssignmentOnPage * units + periods * each_period;
}

}  // namespace echelon
