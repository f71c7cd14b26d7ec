#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/unit.hpp"

namespace echelon {

struct Column {
  enum class Type : std::uint8_t { kText, kNumber, kDegrees, kCoordinate };
  std::string name;
  Type type = Type::kText;
  bool required = false;
  bool never_guessed = false;       ///< If it is absent, an unknown column of numbers might be it, and is a fault.
  bool is_of_further_rule = false;  ///< Most networks do without it.
  bool is_of_address = false;       ///< Its faults count only if the site's coordinates are needed.
  std::string needs_table{};        ///< Without that table, only a mapping makes a header this column.
  std::string needless_beside{};    ///< A row that fills that column need not have this one, though it is required.
  Dimension dimension{};
  std::string kind{};           ///< Of the names that it holds, if other tables hold such names too.
  bool names_all = false;       ///< A name of that kind that it lacks is unusual.
  bool is_goods = false;        ///< Each of its names may have a unit of its own.
  bool holds_keywords = false;  ///< Ours, of which none is "Total".
  bool places_site = false;     ///< By itself, as coordinates do.
  bool is_summed = false;       ///< Its cells are added up where rows repeat.
  std::string name_in_miles{};  ///< Another name, under which it counts miles in place of km.
  std::string aliases{};        ///< Beginnings of words that people use for it, for hints. Spaces part them.

  [[nodiscard]] bool is_position() const { return type == Type::kDegrees || type == Type::kCoordinate; }
};

/// All that the reader knows of a table.
struct Schema {
  std::string name;
  std::vector<Column> columns;
  bool open_ended = false;         ///< Other columns are expected, and pass without a word.
  bool is_hand_made = false;       ///< It may hold totals, notes and rows that are commented out.
  bool may_be_matrix = false;      ///< Of its first two columns, with the third in the cells.
  std::string distance_table{};    ///< Its other name, under which a matrix holds distances.
  bool is_for_comparison = false;  ///< It changes no plan.
  bool is_typed_by_line = false;   ///< Comments and short rows are usual in it, and get no warning.
  bool proves_names = false;       ///< Nobody would write its rows for a total or for a name that is commented out.
  bool lists_offers = false;       ///< A word for "none" in place of its third column's number means no row.
  bool may_be_grid = false;        ///< As carriers send it. Its reader turns that into a list.
  bool has_parts = false;          ///< A mapping may give it further sources, as NAME_ANYTHING.
  bool has_common_name = false;    ///< Many files hold its name, or its header, and are something else.
  std::string aliases{};
  /// Why an unknown header is refused, if it asks for what the table does not have. Else empty.
  std::function<std::string(const Schema&, std::string_view header)> refusal{};

  /// The position of a column, or the number of columns if it has no such one.
  [[nodiscard]] int column(std::string_view column_name) const;
  [[nodiscard]] bool has(std::string_view column_name) const;
  [[nodiscard]] bool is_named(std::string_view word) const {
    return word == name || (is_lanes() && word == distance_table);
  }
  [[nodiscard]] bool has_part(std::string_view word) const { return has_parts && word.starts_with(name + "_"); }
  [[nodiscard]] bool sums_rows() const;
  [[nodiscard]] bool is_lanes() const { return !distance_table.empty(); }
  /// What the cells of a matrix hold, unless they are distances.
  static constexpr int kValue = 2;
};

/// A name that an unknown word may stand for.
struct KnownName {
  std::string name;
  std::string aliases;
};

/// The name that an unknown header or table name misspells, holds with a unit or a note added, or is an alias of.
std::optional<std::string> probable_meaning(std::string_view unknown, const std::vector<KnownName>& meanings);

}  // namespace echelon
