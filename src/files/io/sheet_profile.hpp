#pragma once

#include <set>
#include <string>
#include <vector>

#include "files/table/sheet.hpp"

namespace echelon {

using NameSet = std::set<std::string>;

/// The share of the smaller set that the other has too.
double overlap(const NameSet& a, const NameSet& b);

/// What the first rows of a sheet show, before anything is known of what it is.
struct SheetProfile {
  struct Field {
    std::string header;
    NameSet values{};  ///< As by `name_key`.
    int filled = 0;
    int numbers = 0;
    double largest = 0;  ///< Of their sizes.

    [[nodiscard]] bool is_numeric() const { return numbers > 0 && 2 * numbers >= filled; }
    [[nodiscard]] bool is_unique() const {
      return filled > 0 && 10 * values.size() >= 9 * static_cast<std::size_t>(filled);
    }
  };

  /// Throws InputError.
  explicit SheetProfile(const NamedSheet& sheet);

  [[nodiscard]] bool may_be_list() const;
  [[nodiscard]] bool has_matrix_shape() const;
  /// Whether two rows differ in nothing but this field.
  [[nodiscard]] bool repeats_apart_from(int field) const;

  std::string name;
  std::string source;  ///< As a mapping names it.
  std::vector<Field> fields;
  NameSet names_across;          ///< The headers after the first.
  bool has_field_words = false;  ///< Among those.
  std::vector<std::vector<std::string>> rows;
};

}  // namespace echelon
