#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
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
  /// Call it once the library has written the file last reserved.
  void note_written();
  /// Has `commit` delete a file that an earlier run may have left, and that would not match the new ones.
  void drop(const std::filesystem::path& stale) { stale_.push_back(stale); }
  /// Waits until the files so far are on disk, which `commit` would else do for all at once.
  void flush();
  void commit();

  /// The CRC-32 of each file so far.
  [[nodiscard]] const std::map<std::filesystem::path, std::uint32_t>& checksums() const { return checksums_; }

  /// Removes what a killed process left behind in a folder that nobody else is writing to.
  static void sweep(const std::filesystem::path& folder);

 private:
  void close();

  std::vector<std::filesystem::path> targets_;
  std::vector<std::filesystem::path> stale_;
  std::size_t flushed_ = 0;
  std::map<std::filesystem::path, std::uint32_t> checksums_;
  std::uint32_t* checksum_ = nullptr;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

/// Throws InputError.
std::string read_file(const std::filesystem::path& file);
std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0);

void write_file(const std::filesystem::path& target, std::string_view bytes);

/// Throws InputError if the file is there, unless its first lines hold the mark of one that Echelon wrote.
void require_replaceable(const std::filesystem::path& file, std::string_view mark);

/// Makes the folder and proves that a file can be written there. Throws OutputError.
void require_writable(const std::filesystem::path& folder);

}  // namespace echelon
