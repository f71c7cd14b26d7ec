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
    double largest = 0;       ///< Of their sizes.
    bool counts_rows = true;  ///< From 0 or 1. Any two sheets share such numbers.

    [[nodiscard]] bool is_numeric() const { return numbers > 0 && 2 * numbers >= filled; }
    [[nodiscard]] bool is_flag() const { return values.size() == values.count("0") + values.count("1"); }
    [[nodiscard]] bool is_unique() const {
      return filled > 0 && 10 * values.size() >= 9 * static_cast<std::size_t>(filled);
    }
  };

  /// Throws InputError.
  explicit SheetProfile(const NamedSheet& sheet);

  [[nodiscard]] bool may_be_list() const;
  [[nodiscard]] bool has_matrix_shape() const;
  /// Whether two rows differ in nothing but this field, which may be kNone.
  [[nodiscard]] bool repeats_apart_from(int field) const;
  /// The field's first few different cells, in quotes.
  [[nodiscard]] std::string sample(int field) const;

  std::string name;
  std::string source;  ///< As a mapping names it.
  std::vector<Field> fields;
  NameSet names_across;          ///< The headers after the first.
  bool has_field_words = false;  ///< Among those.
  std::vector<std::vector<std::string>> rows;
};

}  // namespace echelon
