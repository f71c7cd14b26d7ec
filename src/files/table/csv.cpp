#include "files/table/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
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

class CsvRows : public RowSource {
 public:
  CsvRows(std::unique_ptr<ByteSource> bytes, std::string name, char delimiter)
      : bytes_(std::move(bytes)), name_(std::move(name)), delimiter_(delimiter), buffer_(kChunkBytes) {
    if (peek() != kEnd && std::string_view(buffer_.data(), size_).starts_with("\xEF\xBB\xBF")) at_ = 3;
  }

  [[nodiscard]] char delimiter() const override { return delimiter_; }

  bool next(Row& row) override {
    while (peek() != kEnd) {
      row.number = ++row_number_;
      text_.clear();
      ends_.clear();
      if (!view_row(row)) copy_row(row);
      if (std::ranges::any_of(row.cells, [](const Cell& cell) { return !cell.text.empty(); })) return true;
    }
    return false;
  }

 private:
  static constexpr int kEnd = 256;

  /// Most rows have no quotes and lie whole in the buffer, so their cells can point into it.
  bool view_row(Row& row) {
    row.cells.clear();
    row.unterminated = false;
    const char* cell = buffer_.data() + at_;
    const char* last = buffer_.data() + size_ - 1;
    const char delimiter = delimiter_;
    for (const char* at = cell; at != last && *at != '"'; ++at) {
      const bool ends_row = *at == '\n' || *at == '\r';
      if (!ends_row && *at != delimiter) continue;
      row.cells.emplace_back().text = trimmed({cell, at});
      cell = at + 1;
      if (!ends_row) continue;
      at_ = cell - buffer_.data() + (*at == '\r' && *cell == '\n' ? 1 : 0);
      return true;
    }
    return false;
  }

  void copy_row(Row& row) {
    int last = read_cell();
    while (last == delimiter_ && last != '\n') last = read_cell();
    if (last == '\r' && peek() == '\n') ++at_;
    row.unterminated = last == kEnd;
    row.cells.clear();
    std::size_t begin = 0;
    for (const std::size_t end : ends_) {
      row.cells.push_back({trimmed(std::string_view(text_).substr(begin, end - begin))});
      begin = end;
    }
  }

  int peek() {
    if (at_ == size_) {
      if (text_.size() + ends_.size() > limits::kRowBytes)
        fail(fmt::format("the row is longer than the limit of {} bytes; is a quote left open?",
                         readable(limits::kRowBytes)));
      at_ = 0;
      size_ = bytes_->read(buffer_);
    }
    return at_ < size_ ? buffer_[at_] : kEnd;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}, row {}, column {}: {}", name_, row_number_, ends_.size() + 1, cause));
  }

  void read_quoted() {
    for (++at_;; ++at_) {
      if (peek() == kEnd) fail("a quote is opened and never closed");
      if (peek() == '"') {
        ++at_;
        if (peek() != '"') return;
      }
      text_ += buffer_[at_];
    }
  }

  /// Returns what ended the cell.
  int read_cell() {
    while (peek() == ' ') ++at_;
    const bool quoted = peek() == '"';
    if (quoted) read_quoted();
    const std::size_t quoted_end = text_.size();
    while (peek() != kEnd) {
      const char* begin = buffer_.data() + at_;
      const char* end = begin;
      const char* limit = buffer_.data() + size_;
      while (end != limit && *end != delimiter_ && *end != '\n' && *end != '\r') ++end;
      text_.append(begin, end - begin);
      at_ += end - begin;
      if (end != limit) break;
    }
    if (quoted && !trimmed(std::string_view(text_).substr(quoted_end)).empty())
      fail("text follows a closing quote; a quote inside quotes must be doubled");
    ends_.push_back(text_.size());
    const int last = peek();
    at_ += last == kEnd ? 0 : 1;
    return last;
  }

  std::unique_ptr<ByteSource> bytes_;
  std::string name_;
  char delimiter_;
  std::vector<char> buffer_;
  std::size_t at_ = 0;
  std::size_t size_ = 0;
  std::int64_t row_number_ = 0;
  std::string text_;
  std::vector<std::size_t> ends_;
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
    if (feeds > limits::kRows)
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
