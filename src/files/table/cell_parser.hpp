#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/body.hpp"
#include "files/table/scales.hpp"
#include "files/table/table_set.hpp"

namespace echelon {

/// Reads the cells of a table's present row, by the positions of the columns in its schema. A bad cell is reported to
/// the set's faults and read as its default, so that reading can go on.
class CellParser {
 public:
  /// Of the numbers that were read from one column.
  struct Tally {
    double sum = 0;
    double least = kInfinity;
    double most = -kInfinity;
  };

  CellParser(const CellParser&) = delete;
  CellParser& operator=(const CellParser&) = delete;

  /// False once a cell of this row has been reported.
  [[nodiscard]] bool row_is_sound() const { return is_sound_; }
  [[nodiscard]] std::int64_t row_number() const { return body_.row().number; }
  [[nodiscard]] bool has_column(int column) const { return is_there_[column] != 0; }
  /// By a mapping, for every row.
  [[nodiscard]] bool is_filled_in(int column) const { return !binding_.constant(column).text.empty(); }
  [[nodiscard]] bool is_empty(int column) const { return body_.cell(column).text.empty(); }

  /// Without the apostrophe that guards it from a spreadsheet.
  std::string_view text(int column) { return has_column(column) ? read_text(column) : std::string_view(); }
  /// A number that is not negative.
  double amount(int column, double fallback = 0) {
    return has_column(column) ? read_amount(column, fallback) : fallback;
  }
  double signed_amount(int column);
  /// A number that may also be written in percent: 0.8 or 80%.
  double fraction(int column);
  /// The same where it may be a change, with a plus sign.
  double signed_fraction(int column);
  /// Degrees from `-most` to `most`.
  std::optional<double> degrees(int column, double most);
  /// With its month, unless the periods are years.
  std::optional<Date> date(int column);
  [[nodiscard]] std::optional<Grain> period_by() const { return binding_.naming().stated().period_by; }
  /// Yes or no, true or false, or a number of which only 0 means no.
  bool flag(int column, bool fallback = false);
  /// The position of the cell's word among `words`.
  int choice(int column, const std::vector<std::string>& words, int fallback = 0);

  [[nodiscard]] Spot spot() const { return body_.row().spot(); }
  [[nodiscard]] std::string place(int column) const { return place(column, spot()); }
  [[nodiscard]] std::string place(int column, Spot spot) const;
  /// It ends with the line of mapping that replaces the cell, or if that is empty, leaves the row out.
  void fault(int column, const std::string& cause);
  /// For a fault that such a line would not answer.
  void fault_as_is(int column, const std::string& cause);
  /// A line of mapping for this table.
  [[nodiscard]] std::string line(std::string_view directive, std::string_view source, std::string_view value) const;
  /// The one that leaves out the rows with this text in the column.
  [[nodiscard]] std::string line_to_skip(int column, std::string_view text) const;

 protected:
  /// Throws InputError if there is no header to go by.
  CellParser(TableSet& set, const Schema& schema);
  ~CellParser() = default;

  [[nodiscard]] TableSet& set() const { return set_; }
  [[nodiscard]] const Binding& binding() const { return binding_; }
  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] const std::vector<Scale>& scales() const { return scales_; }
  [[nodiscard]] const Tally& tally(int column) const { return tallies_[column]; }
  bool next_row() {
    is_sound_ = true;
    return body_.next();
  }
  /// For a fault of the row as a whole.
  void reject_row(const std::string& message);

 private:
  [[nodiscard]] NumberFormat format_of(int column) const {
    return body_.cell(column).format != nullptr ? *body_.cell(column).format : NumberFormat{};
  }
  std::string_view read_text(int column);
  [[nodiscard]] double plain_amount(int column) const;
  double read_amount(int column, double fallback);
  double tallied(int column, double value);
  bool is_usable(int column);
  void check_merged(int column);
  std::optional<double> number(int column, std::size_t unit_length = 0);
  std::optional<double> unscaled_number(int column, std::string_view text);
  void check_currency(int column, std::string_view currency);

  TableSet& set_;
  const Schema& schema_;
  Binding binding_;
  Body body_;
  Sheet& sheet_;
  std::vector<std::uint8_t> is_there_;  ///< By column, as are the next two.
  std::vector<Scale> scales_;
  std::vector<Tally> tallies_;
  bool is_sound_ = true;
  bool has_told_of_merging_ = false;
  std::optional<DecimalMark> mark_;      ///< Looked for only when a value needs it.
  std::optional<DateOrder> date_order_;  ///< Likewise.
  std::string assumed_at_;               ///< The first such value.
};

}  // namespace echelon
