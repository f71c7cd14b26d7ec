#pragma once

#include <filesystem>
#include <string>

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"
#include "files/table/staged_files.hpp"
#include "model/cost_to_serve.hpp"

namespace echelon {

/// An output folder, held against other runs. The lock dies with the process, so a kill leaves none behind.
class RunFolder {
 public:
  /// Throws OutputError if it cannot be written, or another run holds it.
  explicit RunFolder(std::filesystem::path path);
  ~RunFolder();
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;

  /// Replaces the files only once all new ones are on disk. `run_file` is the bytes of run.h5, or empty.
  void write(const RunView& run, const std::string& run_file) const;
  /// Ends a write: adds the summary with the checksums of the staged files, and drops those of an earlier run.
  void commit(StagedFiles& files, Json summary) const;
  /// Removes the files of an earlier run's other ranks.
  void remove_ranks() const;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  void lock();

  std::filesystem::path path_;
  bool made_here_;
  int lock_ = -1;
};

/// Writes a finished run, with its run.h5, into a folder of its own.
void write_finished_run(const RunView& run, const std::filesystem::path& folder);

/// The tables that a run's folder holds. They refer to what `run` refers to.
std::vector<OutputTable> run_tables(const RunView& run, std::shared_ptr<const CostToServe> costs);

/// Throws InputError if writing to `out` would replace the plan that was given as input.
void require_apart(const std::filesystem::path& out, const std::filesystem::path& plan);

/// Whether the program writes a file of this name into a run's folder, besides the summary.
bool is_run_file(const std::string& name);

}  // namespace echelon
