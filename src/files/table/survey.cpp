#include "files/table/survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/decimal_mark.hpp"
#include "files/table/number.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "files/table/witnesses.hpp"

namespace echelon {
namespace {

constexpr std::string_view kTotalWords =
    "total totals subtotal subtotals sum sums average summe gesamt gesamtsumme gesamtergebnis ergebnis zwischensumme "
    "insgesamt soma suma somme somma summa totale totales totali totaal eindtotaal totalt razem celkem toplam итого "
    "всего "
    "合計 合计 総計 总计 小計 小计 합계";
/// They are a total's name only if nothing else is in it.
constexpr std::string_view kLesserTotalWords =
    "all alle mean overall grand sub general geral complessivo generale koncowa общии итог";
/// A column that has more is one of order numbers or remarks. Its further names are not told apart.
constexpr int kMostOtherLabels = 2000;
constexpr int kMostOtherColumns = 12;

std::vector<std::string> words_of(std::string_view name) {
  constexpr std::size_t kLongestName = 200;
  std::string text = keyword(name.substr(0, kLongestName));
  std::ranges::replace_if(
      text, [](char letter) { return std::string_view(":()*.=").find(letter) != std::string_view::npos; }, '_');
  const std::vector<std::string_view> parts = split(text, '_');
  return {parts.begin(), parts.end()};
}

int number_of(std::string_view text, Survey::Labels& labels) {
  const bool is_crowded = labels.column == kNone && labels.texts.size() >= kMostOtherLabels;
  // Nearly all that a crowded column holds has digits, which no total's name has.
  const bool is_code = is_crowded && std::ranges::any_of(text, is_digit);
  if (const int found = is_code ? labels.crowd : labels.texts.find(text); found != kNone) return found;
  const TotalWord word = is_code ? TotalWord::kNoWord : total_word(text);
  if (is_crowded && word == TotalWord::kNoWord && !text.empty()) {
    if (labels.crowd != kNone) return labels.crowd;
    labels.crowd = labels.texts.size();
  }
  labels.words.push_back(word);
  labels.uses.push_back(0);
  return labels.texts.add(text);
}

/// "Bakery total" in Bakery's rows and "Grocer total" in Grocer's are one label.
std::string_view without_owner(std::string_view label, std::string_view owner) {
  if (owner.empty() || label.size() <= owner.size() + 1) return label;
  if (label.starts_with(owner) && label[owner.size()] == ' ') return label.substr(owner.size() + 1);
  const std::size_t rest = label.size() - owner.size() - 1;
  return label.ends_with(owner) && label[rest] == ' ' ? label.substr(0, rest) : label;
}

void choose_columns(const Binding& binding, Survey& found) {
  const Schema& schema = binding.schema();
  for (int column = 0; column < count(schema.columns); ++column) {
    const int position = binding.position(column);
    if (position == kNone) continue;
    if (schema.columns[column].type != Column::Type::kText) found.numeric_columns.push_back(column);
    if (!schema.columns[column].kind.empty()) {
      found.labels.push_back({column, position});
    } else if (schema.sums_rows() && schema.columns[column].type == Column::Type::kText) {
      // The number of an order is as any other column of its lines.
      found.labels.push_back({kNone, position});
    }
  }
  const std::vector<int>& others = binding.unbound();
  for (int at = 0; at < std::min(count(others), kMostOtherColumns); ++at) found.labels.push_back({kNone, others[at]});
}

}  // namespace

bool Survey::has_figures(int row) const {
  return std::ranges::any_of(indices(count(numeric_columns)), [&](int at) { return !std::isnan(value(row, at)); });
}

TotalWord total_word(std::string_view name) {
  int strong = 0;
  int other = 0;
  const std::vector<std::string> words = words_of(name);
  for (const std::string& word : words) {
    const bool is_strong = is_one_of(word, kTotalWords);
    strong += is_strong ? 1 : 0;
    other += is_strong || is_one_of(word, kLesserTotalWords) ? 0 : 1;
  }
  if (other > 0) return strong > 0 ? TotalWord::kWithin : TotalWord::kNoWord;
  const bool is_all =
      std::ranges::any_of(words, [](const std::string& word) { return is_one_of(word, "all alle mean overall итог"); });
  return strong > 0 || is_all ? TotalWord::kAlone : TotalWord::kNoWord;
}

std::string without_total_words(std::string_view name) {
  std::string rest;
  for (const std::string& word : words_of(name)) {
    if (!is_one_of(word, kTotalWords)) rest += (rest.empty() ? "" : "_") + word;
  }
  return rest;
}

Survey survey(const TableSet& set, const Binding& binding, Witnesses* witnesses) {
  Survey found;
  choose_columns(binding, found);
  const std::int64_t rows = binding.naming().source().sheet->most_rows();
  found.rows.reserve(rows);
  found.values.reserve(rows * count(found.numeric_columns));
  for (Survey::Labels& labels : found.labels) labels.of_row.reserve(rows);
  std::optional<DecimalMark> mark;
  const auto number_in = [&](const Cell& cell) {
    const Readings readings = read_cell(cell);
    if (readings.is_ambiguous() && !mark) mark = decimal_mark(set, binding);
    const bool has_comma = !readings.with_point || (readings.is_ambiguous() && mark == DecimalMark::kComma);
    return (has_comma ? readings.with_comma : readings.with_point).value_or(std::numeric_limits<double>::quiet_NaN());
  };
  // A real name may hold its owner's too, and must stay as the other tables know it.
  const auto is_whole_label = [&](const Survey::Labels& labels, std::string_view text) {
    if (total_word(text) == TotalWord::kAlone) return true;
    return labels.column != kNone && witnesses != nullptr &&
           witnesses->mention(binding.schema(), binding.schema().columns[labels.column].kind, text);
  };
  for (Body body(binding, witnesses, "looking for totals in"); body.next_data();) {
    Survey::Line& line = found.rows.emplace_back(Survey::Line{body.row().spot(), Cell::Origin::kOwn, body.is_placed()});
    for (const int column : found.numeric_columns) {
      const Cell& cell = body.cell(column);
      found.values.push_back(number_in(cell));
      if (cell.origin == Cell::Origin::kSumOfColumn ||
          (cell.origin == Cell::Origin::kSumOfRow && line.spot.matrix_column > 0))
        line.origin = cell.origin;
    }
    const std::string_view owner = line.spot.matrix_column == 0 ? body.cell(0).text : "";
    for (Survey::Labels& labels : found.labels) {
      const std::string_view text = body.text_at(labels.position);
      const std::string_view rest = labels.column == 0 ? text : without_owner(text, owner);
      const int label = number_of(rest.size() < text.size() && !is_whole_label(labels, text) ? rest : text, labels);
      labels.of_row.push_back(label);
      ++labels.uses[label];
      line.word = std::max(line.word, labels.words[label]);
      if (text.empty() && labels.column != kNone && binding.schema().columns[labels.column].required)
        line.lacks_name = true;
    }
  }
  return found;
}

}  // namespace echelon
