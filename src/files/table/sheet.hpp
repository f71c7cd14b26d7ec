#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/dates.hpp"

namespace echelon {

/// What a workbook's format makes of a number.
struct NumberFormat {
  bool is_date = false;
  bool is_percent = false;
  double shown_in = 1;  ///< 1000 if it shows 100,000 as 100.
  std::string_view currency{};
};

struct Cell {
  enum class Kind : std::uint8_t {
    kText,
    kNumber,    ///< Typed as one by a workbook, so its text has a decimal point whatever the locale.
    kUnusable,  ///< The text says why: a date, an error value, a formula that was never calculated.
  };
  /// What a workbook says of where the value comes from.
  enum class Origin : std::uint8_t { kOwn, kSumOfColumn, kSumOfRow, kMergedFromAbove };

  std::string_view text;  ///< Trimmed. Valid until the next row is read.
  Kind kind = Kind::kText;
  Origin origin = Origin::kOwn;
  const NumberFormat* format = nullptr;  ///< Of a workbook's number.
};

/// How the text of a workbook's unusable cell begins if it is such as #N/A.
inline constexpr std::string_view kErrorValue = "the error value ";

/// Where a row was read.
struct Spot {
  int row = 0;
  int matrix_column = 0;

  auto operator<=>(const Spot&) const = default;  // NOLINT(modernize-use-nullptr): no pointer is compared
};

struct Row {
  std::int64_t number = 0;  ///< As a spreadsheet shows it.
  std::vector<Cell> cells;
  bool unterminated = false;  ///< The file ends here without a line end.
  bool is_hidden = false;     ///< In a workbook, by a filter or by hand.
  int matrix_column = 0;      ///< If the row stands for one cell of a matrix: that cell's column, from 1.

  [[nodiscard]] Spot spot() const { return {static_cast<int>(number), matrix_column}; }
};

class RowSource {
 public:
  virtual ~RowSource() = default;
  /// Skips empty rows. False at the end. Throws InputError.
  virtual bool next(Row& row) = 0;
  /// Between the cells of a text file; 0 for a workbook.
  [[nodiscard]] virtual char delimiter() const = 0;
};

/// How many of a row's cells are column names of the table that is being looked for.
using HeaderScore = std::function<int(const Row&)>;

/// A text file or one sheet of a workbook, which can be read any number of times.
class Sheet {
 public:
  virtual ~Sheet() = default;
  /// For messages.
  [[nodiscard]] virtual std::string place() const = 0;
  virtual std::unique_ptr<RowSource> open(const HeaderScore& score) = 0;
  /// At least the number of rows once it has been opened, or 0 if that is not known.
  [[nodiscard]] virtual std::int64_t most_rows() const = 0;
  /// Told of each cell that is read as text, for a source that wants names back in the type they had.
  virtual void note_text(const std::string& /*column*/, const Cell& /*cell*/) {}
};

/// What a mapping says of one of a table's columns.
struct MappedColumn {
  std::string column;
  std::string header;  ///< The user's, or empty.
  std::optional<double> scale{};
  std::string value{};  ///< For every row, if the source lacks the column.
  std::string place{};
  bool is_in_miles = false;  ///< The mapping calls the column by its name for miles.
};

/// The rows whose cell under a header holds a value.
struct RowChoice {
  std::string header;  ///< If it is empty, any of the row's names may hold the value.
  std::string value;
  std::string place;
  bool is_year = false;  ///< The cell is a date, and the value its year.
};

/// One of the user's words in a column, and what it stands for.
struct Translation {
  std::string column;
  std::string word;
  std::string meaning;
};

enum class StatedLayout : std::uint8_t { kUnstated, kList, kMatrix, kLines, kRepeats };
enum class HiddenRows : std::uint8_t { kUnstated, kKeep, kSkip };

/// All that a mapping says of one table. No guess overrules it.
struct Statements {
  bool is_mapped = false;
  bool has_own_names = false;  ///< For its source or for a column, so the source was not written for Echelon.
  std::vector<MappedColumn> columns{};
  std::vector<RowChoice> wanted{};
  std::vector<RowChoice> unwanted{};
  std::vector<std::string> kept_names{};         ///< They are data, whatever they look like.
  std::vector<std::string> ignored_headers{};    ///< As keywords, like the next.
  std::vector<std::string> headers_of_others{};  ///< Other tables take them from the same source.
  std::vector<std::string> fellow_tables{};      ///< Those tables.
  std::vector<Translation> translations{};
  StatedLayout layout = StatedLayout::kUnstated;
  HiddenRows hidden_rows = HiddenRows::kUnstated;
  std::optional<Grain> period_by{};  ///< The cells of the period are dates.
  DateOrder date_order = DateOrder::kOpen;
};

struct NamedSheet {
  std::string name;
  std::shared_ptr<Sheet> sheet;  ///< Null for a kind of file that is not read.
  std::string file{};            ///< In a folder: the name with its extension.
  bool is_spreadsheet_file = false;
  Statements stated{};
  bool is_hidden = false;
  std::vector<NamedSheet> sheets{};  ///< Of a workbook in a folder, if it has several and so is no table itself.
};

/// Titles and notes may fill this many rows above the header.
inline constexpr int kRowsAboveHeader = 20;

}  // namespace echelon
