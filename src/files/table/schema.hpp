#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace echelon {

struct Column {
  enum class Type : std::uint8_t { kText, kNumber, kDegrees };
  std::string name;
  Type type = Type::kText;
  bool required = false;
};

struct Schema {
  std::string name;
  std::vector<Column> columns;
  bool open_ended = false;  ///< Other columns are expected, and pass without a word.
};

/// The one of `names` that an unknown header or table name probably stands for: a misspelling, the name with a unit
/// or a note added, or its Portuguese, Spanish or German word.
std::optional<std::string> probable_meaning(std::string_view unknown, const std::vector<std::string>& names);

}  // namespace echelon
