#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/body.hpp"
#include "files/table/running_sum.hpp"

namespace echelon {

/// How much a name sounds like a total. That makes it a suspect, and is no evidence.
enum class TotalWord : std::uint8_t {
  kNoWord,
  kWithin,  ///< As in "North total", and in "Total Wine".
  kAlone,   ///< As in "Total" or "Grand total".
};
TotalWord total_word(std::string_view name);
/// What is left of a name without such words, as a keyword.
std::string without_total_words(std::string_view name);

/// The names and numbers of a table's rows, held so that they can be added up. Rows are counted as by `Body::ordinal`.
struct Survey {
  /// One column of names.
  struct Labels {
    int column = kNone;    ///< Of the schema, or kNone for one that it lacks.
    int position = kNone;  ///< In the row.
    std::vector<int> of_row{};
    TextList texts{};
    std::vector<TotalWord> words{};
    std::vector<int> uses{};
    int crowd = kNone;  ///< The one label of all further names, in a column of very many.
  };
  struct Line {
    Spot spot;
    Cell::Origin origin;  ///< Of any of its numbers that a formula sums.
    bool is_placed;
    TotalWord word = TotalWord::kNoWord;  ///< The strongest of its labels'.
    bool lacks_name = false;              ///< That is required.
  };

  std::vector<Line> rows;
  std::vector<Labels> labels;
  std::vector<int> numeric_columns;
  std::vector<double> values;  ///< By row and numeric column; NaN where there is no number.

  [[nodiscard]] const std::string& label(int at, int row) const { return labels[at].texts[labels[at].of_row[row]]; }
  [[nodiscard]] TotalWord word(int at, int row) const { return labels[at].words[labels[at].of_row[row]]; }
  [[nodiscard]] bool has_figures(int row) const;
  [[nodiscard]] double value(int row, int at) const {
    return values[static_cast<std::size_t>(row) * numeric_columns.size() + at];
  }
};

/// Throws InputError.
Survey survey(const TableSet& set, const Binding& binding, Witnesses* witnesses);

}  // namespace echelon
