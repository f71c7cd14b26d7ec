#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/edit/draft.hpp"

namespace echelon {

/// Such as country=PL or capacity>500.
struct Condition {
  std::string key;  ///< A column, or the area, country or group of a site that the row names, as in dc.country.
  std::string value;
  std::string relation = "=";
};

using Conditions = std::vector<Condition>;

/// They are parted by semicolons. Throws InputError with the cause.
Conditions read_conditions(std::string_view text);

/// " where country is PL or CZ, and product is Tea", or nothing.
std::string conditions_in_words(const Conditions& conditions);

/// The rows that meet all, rising. Of several equalities with one key, any will do. Throws InputError with the cause if
/// a key is unknown, or if they `must_match` and one, or all together, match no row.
std::vector<int> rows_where(NetworkDraft& draft, const DraftTable& table, const Conditions& conditions,
                            bool must_match);

/// Such as "dc", if the cell names a site, a product or a period.
std::string kind_named_in(const DraftTable& table, int row, const Column& column);

}  // namespace echelon
