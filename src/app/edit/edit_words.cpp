#include "app/edit/edit_words.hpp"

#include <fmt/format.h>

#include <cmath>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/distance_unit.hpp"
#include "model/periods.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Verb = TableEdit::Verb;

std::string change_by(double factor) {
  if (factor == 1) return "stays the same";
  if (factor == 0) return "falls to nothing";
  return fmt::format("{} by {}%", factor > 1 ? "rises" : "falls",
                     readable(std::round(1e4 * std::abs(factor - 1)) / 100));
}

std::string in_words(std::string_view name) {
  if (name == "bom") return "the bill of materials";
  return respelt(std::string(name), {{"dc", "DC"}, {"co2", "CO₂"}, {"_", " "}});
}

std::string appended_in_words(const DraftTable& rows, std::string_view file) {
  constexpr int kMostNamed = 3;
  const Column& key = rows.schema().columns[0];
  std::vector<std::string> names;
  for (int row = 0; row < rows.rows() && rows.rows() <= kMostNamed && rows.name() == key.kind + "s"; ++row)
    names.emplace_back(rows.text(row, key.name));
  const std::string what = names.empty() ? fmt::format("{} of {}", counted(rows.rows(), "row"),
                                                       std::filesystem::path(file).filename().string())
                                         : listed(names);
  return fmt::format("{} {} added to {}{}", what, rows.rows() == 1 ? "is" : "are", names.empty() ? "" : "the ",
                     in_words(rows.name()));
}

}  // namespace

std::optional<double> days_in(std::string_view item) {
  const std::size_t word = item.find_first_of("dD");
  if (word == std::string_view::npos || !is_one_of(keyword(item.substr(word)), "d day days")) return std::nullopt;
  const std::optional<double> days = read_plain_number(trimmed(item.substr(0, word)));
  return days >= 0.0 ? days : std::nullopt;
}

std::string short_form_sentence(const Network& network, const ShortForm& form, std::string_view item,
                                std::string_view value, const TableEdit& general) {
  return fmt::format(
      fmt::runtime(item.empty() || form.with_item.empty() ? form.sentence : form.with_item), fmt::arg("item", item),
      fmt::arg("value", value.empty() ? "none" : value),
      fmt::arg("change", general.verb == Verb::kScale ? change_by(std::get<double>(general.value)) : ""),
      fmt::arg("unit", distance_word(network)),
      fmt::arg("reach", days_in(item) ? std::string(item) : fmt::format("{} {}", item, distance_word(network))));
}

std::string general_sentence(const TableEdit& edit, std::string_view column, std::string_view value) {
  if (edit.verb == Verb::kAppend) return appended_in_words(*edit.rows, value);
  const Target& target = edit.targets.front();
  const std::string where = conditions_in_words(target.where);
  if (edit.verb == Verb::kRemove)
    return fmt::format("{} are removed from {}{}", where.empty() ? "All rows" : "Rows", in_words(target.table), where);
  std::string change = value.empty() ? "is left empty" : fmt::format("becomes {}", value);
  if (edit.verb == Verb::kScale) change = change_by(std::get<double>(edit.value));
  if (edit.verb == Verb::kAdd)
    change = fmt::format("{} by {}", std::get<double>(edit.value) < 0 ? "falls" : "rises",
                         respelt(std::string(value), {{"+", ""}, {"-", ""}, {"−", ""}}));
  if (target.table == "settings") return fmt::format("The setting {} {}", target.column, change);
  if (target.table == "demand" && column == "quantity") return fmt::format("Demand {}{}", change, where);
  return fmt::format("The {} of {} {}{}", in_words(column), in_words(target.table), change, where);
}

std::string when_in_words(const Network& network, std::string_view setting, std::string_view periods) {
  if (periods.ends_with("..")) return fmt::format(", from {} on", periods.substr(0, periods.size() - 2));
  if (periods.starts_with("..")) return fmt::format(", up to {}", periods.substr(2));
  if (!periods.empty()) return ", in " + respelt(std::string(periods), {{"..", " to "}});
  return is_set_by_period(network, setting) ? ", in place of the periods' own" : "";
}

}  // namespace echelon
