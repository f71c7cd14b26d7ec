#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace echelon {

struct Column {
  enum class Type : std::uint8_t { kText, kNumber, kDegrees, kCoordinate };
  std::string name;
  Type type = Type::kText;
  bool required = false;
  bool never_guessed = false;  ///< If it is absent, an unknown column of numbers might be it, and is a fault.
  /// Older tables may use its name, or one like it, for something else. So its faults are mere warnings unless the
  /// network has this rule.
  std::string rule{};
  std::string needs_table{};  ///< Without that table, only a mapping makes a header this column.
};

struct Schema {
  std::string name;
  std::vector<Column> columns;
  bool open_ended = false;       ///< Other columns are expected, and pass without a word.
  bool is_hand_made = false;     ///< It may hold totals, notes and rows that are commented out.
  bool may_be_matrix = false;    ///< Of its first two columns, with the third in the cells.
  std::string distance_table{};  ///< Its other name, under which a matrix holds distances.
  bool is_recent = false;        ///< Older folders may have a file with a name like it, which is then no fault.

  /// The position of a column that it has.
  [[nodiscard]] int column(std::string_view column_name) const;
};

/// A header without the unit in brackets at its end, and that unit. Both are keywords.
std::pair<std::string, std::string> split_unit(std::string_view header);
/// Whether numbers in this unit would be misread in the column: thousands, say, or miles.
bool needs_conversion(const std::string& column, const std::string& unit);
/// Such as "Total", "Grand total" or "North subtotal".
bool sounds_like_total(std::string_view name);

/// Why an unknown column is refused, if it asks for what the model or this table does not have. Else empty.
std::string unmodelled_request(const Schema& schema, std::string_view header);

/// The one of `names` that an unknown header or table name probably stands for: a misspelling, the name with a unit
/// or a note added, or its Portuguese, Spanish or German word.
std::optional<std::string> probable_meaning(std::string_view unknown, const std::vector<std::string>& names);

}  // namespace echelon
