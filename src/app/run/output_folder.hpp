#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "app/run/manifest.hpp"
#include "app/sources.hpp"
#include "files/table/staged_files.hpp"

namespace echelon {

/// The one owner of an output folder. A command replaces only what Echelon wrote there before, and then all of it;
/// never an input, or a file of the user's. A file that the user has changed is the user's.
///
/// The folder is held against other runs by a lock that dies with the process, so a kill leaves none behind.
class OutputFolder {
 public:
  /// What to do if the earlier result is an input: refuse, or write beside it.
  enum class IfInput : std::uint8_t { kRefuse, kKeep };

  /// `names` are all that the command may write, from the folder. Throws InputError if that would replace an input or
  /// a file of the user's, and OutputError if the folder cannot be written or another run holds it.
  OutputFolder(std::filesystem::path path, const std::vector<std::string>& names, const Sources& sources,
               IfInput if_input = IfInput::kRefuse);

  /// Where the files go.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// For a result that was cut short. If there is an earlier one, that stays, and `path` becomes a folder inside it.
  /// Returns whether it did.
  bool spare_earlier_result();
  /// Leaves the files of other ranks as they are. Those ranks write them by themselves.
  void keep_ranks() { keeps_ranks_ = true; }

  /// Puts the files in place of all earlier ones, once they are on disk.
  void replace(StagedFiles& files);
  /// Puts them beside those.
  void add(StagedFiles& files);

 private:
  class Lock {
   public:
    explicit Lock(std::filesystem::path folder);
    ~Lock();
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;

   private:
    std::filesystem::path folder_;
    bool has_made_folder_;
    int file_ = -1;
  };

  struct OwnFile {
    std::uint32_t checksum;
    std::filesystem::file_time_type written;
    bool is_kept = false;
  };

  void take_as_own(const std::string& name, std::uint32_t checksum);
  [[nodiscard]] Manifest manifest() const;
  /// The first of the sources that is an own file. Empty if there is none.
  [[nodiscard]] std::string own_input(const Sources& sources) const;
  [[nodiscard]] bool is_users(const std::string& name) const;
  void forget_changed_files();
  void set_aside(const std::filesystem::path& file) const;
  void commit(StagedFiles& files, const std::vector<std::string>& stale);

  std::filesystem::path root_;
  std::filesystem::path path_;
  Lock lock_;
  std::map<std::string, OwnFile> own_;  ///< By the path from the root.
  bool keeps_ranks_ = false;
};

}  // namespace echelon
