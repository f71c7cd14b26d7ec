#include "files/table/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <future>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "echelon/error.hpp"
#include "files/table/decode.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// A table of one column has no delimiter, so its names may hold commas.
constexpr char kNoDelimiter = '\n';

/// Whole rows of a text file.
struct Block {
  std::vector<char> text;
  std::deque<std::string> unescaped;  ///< The cells that have doubled quotes.
  std::vector<std::string_view> cells;
  std::vector<int> row_starts{0};  ///< In `cells`, and last where the next row would start.
  bool is_last = false;
  bool is_unterminated = false;
  std::string fault;  ///< Of the cell after the last.
};

/// Takes a cell in quotes off the text. Unset if the text ends first.
std::optional<std::string_view> take_quoted(std::string_view& text, Block& block) {
  std::size_t end = text.find('"', 1);
  while (end != std::string_view::npos && text.substr(end).starts_with("\"\"")) end = text.find('"', end + 2);
  if (end == std::string_view::npos) return std::nullopt;
  std::string_view cell = text.substr(1, end - 1);
  text.remove_prefix(end + 1);
  if (cell.find('"') != std::string_view::npos)
    cell = block.unescaped.emplace_back(respelt(std::string(cell), {{"\"\"", "\""}}));
  return trimmed(cell);
}

/// Takes a row off the text, which ends in a line feed of our own. False if the row may go on beyond it.
bool take_row(std::string_view& text, char delimiter, Block& block) {
  for (std::string_view rest = text;;) {
    while (rest[0] == ' ') rest.remove_prefix(1);
    std::optional<std::string_view> quoted;
    if (rest[0] == '"' && !(quoted = take_quoted(rest, block))) {
      if (block.is_last) block.fault = "a quote is opened and never closed";
      return false;
    }
    std::size_t size = 0;
    while (rest[size] != delimiter && rest[size] != '\n' && rest[size] != '\r') ++size;
    if (size + 2 >= rest.size() && !block.is_last) return false;
    const std::string_view plain = trimmed(rest.substr(0, size));
    if (quoted && !plain.empty()) {
      block.fault = "text follows a closing quote; a quote inside quotes must be doubled";
      return false;
    }
    block.cells.push_back(quoted.value_or(plain));
    const char last = rest[size];
    rest.remove_prefix(size + 1);
    if (last != '\n' && last != '\r') continue;
    block.is_unterminated = rest.empty();
    text = rest.substr(last == '\r' && rest[0] == '\n' ? 1 : 0);
    return true;
  }
}

/// Of a long file, another thread splits the next block while this one is read.
class CsvRows : public RowSource {
 public:
  CsvRows(std::unique_ptr<ByteSource> bytes, std::string name, char delimiter)
      : bytes_(std::move(bytes)), name_(std::move(name)), delimiter_(delimiter), block_(split_block(kChunkBytes)) {}

  [[nodiscard]] char delimiter() const override { return delimiter_; }

  bool next(Row& row) override {
    do {
      while (rows_given_ + 1 == count(block_.row_starts)) {
        if (!take_block()) return false;
      }
      const int first = block_.row_starts[rows_given_++];
      row.cells.resize(block_.row_starts[rows_given_] - first);
      for (int at = 0; at < count(row.cells); ++at) row.cells[at].text = block_.cells[first + at];
      row.number = ++row_number_;
      row.unterminated = block_.is_unterminated && rows_given_ + 1 == count(block_.row_starts);
    } while (std::ranges::all_of(row.cells, [](const Cell& cell) { return cell.text.empty(); }));
    return true;
  }

 private:
  bool take_block() {
    if (!block_.fault.empty())
      throw InputError(fmt::format("{}, row {}, column {}: {}", name_, row_number_ + 1,
                                   count(block_.cells) - block_.row_starts.back() + 1, block_.fault));
    if (block_.is_last) return false;
    block_ = ahead_.valid() ? ahead_.get() : split_block(kChunkBytes);
    rows_given_ = 0;
    if (!block_.is_last) ahead_ = std::async([this] { return split_block(8 * kChunkBytes); });
    return true;
  }

