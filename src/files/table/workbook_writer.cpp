#include "files/table/workbook_writer.hpp"

#include <fmt/format.h>
#include <xlsxwriter.h>

#include <cmath>
#include <memory>
#include <string>
#include <string_view>

#include "echelon/error.hpp"
#include "files/table/number.hpp"
#include "files/table/xml_part.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

/// A workbook would take _x0041_ for a letter, unless its first underscore is spelt out.
std::string workbook_text(std::string_view text) {
  std::string spelt;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool looks_escaped = text.substr(at).starts_with("_x") && at + 6 < text.size() && text[at + 6] == '_';
    spelt += looks_escaped ? "_x005F_" : text.substr(at, 1);
  }
  return spelt;
}

struct CellFormats {
  lxw_format* bold;
  lxw_format* whole;  ///< For numbers that people read, like the next.
  lxw_format* decimals;
};

CellFormats add_formats(lxw_workbook* book) {
  const CellFormats formats{workbook_add_format(book), workbook_add_format(book), workbook_add_format(book)};
  format_set_bold(formats.bold);
  format_set_num_format(formats.whole, "#,##0");
  format_set_num_format(formats.decimals, "0.00#");
  return formats;
}

/// Returns how many cells it has filled.
std::int64_t fill_sheet(const OutputTable& table, lxw_worksheet* sheet, const CellFormats& formats,
                        const std::filesystem::path& file) {
  const auto format_of = [&](double number) -> lxw_format* {
    if (!table.is_for_reading) return nullptr;
    return std::abs(number) >= 1000 || number == std::round(number) ? formats.whole : formats.decimals;
  };
  std::int64_t cells = 0;
  lxw_row_t next_row = 0;
  const auto write_row = [&](const std::vector<Value>& row) {
    for (lxw_col_t column = 0; column < static_cast<lxw_col_t>(row.size()); ++column) {
      const double* number = std::get_if<double>(&row[column]);
      if (number != nullptr ? !std::isfinite(*number) : std::get<1>(row[column]).empty()) continue;
      ++cells;
      const lxw_error error =
          number != nullptr
              ? worksheet_write_number(sheet, next_row, column, *number, format_of(*number))
              : worksheet_write_string(sheet, next_row, column, workbook_text(std::get<1>(row[column])).c_str(),
                                       next_row == 0 ? formats.bold : nullptr);
      if (error != LXW_NO_ERROR)
        throw OutputError(fmt::format("{}: row {} of the {} table does not fit a workbook; write a folder instead",
                                      file.string(), next_row + 1, table.name));
    }
    ++next_row;
  };
  worksheet_set_column(sheet, 0, static_cast<lxw_col_t>(table.columns.size() - 1), 18, nullptr);
  if (table.is_for_reading) worksheet_set_column(sheet, 0, 0, 44, nullptr);
  worksheet_freeze_panes(sheet, 1, 0);
  write_row({table.columns.begin(), table.columns.end()});
  table.rows(write_row);
  return cells;
}

/// The library passes each part through a temporary file, and does not notice when writing that fails.
bool reads_back_whole(const std::filesystem::path& file, std::int64_t cells) {
  double strings = 0;
  const auto tick_off = [&](std::string_view tag, const XmlPart::Attributes& attributes) {
    if (tag == "v") --cells;
    if (tag == "si") --strings;
    if (tag == "sst") strings += read_plain_number(attributes["uniqueCount"]).value_or(0);
  };
  const Archive archive = open_archive(file);
  if (!archive) return false;
  try {
    for (const std::string& part : parts_of(archive)) XmlPart(archive, part, file.string(), {tick_off}).read_all();
  } catch (const InputError&) {
    return false;
  }
  return cells == 0 && strings == 0;
}

}  // namespace

void stage_workbook(const std::vector<OutputTable>& tables, const std::filesystem::path& file, StagedFiles& files) {
  // The temporary files go beside the workbook: a compute node's /tmp is often tiny.
  std::string folder = file.has_parent_path() ? file.parent_path().string() : ".";
  require_writable(folder);  // The library would print its own complaint.
  lxw_workbook_options options{};
  options.tmpdir = folder.data();
  const std::filesystem::path staged = files.reserve(file);
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book(workbook_new_opt(staged.c_str(), &options),
                                                              lxw_workbook_free);
  if (!book) throw std::bad_alloc();
  const CellFormats formats = add_formats(book.get());
  std::int64_t cells = 0;
  for (const OutputTable& table : tables)
    cells += fill_sheet(table, workbook_add_worksheet(book.get(), table.name.c_str()), formats, file);
  if (const lxw_error error = workbook_close(book.release()); error != LXW_NO_ERROR) {
    throw OutputError(fmt::format("{}: cannot be written: {}", file.string(), lxw_strerror(error)));
  }
  if (!reads_back_whole(staged, cells))
    throw OutputError(file.string() + ": cannot be written; is the disk full? It needs room for the sheets unpacked");
  files.note_written();
}

}  // namespace echelon
