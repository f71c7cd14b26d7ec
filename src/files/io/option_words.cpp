#include "files/io/option_words.hpp"

#include "files/table/text.hpp"
#include "model/limits.hpp"

namespace echelon {

Format format_named(const std::string& option, const std::string& word) {
  return static_cast<Format>(choose(
      option, word,
      {"tables", "holmberg", "orlib", "diaz", "tbed", "ufllib", "pmed", "cpmp", "psc", "pscmp", "fctp", "trucks"}));
}

DecimalMark decimal_mark_named(const std::string& option, const std::string& word) {
  return choose(option, word, {"point", "comma"}) == 0 ? DecimalMark::kPoint : DecimalMark::kComma;
}

Method method_named(const std::string& option, const std::string& word) {
  return choose(option, word, {"portfolio", "paper"}) == 0 ? Method::kPortfolio : Method::kPaper;
}

std::uint64_t checked_seed(const std::string& option, std::int64_t seed) {
  if (seed < 0) throw InputError(option + " must not be negative");
  return static_cast<std::uint64_t>(seed);
}

std::optional<double> checked_capacity(const std::string& option, std::optional<double> capacity) {
  const bool is_in_range = !capacity || (*capacity >= 0 && *capacity <= limits::kLargestNumber);
  if (!is_in_range) throw InputError(option + " must be between 0 and 1e18");
  return capacity;
}

}  // namespace echelon
