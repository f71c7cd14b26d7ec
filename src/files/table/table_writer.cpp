#include "files/table/table_writer.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/text.hpp"
#include "files/table/workbook.hpp"
#include "files/table/workbook_writer.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

void append_cell(std::string& line, const Value& value, CsvStyle style) {
  if (const double* number = std::get_if<double>(&value)) {
    std::array<char, 32> digits{};
    if (*number == 0) {
      line += '0';  // Most cells of the longest table are.
    } else if (std::isfinite(*number)) {
      line.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), *number));
    }
    return;
  }
  const std::string_view text = std::get<std::string_view>(value);
  const bool quoted = text.find_first_of(",;\t\"\r\n") != std::string_view::npos ||
                      text.find(style.delimiter) != std::string_view::npos;
  const bool is_number =
      style.has_typed_numbers && text.find_first_not_of("+-0123456789.,% ") == std::string_view::npos;
  if (quoted) line += '"';
  if (looks_like_formula(text) && !is_number) line += '\'';
  for (const char letter : text) line.append(letter == '"' ? 2 : 1, letter);
  if (quoted) line += '"';
}

void append_row(std::string& text, const std::vector<Value>& row, CsvStyle style = {}) {
  for (const Value& value : row) {
    append_cell(text, value, style);
    text += style.delimiter;
  }
  text.back() = '\n';
}

bool has_accents(const OutputTable& table) {
  bool found = !std::ranges::all_of(table.columns, is_ascii);
  table.rows([&](const std::vector<Value>& row) {
    for (const Value& value : row) found = found || (value.index() == 1 && !is_ascii(std::get<1>(value)));
  });
  return found;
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
    append_row(line, row);
    files.write(line);
  };
  write_row({table.columns.begin(), table.columns.end()});
  table.rows(write_row);
}

std::string csv_text(const OutputTable& table, CsvStyle style) {
  std::string text;
  append_row(text, {table.columns.begin(), table.columns.end()}, style);
  table.rows([&](const std::vector<Value>& row) { append_row(text, row, style); });
  return text;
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
