#include "files/table/workbook_writer.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <xlsxwriter.h>
#include <zip.h>

#include <cmath>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>

#include "echelon/error.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

/// The cells that went into one sheet.
struct Written {
  std::vector<double> numbers;  ///< In the order of the cells.
  std::size_t texts = 0;
};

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

Written fill_sheet(const OutputTable& table, lxw_worksheet* sheet, const CellFormats& formats,
                   const std::filesystem::path& file) {
  const auto format_of = [&](double number) -> lxw_format* {
    if (!table.is_for_reading) return nullptr;
    return std::abs(number) >= 1000 || number == std::round(number) ? formats.whole : formats.decimals;
  };
  Written written;
  lxw_row_t next_row = 0;
  const auto write_row = [&](const std::vector<Value>& row) {
    for (lxw_col_t column = 0; column < static_cast<lxw_col_t>(row.size()); ++column) {
      lxw_error error = LXW_NO_ERROR;
      if (const double* number = std::get_if<double>(&row[column])) {
        if (std::isfinite(*number))
          error = worksheet_write_number(sheet, next_row, column, written.numbers.emplace_back(*number),
                                         format_of(*number));
      } else {
        written.texts += std::get<1>(row[column]).empty() ? 0 : 1;
        error = worksheet_write_string(sheet, next_row, column, workbook_text(std::get<1>(row[column])).c_str(),
                                       next_row == 0 ? formats.bold : nullptr);
      }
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
  return written;
}

/// Empty if it cannot be read.
std::string part_text(zip_t* archive, zip_uint64_t index) {
  zip_stat_t stat{};
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive, index, 0), zip_fclose);
  if (!file || zip_stat_index(archive, index, 0, &stat) != 0) return {};
  std::string text(stat.size, ' ');
  return zip_fread(file.get(), text.data(), text.size()) == static_cast<zip_int64_t>(text.size()) ? text : "";
}

std::size_t occurrences(std::string_view text, std::string_view word) {
  std::size_t found = 0;
  for (std::size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) ++found;
  return found;
}

/// Whether the XML is well formed and, if it is the list of shared strings, holds as many as it announces.
bool is_whole(const std::string& xml) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  constexpr std::size_t kChunk = 1U << 20U;
  for (std::size_t at = 0; at <= xml.size(); at += kChunk) {
    const std::string_view chunk = std::string_view(xml).substr(at, kChunk);
    if (XML_Parse(parser.get(), chunk.data(), count(chunk), chunk.size() < kChunk ? 1 : 0) != XML_STATUS_OK)
      return false;
  }
  return xml.find("<sst ") == std::string::npos ||
         xml.find(fmt::format("uniqueCount=\"{}\"", occurrences(xml, "<si>"))) != std::string::npos;
}

/// The library writes only 16 digits of a number.
std::string with_all_digits(std::string_view xml, const std::vector<double>& numbers) {
  std::string exact;
  for (auto number = numbers.begin(); number != numbers.end();) {
    const std::size_t value = xml.find("<v>");
    if (value == std::string_view::npos) return {};
    const std::size_t end = xml.find("</v>", value);
    const bool is_text = xml.substr(0, value).ends_with("t=\"s\">");
    exact += xml.substr(0, is_text ? end : value + 3);
    if (!is_text) exact += fmt::format("{}", *number++);
    xml.remove_prefix(end);
  }
  return exact.append(xml);
}

/// The library passes each part through a temporary file, and does not notice when writing that fails. So every part is
/// read back, and the sheets get their digits on the way. False if one is damaged, or the file cannot be rewritten.
bool check_and_complete(const std::filesystem::path& file, const std::vector<Written>& written) {
  std::vector<std::string> sheets(written.size());  // The archive reads them when it closes.
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open(file.c_str(), 0, nullptr), zip_discard);
  if (!archive) return false;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive.get(), 0); ++index) {
    if (!is_whole(part_text(archive.get(), index))) return false;
  }
  for (int at = 0; at < count(written); ++at) {
    const zip_int64_t index =
        zip_name_locate(archive.get(), fmt::format("xl/worksheets/sheet{}.xml", at + 1).c_str(), 0);
    const std::string xml = part_text(archive.get(), index);
    if (occurrences(xml, "<v>") != written[at].numbers.size() + written[at].texts) return false;
    sheets[at] = with_all_digits(xml, written[at].numbers);
    if (sheets[at].empty()) return false;
    if (zip_file_replace(archive.get(), index,
                         zip_source_buffer(archive.get(), sheets[at].data(), sheets[at].size(), 0), 0) != 0)
      return false;
  }
  if (zip_close(archive.get()) != 0) return false;
  std::ignore = archive.release();  // Closing has freed it.
  return true;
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
  std::vector<Written> written;
  written.reserve(tables.size());
  for (const OutputTable& table : tables)
    written.push_back(fill_sheet(table, workbook_add_worksheet(book.get(), table.name.c_str()), formats, file));
  if (const lxw_error error = workbook_close(book.release()); error != LXW_NO_ERROR) {
    throw OutputError(fmt::format("{}: cannot be written: {}", file.string(), lxw_strerror(error)));
  }
  if (!check_and_complete(staged, written))
    throw OutputError(file.string() + ": cannot be written; is the disk full? It needs room for the sheets unpacked");
  files.note_written();
}

}  // namespace echelon
