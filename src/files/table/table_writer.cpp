#include "files/table/table_writer.hpp"

#include <fmt/format.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/exact_numbers.hpp"
#include "files/table/text.hpp"
#include "files/table/workbook.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

void append_cell(std::string& line, const Value& value) {
  if (const double* number = std::get_if<double>(&value)) {
    if (std::isfinite(*number)) fmt::format_to(std::back_inserter(line), "{}", *number);
    return;
  }
  const std::string_view text = std::get<std::string_view>(value);
  const bool quoted = text.find_first_of(",;\t\"\r\n") != std::string_view::npos;
  if (quoted) line += '"';
  if (looks_like_formula(text)) line += '\'';
  for (const char letter : text) line.append(letter == '"' ? 2 : 1, letter);
  if (quoted) line += '"';
}

bool has_accents(const OutputTable& table) {
  bool found = !std::ranges::all_of(table.columns, is_ascii);
  table.rows([&](const std::vector<Value>& row) {
    for (const Value& value : row) found = found || (value.index() == 1 && !is_ascii(std::get<1>(value)));
  });
  return found;
}

/// A workbook would take _x0041_ for a letter, unless its first underscore is spelt out.
std::string workbook_text(std::string_view text) {
  std::string spelt;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool looks_escaped = text.substr(at).starts_with("_x") && at + 6 < text.size() && text[at + 6] == '_';
    spelt += looks_escaped ? "_x005F_" : text.substr(at, 1);
  }
  return spelt;
}

/// Returns the numbers that it wrote.
std::vector<double> fill_sheet(const OutputTable& table, lxw_worksheet* sheet, lxw_format* bold,
                               const std::filesystem::path& file) {
  std::vector<double> numbers;
  lxw_row_t next_row = 0;
  const auto write_row = [&](const std::vector<Value>& row) {
    for (lxw_col_t column = 0; column < static_cast<lxw_col_t>(row.size()); ++column) {
      lxw_error error = LXW_NO_ERROR;
      if (const double* number = std::get_if<double>(&row[column])) {
        if (std::isfinite(*number))
          error = worksheet_write_number(sheet, next_row, column, numbers.emplace_back(*number), nullptr);
      } else {
        error = worksheet_write_string(sheet, next_row, column, workbook_text(std::get<1>(row[column])).c_str(),
                                       next_row == 0 ? bold : nullptr);
      }
      if (error != LXW_NO_ERROR)
        throw OutputError(fmt::format("{}: row {} of the {} table does not fit a workbook; write a folder instead",
                                      file.string(), next_row + 1, table.name));
    }
    ++next_row;
  };
  worksheet_set_column(sheet, 0, static_cast<lxw_col_t>(table.columns.size() - 1), 18, nullptr);
  worksheet_freeze_panes(sheet, 1, 0);
  write_row({table.columns.begin(), table.columns.end()});
  table.rows(write_row);
  return numbers;
}

}  // namespace

void stage_csv(const OutputTable& table, const std::filesystem::path& folder, StagedFiles& files) {
  files.open(folder / (table.name + ".csv"));
  // Excel reads UTF-8 only behind a byte-order mark, and plain CSV readers glue that mark to the first header.
  // A column of row numbers takes it, so that every real column keeps its name for both.
  const bool marked = has_accents(table);
  std::string line;
  std::int64_t number = 0;
  const auto write_row = [&](const std::vector<Value>& row) {
    line.clear();
    if (marked) line = number++ == 0 ? "\uFEFF#," : fmt::format("{},", number - 1);
    for (const Value& value : row) {
      append_cell(line, value);
      line += ',';
    }
    line.back() = '\n';
    files.write(line);
  };
  write_row({table.columns.begin(), table.columns.end()});
  table.rows(write_row);
}

void stage_workbook(const std::vector<OutputTable>& tables, const std::filesystem::path& file, StagedFiles& files) {
  require_writable(file.has_parent_path() ? file.parent_path() : ".");  // The library would print its own complaint.
  const std::filesystem::path staged = files.reserve(file);
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book(workbook_new(staged.c_str()), lxw_workbook_free);
  if (!book) throw std::bad_alloc();
  lxw_format* bold = workbook_add_format(book.get());
  format_set_bold(bold);
  std::vector<std::vector<double>> numbers;
  numbers.reserve(tables.size());
  for (const OutputTable& table : tables)
    numbers.push_back(fill_sheet(table, workbook_add_worksheet(book.get(), table.name.c_str()), bold, file));
  if (const lxw_error error = workbook_close(book.release()); error != LXW_NO_ERROR) {
    throw OutputError(fmt::format("{}: cannot be written: {}", file.string(), lxw_strerror(error)));
  }
  if (!restore_digits(staged, numbers)) throw OutputError(file.string() + ": cannot be written; is the disk full?");
  files.note_written();
}

void write_tables(const std::vector<OutputTable>& tables, const std::filesystem::path& path) {
  StagedFiles files;
  if (is_workbook(path)) {
    stage_workbook(tables, path, files);
  } else {
    for (const OutputTable& table : tables) stage_csv(table, path, files);
  }
  files.commit();
}

}  // namespace echelon
