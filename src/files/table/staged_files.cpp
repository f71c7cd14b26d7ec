#include "files/table/staged_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <fstream>
#include <random>

#include <cerrno>

#include "echelon/error.hpp"

namespace echelon {
namespace {

constexpr std::string_view kPartialSuffix = ".partial";

std::filesystem::path partial_path(const std::filesystem::path& target) {
  static const auto token = std::random_device{}();  // Process numbers repeat between the nodes of a cluster.
  return target.parent_path() / fmt::format(".{}.{:08x}{}", target.filename().string(), token, kPartialSuffix);
}

[[noreturn]] void cannot_write(const std::filesystem::path& target, const std::error_code& error) {
  throw OutputError(fmt::format("{}: cannot be written: {}", target.string(), error.message()));
}

[[noreturn]] void cannot_write(const std::filesystem::path& target) {
  cannot_write(target, {errno, std::generic_category()});
}

void flush_to_disk(const std::filesystem::path& target) {
  const int file = ::open(partial_path(target).c_str(), O_WRONLY | O_CLOEXEC);
  const int error = file < 0 || fdatasync(file) != 0 ? errno : 0;
  if (file >= 0) ::close(file);
  if (error != 0 && error != EINVAL) cannot_write(target, {error, std::generic_category()});
}

}  // namespace

StagedFiles::~StagedFiles() {
  std::error_code ignored;
  for (const std::filesystem::path& target : targets_) std::filesystem::remove(partial_path(target), ignored);
}

std::filesystem::path StagedFiles::reserve(const std::filesystem::path& target) {
  close();
  std::error_code error;
  if (target.has_parent_path()) std::filesystem::create_directories(target.parent_path(), error);
  if (error) cannot_write(target.parent_path(), error);
  // Renaming over a device or a pipe would destroy it.
  if (std::filesystem::is_other(target, error)) throw OutputError(target.string() + ": is not a regular file");
  targets_.push_back(target);
  return partial_path(target);
}

void StagedFiles::note_written() { checksums_[targets_.back()] = checksum(read_file(partial_path(targets_.back()))); }

void StagedFiles::open(const std::filesystem::path& target) {
  file_.reset(std::fopen(reserve(target).c_str(), "wbe"));
  if (!file_) cannot_write(target);
  checksum_ = &(checksums_[target] = 0);
}

void StagedFiles::write(std::string_view bytes) {
  *checksum_ = checksum(bytes, *checksum_);
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size())
    cannot_write(targets_.back());
}

void StagedFiles::add(const std::filesystem::path& target, std::string_view bytes) {
  open(target);
  write(bytes);
}

void StagedFiles::close() {
  if (file_ && std::fclose(file_.release()) != 0) cannot_write(targets_.back());
}

void StagedFiles::flush() {
  close();
  for (; flushed_ < targets_.size(); ++flushed_) flush_to_disk(targets_[flushed_]);
}

void StagedFiles::commit() {
  flush();
  std::error_code ignored;
  for (const std::filesystem::path& stale : stale_) std::filesystem::remove(stale, ignored);
  for (const std::filesystem::path& target : targets_) {
    if (std::rename(partial_path(target).c_str(), target.c_str()) != 0) cannot_write(target);
  }
  targets_.clear();
  flushed_ = 0;
}

void StagedFiles::sweep(const std::filesystem::path& folder) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with('.') && name.ends_with(kPartialSuffix)) std::filesystem::remove(entry.path(), ignored);
  }
}

std::string read_file(const std::filesystem::path& file) {
  std::error_code error;
  const auto size = std::filesystem::file_size(file, error);
  if (error) throw InputError(file.string() + ": cannot be read: " + error.message());
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    throw InputError(file.string() + ": cannot be read");
  return bytes;
}

std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far) {
  return bytes.empty() ? so_far : crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

void write_file(const std::filesystem::path& target, std::string_view bytes) {
  StagedFiles files;
  files.add(target, bytes);
  files.commit();
}

void require_replaceable(const std::filesystem::path& file, std::string_view mark) {
  constexpr std::streamsize kFirstBytes = 1000;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored) || std::filesystem::is_empty(file, ignored)) return;
  std::string start(kFirstBytes, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), kFirstBytes);
  if (start.find(mark) == std::string::npos)
    throw InputError(file.string() + ": is already there, and this command did not write it; choose another name");
}

void require_writable(const std::filesystem::path& folder) {
  try {
    StagedFiles probe;
    probe.open(folder / "probe");
  } catch (const OutputError& error) {
    const std::string_view message = error.what();
    throw OutputError(
        fmt::format("{}: the output folder cannot be written{}", folder.string(), message.substr(message.rfind(':'))));
  }
}

}  // namespace echelon
