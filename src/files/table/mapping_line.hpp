#pragma once

#include <string>
#include <string_view>

namespace echelon {

inline constexpr std::string_view kMappingHeader = "table,column,source,scale,value";
/// What a draft has where the evidence does not settle it. No mapping is read with one.
inline constexpr std::string_view kOpenCell = "?";

/// The user's text as one cell of a mapping, which no spreadsheet takes for a formula.
std::string mapping_cell(std::string_view text);

/// Without a line end.
std::string mapping_line(std::string_view table, std::string_view column, std::string_view source,
                         std::string_view scale = "", std::string_view value = "");

/// A line up to its scale, which the caller adds.
std::string mapping_line_to_scale(std::string_view table, std::string_view column, std::string_view source);

/// The end of a message that says which line would settle a doubt.
std::string mapping_advice(std::string_view line);

}  // namespace echelon
