#include "app/edit/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "app/edit/figures.hpp"
#include "echelon/error.hpp"
#include "files/io/network_schema.hpp"
#include "files/places/territories.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

const std::map<std::string, std::string>& relation_words() {
  static const std::map<std::string, std::string> words{{"=", "is"},       {"!=", "is not"},     {"<", "is below"},
                                                        {">", "is above"}, {"<=", "is at most"}, {">=", "is at least"}};
  return words;
}

std::string as_written(const Condition& condition) {
  return quote(condition.key + condition.relation + condition.value);
}

bool is_site(std::string_view kind) { return is_one_of(kind, "dc customer plant supplier"); }

/// The form in which two cells of the column that mean the same are equal.
std::string meaning_of(const std::string& column, std::string_view text) {
  if (column == "country" && !country_code(text).empty()) return country_code(text);
  if (column == "status") return text.empty() ? "optional" : keyword(text);
  if (column == "leg") return keyword(text);
  if (!is_one_of(column, "existing serves_customers")) return name_key(text);
  const std::optional<bool> flag = text.empty() ? column == "serves_customers" : read_flag(text);
  return flag ? std::string(*flag ? "yes" : "no") : name_key(text);
}

/// One condition, on each row of a table.
class Matcher {
 public:
  Matcher(NetworkDraft& draft, const Condition& condition) : draft_(draft), condition_(condition) {}

  std::vector<bool> rows_of(const DraftTable& table) {
    const Column* column = column_named(table.schema(), condition_.key);
    std::vector<bool> matches = column == nullptr ? by_sites(table) : by_cells(table, *column);
    if (condition_.relation == "!=") matches.flip();
    return matches;
  }

  /// For one that matches nothing.
  [[nodiscard]] std::string guess() const { return did_you_mean(condition_.value, {seen_.begin(), seen_.end()}); }

 private:
  std::vector<bool> by_cells(const DraftTable& table, const Column& column) {
    return holds_words(column) || condition_.value.empty() ? by_words(table, column.name) : by_figures(table, column);
  }

  std::vector<bool> by_words(const DraftTable& table, const std::string& column) {
    if (!condition_.relation.ends_with('=') || is_one_of(condition_.relation, "<= >="))
      throw InputError(as_written(condition_) + ": only numbers can be compared by size");
    const std::string wanted = meaning_of(column, condition_.value);
    std::unordered_map<std::string_view, bool> known;
    std::vector<bool> matches(table.rows());
    for (int row = 0; row < table.rows(); ++row) {
      const auto [text, is_new] = known.try_emplace(table.text(row, column));
      if (is_new) text->second = meaning_of(column, *seen_.emplace(text->first).first) == wanted;
      matches[row] = text->second && !std::holds_alternative<double>(table.at(row, column));
    }
    return matches;
  }

  std::vector<bool> by_figures(const DraftTable& table, const Column& column) {
    const Readings readings = read_number(condition_.value);
    if (!readings.is_number() || readings.is_ambiguous())
      throw InputError(as_written(condition_) + ": write a plain number, without a thousands mark");
    const double wanted = readings.with_point.value_or(readings.with_comma.value_or(0)) *
                          to_plain_units(draft_.km_per_unit(), column, condition_.key);
    const Figures figures(draft_, table, column.name);
    const std::string& relation = condition_.relation;
    std::vector<bool> matches(table.rows());
    for (int row = 0; row < table.rows(); ++row) {
      const std::optional<double> figure = figures.in(row);
      if (!figure) continue;
      const bool is_equal = std::abs(*figure - wanted) <= tolerance::kLastDigits * std::abs(wanted);
      matches[row] = is_equal ? relation.ends_with('=') : relation.starts_with(*figure < wanted ? '<' : '>');
    }
    return matches;
  }

  /// A lane matches if either of its ends does, unless the key names one.
  std::vector<bool> by_sites(const DraftTable& table) {
    const std::size_t dot = condition_.key.find('.');
    const std::string end = dot == std::string::npos ? "" : condition_.key.substr(0, dot);
    const std::string trait = condition_.key.substr(dot + 1);
    std::vector<bool> matches(table.rows());
    bool has_sites = false;
    for (const Column& column : table.schema().columns) {
      if (!is_one_of(trait, "area country group") || (!end.empty() && column.name != end)) continue;
      has_sites = has_sites || (is_site(column.kind) && draft_schema(column.kind + "s").has(trait));
      for (int row = 0; row < table.rows(); ++row) {
        const std::string kind = kind_named_in(table, row, column);
        if (!is_site(kind)) continue;
        has_sites = has_sites || column.kind.empty();
        if (sites_with(kind, trait).contains(table.text(row, column.name))) matches[row] = true;
      }
    }
    if (!has_sites) throw InputError(unknown_column(table.schema(), condition_.key));
    return matches;
  }