  Block split_block(std::size_t size) {
    Block block;
    block.text.resize(unsplit_.size() + size + 1);
    std::ranges::copy(unsplit_, block.text.begin());
    const std::size_t got = bytes_->read(std::span(block.text).subspan(unsplit_.size(), size));
    block.is_last = got == 0;
    block.cells.reserve(got / 8);
    block.text[unsplit_.size() + got] = '\n';
    std::string_view text(block.text.data(), unsplit_.size() + got + 1);
    if (!std::exchange(has_begun_, true) && text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    while (text.size() > 1 && take_row(text, delimiter_, block)) block.row_starts.push_back(count(block.cells));
    unsplit_ = text.substr(0, text.size() - 1);
    if (unsplit_.size() > limits::kRowBytes)
      block.fault = fmt::format("the row is longer than the limit of {} bytes; is a quote left open?",
                                readable(limits::kRowBytes));
    return block;
  }

  std::unique_ptr<ByteSource> bytes_;
  std::string name_;
  char delimiter_;
  bool has_begun_ = false;
  std::string unsplit_;
  Block block_;
  int rows_given_ = 0;
  std::int64_t row_number_ = 0;
  std::future<Block> ahead_;  ///< Last, since it uses the others until it is destroyed.
};

/// At least the number of rows. It refuses a file beyond the limits before any of it is parsed.
std::int64_t count_rows(ByteSource& bytes, const std::string& name, const ReadOptions& options) {
  std::int64_t feeds = 0;
  std::int64_t returns = 0;
  std::int64_t unbroken_bytes = 0;
  for (std::vector<char> buffer(kChunkBytes); const std::size_t size = bytes.read(buffer);) {
    const std::string_view chunk(buffer.data(), size);
    if (options.on_progress) options.on_progress();
    const std::int64_t ends_before = feeds + returns;
    if (ends_before == 0 && chunk.starts_with("PK\x03\x04"))
      throw InputError(name + ": this is a workbook or a zip file, not text");
    feeds += std::ranges::count(chunk, '\n');
    returns += std::ranges::count(chunk, '\r');
    unbroken_bytes = feeds + returns > ends_before ? 0 : unbroken_bytes + std::ssize(chunk);
    if (unbroken_bytes > limits::kRowBytes)
      throw InputError(
          fmt::format("{}, row {}: longer than the limit of {} bytes", name, feeds + 1, readable(limits::kRowBytes)));
    if (std::max(feeds, returns) > limits::kRows)
      throw InputError(fmt::format("{}: has more than the limit of {} rows", name, readable(limits::kRows)));
  }
  return std::max(feeds, returns) + 1;
}

class CsvSheet : public Sheet {
 public:
  CsvSheet(ByteOpener open, std::string name, const ReadOptions& options)
      : open_(std::move(open)), name_(std::move(name)), options_(options) {}

  [[nodiscard]] std::string place() const override { return name_; }
  [[nodiscard]] std::int64_t most_rows() const override { return most_rows_; }

  std::unique_ptr<RowSource> open(const HeaderScore& score) override {
    if (delimiter_ == 0) {
      most_rows_ = count_rows(*open_(), name_, options_);
      delimiter_ = find_delimiter(score);
    }
    return rows(delimiter_);
  }

 private:
  std::unique_ptr<RowSource> rows(char delimiter) {
    return std::make_unique<CsvRows>(decoded(open_(), options_.encoding, name_), name_, delimiter);
  }

  /// A matrix has no known names in its header, so what settles it then is how many rows are equally wide.
  using Fitness = std::tuple<int, int, int>;

  Fitness fitness_of(char delimiter, const HeaderScore& score) {
    const std::unique_ptr<RowSource> source = rows(delimiter);
    int known = 0;
    std::map<int, int> rows_by_width;
    try {
      Row row;
      for (int seen = 0; seen <= kRowsAboveHeader && source->next(row); ++seen) {
        known = std::max(known, score(row));
        if (count(row.cells) > 1) ++rows_by_width[count(row.cells)];
      }
    } catch (const InputError&) {
      // Quotes make no sense under the wrong delimiter. A real fault is met again when the table is read.
      return {known, 0, 0};
    }
    Fitness best{known, 0, 0};
    if (known > 0) return best;
    for (const auto& [width, rows] : rows_by_width) best = std::max(best, {known, rows, width});
    return best;
  }

  std::optional<char> stated_delimiter() {
    const std::unique_ptr<RowSource> source = rows(kNoDelimiter);
    try {
      if (Row row; source->next(row) && keyword(row.cells[0].text.substr(0, 4)) == "sep=")
        return row.cells[0].text.size() > 4 ? row.cells[0].text[4] : '\t';
    } catch (const InputError&) {
      return std::nullopt;  // The first cell is in quotes.
    }
    return std::nullopt;
  }

  char find_delimiter(const HeaderScore& score) {
    if (const std::optional<char> stated = stated_delimiter()) return *stated;
    std::pair<Fitness, char> best{{}, ','};
    for (const char delimiter : {kNoDelimiter, ',', ';', '\t', '|'}) {
      if (const Fitness found = fitness_of(delimiter, score); found > best.first) best = {found, delimiter};
    }
    return best.second;
  }

  ByteOpener open_;
  std::string name_;
  const ReadOptions& options_;
  std::int64_t most_rows_ = 0;
  char delimiter_ = 0;
};

}  // namespace

std::unique_ptr<Sheet> csv_sheet(ByteOpener open, std::string name, const ReadOptions& options) {
  return std::make_unique<CsvSheet>(std::move(open), std::move(name), options);
}

}  // namespace echelon
