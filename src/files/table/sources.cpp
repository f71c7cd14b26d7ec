#include "files/table/sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/csv.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::unique_ptr<Sheet> file_sheet(const std::filesystem::path& file, const ReadOptions& options) {
  return csv_sheet([file] { return open_bytes(file); }, file.string(), options);
}

/// A workbook as one table. What is wrong with it counts only once it is read.
class WorkbookTable : public Sheet {
 public:
  WorkbookTable(std::string place, std::shared_ptr<Sheet> sheet, std::string fault = "")
      : place_(std::move(place)), sheet_(std::move(sheet)), fault_(std::move(fault)) {}
  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] std::int64_t most_rows() const override { return 0; }
  std::unique_ptr<RowSource> open(const HeaderScore& score) override {
    if (!sheet_) throw InputError(fault_);
    return sheet_->open(score);
  }

 private:
  std::string place_;
  std::shared_ptr<Sheet> sheet_;
  std::string fault_;
};

void open_as_table(const std::filesystem::path& file, NamedSheet& entry) {
  try {
    std::vector<NamedSheet> sheets = entry.name.starts_with('#') ? std::vector<NamedSheet>{} : open_workbook(file);
    Row row;
    std::erase_if(sheets, [&](const NamedSheet& one) {
      return one.name.starts_with('#') || (count(sheets) > 1 && !one.sheet->open({})->next(row));
    });
    if (sheets.empty()) throw InputError(file.string() + ": has no sheet with data whose name does not begin with #");
    std::ranges::stable_sort(sheets, {}, &NamedSheet::is_hidden);
    const bool is_one_table = count(sheets) == 1 || (!sheets[0].is_hidden && sheets[1].is_hidden);
    for (NamedSheet& one : sheets) one.file = entry.file + "!" + one.name;
    entry.sheet = std::make_shared<WorkbookTable>(
        file.string(), is_one_table ? sheets[0].sheet : nullptr,
        fmt::format("{}: has several sheets with data. To have the others ignored, start their names with #; or to "
                    "name the right one, {}",
                    file.string(), mapping_advice(mapping_line(keyword(entry.name), "", sheets[0].file))));
    if (!is_one_table) entry.sheets = std::move(sheets);
  } catch (const InputError& error) {
    entry.sheet = std::make_shared<WorkbookTable>(file.string(), nullptr, error.what());
  }
}

}  // namespace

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
      sheets.push_back({name.stem().string(), file_sheet(file, options), file.filename().string()});
    } else if (is_workbook(name) || extension == ".xls" || extension == ".ods") {
      NamedSheet& entry =
          sheets.emplace_back(NamedSheet{name.stem().string(), nullptr, file.filename().string(), true});
      if (is_workbook(file)) open_as_table(file, entry);
    }
  }
  return sheets;
}

std::vector<NamedSheet> single_sheet(const std::filesystem::path& file, const std::string& name,
                                     const ReadOptions& options) {
  std::vector<NamedSheet> sheets;
  if (is_workbook(file)) sheets = open_workbook(file);
  std::ranges::stable_sort(sheets, {}, &NamedSheet::is_hidden);
  if (sheets.empty()) sheets.push_back({name, file_sheet(file, options)});
  sheets.resize(1);
  sheets[0].name = name;
  return sheets;
}

std::vector<NamedSheet> with_all_sheets(std::vector<NamedSheet> files, const std::vector<Schema>& schemas,
                                        const ReadOptions& options) {
  const auto is_table = [&](const NamedSheet& entry) {
    return keyword(entry.name) == "mapping" ||
           std::ranges::any_of(schemas, [&](const Schema& one) { return one.is_named(keyword(entry.name)); });
  };
  std::map<std::string, int> uses;
  for (const NamedSheet& file : files) {
    ++uses[keyword(file.name)];
    for (const NamedSheet& sheet : file.sheets)
      uses[keyword(sheet.name)] += keyword(sheet.name) == keyword(file.name) ? 0 : 1;
  }
  std::vector<NamedSheet> all;
  for (NamedSheet& file : files) {
    const auto twin = std::ranges::find_if(
        file.sheets, [&](const NamedSheet& one) { return is_table(one) && uses[keyword(one.name)] > 1; });
    if (twin != file.sheets.end() && options.on_warning)
      options.on_warning(fmt::format(
          "{}: is a table that another file has too, so no sheet of this workbook is read unless a mapping names it",
          twin->sheet->place()));
    // A file that is named for one table stays that table, though one of its sheets has the name of another.
    const auto tables = std::ranges::count_if(file.sheets, is_table);
    const bool has_namesake = std::ranges::any_of(
        file.sheets, [&](const NamedSheet& one) { return keyword(one.name) == keyword(file.name); });
    const bool has_tables = tables > (is_table(file) && !has_namesake ? 1 : 0);
    for (NamedSheet sheet : file.sheets) {
      if (!has_tables || twin != file.sheets.end()) sheet.name.insert(0, "#");
      all.push_back(std::move(sheet));
    }
    if (has_tables) file.name.insert(0, "#");
    all.push_back(std::move(file));
  }
  for (NamedSheet& entry : all) {
    if (!entry.is_hidden || entry.name.starts_with('#')) continue;
    if (!is_table(entry)) {
      entry.name.insert(0, "#");
    } else if (options.on_warning) {
      options.on_warning(entry.sheet->place() + ": is hidden, and is read all the same");
    }
  }
  return all;
}

}  // namespace echelon
