#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "files/table/staged_files.hpp"

namespace echelon {

/// A number that is not finite is written as an empty cell.
using Value = std::variant<double, std::string_view>;
using RowSink = std::function<void(const std::vector<Value>&)>;

/// A table that makes its rows on demand, so that none need be held in memory.
struct OutputTable {
  std::string name;
  std::vector<std::string> columns;
  std::function<void(const RowSink&)> rows;
  bool is_for_reading = false;  ///< In a workbook it has wide columns, and shows its numbers rounded.
};

/// NAME.csv in the folder. Text that a spreadsheet would run as a formula gets an apostrophe in front.
void stage_csv(const OutputTable& table, const std::filesystem::path& folder, StagedFiles& files);

struct CsvStyle {
  char delimiter = ',';
  bool has_typed_numbers = false;  ///< Text such as -5 or +10% is a number then, and gets no apostrophe.
};

/// The same text, without a byte-order mark.
std::string csv_text(const OutputTable& table, CsvStyle style = {});

/// To a workbook if the path names one, else to a folder.
void write_tables(const std::vector<OutputTable>& tables, const std::filesystem::path& path);

}  // namespace echelon
