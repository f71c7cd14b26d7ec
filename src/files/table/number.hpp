#pragma once

#include <optional>
#include <string_view>

#include "echelon/io.hpp"

namespace echelon {

/// The ways to read a cell as a finite number. Only text like 1,234 or 1.234 has two that differ.
struct Readings {
  std::optional<double> with_point;
  std::optional<double> with_comma;
  std::string_view currency{};  ///< One sign for all spellings of it.

  [[nodiscard]] bool is_number() const { return with_point || with_comma; }
  [[nodiscard]] bool is_ambiguous() const { return with_point && with_comma && *with_point != *with_comma; }
  /// The decimal mark that this text proves, or kDetect.
  [[nodiscard]] DecimalMark evidence() const {
    if (with_point.has_value() == with_comma.has_value()) return DecimalMark::kDetect;
    return with_point ? DecimalMark::kPoint : DecimalMark::kComma;
  }
};

/// Takes thousands separators, currency signs and exponents, and an accountant's ways of writing a minus.
Readings read_number(std::string_view text);

/// Such as 45°30'15"N or 3.06° W. `hemispheres` is "NS" or "EW".
std::optional<double> read_degrees(std::string_view text, std::string_view hemispheres);

bool means_no_limit(std::string_view text);

/// A dash, as accountants write for nothing.
bool is_dash(std::string_view text);

/// That, or a word that programs and people put where there is no price, such as inf or n/a.
bool means_no_offer(std::string_view text);

/// The one sign for all spellings of the currency that a keyword names, or nothing.
std::string_view currency_sign(std::string_view word);

/// A bare $ may be any dollar or peso.
bool may_be_one_currency(std::string_view a, std::string_view b);

/// A number as programs write it, and nothing else.
std::optional<double> read_plain_number(std::string_view text);

}  // namespace echelon
