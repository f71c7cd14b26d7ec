#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "files/table/binding.hpp"
#include "files/table/text_list.hpp"

namespace echelon {

/// Why a row is not read.
enum class Skip : std::uint8_t { kNot, kUnwanted, kComment, kNote, kHeader, kNoOffer, kTotal, kRepeat };

/// The rows below a header. It tells those that are no data on their face from the rest, among which are the totals.
class Body {
 public:
  /// Without witnesses, a row that begins with # counts as data. `doing` is for the progress.
  Body(const Binding& binding, Witnesses* witnesses, const char* doing = "looking through");

  /// Throws InputError.
  bool next() {
    if (!rows_->next(row_)) return false;
    if (++rows_read_ % kRowsBetweenReports == 0) report_progress();
    if (!translations_.empty()) translate();
    skip_ = is_plain() ? Skip::kNot : find_skip();
    if (skip_ != Skip::kNot) return true;
    last_data_row_ = row_.number;
    if (drops_repeats_ && is_repeated()) skip_ = Skip::kRepeat;
    data_rows_ += skip_ == Skip::kNot ? 1 : 0;
    return true;
  }
  bool next_data();

  [[nodiscard]] const Row& row() const { return row_; }
  [[nodiscard]] Skip skip() const { return skip_; }
  /// From 0, among the rows that are not skipped here.
  [[nodiscard]] std::int64_t ordinal() const { return data_rows_ - 1; }
  [[nodiscard]] const Cell& cell(int column) const {
    const int at = binding_.position(column);
    return at >= 0 && at < count(row_.cells) ? row_.cells[at] : binding_.constant(column);
  }
  [[nodiscard]] std::string_view text_at(int position) const {
    return position < count(row_.cells) ? row_.cells[position].text : std::string_view();
  }
  /// Whether the row has coordinates or an address.
  [[nodiscard]] bool is_placed() const;
  /// The first row that begins with # and is data all the same; 0 if there is none.
  [[nodiscard]] std::int64_t first_hashed_name() const { return first_hashed_name_; }

 private:
  static constexpr int kRowsBetweenReports = 8192;

  /// Long tables consist of rows that begin with a name and hold a number, so this is asked of millions.
  [[nodiscard]] bool is_plain() const {
    if (!is_screened_) return true;
    if (has_filters_ || figure_at_ >= count(row_.cells) || row_.cells[0].text.empty()) return false;
    const std::string_view figure = row_.cells[figure_at_].text;
    const std::string_view name = row_.cells[0].text;
    return !figure.empty() && figure[0] >= '0' && figure[0] <= '9' && name[0] != '#' &&
           (is_lanes_ || name.find(':') == std::string_view::npos);
  }
  void report_progress() const;
  void translate();
  bool is_repeated();
  Skip find_skip();
  [[nodiscard]] bool matches(const Binding::Filter& filter) const;
  [[nodiscard]] bool is_unwanted() const;
  [[nodiscard]] bool is_kept() const;
  [[nodiscard]] int first_column() const;
  bool is_commented_out();
  [[nodiscard]] bool is_note() const;
  [[nodiscard]] bool repeats_header() const;

  const Binding& binding_;
  Witnesses* witnesses_;
  const char* doing_;
  std::unique_ptr<RowSource> rows_;
  std::map<int, std::map<std::string, std::string_view>> translations_;  ///< By position, and by `filter_key`.
  Row row_;
  Skip skip_ = Skip::kNot;
  bool has_filters_;
  bool is_screened_;
  bool is_lanes_;
  bool drops_repeats_;
  TextList seen_rows_;
  std::string key_;  ///< Of the present row among those.
  std::int64_t rows_read_ = 0;
  int figure_at_ = std::numeric_limits<int>::max();  ///< The position of a column of numbers, or one beyond any row.
  std::int64_t data_rows_ = 0;
  std::int64_t last_data_row_;
  std::int64_t first_hashed_name_ = 0;
  std::optional<bool> all_names_hashed_;
};

}  // namespace echelon
