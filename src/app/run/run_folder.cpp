#include "app/run/run_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/record/run_file.hpp"
#include "app/report/geojson.hpp"
#include "app/report/page.hpp"
#include "app/report/summary.hpp"
#include "app/report/summary_sheet.hpp"
#include "echelon/error.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/workbook_writer.hpp"

namespace echelon {
namespace {

namespace fs = std::filesystem;

constexpr std::array kRunFiles{
    "run.h5",           "dc_usage.csv",        "assignments.csv",  "plant_flows.csv",    "material_flows.csv",
    "alternatives.csv", "moved_customers.csv", "runs.csv",         "plan.xlsx",          "network.geojson",
    "report.html",      "plant_usage.csv",     "unmet_demand.csv", "transfer_flows.csv", "flow_limit_usage.csv",
    "site_changes.csv", "period_costs.csv",    "cost_to_serve.csv"};

/// The files that the folder's present summary vouches for. Others of the same names may be the user's own.
std::vector<std::string> earlier_files(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code ignored;
  if (!fs::is_regular_file(folder / "summary.json", ignored)) return names;
  const Json summary = Json::parse(read_file(folder / "summary.json"), nullptr, false);
  for (const char* name : kRunFiles) {
    if (summary.contains("files") && summary["files"].contains(name)) names.emplace_back(name);
  }
  return names;
}

/// The cost to serve is by far the longest table, and stays out of the workbook if it would slow that.
std::vector<OutputTable> sheets_of(const Json& summary, std::vector<OutputTable> tables, const CostToServe& costs) {
  constexpr int kMostRowsOfCostToServe = 20'000;
  if (count(costs.rows()) > kMostRowsOfCostToServe)
    std::erase_if(tables, [](const OutputTable& table) { return table.name == "cost_to_serve"; });
  tables.insert(tables.begin(), summary_sheet(summary));
  return tables;
}

}  // namespace

bool is_run_file(const std::string& name) { return std::ranges::find(kRunFiles, name) != kRunFiles.end(); }

std::vector<OutputTable> run_tables(const RunView& run, std::shared_ptr<const CostToServe> costs) {
  std::vector<OutputTable> tables = plan_tables(run.verifier, run.plan());
  if (run.stage != RunStage::kEvaluated) tables.push_back(alternatives_table(run.network(), run.result.plans));
  if (run.origin.baseline) tables.push_back(moved_customers_table(run.verifier, run.origin.baseline->plan, run.plan()));
  tables.push_back(cost_to_serve_table(run.network(), std::move(costs)));
  return tables;
}

void require_apart(const fs::path& out, const fs::path& plan) {
  std::error_code ignored;
  if (fs::equivalent(out, plan, ignored) || fs::equivalent(out / "assignments.csv", plan, ignored))
    throw InputError(out.string() +
                     ": holds the plan that was given as input, which would be overwritten; choose another --out");
}

void write_finished_run(const RunView& run, const fs::path& folder) {
  const RunLabel label{.method = name_of(run.options.method),
                       .seed = run.options.seed,
                       .threads = run.options.threads,
                       .seconds = run.result.seconds,
                       .finished = true};
  RunFolder(folder).write(run, make_run_file(checkpoint_of(run.origin.instance, run.origin.fingerprint, run.result),
                                             label, run.record, {}));
}

RunFolder::RunFolder(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  made_here_ = !fs::exists(path_, ignored);
  require_writable(path_);
  lock();
}

void RunFolder::lock() {
  const fs::path file = path_ / ".lock";
  for (struct stat held{}, named{};;) {
    lock_ = ::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ < 0) throw OutputError(file.string() + ": cannot be written: " + std::generic_category().message(errno));
    const int error = flock(lock_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    // A file system without locks gets none. Each file is still replaced whole, and the checksums show a mixture.
    if (error != 0 && error != EWOULDBLOCK) return;
    // The last holder may have removed the file between our open and our lock.
    const bool is_still_named =
        fstat(lock_, &held) == 0 && stat(file.c_str(), &named) == 0 && held.st_ino == named.st_ino;
    if (error == 0 && is_still_named) break;
    ::close(lock_);
    if (error != 0) throw OutputError(path_.string() + ": another run is writing to this folder; choose another --out");
  }
  StagedFiles::sweep(path_);
  StagedFiles::sweep(path_ / "ranks");
}

RunFolder::~RunFolder() {
  std::error_code ignored;
  fs::remove(path_ / ".lock", ignored);
  ::close(lock_);
  if (made_here_) fs::remove(path_, ignored);  // Only if it is still empty.
}

void RunFolder::write(const RunView& run, const std::string& run_file) const {
  StagedFiles files;
  if (!run_file.empty()) files.add(path_ / run_file_name(0), run_file);
  const auto costs = std::make_shared<const CostToServe>(run.verifier, run.plan());
  const std::vector<OutputTable> tables = run_tables(run, costs);
  for (const OutputTable& table : tables) stage_csv(table, path_, files);
  Json summary = make_summary(run);
  if (run.origin.workbook && run.stage != RunStage::kCheckpoint)
    stage_workbook(sheets_of(summary, tables, *costs), path_ / "plan.xlsx", files);
  if (const std::string map = make_geojson(run.verifier, run.plan()); !map.empty())
    files.add(path_ / "network.geojson", map);
  files.add(path_ / "report.html", make_report(run, summary, *costs));
  commit(files, std::move(summary));
}

void RunFolder::commit(StagedFiles& files, Json summary) const {
  summary["files"] = files.checksums();
  for (const std::string& name : earlier_files(path_)) {
    if (!files.checksums().contains(name)) files.drop(path_ / name);
  }
  // The summary goes first and comes back last, so a folder that has one is complete.
  files.drop(path_ / "summary.json");
  files.add(path_ / "summary.json", to_text(summary, 2) + "\n");
  files.commit();
}

void RunFolder::remove_ranks() const {
  std::error_code ignored;
  for (int rank = 1; fs::remove(path_ / run_file_name(rank), ignored); ++rank) {
  }
  fs::remove(path_ / "ranks", ignored);
}

}  // namespace echelon
