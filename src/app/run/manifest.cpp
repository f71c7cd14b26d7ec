#include "app/run/manifest.hpp"

#include <chrono>
#include <regex>
#include <vector>

#include "app/report/json.hpp"
#include "app/run/run_files.hpp"
#include "echelon/error.hpp"
#include "files/table/staged_files.hpp"

namespace echelon {
namespace {

namespace fs = std::filesystem;

/// Empty unless it is a plain file that can be read. Echelon writes no links.
std::string bytes_of(const fs::path& file) try {
  std::error_code ignored;
  return fs::is_regular_file(fs::symlink_status(file, ignored)) ? read_file(file) : "";
} catch (const InputError&) {
  return "";
}

/// A folder that was received from someone else must not name files outside itself.
bool is_output_name(const std::string& name) {
  static const std::regex plain(R"(([a-z0-9-]+/)*[a-z0-9_]+\.[a-z0-9]+)");
  return name.size() < 200 && std::regex_match(name, plain);
}

bool has_manifest(const fs::path& folder) {
  std::error_code ignored;
  return fs::exists(folder / kManifestName, ignored);
}

void add_listed(const fs::path& folder, Manifest& claimed) {
  const Json listed = Json::parse(bytes_of(folder / kManifestName), nullptr, false);
  if (!listed.is_array()) return;
  for (const Json& entry : listed) {
    if (entry.is_array() && entry.size() == 2 && entry[0].is_string() && entry[1].is_number_unsigned())
      claimed.emplace(entry[0], entry[1]);
  }
}

/// A file that tells by itself who wrote it.
bool add_if_signed(const fs::path& folder, const std::string& name, Manifest& claimed) {
  const std::string bytes = bytes_of(folder / name);
  const bool is_signed = bytes.find("echelon_version") != std::string::npos;
  if (is_signed) claimed.emplace(name, checksum(bytes));
  return is_signed;
}

/// `prefix` is empty, or a folder with its slash.
void add_run(const fs::path& folder, const std::string& prefix, Manifest& claimed) {
  add_if_signed(folder, prefix + "run.h5", claimed);
  const Json summary = Json::parse(bytes_of(folder / prefix / "summary.json"), nullptr, false);
  if (!summary.contains("files") || !add_if_signed(folder, prefix + "summary.json", claimed)) return;
  for (const std::string& name : run_file_names()) {
    if (summary["files"].contains(name) && summary["files"][name].is_number_unsigned())
      claimed.emplace(prefix + name, summary["files"][name]);
  }
}

/// These have no checksums, but their page was written last, so one that is newer has been changed since.
void add_study(const fs::path& folder, const std::string& page, const std::vector<std::string>& tables,
               Manifest& claimed) {
  constexpr std::chrono::seconds kTimeToCopy{2};
  if (!add_if_signed(folder, page, claimed)) return;
  std::error_code ignored;
  for (const std::string& name : tables) {
    if (fs::last_write_time(folder / name, ignored) <= fs::last_write_time(folder / page, ignored) + kTimeToCopy)
      claimed.emplace(name, checksum(bytes_of(folder / name)));
  }
}

void add_studies(const fs::path& folder, Manifest& claimed) {
  const std::size_t before = claimed.size();
  add_study(folder, "comparison.html", {"comparison.csv", "comparison.xlsx"}, claimed);
  add_study(folder, "frontier.html", {"frontier.csv", "frontier.xlsx"}, claimed);
  const bool has_runs = claimed.size() > before;
  add_study(folder, "explanation.html", {"site_values.csv", "outages.csv", "limit_values.csv", "explanation.xlsx"},
            claimed);
  static const std::regex of_run(R"(\d\d+(-[a-z0-9-]+)?|dcs-\d+|point-\d+)");
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (has_runs && std::regex_match(name, of_run)) add_run(folder, name + "/", claimed);
  }
}

}  // namespace

Manifest own_files(const fs::path& folder) {
  Manifest claimed;
  add_listed(folder, claimed);
  add_run(folder, "", claimed);
  if (!has_manifest(folder)) add_studies(folder, claimed);
  std::erase_if(claimed, [&](const auto& entry) {
    const fs::path file = folder / entry.first;
    // A folder inside that a later command has written to is that command's.
    const bool is_taken_over = fs::path(entry.first).has_parent_path() && has_manifest(file.parent_path());
    if (!is_output_name(entry.first) || is_taken_over) return true;
    const std::string bytes = bytes_of(file);
    return bytes.empty() || checksum(bytes) != entry.second;
  });
  return claimed;
}

void write_manifest(const fs::path& folder, const Manifest& files) {
  Json listed = Json::array();
  for (const auto& [name, sum] : files) listed.push_back(Json::array({name, sum}));
  write_file(folder / kManifestName, to_text(listed) + "\n");
}

}  // namespace echelon
