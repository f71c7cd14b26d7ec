#include "app/run/study_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/report/report_data.hpp"
#include "app/run/run_files.hpp"
#include "files/table/workbook_writer.hpp"
#include "model/words.hpp"

namespace echelon {

std::vector<std::string> study_file_names(const std::string& name, const std::vector<std::string>& folders,
                                          bool workbook) {
  std::vector<std::string> names{name + ".csv", name + ".html"};
  if (workbook) names.push_back(name + ".xlsx");
  for (const std::string& folder : folders)
    std::ranges::move(run_file_names(workbook, folder + "/"), std::back_inserter(names));
  return names;
}

StudyFiles::StudyFiles(const Network& base, const std::vector<Scenario>& scenarios,
                       const std::vector<ScenarioRun>& runs, Json& rows, const StudyOutput& output)
    : base_(base), scenarios_(scenarios), runs_(runs), rows_(rows), output_(output) {
  if (output.deadline.cancelled() && output.folder.spare_earlier_result())
    output.on_warning("the earlier result stays, and this unfinished one is in " + output.folder.path().string());
}

double StudyFiles::seconds_left() const {
  constexpr double kSecondsAfterCtrlC = 3;
  /// The page and the renaming take about so much of the time that the folders did.
  constexpr double kShareForThePage = 0.1;
  /// A small study is written whole, however late it is.
  constexpr double kLeastSeconds = 0.5;
  const double spent = seconds_since(begun_);
  double left = output_.deadline.left();
  if (output_.deadline.cancelled()) left = std::min(left, kSecondsAfterCtrlC - spent);
  return std::max(left - kShareForThePage * spent, kLeastSeconds - spent);
}

std::vector<int> StudyFiles::each_run(
    const std::function<void(int, const RunView&, const std::filesystem::path&)>& write) {
  std::vector<int> waiting = indices(count(runs_));
  std::erase_if(waiting, [&](int at) { return !rows_[at].contains("folder"); });
  std::stable_partition(waiting.begin(), waiting.end(), [&](int at) { return !runs_[at].record.searches.empty(); });
  const Clock::time_point start = Clock::now();
  int written = 0;
  for (; written < count(waiting) && (written == 0 || seconds_since(start) / written < seconds_left()); ++written) {
    const int at = waiting[written];
    const Network network = scenarios_[at].applied_to(base_);
    const Verifier verifier(network);
    RunOrigin origin = output_.origin;
    origin.scenario = scenarios_[at].name;
    origin.fingerprint = fingerprint(network);
    if (runs_[at].baseline) origin.baseline = runs_[at].baseline;
    for (const Json& sentence : rows_[at].value("assumptions", Json::array())) origin.sources.assume(sentence);
    write(at, {verifier, runs_[at].result, runs_[at].record, runs_[at].options, origin},
          output_.folder.path() / rows_[at]["folder"].get<std::string>());
  }
  return {waiting.begin() + written, waiting.end()};
}

Json StudyFiles::stage_runs() {
  Json maps(runs_.size(), Json());
  const std::vector<int> unwritten = each_run([&](int at, const RunView& run, const std::filesystem::path& folder) {
    StagedFiles::sweep(folder);
    stage_run(run, finished_run_file(run), folder, files_);
    files_.flush();
    maps[at] = make_one_of_maps(run.verifier, run.plan(), count(runs_));
  });
  for (const int at : unwritten) rows_[at].erase("folder");
  if (!unwritten.empty())
    output_.on_warning(fmt::format("there was no time for the folders of {}, which are only in the table",
                                   counted(count(unwritten), "plan")));
  return maps;
}

void StudyFiles::commit(const OutputTable& table, const std::string& page) {
  OutputFolder& out = output_.folder;
  stage_csv(table, out.path(), files_);
  files_.add(out.path() / (table.name + ".html"), page);
  out.replace(files_);
  if (!output_.origin.workbook) return;
  StagedFiles workbook;
  stage_workbook({table}, out.path() / (table.name + ".xlsx"), workbook);
  out.add(workbook);
  const std::vector<int> unwritten = each_run([&](int /*at*/, const RunView& run, const std::filesystem::path& folder) {
    if (const std::string warning = add_workbook(run, folder, seconds_left(), out); !warning.empty())
      output_.on_warning(warning);
  });
  if (!unwritten.empty())
    output_.on_warning("there was no time for the workbooks of " + counted(count(unwritten), "plan"));
}

}  // namespace echelon
