#include "files/table/number_format.hpp"

#include <algorithm>
#include <string>
#include <string_view>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

NumberFormat built_in_format(int id) {
  const auto is_within = [&](int first, int last) { return id >= first && id <= last; };
  return {
      .is_date = is_within(14, 22) || is_within(27, 36) || is_within(45, 47) || is_within(50, 58) || is_within(71, 81),
      .is_percent = is_within(9, 10)};
}

/// Takes the next letter, or what stands in quotes or brackets.
std::string_view take_piece(std::string_view& code) {
  const bool is_enclosed = code[0] == '"' || code[0] == '[';
  std::size_t size = is_enclosed ? std::min(code.size() - 1, code.find(code[0] == '[' ? ']' : '"', 1)) + 1 : 1;
  while (size < code.size() && (static_cast<unsigned char>(code[size]) & 0xC0U) == 0x80) ++size;
  const std::string_view piece = code.substr(0, size);
  code.remove_prefix(size);
  return piece;
}

}  // namespace

NumberFormat read_number_format(int id, std::string_view code) {
  if (code.empty()) return built_in_format(id);
  // With a condition, such as [>999], each size of number is shown in another way.
  const bool has_cases = code.find_first_of("<>") != std::string_view::npos;
  NumberFormat format;
  bool has_digits = false;
  std::string words;
  while (!code.empty() && code[0] != ';') {
    const std::string_view piece = take_piece(code);
    if (is_one_of(piece, "\\ _ *") && !code.empty()) {
      const std::string_view letter = take_piece(code);
      words += piece == "\\" ? letter : " ";
    } else if (piece[0] == '"') {
      words += piece.substr(1, piece.size() - 2);
    } else if (piece[0] == '[') {
      if (piece.starts_with("[$")) words += piece.substr(2, piece.find_first_of("-]") - 2);
    } else if (is_one_of(piece, "0 # ?")) {
      has_digits = true;
      format.shown_in = 1;
      words += ' ';
    } else if (piece == ",") {
      if (has_digits && !has_cases) format.shown_in *= 1000;
    } else if (!has_digits && is_one_of(piece, "d m y h D M Y H")) {
      return {.is_date = true};
    } else {
      format.is_percent = format.is_percent || piece == "%";
      words += is_one_of(piece, "( ) - .") ? " " : piece;
    }
  }
  for (const std::string_view word : split(words, ' ')) {
    if (format.currency.empty()) format.currency = currency_sign(keyword(word));
  }
  return format;
}

}  // namespace echelon
