#include "files/table/text.hpp"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>

#include "echelon/error.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr std::array<std::string_view, 11> kBlanks{
    " ", "\t", "\r", "\n", "\x1A", std::string_view("\0", 1), "\u00A0", "\u202F", "\u2009", "\u200B", "\uFEFF"};

icu::UnicodeString normalised(std::string_view text, const icu::Normalizer2* (*form)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = form(status);
  if (U_FAILURE(status) != 0) throw std::runtime_error("ICU has no normalisation data");
  return normalizer->normalize(icu::UnicodeString::fromUTF8({text.data(), count(text)}), status);
}

std::string to_utf8(const icu::UnicodeString& text) {
  std::string bytes;
  return text.toUTF8String(bytes);
}

std::string ascii_keyword(std::string_view text) {
  std::string plain;
  for (const char letter : text) {
    const bool gap = letter == ' ' || letter == '-' || letter == '_' || (letter >= '\t' && letter <= '\r');
    if (gap && plain.ends_with('_')) continue;
    plain += gap ? '_' : static_cast<char>(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
  }
  return plain;
}

}  // namespace

std::string_view without_blanks(std::string_view text) {
  for (std::size_t before = 0; text.size() != before;) {
    before = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

bool is_ascii(std::string_view text) {
  unsigned bits = 0;
  for (const char letter : text) bits |= static_cast<unsigned char>(letter);
  return bits < 0x80;
}

std::string composed(std::string_view text) {
  return is_ascii(text) ? std::string(text)
                        : to_utf8(normalised(text, icu::Normalizer2::getNFCInstance).findAndReplace(u"\u00A0", u" "));
}

std::string keyword(std::string_view text) {
  if (is_ascii(text)) return ascii_keyword(trimmed(text));
  icu::UnicodeString letters = normalised(trimmed(text), icu::Normalizer2::getNFKDInstance);
  letters.foldCase();
  icu::UnicodeString plain;
  for (int at = 0; at < letters.length(); ++at) {
    if (u_charType(letters[at]) != U_NON_SPACING_MARK) plain.append(letters[at]);
  }
  return ascii_keyword(to_utf8(plain));
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find(separator));
    if (!part.empty()) parts.push_back(part);
    text.remove_prefix(std::min(text.size(), part.size() + 1));
  }
  return parts;
}

std::string respelt(std::string text, std::initializer_list<std::pair<std::string_view, std::string_view>> spellings) {
  for (const auto& [from, to] : spellings) boost::replace_all(text, from, to);
  return text;
}

bool is_one_of(std::string_view word, std::string_view words) {
  if (word.empty() || word.find(' ') != std::string_view::npos) return false;
  for (std::size_t at = words.find(word); at != std::string_view::npos; at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    const bool begins_word = at == 0 || words[at - 1] == ' ';
    const bool ends_word = end == words.size() || words[end] == ' ';
    if (begins_word && ends_word) return true;
  }
  return false;
}

bool is_spreadsheet_error(std::string_view text) {
  constexpr std::size_t kLongest = 24;
  constexpr std::size_t kLongestWithSlash = 6;
  if (text.starts_with("Err:") && text.size() == 7) return true;
  if (!text.starts_with('#') || text.size() < 3 || text.size() > kLongest) return false;
  // A column that is too narrow shows only hashes.
  if (text == "#n/a" || (text.size() > 3 && text.find_first_not_of('#') == std::string_view::npos)) return true;
  if (text.find_first_of("abcdefghijklmnopqrstuvwxyz ") != std::string_view::npos) return false;
  const bool starts_with_digit = text[1] >= '0' && text[1] <= '9';
  return text.ends_with('!') || text.ends_with('?') || is_one_of(text, "#NV #NA #YOK #GETTING_DATA") ||
         (text.size() <= kLongestWithSlash && !starts_with_digit && text.find('/') != std::string_view::npos);
}

std::string_view unguarded(std::string_view text) {
  if (text.starts_with('\'') && looks_like_formula(text)) return text.substr(1);
  // Exports write ="007" to keep a spreadsheet from dropping the zeros.
  const bool is_quoted = text.size() > 3 && text.starts_with("=\"") && text.find('"', 2) + 1 == text.size();
  return is_quoted ? text.substr(2, text.size() - 3) : text;
}

std::optional<std::string_view> whole_number_in(std::string_view text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  const std::string_view ending = text.substr(digits.size());
  if (digits.empty() || (!ending.empty() && !is_one_of(ending, kZeroEndings))) return std::nullopt;
  return digits;
}

std::string name_key(std::string_view name) {
  name = unguarded(name);
  return composed(whole_number_in(name).value_or(name));
}

int edit_distance(std::string_view a, std::string_view b) {
  Grid<int> table(count(a) + 1, count(b) + 1);
  for (int i = 0; i <= count(a); ++i) {
    for (int j = 0; j <= count(b); ++j) {
      if (i == 0 || j == 0) {
        table[i][j] = i + j;
        continue;
      }
      table[i][j] =
          std::min({table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      const bool are_swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (are_swapped) table[i][j] = std::min(table[i][j], table[i - 2][j - 2] + 1);
    }
  }
  return table[count(a)][count(b)];
}

std::optional<std::string> closest(std::string_view text, const std::vector<std::string>& candidates) {
  constexpr int kLongestCompared = 200;
  const std::string wanted = keyword(text.substr(0, kLongestCompared));
  int bar = count(wanted) < 6 ? 2 : 3;
  std::optional<std::string> best;
  for (const std::string& candidate : candidates) {
    const std::string other = keyword(std::string_view(candidate).substr(0, kLongestCompared));
    if (std::abs(count(other) - count(wanted)) >= bar) continue;
    if (const int distance = edit_distance(wanted, other); distance < bar) {
      bar = distance;
      best = candidate;
    }
  }
  return best;
}

std::string did_you_mean(std::string_view text, const std::vector<std::string>& candidates) {
  const std::optional<std::string> guess = closest(text, candidates);
  return guess ? "; did you mean " + quote(*guess) + "?" : "";
}

int choose(const std::string& option, const std::string& word, const std::vector<std::string>& words) {
  const auto found = std::ranges::find(words, keyword(word), keyword);
  if (found != words.end()) return static_cast<int>(found - words.begin());
  throw InputError(option + ": " + quote(word) + " is none of " + listed(words, count(words)) +
                   did_you_mean(word, words));
}

bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

}  // namespace echelon
