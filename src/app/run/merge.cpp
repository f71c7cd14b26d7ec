#include "app/run/merge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/record/run_file.hpp"
#include "app/report/page.hpp"
#include "app/report/summary.hpp"
#include "app/run/run_files.hpp"
#include "app/run/stored_runs.hpp"
#include "echelon/error.hpp"
#include "model/words.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

struct StoredRun {
  std::string folder;
  std::string problem{};  ///< Empty if the run is whole.
  Json summary{};
  double cost = kInfinity;
  double bound = -kInfinity;
  double seconds = kInfinity;
  std::string seed{};
  std::string stop_reason{};
  bool is_of_other_model = false;
};

void read_run(const std::filesystem::path& folder, StoredRun& run) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(folder, ignored)) throw InputError("the folder is missing");
  if (!std::filesystem::exists(folder / "summary.json", ignored))
    throw InputError("it has no summary.json, so the run found no plan or was killed");
  const Json summary = Json::parse(read_file(folder / "summary.json"));
  if (summary.at("format_version") > kSummaryFormatVersion) throw InputError("it needs a later release of Echelon");
  if (!summary.at("files").contains("assignments.csv") || !summary.at("instance").at("fingerprint").is_object())
    throw InputError("summary.json is damaged");
  for (const auto& file : summary["files"].items()) {
    if (std::ranges::count(run_file_names(), file.key()) == 0) throw InputError("summary.json is damaged");
    if (!std::filesystem::is_regular_file(folder / file.key(), ignored)) throw InputError(file.key() + " is missing");
    if (file.value() != checksum(read_file(folder / file.key())))
      throw InputError(file.key() + " has changed since the run wrote it");
  }
  if (summary.at("status") == name_of(Status::kInfeasible)) throw InputError("its plan breaks limits");
  const bool is_of_other_model = may_be_of_other_model(summary, folder);
  const bool trusted = summary["format_version"] >= kFirstFormatWithTrustedBounds && !is_of_other_model;
  const double bound =
      summary.at("lower_bound").is_null() || !trusted ? -kInfinity : summary["lower_bound"].get<double>();
  run = {.folder = run.folder,
         .problem = "",
         .summary = summary,
         .cost = summary.at("cost"),
         .bound = bound,
         .seconds = summary.at("seconds"),
         .seed = summary.at("seed").dump(),
         .stop_reason = summary.at("stop_reason"),
         .is_of_other_model = is_of_other_model};
}

StoredRun stored_run(const std::filesystem::path& folder) {
  StoredRun run{folder.string()};
  try {
    read_run(folder, run);
  } catch (const InputError& error) {
    run.problem = error.what();
  } catch (const Json::exception&) {
    run.problem = "summary.json is damaged";
  }
  return run;
}

/// Their costs cannot be held against those of this release.
void leave_out_other_models(std::vector<StoredRun>& runs) {
  if (std::ranges::none_of(runs, [](const StoredRun& run) { return run.problem.empty() && !run.is_of_other_model; }))
    return;
  for (StoredRun& run : runs) {
    if (run.is_of_other_model)
      run = {run.folder, "it is from release 0.3 or before, which may have costed it otherwise"};
  }
}

void require_same_instance(const StoredRun& a, const StoredRun& b) {
  std::vector<std::string> changed;
  for (const auto& table : a.summary["instance"]["fingerprint"].items()) {
    if (b.summary["instance"]["fingerprint"].value(table.key(), Json()) != table.value())
      changed.push_back(table.key());
  }
  for (const auto& table : b.summary["instance"]["fingerprint"].items()) {
    if (!a.summary["instance"]["fingerprint"].contains(table.key())) changed.push_back(table.key());
  }
  if (!changed.empty())
    throw InputError(fmt::format("{} and {} are runs of different instances: they differ in {}", a.folder, b.folder,
                                 listed(changed, count(changed))));
}

