#include "app/run/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "app/record/run_file.hpp"
#include "echelon/error.hpp"

namespace echelon {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLockName = ".echelon-lock";
constexpr const char* kInterruptedFolder = "interrupted/";

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

}  // namespace

OutputFolder::Lock::Lock(fs::path folder) : folder_(std::move(folder)), has_made_folder_(!is_there(folder_)) {
  require_writable(folder_);
  const fs::path file = folder_ / kLockName;
  for (struct stat held{}, named{};;) {
    file_ = ::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file_ < 0) throw OutputError(file.string() + ": cannot be written: " + std::generic_category().message(errno));
    const int error = flock(file_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    // A file system without locks gets none. Each file is still replaced whole, and the checksums show a mixture.
    if (error != 0 && error != EWOULDBLOCK) return;
    // The last holder may have removed the file between our open and our lock.
    const bool is_still_named =
        fstat(file_, &held) == 0 && stat(file.c_str(), &named) == 0 && held.st_ino == named.st_ino;
    if (error == 0 && is_still_named) break;
    ::close(file_);
    if (error != 0)
      throw OutputError(folder_.string() + ": another run is writing to this folder; choose another --out");
  }
  StagedFiles::sweep(folder_);
  StagedFiles::sweep(folder_ / "ranks");
}

OutputFolder::Lock::~Lock() {
  std::error_code ignored;
  fs::remove(folder_ / kLockName, ignored);
  ::close(file_);
  if (has_made_folder_) fs::remove(folder_, ignored);  // Only if it is still empty.
}

OutputFolder::OutputFolder(fs::path path, const std::vector<std::string>& names, const Sources& sources,
                           IfInput if_input)
    : root_(std::move(path)), path_(root_), lock_(root_) {
  for (const auto& [name, sum] : own_files(root_)) take_as_own(name, sum);
  if (const std::string input = own_input(sources); !input.empty()) {
    if (if_input == IfInput::kRefuse)
      throw InputError(
          fmt::format("{}: holds {}, which was given as input and would be overwritten; choose another --out",
                      root_.string(), shown_path(input)));
    for (auto& [name, file] : own_) file.is_kept = std::ranges::count(names, name) == 0;
    keep_ranks();
  }
  for (const std::string& name : names) {
    if (is_users(name))
      throw InputError(fmt::format(
          "{}: would be overwritten, but Echelon did not write it, or it has been changed since; move it, or choose "
          "another --out",
          (root_ / name).string()));
  }
}

void OutputFolder::take_as_own(const std::string& name, std::uint32_t checksum) {
  std::error_code ignored;
  own_[name] = {checksum, fs::last_write_time(root_ / name, ignored)};
}

Manifest OutputFolder::manifest() const {
  Manifest files;
  for (const auto& [name, file] : own_) files.emplace(name, file.checksum);
  return files;
}

std::string OutputFolder::own_input(const Sources& sources) const {
  std::error_code ignored;
  const fs::path root = fs::canonical(root_, ignored);
  for (const std::string& path : sources.paths) {
    if (own_.contains(fs::canonical(path, ignored).lexically_relative(root))) return path;
  }
  return {};
}

bool OutputFolder::is_users(const std::string& name) const { return !own_.contains(name) && is_there(root_ / name); }

bool OutputFolder::spare_earlier_result() {
  const auto is_earlier = [](const auto& entry) {
    return !entry.second.is_kept && !entry.first.starts_with(kInterruptedFolder);
  };
  if (std::ranges::none_of(own_, is_earlier)) return false;
  for (auto& [name, file] : own_) file.is_kept = !name.starts_with(kInterruptedFolder);
  keep_ranks();
  path_ = (root_ / kInterruptedFolder).parent_path();
  return true;
}

void OutputFolder::forget_changed_files() {
  std::erase_if(own_, [&](const auto& entry) {
    std::error_code ignored;
    return fs::last_write_time(root_ / entry.first, ignored) != entry.second.written;
  });
}

/// The user has saved the file while the command ran, which is too late for a refusal.
void OutputFolder::set_aside(const fs::path& file) const {
  fs::path aside = file;
  while (is_there(aside)) aside.replace_filename("yours-" + aside.filename().string());
  std::error_code error;
  fs::rename(file, aside, error);
  if (error) throw OutputError(fmt::format("{}: cannot be set aside: {}", file.string(), error.message()));
}

void OutputFolder::replace(StagedFiles& files) {
  forget_changed_files();
  std::vector<std::string> stale;
  for (const auto& [name, file] : own_) {
    // A summary goes first and comes back last, so a folder that has one is complete.
    const bool goes = !files.checksums().contains(root_ / name) || name.ends_with("summary.json");
    if (goes && !file.is_kept) stale.push_back(name);
  }
  for (int rank = 1; !keeps_ranks_ && is_there(root_ / run_file_name(rank)); ++rank) {
    if (!files.checksums().contains(root_ / run_file_name(rank))) stale.push_back(run_file_name(rank));
  }
  commit(files, stale);
}

void OutputFolder::add(StagedFiles& files) {
  forget_changed_files();
  commit(files, {});
}

void OutputFolder::commit(StagedFiles& files, const std::vector<std::string>& stale) {
  files.flush();
  Manifest fresh;
  for (const auto& [file, sum] : files.checksums()) {
    const std::string name = file.lexically_relative(root_);
    if (is_users(name) && !name.starts_with("ranks/")) set_aside(file);
    fresh.emplace(name, sum);
  }
  // After a kill, each file is the old one or the new one.
  Manifest either = manifest();
  either.insert(fresh.begin(), fresh.end());
  write_manifest(root_, either);
  for (const std::string& name : stale) files.drop(root_ / name);
  files.commit();

  std::error_code ignored;
  for (const std::string& name : stale) {
    own_.erase(name);
    for (fs::path folder = fs::path(name).parent_path(); !folder.empty(); folder = folder.parent_path()) {
      if (!fs::is_symlink(root_ / folder, ignored)) fs::remove(root_ / folder, ignored);  // Only if it is empty.
    }
  }
  for (const auto& [name, sum] : fresh) take_as_own(name, sum);
  if (manifest() != either) write_manifest(root_, manifest());
}

}  // namespace echelon
