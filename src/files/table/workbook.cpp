#include "files/table/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/number.hpp"
#include "files/table/number_format.hpp"
#include "files/table/text.hpp"
#include "files/table/xml_part.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kSheetColumns = 16'384;
constexpr std::size_t kSharedTextBytes = 300'000'000;

/// What all sheets of a workbook refer to.
struct Shared {
  Archive archive;
  std::deque<std::string> strings;
  std::vector<NumberFormat> formats;  ///< By style.
  bool counts_from_1904 = false;
  bool is_uncalculated = false;  ///< Its writer asks for all formulas to be calculated, and has stored 0 for each.
};

struct MergedRange {
  int top, left, bottom, right;
};

int whole_number(std::string_view text, int base = 10) {
  int value = kNone;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value, base);
  return result.ptr == text.data() + text.size() ? value : kNone;
}

/// From 0; negative if the reference, such as B7, has no letters.
int column_of(std::string_view reference) {
  int column = 0;
  for (const char letter : reference.substr(0, 4))
    column = letter >= 'A' && letter <= 'Z' ? column * 26 + (letter - 'A' + 1) : column;
  return column - 1;
}

int row_of(std::string_view reference) {
  return whole_number(reference.substr(std::min(reference.size(), reference.find_first_of("0123456789"))));
}

/// Only a formula that is nothing but a sum over a part of the cell's own column or row counts.
Cell::Origin what_it_sums(std::string_view formula, int column, std::int64_t row) {
  const bool is_sum =
      formula.starts_with("SUM(") || formula.starts_with("SUBTOTAL(") || formula.starts_with("AVERAGE(");
  const std::size_t colon = formula.find(':');
  if (!is_sum || formula.find(')') + 1 != formula.size() || colon == std::string_view::npos ||
      formula.find('!') != std::string_view::npos)
    return Cell::Origin::kOwn;
  const std::size_t start = formula.find_last_of("(,", colon) + 1;
  const std::string_view from = formula.substr(start, colon - start);
  const std::string_view to = formula.substr(colon + 1, formula.find_first_of(",)", colon) - colon - 1);
  if (column_of(from) == column && column_of(to) == column) return Cell::Origin::kSumOfColumn;
  return row_of(from) == row && row_of(to) == row ? Cell::Origin::kSumOfRow : Cell::Origin::kOwn;
}

bool is_true(std::string_view flag) { return flag == "1" || flag == "true"; }

/// A workbook counts days from the end of 1899, or from 1904.
std::string iso_date(std::string_view stored, bool counts_from_1904) {
  constexpr double kLastDay = 2'958'465;
  const int unix_epoch = counts_from_1904 ? 24'107 : 25'569;
  const double serial = read_plain_number(stored).value_or(0);
  if (serial < 1 || serial > kLastDay) return std::string(stored);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(static_cast<int>(serial) - unix_epoch))};
  return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

/// By their first rows.
std::vector<MergedRange> read_merges(const Shared& shared, const std::string& part, const std::string& place) {
  std::vector<MergedRange> merges;
  const auto start = [&](std::string_view name, const XmlPart::Attributes& attributes) {
    if (name != "mergeCell") return;
    const std::string_view from = attributes["ref"].substr(0, attributes["ref"].find(':'));
    const std::string_view to = attributes["ref"].substr(attributes["ref"].find(':') + 1);
    if (count(merges) == limits::kNames || column_of(from) < 0 || column_of(to) >= kSheetColumns)
      throw InputError(place + ": the merged cells are damaged, or too many");
    merges.push_back({row_of(from), column_of(from), row_of(to), column_of(to)});
  };
  XmlPart(shared.archive, part, place, {start}).read_all();
  std::ranges::sort(merges, {}, &MergedRange::top);
  return merges;
}

/// Workbooks spell control characters, and the underscore of such a spelling, as _xHHHH_.
void append_unescaped(std::string& out, std::string_view text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool escape = text.substr(at).starts_with("_x00") && at + 6 < text.size() && text[at + 6] == '_';
    const int code = escape ? whole_number(text.substr(at + 4, 2), 16) : kNone;
    const bool known = (code >= 0 && code < 0x20) || code == '_' || code == 0x7F;
    out += known ? static_cast<char>(code) : text[at];
    at += known ? 6 : 0;
  }
}

