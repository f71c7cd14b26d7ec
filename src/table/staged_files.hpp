#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

namespace echelon {

/// Writes files under temporary names, and renames them into place only once all are safely on disk. A crash or a
/// full disk so leaves the earlier files whole. Every failure is an OutputError that names the file.
class StagedFiles {
 public:
  StagedFiles() = default;
  ~StagedFiles();
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;

  /// Begins a file, making its folder if need be.
  void open(const std::filesystem::path& target);
  void write(std::string_view bytes);
  void add(const std::filesystem::path& target, std::string_view bytes);
  /// A temporary path for a library to write itself.
  std::filesystem::path reserve(const std::filesystem::path& target);
  void commit();

  /// Removes what a killed process left behind in a folder that nobody else is writing to.
  static void sweep(const std::filesystem::path& folder);

 private:
  void close();

  std::vector<std::filesystem::path> targets_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

void write_file(const std::filesystem::path& target, std::string_view bytes);

/// Makes the folder and proves that a file can be written there. Throws OutputError.
void require_writable(const std::filesystem::path& folder);

}  // namespace echelon
