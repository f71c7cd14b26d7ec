#include "files/io/names.hpp"

#include <fmt/format.h>

#include <string>
#include <string_view>

#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {

int Names::find(std::string_view name) {
  if (last_ < size() && names_[last_] == name) return last_;
  if (const int found = names_.find(name); found != kNone) return last_ = found;
  const std::string form = composed(name);
  const auto alike = by_composed_form_.find(form);
  return alike == by_composed_form_.end() ? names_.find(form) : alike->second;
}

int Names::find_loosely(std::string_view name) {
  if (const int found = find(name); found != kNone) return found;
  const std::optional<std::string_view> whole = whole_number_in(name);
  if (!whole) return kNone;
  if (const int found = find(*whole); found != kNone) return found;
  for (const std::string_view ending : split(kZeroEndings, ' ')) {
    if (const int found = find(std::string(*whole).append(ending)); found != kNone) return found;
  }
  return kNone;
}

int Names::add(std::string_view name) {
  if (size() == limits::kNames)
    throw Faults::Enough(
        fmt::format("the {} table has more than the limit of {} names", source_, readable(limits::kNames)));
  if (!is_ascii(name)) by_composed_form_.emplace(composed(name), size());
  return names_.add(name);
}

int Names::read(Table& table, int column) {
  const std::string_view name = table.text(column);
  if (name.empty()) return kNone;
  const int index = find_loosely(name);
  if (index == kNone) table.fault(column, unknown(name, size()));
  return index;
}

std::vector<int> Names::read_range(Table& table, int column) {
  const std::string_view text = table.text(column);
  const std::size_t dots = find_loosely(text) == kNone ? text.find("..") : std::string_view::npos;
  const auto position = [&](std::string_view name, int if_open) {
    const int index = trimmed(name).empty() ? if_open : find_loosely(trimmed(name));
    if (index == kNone && table.row_is_sound()) table.fault(column, unknown(trimmed(name), size()));
    return index;
  };
  const int first = position(text.substr(0, dots), 0);
  const int last = dots == std::string_view::npos ? first : position(text.substr(dots + 2), size() - 1);
  if (table.row_is_sound() && last < first)
    table.fault(column, fmt::format("a range goes from an earlier {} to a later one", kind_));
  std::vector<int> range;
  for (int index = first; index <= last && table.row_is_sound(); ++index) range.push_back(index);
  return range;
}

std::string Names::unknown(std::string_view name, int known) const {
  return fmt::format("unknown {} {}: it is not in the {} table{}", kind_, quote(name), source_,
                     did_you_mean(name, first(known)));
}

bool Names::is_slip(std::string_view name, const std::vector<std::string>& others) {
  const std::optional<std::string> other = closest(name, others);
  if (!other) return false;
  const auto digits = [](std::string text) {
    std::erase_if(text, [](char letter) { return !is_digit(letter); });
    return text;
  };
  // So are single letters, as in A and B, or in Line A and Line B.
  const auto last_word = [](const std::string& text) { return text.substr(text.find_last_of('_') + 1); };
  const bool is_lettered = count(last_word(keyword(name))) <= 2 && keyword(name) != keyword(*other);
  return digits(std::string(name)) == digits(*other) && !is_lettered;
}

}  // namespace echelon