  const std::set<std::string_view>& sites_with(const std::string& kind, const std::string& trait) {
    const auto [entry, is_new] = sites_.try_emplace(kind);
    if (!is_new) return entry->second;
    const DraftTable& sites = draft_.table(kind + "s");
    const std::vector<bool> matches = sites.schema().has(trait) ? by_words(sites, trait) : std::vector<bool>{};
    for (int row = 0; row < count(matches); ++row) {
      if (matches[row]) entry->second.insert(sites.text(row, kind));
    }
    return entry->second;
  }

  NetworkDraft& draft_;
  const Condition& condition_;
  std::map<std::string, std::set<std::string_view>> sites_;  ///< By kind: those that match.
  std::set<std::string> seen_;
};

}  // namespace

Conditions read_conditions(std::string_view text) {
  Conditions conditions;
  for (const std::string_view part : split(text, ';')) {
    const std::size_t begin = part.find_first_of("!<>=");
    const std::size_t length = begin == std::string_view::npos || part.substr(begin + 1, 1) != "=" ? 1 : 2;
    if (begin != std::string_view::npos && relation_words().contains(std::string(part.substr(begin, length)))) {
      conditions.push_back({keyword(trimmed(part.substr(0, begin))), std::string(part.substr(begin + length)),
                            std::string(part.substr(begin, length))});
    } else if (!trimmed(part).empty()) {
      if (conditions.empty()) throw InputError(quote(part) + " is not a condition such as country=PL or capacity>500");
      conditions.back().value.append(";").append(part);  // A name may hold a semicolon.
    }
  }
  for (Condition& condition : conditions) condition.value = std::string(trimmed(condition.value));
  return conditions;
}

std::string conditions_in_words(const Conditions& conditions) {
  std::string words;
  for (int at = 0; at < count(conditions); ++at) {
    const auto& [key, value, relation] = conditions[at];
    const bool is_another =
        at > 0 && relation == "=" && conditions[at - 1].relation == "=" && conditions[at - 1].key == key;
    words += is_another ? " or "
                        : fmt::format(" {} {} {} ", at == 0 ? "where" : "and", respelt(key, {{"_", " "}, {".", " "}}),
                                      relation_words().at(relation));
    words += value.empty() ? "empty" : value;
  }
  return words;
}

std::vector<int> rows_where(NetworkDraft& draft, const DraftTable& table, const Conditions& conditions,
                            bool must_match) {
  if (must_match && table.rows() == 0) throw InputError("the network has no rows in " + table.name());
  std::map<std::pair<std::string, int>, std::vector<bool>> required;
  for (int at = 0; at < count(conditions); ++at) {
    const Condition& condition = conditions[at];
    Matcher matcher(draft, condition);
    const std::vector<bool> matches = matcher.rows_of(table);
    if (must_match && std::ranges::count(matches, true) == 0)
      throw InputError(fmt::format("{} matches no row of {}{}", as_written(condition), table.name(), matcher.guess()));
    std::vector<bool>& any = required[{condition.key, condition.relation == "=" ? kNone : at}];
    any.resize(table.rows());
    for (int row = 0; row < table.rows(); ++row) any[row] = any[row] || matches[row];
  }
  std::vector<int> rows = indices(table.rows());
  for (const auto& entry : required) std::erase_if(rows, [&](int row) { return !entry.second[row]; });
  if (must_match && rows.empty()) throw InputError("no row of " + table.name() + " meets all the conditions together");
  return rows;
}

std::string kind_named_in(const DraftTable& table, int row, const Column& column) {
  if (!column.kind.empty() || table.name() != "flow_limits" || !is_one_of(column.name, "origin destination"))
    return column.kind;
  const std::string lanes = keyword(table.text(row, "leg")) + "_lanes";
  const auto schema = std::ranges::find(network_schemas(), lanes, &Schema::name);
  return schema == network_schemas().end() ? "" : schema->columns[column.name == "origin" ? 0 : 1].kind;
}

}  // namespace echelon
