#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace echelon {

// The words that people use for tables and columns. They propose a mapping or make the reader ask, and never change a
// number unseen.

/// How well a header or a sheet's name says it.
enum Likeness : std::uint8_t { kUnlike, kHoldsLooseWord, kIsLooseWord, kHoldsWord, kIsWord };

Likeness column_likeness(std::string_view header, const std::string& column);
Likeness table_likeness(std::string_view sheet, const std::string& table);

/// Whether it is a usual header of a list, such as "latitude" or "revenue", and so hardly the name of a product.
bool is_field_word(std::string_view header);

}  // namespace echelon
