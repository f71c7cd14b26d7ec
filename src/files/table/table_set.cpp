#include "files/table/table_set.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "files/table/csv.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::unique_ptr<Sheet> file_sheet(const std::filesystem::path& file, const ReadOptions& options) {
  return csv_sheet([file] { return open_bytes(file); }, file.string(), options);
}

}  // namespace

TableSet::TableSet(std::string place, std::vector<NamedSheet> sheets, std::vector<Schema> schemas,
                   const ReadOptions& options, bool exclusive)
    : place_(std::move(place)), schemas_(std::move(schemas)), options_(options) {
  std::vector<NamedSheet> strangers;
  for (NamedSheet& entry : sheets) {
    const std::string name = keyword(entry.name);
    if (!entry.sheet || std::ranges::find(schemas_, name, &Schema::name) == schemas_.end()) {
      strangers.push_back(std::move(entry));
    } else if (has(name)) {
      faults_.add(
          fmt::format("{} and {} are both the {} table; remove one", sheet(name).place(), entry.sheet->place(), name));
    } else {
      sheets_[name] = std::move(entry.sheet);
    }
  }
  std::vector<std::string> absent;
  for (const Schema& schema : schemas_) {
    if (!has(schema.name)) absent.push_back(schema.name);
  }
  for (const NamedSheet& entry : strangers) {
    if (!exclusive || entry.name.starts_with('#')) continue;
    const std::optional<std::string> meant = probable_meaning(entry.name, absent);
    if (!entry.sheet) {
      if (meant)
        faults_.add(
            fmt::format("{}: {} is a spreadsheet file; save it as {}.csv, or put all tables in one .xlsx workbook",
                        place_, quote(entry.name), *meant));
    } else if (meant) {
      faults_.add(fmt::format("{}: unknown table; did you mean '{}'? To have it ignored, start its name with #",
                              entry.sheet->place(), *meant));
    } else {
      warn(entry.sheet->place() + ": not one of the tables, so it is ignored");
    }
  }
}

const Schema& TableSet::schema(const std::string& table) const {
  return *std::ranges::find(schemas_, table, &Schema::name);
}

void TableSet::warn(const std::string& message) const {
  if (options_.on_warning) options_.on_warning(message);
}

std::vector<NamedSheet> list_sheets(const std::filesystem::path& path, const ReadOptions& options) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) throw InputError(path.string() + ": there is no such file or folder");
  if (!std::filesystem::is_directory(path, error)) return open_workbook(path);
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(path, error)) files.push_back(entry.path());
  if (error) throw InputError(path.string() + ": cannot be read: " + error.message());
  std::ranges::sort(files);
  std::vector<NamedSheet> sheets;
  for (const std::filesystem::path& file : files) {
    std::filesystem::path name = file.filename();
    if (name.string().starts_with('.') || name.string().starts_with("~$")) continue;
    if (keyword(name.extension().string()) == ".gz") name = name.stem();
    const std::string extension = keyword(name.extension().string());
    if (extension == ".csv" || extension == ".tsv" || extension == ".txt") {
      sheets.push_back({name.stem().string(), file_sheet(file, options)});
    } else if (is_workbook(name) || extension == ".xls" || extension == ".ods") {
      sheets.push_back({name.stem().string(), nullptr});
    }
  }
  return sheets;
}

std::vector<NamedSheet> single_sheet(const std::filesystem::path& file, const std::string& name,
                                     const ReadOptions& options) {
  std::vector<NamedSheet> sheets;
  if (is_workbook(file)) sheets = open_workbook(file);
  if (sheets.empty()) sheets.push_back({name, file_sheet(file, options)});
  sheets.resize(1);
  sheets[0].name = name;
  return sheets;
}

}  // namespace echelon
