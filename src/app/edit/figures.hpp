#pragma once

#include <optional>
#include <string>

#include "app/edit/draft.hpp"

namespace echelon {

/// The figures of one column, with what its empty cells stand for: a default, or a figure of another table.
class Figures {
 public:
  /// The table must outlive it.
  Figures(NetworkDraft& draft, const DraftTable& table, std::string column);

  /// Infinite for no limit, and unset where nothing says what it is.
  [[nodiscard]] std::optional<double> in(int row) const;

 private:
  void inherit(const DraftTable& parent, std::string column, std::string key);

  const DraftTable& table_;
  std::string column_;
  std::optional<double> usual_;
  const DraftTable* parent_ = nullptr;
  std::string parents_column_;
  std::string key_;  ///< Its column that names the parent's row. Empty for the settings.
  std::unordered_map<std::string_view, int> parents_rows_;
};

/// What turns a figure in the user's units into that of the column. `name` may be the column's name in miles.
double to_plain_units(double km_per_unit, const Column& column, std::string_view name);

}  // namespace echelon
