#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "echelon/io.hpp"
#include "files/table/byte_source.hpp"
#include "files/table/number.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {

/// What a number stands for, kept in parts so that no text is built unless there is a fault.
struct Meaning {
  const char* pattern;
  int first = 0;
  int second = 0;
  [[nodiscard]] std::string text() const { return fmt::format(fmt::runtime(pattern), first + 1, second + 1); }
};

/// The whitespace-separated numbers of a benchmark file. Every fault names its line and column.
class NumberStream {
 public:
  NumberStream(ByteSource& bytes, const std::string& name, const ReadOptions& options)
      : bytes_(bytes), name_(name), options_(options), buffer_(1U << 16U) {}

  enum class Kind : std::uint8_t { kAmount, kCapacity, kCoordinate };

  double next(const Meaning& meaning, Kind kind = Kind::kAmount) {
    if (!advance()) fail(fmt::format("the file ends before {}", meaning.text()));
    if (kind == Kind::kCapacity && word_ != "capacity" && options_.capacity)
      fail("--capacity is for files that have the word 'capacity' here, but this one has " + quote(word_));
    if (kind == Kind::kCapacity && word_ == "capacity") {
      if (!options_.capacity) fail("the word 'capacity' stands in place of a number; give the number with --capacity");
      return *options_.capacity;
    }
    const double value = read_plain_number(word_).value_or(kInfinity);
    if (value == kInfinity) fail(fmt::format("{} is {}, which is not a number", meaning.text(), quote(word_)));
    if (value < 0 && kind != Kind::kCoordinate) fail(fmt::format("{} is {}, which is negative", meaning.text(), word_));
    if (value > limits::kLargestNumber) fail(fmt::format("{} is {}, above the limit of 1e18", meaning.text(), word_));
    return value;
  }

  int next_count(const char* what, int least = 1, std::int64_t most = limits::kNames) {
    const double value = next({what});
    if (value < least || value != std::floor(value))
      fail(fmt::format("{} is {}, not a whole number from {}", what, word_, least));
    if (value > static_cast<double>(most))
      fail(fmt::format("{} is {}, above the limit of {}", what, word_, readable(static_cast<double>(most))));
    return static_cast<int>(value);
  }

  void skip_line() {
    while (has_letter() && buffer_[at_] != '\n' && buffer_[at_] != '\r') ++at_;
  }

  void require_size(const char* what, double size) const {
    if (size > limits::kRows) fail(fmt::format("{} is above the limit of {}", what, readable(limits::kRows)));
  }

  /// Old systems ended a text with NUL or Ctrl-Z, and left in the rest of its last block whatever was there before.
  void expect_end() {
    const bool passed_end_mark = skip_blanks();
    if (!passed_end_mark) {
      if (advance()) fail(fmt::format("{} comes after the last number that the header calls for", quote(word_)));
    } else if (at_ < size_ && options_.on_warning) {
      options_.on_warning(fmt::format("{}, line {}, column {}: what follows the end mark (NUL or Ctrl-Z) is ignored",
                                      name_, line_, column_ + 1));
    }
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}, column {}: {}", name_, word_line_, word_column_, cause));
  }

 private:
  static bool is_end_mark(char letter) { return letter == '\0' || letter == '\x1A'; }
  static bool is_blank(char letter) {
    return letter == ' ' || (letter >= '\t' && letter <= '\r') || is_end_mark(letter);
  }

  bool has_letter() { return at_ < size_ || refill(); }

  /// True if an end mark was among them.
  bool skip_blanks() {
    bool passed_end_mark = false;
    for (; has_letter() && is_blank(buffer_[at_]); ++at_) {
      passed_end_mark = passed_end_mark || is_end_mark(buffer_[at_]);
      line_ += buffer_[at_] == '\n' ? 1 : 0;
      column_ = buffer_[at_] == '\n' ? 0 : column_ + 1;
    }
    return passed_end_mark;
  }

  bool advance() {
    word_.clear();
    while (word_.empty()) {
      skip_blanks();
      if (at_ == size_) return false;
      word_line_ = line_;
      word_column_ = column_ + 1;
      for (; has_letter() && !is_blank(buffer_[at_]); ++at_, ++column_) {
        word_ += buffer_[at_];
        if (word_.size() > 400) fail("this is not a file of numbers");
      }
      if (word_.starts_with("\xEF\xBB\xBF")) word_.erase(0, 3);
    }
    return true;
  }

  bool refill() {
    if (options_.on_progress) options_.on_progress();
    at_ = 0;
    size_ = bytes_.read(buffer_);
    return size_ > 0;
  }

  ByteSource& bytes_;
  const std::string& name_;
  const ReadOptions& options_;
  std::vector<char> buffer_;
  std::size_t at_ = 0;
  std::size_t size_ = 0;
  std::string word_;
  std::int64_t line_ = 1;
  std::int64_t column_ = 0;
  std::int64_t word_line_ = 1;
  std::int64_t word_column_ = 1;
};

}  // namespace echelon
