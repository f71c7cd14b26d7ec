#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "workbench/runs.hpp"

namespace echelon::workbench {

/// Gives each piece of an upload to its argument. False if the upload broke off.
using Upload = std::function<bool(const std::function<void(std::string_view)>&)>;

/// An open study, and all that the page can ask of it. Any thread may call it. Its members throw InputError.
class Study {
 public:
  /// `options` hold for all its solves.
  Study(const std::filesystem::path& root, Options options) : folder_(root), options_(std::move(options)) {}

  [[nodiscard]] const StudyFolder& folder() const { return folder_; }
  /// It is small, and never waits for a reading or a solve.
  [[nodiscard]] Json state() const;
  /// Of the files as they are now.
  std::shared_ptr<const Reading> reading();
  Json rows(const std::string& source, std::int64_t first_row);
  [[nodiscard]] std::string view(const std::string& run) const;

  void add_file(const std::string& name, const Upload& upload);
  /// What a button of the page does.
  Json act(const std::string& action, const Json& request);
  /// Ends the job, which keeps its best plan.
  void close();

 private:
  Json change_files(const std::string& action, const Json& request);
  void change_what_ifs(const std::string& action, const Json& request);
  void begin(const std::string& kind, const Json& request);
  RunOrder order_for(const std::string& kind, const Json& request);
  /// Of the last step that has a plan, or else the plan's. Empty if there is none.
  [[nodiscard]] std::string last_run_with_plan(bool of_steps) const;
  [[nodiscard]] std::shared_ptr<Job> job() const;
  void end_job(bool hurries);

  StudyFolder folder_;
  Options options_;
  std::mutex acting_;  ///< One action at a time.
  std::mutex reading_mutex_;
  std::shared_ptr<const Reading> reading_;
  mutable std::mutex job_mutex_;
  std::shared_ptr<Job> job_;
};

}  // namespace echelon::workbench
