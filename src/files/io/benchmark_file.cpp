#include "files/io/benchmark_file.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "echelon/error.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// What a number stands for, kept in parts so that no text is built unless there is a fault.
struct Meaning {
  const char* pattern;
  int first = 0;
  int second = 0;
  [[nodiscard]] std::string text() const { return fmt::format(fmt::runtime(pattern), first + 1, second + 1); }
};

class NumberStream {
 public:
  NumberStream(ByteSource& bytes, const std::string& name, const ReadOptions& options)
      : bytes_(bytes), name_(name), options_(options), buffer_(1U << 16U) {}

  double next(const Meaning& meaning, bool is_capacity = false) {
    if (!advance()) fail(fmt::format("the file ends before {}", meaning.text()));
    if (is_capacity && word_ == "capacity") {
      if (!options_.capacity) fail("the word 'capacity' stands in place of a number; give the number with --capacity");
      return *options_.capacity;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(word_.data(), word_.data() + word_.size(), value);
    if (error != std::errc{} || end != word_.data() + word_.size() || !std::isfinite(value)) {
      fail(fmt::format("{} is {}, which is not a number", meaning.text(), quote(word_)));
    }
    if (value < 0) fail(fmt::format("{} is {}, which is negative", meaning.text(), word_));
    if (value > limits::kLargestNumber) fail(fmt::format("{} is {}, above the limit of 1e18", meaning.text(), word_));
    return value;
  }

  int next_count(const char* what) {
    const double value = next({what});
    if (value < 1 || value != std::floor(value)) fail(fmt::format("{} is {}, not a whole number from 1", what, word_));
    if (value > limits::kNames)
      fail(fmt::format("{} is {}, above the limit of {}", what, word_, readable(limits::kNames)));
    return static_cast<int>(value);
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

class BenchmarkReader {
 public:
  BenchmarkReader(NumberStream& numbers, Format format) : numbers_(numbers), format_(format) {
    if (format == Format::kDiaz) customers_ = numbers.next_count("the number of customers");
    dcs_ = numbers.next_count("the number of DCs");
    if (format != Format::kDiaz) customers_ = numbers.next_count("the number of customers");
    if (std::int64_t{dcs_} * customers_ > limits::kRows) {
      numbers.fail(fmt::format("DCs x customers is above the limit of {}", readable(limits::kRows)));
    }
    network_.products.push_back({"product"});
    for (int dc = 0; dc < dcs_; ++dc) network_.dcs.push_back({std::to_string(dc + 1)});
    for (int customer = 0; customer < customers_; ++customer) {
      network_.customers.push_back({std::to_string(customer + 1)});
      network_.demand.push_back({customer, 0, 0});
    }
  }

  Network read() {
    if (format_ == Format::kDiaz) {
      each_customer(&BenchmarkReader::customer_costs);
      each_customer(&BenchmarkReader::demand);
      each_dc(&BenchmarkReader::fixed_cost);
      each_dc(&BenchmarkReader::capacity);
    } else if (format_ == Format::kTbed) {
      each_customer(&BenchmarkReader::demand);
      each_dc(&BenchmarkReader::capacity);
      each_dc(&BenchmarkReader::fixed_cost);
      each_dc(&BenchmarkReader::dc_costs);
    } else if (format_ == Format::kOrlib) {
      each_dc(&BenchmarkReader::capacity, &BenchmarkReader::fixed_cost);
      each_customer(&BenchmarkReader::demand, &BenchmarkReader::customer_costs);
    } else {
      each_dc(&BenchmarkReader::capacity, &BenchmarkReader::fixed_cost);
      each_customer(&BenchmarkReader::demand);
      each_dc(&BenchmarkReader::dc_costs);
    }
    numbers_.expect_end();
    for (Lane& lane : network_.customer_leg.lanes) {
      const double quantity = network_.demand[lane.destination].quantity;
      if (format_ != Format::kTbed && quantity > 0) lane.unit_cost /= quantity;
    }
    return std::move(network_);
  }

 private:
  template <class... Fields>
  void each_dc(Fields... fields) {
    for (int dc = 0; dc < dcs_; ++dc) ((this->*fields)(dc), ...);
  }
  template <class... Fields>
  void each_customer(Fields... fields) {
    for (int customer = 0; customer < customers_; ++customer) ((this->*fields)(customer), ...);
  }

  void capacity(int dc) { network_.dcs[dc].capacity = numbers_.next({"the capacity of DC {}", dc}, true); }
  void fixed_cost(int dc) { network_.dcs[dc].fixed_cost = numbers_.next({"the fixed cost of DC {}", dc}); }
  void demand(int customer) {
    network_.demand[customer].quantity = numbers_.next({"the demand of customer {}", customer});
  }
  void cost(int dc, int customer) {
    network_.customer_leg.lanes.push_back(
        {dc, customer, numbers_.next({"the cost from DC {} to customer {}", dc, customer})});
  }
  void dc_costs(int dc) {
    for (int customer = 0; customer < customers_; ++customer) cost(dc, customer);
  }
  void customer_costs(int customer) {
    for (int dc = 0; dc < dcs_; ++dc) cost(dc, customer);
  }

  NumberStream& numbers_;
  Format format_;
  int dcs_ = 0;
  int customers_ = 0;
  Network network_;
};

}  // namespace

Network read_benchmark(ByteSource& bytes, const std::string& name, const ReadOptions& options) {
  NumberStream numbers(bytes, name, options);
  return BenchmarkReader(numbers, options.format).read();
}

}  // namespace echelon