void read_styles(Shared& shared, const std::string& part, const std::string& place) {
  std::map<int, NumberFormat> custom;
  bool in_cell_styles = false;
  const auto start = [&](std::string_view name, const XmlPart::Attributes& attributes) {
    const int format = whole_number(attributes["numFmtId"]);
    if (name == "numFmt" && count(custom) < limits::kNames)
      custom[format] = read_number_format(format, attributes["formatCode"]);
    in_cell_styles = in_cell_styles || name == "cellXfs";
    if (name != "xf" || !in_cell_styles) return;
    shared.formats.push_back(custom.contains(format) ? custom[format] : read_number_format(format, ""));
  };
  const auto end = [&](std::string_view name, const std::string&) {
    in_cell_styles = in_cell_styles && name != "cellXfs";
  };
  XmlPart(shared.archive, part, place, {start, end}).read_all();
}

void read_strings(Shared& shared, const std::string& part, const std::string& place) {
  std::size_t bytes = 0;
  bool phonetic = false;
  const auto spend = [&](std::size_t more) {
    bytes += more;
    if (bytes > kSharedTextBytes)
      throw InputError(
          fmt::format("{}: holds more text than the limit of {} bytes", place, readable(kSharedTextBytes)));
  };
  const auto start = [&](std::string_view name, const XmlPart::Attributes&) {
    phonetic = phonetic || name == "rPh";
    if (name != "si") return;
    spend(2 * sizeof(std::string));
    shared.strings.emplace_back();
  };
  const auto end = [&](std::string_view name, const std::string& text) {
    phonetic = phonetic && name != "rPh";
    if (name != "t" || phonetic || shared.strings.empty()) return;
    spend(text.size());
    append_unescaped(shared.strings.back(), text);
  };
  XmlPart(shared.archive, part, place, {start, end}).read_all();
}

class SheetRows : public RowSource {
 public:
  SheetRows(std::shared_ptr<const Shared> shared, const std::string& part, const std::string& place,
            const std::vector<MergedRange>& merges)
      : shared_(std::move(shared)),
        place_(place),
        merges_(merges),
        xml_(shared_->archive, part, place,
             {[this](auto name, const auto& attributes) { start(name, attributes); },
              [this](auto name, const auto& text) { end(name, text); }}) {}

  [[nodiscard]] char delimiter() const override { return 0; }

  bool next(Row& row) override {
    while (ready_.empty()) {
      if (!xml_.advance()) return false;
    }
    given_ = std::move(ready_.front());
    ready_.pop_front();
    fill_merged_cells();
    row.number = given_.number;
    row.is_hidden = given_.is_hidden;
    row.cells.clear();
    for (const StoredCell& cell : given_.cells) {
      row.cells.resize(std::max(count(row.cells), cell.column + 1));
      row.cells[cell.column] = {cell.view(), cell.kind, cell.origin, cell.format};
    }
    return true;
  }

 private:
  struct StoredCell {
    int column = kNone;
    std::string text{};
    const std::string* shared_text = nullptr;
    Cell::Kind kind = Cell::Kind::kText;
    Cell::Origin origin = Cell::Origin::kOwn;
    const NumberFormat* format = nullptr;
    [[nodiscard]] std::string_view view() const { return trimmed(shared_text != nullptr ? *shared_text : text); }
  };
  struct StoredRow {
    std::int64_t number = 0;
    std::vector<StoredCell> cells;
    bool is_hidden = false;
  };

  /// A cell that is merged downwards holds for all its rows. One merged sideways cannot be two columns' value.
  void fill_merged_cells() {
    for (; next_merge_ < count(merges_) && merges_[next_merge_].top <= given_.number; ++next_merge_) {
      const MergedRange& range = merges_[next_merge_];
      const auto first = std::ranges::find(given_.cells, range.left, &StoredCell::column);
      if (range.top == given_.number && first != given_.cells.end()) merging_.emplace_back(range, *first);
    }
    std::erase_if(merging_, [&](const auto& entry) { return entry.first.bottom < given_.number; });
    for (const auto& [range, first] : merging_) {
      given_.cells.push_back(first);
      if (range.top < given_.number) given_.cells.back().origin = Cell::Origin::kMergedFromAbove;
      for (int column = range.left + 1; column <= range.right && first.kind == Cell::Kind::kNumber; ++column)
        given_.cells.push_back({column, "a part of a number's merged cells", nullptr, Cell::Kind::kUnusable});
      if (count(given_.cells) > 2 * kSheetColumns) damaged();
    }
  }

