#include "files/table/mapping_line.hpp"

#include <fmt/format.h>

#include <string>
#include <string_view>

#include "files/table/text.hpp"

namespace echelon {

std::string mapping_cell(std::string_view text) {
  std::string cell = looks_like_formula(text) ? "'" : "";
  for (const char letter : text)
    cell.append(letter == '"' ? 2 : 1, static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  return text.find_first_of(",;\"") == std::string_view::npos ? cell : '"' + cell + '"';
}

std::string mapping_line(std::string_view table, std::string_view column, std::string_view source,
                         std::string_view scale, std::string_view value) {
  return fmt::format("{}{},{}", mapping_line_to_scale(table, column, source), scale, mapping_cell(value));
}

std::string mapping_line_to_scale(std::string_view table, std::string_view column, std::string_view source) {
  return fmt::format("{},{},{},", table, column, mapping_cell(source));
}

std::string mapping_advice(std::string_view line) {
  return fmt::format("give the mapping ({}) the line {}", kMappingHeader, line);
}

}  // namespace echelon
