#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace echelon {

/// Without the spaces around it, no-break and zero-width ones included.
std::string_view without_blanks(std::string_view text);
/// The same, and quick for the millions of cells that have none.
inline std::string_view trimmed(std::string_view text) {
  const auto is_plain = [](char letter) { return letter > ' ' && letter < '\x7F'; };
  return text.empty() || (is_plain(text.front()) && is_plain(text.back())) ? text : without_blanks(text);
}

bool is_ascii(std::string_view text);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Unicode NFC with plain spaces, so that names that look the same compare equal.
std::string composed(std::string_view text);

/// The form in which headers, table names and keywords are compared: lower case, no accents, `_` for spaces and
/// hyphens.
std::string keyword(std::string_view text);

/// The parts between the separators, without empty ones.
std::vector<std::string_view> split(std::string_view text, char separator);

/// With the first of each pair replaced by the second.
std::string respelt(std::string text, std::initializer_list<std::pair<std::string_view, std::string_view>> spellings);

/// `words` are parted by spaces.
bool is_one_of(std::string_view word, std::string_view words);

/// Such as #N/A or #DIV/0!, in any language.
bool is_spreadsheet_error(std::string_view text);

/// Without the apostrophe or the ="..." that guards a name in a text file from a spreadsheet.
std::string_view unguarded(std::string_view text);

/// What a program may put after a whole number that it has taken for an amount.
inline constexpr std::string_view kZeroEndings = ".0 .00 ,0 ,00";

/// The text without such an ending, if it is a whole number with or without one.
std::optional<std::string_view> whole_number_in(std::string_view text);

/// The form in which names of different tables are compared: composed, and 1.0 as 1.
std::string name_key(std::string_view name);

/// Insertions, deletions, changes and swaps of neighbours.
int edit_distance(std::string_view a, std::string_view b);

/// The candidate that `text` most likely misspells, if any is close.
std::optional<std::string> closest(std::string_view text, const std::vector<std::string>& candidates);

/// "; did you mean 'x'?", or nothing.
std::string did_you_mean(std::string_view text, const std::vector<std::string>& candidates);

/// The position of `word` among `words`. Throws InputError, which names the option, if it is none of them.
int choose(const std::string& option, const std::string& word, const std::vector<std::string>& words);

/// Whether a spreadsheet would take the text for a formula, once any apostrophes in front are gone.
bool looks_like_formula(std::string_view text);

}  // namespace echelon