  [[noreturn]] void damaged() const {
    throw InputError(fmt::format("{}, row {}: the workbook is damaged here", place_, row_.number));
  }

  void start(std::string_view name, const XmlPart::Attributes& attributes) {
    if (name == "row") {
      row_.number = attributes["r"].empty() ? row_.number + 1 : whole_number(attributes["r"]);
      // The rows of a group that is folded up are its details.
      row_.is_hidden = is_true(attributes["hidden"]) && whole_number(attributes["outlineLevel"]) <= 0;
      cell_.column = kNone;
      row_bytes_ = 0;
    } else if (name == "c") {
      const int column = column_of(attributes["r"]);
      cell_ = {column >= 0 ? column : cell_.column + 1};
      if (cell_.column >= kSheetColumns || count(row_.cells) > kSheetColumns) damaged();
      type_ = attributes["t"];
      style_ = whole_number(attributes["s"]);
      has_formula_ = false;
    } else if (name == "f") {
      shared_formula_ = whole_number(attributes["si"]);
    } else if (name == "is") {
      cell_.text.clear();  // Some writers store the text as a value too.
      type_ = "inlineStr";
    }
  }

  void end(std::string_view name, const std::string& text) {
    const bool has_inline_text = type_ == "inlineStr" && !cell_.text.empty();
    if (name == "t" || (name == "v" && !has_inline_text)) {
      append_unescaped(cell_.text, text);
      row_bytes_ += text.size();
      if (row_bytes_ > limits::kRowBytes) damaged();
    }
    if (name == "f") note_formula(text);
    if (name == "c") finish_cell();
    if (name != "row" || row_.cells.empty()) return;
    ready_.push_back({row_.number, std::move(row_.cells), row_.is_hidden});
    row_.cells.clear();
  }

  /// A formula that was filled down or across is written out only in its first cell.
  void note_formula(std::string_view formula) {
    has_formula_ = true;
    cell_.origin = what_it_sums(formula, cell_.column, row_.number);
    if (shared_formula_ < 0 || count(shared_formulas_) == limits::kNames) return;
    if (formula.empty()) cell_.origin = shared_formulas_[shared_formula_];
    shared_formulas_[shared_formula_] = cell_.origin;
  }

  void finish_cell() {
    const auto refuse = [&](std::string why) {
      cell_ = {cell_.column, std::move(why), nullptr, Cell::Kind::kUnusable};
    };
    const bool numeric = type_.empty() || type_ == "n";
    const NumberFormat* format = style_ >= 0 && style_ < count(shared_->formats) ? &shared_->formats[style_] : nullptr;
    if (cell_.column < 0) damaged();
    const bool is_placeholder = has_formula_ && shared_->is_uncalculated && cell_.text == "0";
    if (cell_.text.empty() || is_placeholder) {
      if (has_formula_ && (type_ != "str" || shared_->is_uncalculated))
        refuse("a formula that was never calculated; open the workbook, recalculate it and save it");
    } else if (type_ == "s") {
      const int index = whole_number(cell_.text);
      if (index < 0 || index >= count(shared_->strings)) damaged();
      cell_.shared_text = &shared_->strings[index];
    } else if (type_ == "e") {
      refuse(std::string(kErrorValue) + quote(cell_.text));
    } else if (type_ == "d" || (numeric && format != nullptr && format->is_date)) {
      // With the value itself, so that a column of dates tells rows apart.
      refuse("a date or time, " + quote(iso_date(cell_.text, shared_->counts_from_1904)) + ", stored as " +
             quote(cell_.text) + "; the spreadsheet may have turned what was typed into one");
    } else if (type_ == "b") {
      cell_.text = cell_.text == "0" ? "FALSE" : "TRUE";
    } else if (numeric) {
      cell_.kind = Cell::Kind::kNumber;
      cell_.format = format;
      // It may be a name, which other tables have in plain digits.
      const double number =
          cell_.text.find_first_of("Ee") == std::string::npos ? 0 : read_plain_number(cell_.text).value_or(0);
      if (number >= 1 && number <= limits::kLargestNumber && number == std::floor(number))
        cell_.text = fmt::format("{:.0f}", number);
    }
    if (!cell_.view().empty()) row_.cells.push_back(cell_);
  }

