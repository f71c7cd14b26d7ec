#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "app/run/output_folder.hpp"

namespace echelon::workbench {

/// Rows of cells, as they are typed.
using TextRows = std::vector<std::vector<std::string>>;

/// The folder of a study, which holds all that the workbench knows. The tables lie at its top, and the runs and a
/// ledger in its folder "workbench". A file that the workbench did not make is never written to.
class StudyFolder {
 public:
  static constexpr std::string_view kOwnFolder = "workbench";

  /// Throws InputError, also if another workbench has it open.
  explicit StudyFolder(const std::filesystem::path& root);

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }
  /// Of a path from the root. Throws InputError if that, or a link on its way, leads outside.
  [[nodiscard]] std::filesystem::path inside(const std::filesystem::path& path) const;
  /// The same from the workbench's own folder.
  [[nodiscard]] std::filesystem::path own(const std::string& name) const {
    return inside(std::filesystem::path(kOwnFolder) / name);
  }
  /// With each path from the root.
  [[nodiscard]] std::string without_root(std::string text) const;

  /// docs/workbench.md lists its keys.
  [[nodiscard]] Json ledger() const;
  /// It is on disk when this returns.
  void change_ledger(const std::function<void(Json&)>& change);

  /// How the workbench came by a file at the top: "dropped" or "typed". Empty for one of the user's.
  [[nodiscard]] std::string origin_of(const std::string& name) const;
  /// The path for a file at the top. Throws InputError if the user has one of that name.
  [[nodiscard]] std::filesystem::path place_for(const std::string& name) const;
  /// The same, and it becomes the workbench's. What a dropped file replaces is removed.
  std::filesystem::path claim(const std::string& name, const std::string& origin);
  /// Moves one of those to the folder "removed".
  void remove(const std::string& name);

  /// Such as "what-if-7". No earlier run had it.
  std::string new_run_name(const std::string& kind);
  /// Removes what the workbench wrote for the runs that the ledger no longer names.
  void remove_unused_runs();

 private:
  std::filesystem::path root_;
  std::optional<OutputFolder> lock_;
  mutable std::mutex mutex_;
  Json ledger_;
};

bool is_run_name(const std::string& name);

/// Atomically, and so that a spreadsheet reads it and runs none of it.
void write_rows(const TextRows& rows, const std::filesystem::path& file, char delimiter = ',');

}  // namespace echelon::workbench
