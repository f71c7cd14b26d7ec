#pragma once

#include <map>
#include <vector>

#include "files/io/sheet_profile.hpp"
#include "files/table/schema.hpp"

namespace echelon {

/// A sheet taken for one of the network's tables.
struct SheetGuess {
  const SheetProfile* sheet = nullptr;
  const Schema* schema = nullptr;
  std::map<int, int> field_of{};  ///< By column.
  bool is_matrix = false;
  double merit = 0;  ///< 0 if the sheet cannot be that table.

  /// By column: the fields that it could be, where the evidence settles on none. It is then not in `field_of`.
  std::map<int, std::vector<int>> candidates{};
  std::vector<const SheetProfile*> rivals{};  ///< Other sheets that could as well be the table.

  /// Null if no field is that column.
  [[nodiscard]] const SheetProfile::Field* field(std::string_view column) const;
  [[nodiscard]] bool uses(int field) const;
};

/// At most one for each table, in their order. The evidence is the names that sheets share, and then their words.
std::vector<SheetGuess> guess_tables(const std::vector<SheetProfile>& sheets);

}  // namespace echelon