  std::shared_ptr<const Shared> shared_;
  std::string place_;
  const std::vector<MergedRange>& merges_;
  int next_merge_ = 0;
  std::vector<std::pair<MergedRange, StoredCell>> merging_;
  StoredRow row_;
  StoredCell cell_;
  std::string type_;
  int style_ = kNone;
  bool has_formula_ = false;
  int shared_formula_ = kNone;
  std::map<int, Cell::Origin> shared_formulas_;
  std::size_t row_bytes_ = 0;
  std::deque<StoredRow> ready_;
  StoredRow given_;
  XmlPart xml_;
};

class WorkbookSheet : public Sheet {
 public:
  WorkbookSheet(std::shared_ptr<const Shared> shared, std::string part, std::string place)
      : shared_(std::move(shared)), part_(std::move(part)), place_(std::move(place)) {}
  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] std::int64_t most_rows() const override { return 0; }
  std::unique_ptr<RowSource> open(const HeaderScore& /*score*/) override {
    if (!merges_) merges_ = read_merges(*shared_, part_, place_);
    return std::make_unique<SheetRows>(shared_, part_, place_, *merges_);
  }

 private:
  std::shared_ptr<const Shared> shared_;
  std::string part_;
  std::string place_;
  std::optional<std::vector<MergedRange>> merges_;
};

std::string main_part(const Archive& archive, const std::string& place) {
  std::string part = "xl/workbook.xml";
  const auto relation = [&](std::string_view, const XmlPart::Attributes& attributes) {
    if (attributes["Type"].ends_with("/officeDocument")) part = attributes["Target"];
  };
  if (has_part(archive, "_rels/.rels")) XmlPart(archive, "_rels/.rels", place, {relation}).read_all();
  return part.substr(part.starts_with('/') ? 1 : 0);
}

}  // namespace

bool is_workbook(const std::filesystem::path& path) {
  const std::string extension = keyword(path.extension().string());
  return extension == ".xlsx" || extension == ".xlsm";
}

std::vector<NamedSheet> open_workbook(const std::filesystem::path& file) {
  constexpr int kMostSheets = 10'000;
  const std::string place = file.string();
  const auto shared = std::make_shared<Shared>();
  shared->archive = open_archive(file);
  if (!shared->archive)
    throw InputError(place +
                     ": not a readable .xlsx workbook; it may be damaged, protected by a password, or an .xls file");
  std::map<std::string, std::string, std::less<>> parts;
  const std::string book = main_part(shared->archive, place);
  const std::string folder = book.substr(0, book.rfind('/') + 1);
  std::string strings_part;
  std::string styles_part;
  const auto relation = [&](std::string_view name, const XmlPart::Attributes& attributes) {
    if (name != "Relationship" || count(parts) > kMostSheets) return;
    const std::string target(attributes["Target"]);
    const std::string& part = parts[std::string(attributes["Id"])] =
        target.starts_with('/') ? target.substr(1) : folder + target;
    if (attributes["Type"].ends_with("/sharedStrings")) strings_part = part;
    if (attributes["Type"].ends_with("/styles")) styles_part = part;
  };
  XmlPart(shared->archive, folder + "_rels/" + book.substr(folder.size()) + ".rels", place, {relation}).read_all();
  if (has_part(shared->archive, strings_part)) read_strings(*shared, strings_part, place);
  if (has_part(shared->archive, styles_part)) read_styles(*shared, styles_part, place);
  std::vector<NamedSheet> sheets;
  const auto sheet = [&](std::string_view name, const XmlPart::Attributes& attributes) {
    if (name == "calcPr") shared->is_uncalculated = is_true(attributes["fullCalcOnLoad"]);
    if (name == "workbookPr" && is_true(attributes["date1904"])) shared->counts_from_1904 = true;
    const auto part = parts.find(attributes["id"]);
    if (name != "sheet" || part == parts.end() || count(sheets) > kMostSheets) return;
    const std::string title(attributes["name"]);
    sheets.push_back({title, std::make_unique<WorkbookSheet>(shared, part->second, place + ", sheet " + quote(title))});
    sheets.back().is_hidden = attributes["state"] == "hidden" || attributes["state"] == "veryHidden";
  };
  XmlPart(shared->archive, book, place, {sheet}).read_all();
  return sheets;
}

}  // namespace echelon