Json merged_summary(const std::vector<StoredRun>& runs, const StoredRun& best) {
  std::vector<double> costs;
  double bound = -kInfinity;
  Json broken = Json::array();
  for (const StoredRun& run : runs) {
    if (!run.problem.empty()) {
      broken.push_back({{"folder", shown_path(run.folder)}, {"problem", run.problem}});
      continue;
    }
    require_same_instance(best, run);
    costs.push_back(run.cost);
    bound = std::max(bound, run.bound);
  }
  std::ranges::sort(costs);
  const int size = count(costs);
  const double mean = sum(costs) / size;
  double squares = 0;
  for (const double cost : costs) squares += (cost - mean) * (cost - mean);
  Result result{.plans = {{.cost = {best.cost}}}};
  certify(result, bound);
  if (std::ranges::any_of(runs, [](const StoredRun& run) {
        return run.problem.empty() && run.summary["format_version"] < kFirstFormatWithTrustedBounds;
      }))
    result.warnings.emplace_back(
        "some runs are from release 0.1 or 0.2, whose bounds could be false; their plans count, and their bounds do "
        "not");
  if (best.is_of_other_model)
    result.warnings.emplace_back(
        "the runs are from release 0.3 or before, which may have costed this network otherwise, so their bounds are "
        "dropped; solve --resume costs the plan anew");
  Json summary = best.summary;
  // The format tells a later merge which model the cost is of.
  if (!best.is_of_other_model) summary["format_version"] = kSummaryFormatVersion;
  summary["command"] = shown_command(summary.value("command", Json::array()));
  summary["instance"]["path"] = shown_path(summary["instance"].value("path", ""));
  summary["warnings"] = result.warnings;
  summary["status"] = name_of(result.status);
  summary["lower_bound"] = or_null(result.lower_bound);
  summary["gap"] = result.lower_bound ? Json(relative_gap(best.cost, *result.lower_bound)) : Json();
  summary["merge"] = {{"runs", size},
                      {"best_run", shown_path(best.folder)},
                      {"mean_cost", mean},
                      {"median_cost", (costs[size / 2] + costs[(size - 1) / 2]) / 2},
                      {"worst_cost", costs.back()},
                      {"standard_deviation", std::sqrt(squares / std::max(1, size - 1))},
                      {"broken", broken}};
  return summary;
}

void copy_run(const StoredRun& best, const Json& summary, const std::filesystem::path& out, StagedFiles& files) {
  const std::filesystem::path from = best.folder;
  for (const auto& file : best.summary["files"].items()) {
    if (file.key() == "runs.csv") continue;
    const std::string bytes = read_file(from / file.key());
    files.add(out / file.key(), file.key() == "report.html" ? with_summary(bytes, summary) : bytes);
  }
  std::error_code ignored;
  for (int rank = 1; std::filesystem::exists(from / run_file_name(rank), ignored); ++rank)
    files.add(out / run_file_name(rank), read_file(from / run_file_name(rank)));
}

}  // namespace

Json merge_runs(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& out) {
  std::vector<StoredRun> runs;
  std::string problems;
  Sources sources;
  for (const std::filesystem::path& folder : folders) {
    std::error_code ignored;
    if (std::filesystem::equivalent(folder, out, ignored))
      throw InputError(out.string() + ": is one of the runs; merge into another folder");
    sources.add_plan(folder);
    runs.push_back(stored_run(folder));
    problems += "\n" + folder.string() + ": " + runs.back().problem;
  }
  leave_out_other_models(runs);
  const StoredRun& best = *std::ranges::min_element(runs, {}, &StoredRun::cost);
  if (!best.problem.empty()) throw InputError("none of the runs is whole" + problems);
  Json summary = merged_summary(runs, best);

  OutputFolder folder(out, run_file_names(best.summary["files"].contains("plan.xlsx")), sources);
  StagedFiles files;
  copy_run(best, summary, out, files);
  const auto rows = [&](const RowSink& sink) {
    for (const StoredRun& run : runs)
      sink({shown_path(run.folder), run.seed, run.cost, run.bound, run.seconds, run.stop_reason, run.problem});
  };
  stage_csv({"runs", {"folder", "seed", "cost", "lower_bound", "seconds", "stop_reason", "problem"}, rows}, out, files);
  stage_summary(summary, out, files);
  folder.replace(files);
  return summary;
}

}  // namespace echelon
