#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"
#include "app/run/output_folder.hpp"
#include "app/study/scenario_runs.hpp"

namespace echelon {

/// Where a study is written to, and by when.
struct StudyOutput {
  const RunOrigin& origin;
  OutputFolder& folder;
  Deadline deadline{};
  std::function<void(const std::string&)> on_warning = [](const std::string& /*text*/) {};
};

/// All that a study may write, whose table and page have this name.
std::vector<std::string> study_file_names(const std::string& name, const std::vector<std::string>& folders,
                                          bool workbook);

/// The files of scenarios or of a sweep: a folder for each plan, a table and a page. The table always has every run.
/// The folders are written as far as the time goes, which after Ctrl-C is a few seconds.
class StudyFiles {
 public:
  /// `rows` are those of the table, one for each run. All arguments must outlive this object.
  StudyFiles(const Network& base, const std::vector<Scenario>& scenarios, const std::vector<ScenarioRun>& runs,
             Json& rows, const StudyOutput& output);

  /// Stages the `folder` of each row that has one, or takes that out of the row. Returns the data of a map for each.
  Json stage_runs();
  /// Puts all in place, and then adds the workbooks.
  void commit(const OutputTable& table, const std::string& page);

 private:
  /// Calls `write` for each run that has a folder, those that were solved first, while there is time for one more.
  /// Returns those that are left.
  std::vector<int> each_run(const std::function<void(int, const RunView&, const std::filesystem::path&)>& write);
  [[nodiscard]] double seconds_left() const;

  const Network& base_;
  const std::vector<Scenario>& scenarios_;
  const std::vector<ScenarioRun>& runs_;
  Json& rows_;
  const StudyOutput& output_;
  StagedFiles files_;
  Clock::time_point begun_ = Clock::now();
};

}  // namespace echelon
