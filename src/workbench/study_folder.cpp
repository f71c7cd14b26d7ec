#include "workbench/study_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <set>

#include "app/run/manifest.hpp"
#include "echelon/error.hpp"
#include "files/table/table_writer.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon::workbench {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLedgerName = "study.json";
constexpr int kLedgerFormat = 1;

Json empty_ledger() {
  return {{"format_version", kLedgerFormat},
          {"last_run", 0},
          {"files", Json::object()},
          {"reading", Json::object()},
          {"today", ""},
          {"plan", ""},
          {"last_found", ""},
          {"steps", Json::array()},
          {"kept", Json::object()},
          {"explanations", Json::object()}};
}

Json read_ledger(const fs::path& file) {
  Json ledger = empty_ledger();
  if (!fs::exists(file)) return ledger;
  const Json stored = Json::parse(read_file(file), nullptr, false);
  if (!stored.is_object() || stored.value("format_version", 0) != kLedgerFormat)
    throw InputError(file.string() + ": is damaged, or from a later release; move it away to begin afresh");
  ledger.update(stored);
  return ledger;
}

std::set<std::string> runs_in_use(const Json& ledger) {
  std::set<std::string> runs{ledger["today"], ledger["plan"], ledger["last_found"]};
  for (const char* list : {"steps", "kept"}) {
    for (const Json& run : ledger[list]) runs.insert(run.get<std::string>());
  }
  for (const auto& entry : ledger["explanations"].items()) {
    if (runs.contains(entry.key())) runs.insert(entry.value().get<std::string>());
  }
  return runs;
}

}  // namespace

StudyFolder::StudyFolder(const fs::path& root) {
  if (!fs::is_directory(root))
    throw InputError(root.string() + ": is not a folder. The workbench opens the folder that holds a study's files");
  root_ = fs::canonical(root);
  require_writable(own(""));
  try {
    lock_.emplace(own(""), std::vector<std::string>{}, Sources{});
  } catch (const OutputError&) {
    throw InputError(root.string() + ": is open in another workbench; use the address that that one printed");
  }
  StagedFiles::sweep(root_);
  ledger_ = read_ledger(own(kLedgerName));
}

fs::path StudyFolder::inside(const fs::path& path) const {
  fs::path whole = root_ / path;
  const fs::path from_root = fs::weakly_canonical(whole).lexically_relative(root_);
  if (from_root.empty() || *from_root.begin() == ".." || (fs::is_symlink(whole) && !fs::exists(whole)))
    throw InputError(path.string() +
                     ": leads outside the study's folder, where the workbench does not go; copy the file in");
  return whole;
}

std::string StudyFolder::without_root(std::string text) const {
  boost::replace_all(text, root_.string() + "/", "");
  boost::replace_all(text, root_.string(), "the study");
  return text;
}

Json StudyFolder::ledger() const {
  const std::scoped_lock lock(mutex_);
  return ledger_;
}

void StudyFolder::change_ledger(const std::function<void(Json&)>& change) {
  const std::scoped_lock lock(mutex_);
  Json changed = ledger_;
  change(changed);
  write_file(own(kLedgerName), to_text(changed, 2) + "\n");
  ledger_ = std::move(changed);
}

std::string StudyFolder::origin_of(const std::string& name) const { return ledger()["files"].value(name, ""); }

fs::path StudyFolder::place_for(const std::string& name) const {
  constexpr int kLongestName = 200;
  const bool has_control = std::ranges::any_of(name, [](unsigned char letter) { return letter < ' '; });
  if (name.empty() || name.starts_with('.') || name.find_first_of("/\\") != std::string::npos || has_control ||
      count(name) > kLongestName)
    throw InputError(quote(name) + " cannot be the name of a file in the study");
  fs::path file = inside(name);
  if (fs::exists(file) && origin_of(name).empty())
    throw InputError(
        name +
        ": the folder has a file of that name, which is yours and stays as it is. Give the new one another name");
  return file;
}

fs::path StudyFolder::claim(const std::string& name, const std::string& origin) {
  fs::path file = place_for(name);
  if (fs::exists(file) && origin == "dropped") remove(name);
  change_ledger([&](Json& ledger) { ledger["files"][name] = origin; });
  return file;
}

void StudyFolder::remove(const std::string& name) {
  if (origin_of(name).empty()) throw InputError(name + ": is a file of yours, which the workbench leaves as it is");
  fs::path aside = own("removed/" + name);
  for (int copy = 2; fs::exists(aside); ++copy) aside = own(fmt::format("removed/{}-{}", copy, name));
  fs::create_directories(aside.parent_path());
  if (fs::exists(inside(name))) fs::rename(inside(name), aside);
  change_ledger([&](Json& ledger) { ledger["files"].erase(name); });
}

std::string StudyFolder::new_run_name(const std::string& kind) {
  std::string name;
  change_ledger([&](Json& ledger) {
    do {
      ledger["last_run"] = ledger["last_run"].get<int>() + 1;
      name = fmt::format("{}-{}", kind, ledger["last_run"].get<int>());
    } while (fs::exists(own(name)) || fs::exists(own(name + ".csv")));
  });
  return name;
}

void StudyFolder::remove_unused_runs() {
  const std::set<std::string> used = runs_in_use(ledger());
  std::set<std::string> unused;
  for (const fs::directory_entry& entry : fs::directory_iterator(own(""))) {
    const std::string name = entry.path().filename();
    if (is_run_name(name) && !used.contains(name) && fs::exists(entry.path() / "view.json")) unused.insert(name);
  }
  for (const std::string& run : unused) {
    StagedFiles nothing;
    OutputFolder(own(run), {}, {}).replace(nothing);
    fs::remove(own(run + ".csv"));
    fs::remove(own(run) / kManifestName);
    std::error_code holds_files_of_the_user;
    fs::remove(own(run), holds_files_of_the_user);
  }
}

bool is_run_name(const std::string& name) {
  const std::size_t dash = name.find_last_not_of("0123456789");
  return dash != std::string::npos && dash + 1 < name.size() &&
         is_one_of(name.substr(0, dash + 1), "today- plan- what-if- why-");
}

void write_rows(const TextRows& rows, const fs::path& file, char delimiter) {
  if (rows.empty()) throw InputError("a table needs a header");
  std::size_t width = 1;
  for (const std::vector<std::string>& row : rows) width = std::max(width, row.size());
  OutputTable table{"", rows.front(), [&](const RowSink& sink) {
                      for (const std::vector<std::string>& row : std::span(rows).subspan(1)) {
                        std::vector<Value> cells(row.begin(), row.end());
                        cells.resize(width, "");
                        sink(cells);
                      }
                    }};
  table.columns.resize(width);
  const std::string text = csv_text(table, {.delimiter = delimiter, .has_typed_numbers = true});
  write_file(file, is_ascii(text) ? text : "\uFEFF" + text);
}

}  // namespace echelon::workbench
