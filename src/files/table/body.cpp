#include "files/table/body.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "echelon/error.hpp"
#include "files/table/dates.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "files/table/witnesses.hpp"
#include "model/words.hpp"

namespace echelon {

Body::Body(const Binding& binding, Witnesses* witnesses, const char* doing)
    : binding_(binding),
      witnesses_(witnesses),
      doing_(doing),
      rows_(binding.naming().open()),
      has_filters_(!binding.wanted().empty() || !binding.unwanted().empty() ||
                   binding.naming().stated().hidden_rows == HiddenRows::kSkip),
      is_screened_(has_filters_ || binding.schema().is_hand_made),
      is_lanes_(binding.schema().is_lanes()),
      drops_repeats_(binding.naming().stated().is_mapped && !binding.schema().may_be_matrix &&
                     !binding.schema().sums_rows()),
      last_data_row_(binding.layout().header_row) {
  const Layout& layout = binding.layout();
  while (rows_->next(row_) && row_.number != layout.header_row) {
  }
  if (layout.is_matrix) rows_ = std::make_unique<MatrixRows>(std::move(rows_), layout, binding.naming().place());
  for (const Translation& one : binding.naming().stated().translations) {
    if (const int position = binding.position(binding.schema().column(one.column)); position != kNone)
      translations_[position][filter_key(one.word)] = one.meaning;
  }
  for (int column = count(binding.schema().columns) - 1; column >= 0; --column) {
    if (binding.schema().columns[column].type != Column::Type::kText && binding.position(column) != kNone)
      figure_at_ = binding.position(column);
  }
}

void Body::report_progress() const {
  constexpr int kRowsBetweenStates = 32 * kRowsBetweenReports;
  const Naming& naming = binding_.naming();
  if (naming.options().on_progress) naming.options().on_progress();
  if (!naming.options().on_state || rows_read_ % kRowsBetweenStates != 0) return;
  const std::int64_t rows = naming.source().sheet->most_rows();
  naming.options().on_state(fmt::format(
      "{} the {} table: {}", doing_, binding_.schema().name,
      rows > 0 ? fmt::format("{}%", 100 * row_.number / rows) : counted(static_cast<double>(row_.number), "row")));
}

/// A source that serves several tables repeats each customer, say, on every order line.
bool Body::is_repeated() {
  key_.clear();
  for (const int position : binding_.bound()) key_.append(text_at(position)).push_back('\0');
  if (seen_rows_.find(key_) != kNone) return true;
  seen_rows_.add(key_);
  // Lines that were typed by different people may spell one name with other spaces or accents.
  const std::string form = composed(key_);
  if (form == key_) return false;
  if (seen_rows_.find(form) != kNone) return true;
  seen_rows_.add(form);
  return false;
}

void Body::translate() {
  for (const auto& [position, meanings] : translations_) {
    const auto found = meanings.find(filter_key(text_at(position)));
    // A workbook's row ends with its last filled cell. One of a text file that ends early is cut short.
    if (found == meanings.end() || (position >= count(row_.cells) && rows_->delimiter() != 0)) continue;
    row_.cells.resize(std::max(count(row_.cells), position + 1));
    row_.cells[position] = {found->second};
  }
}

bool Body::next_data() {
  while (next()) {
    if (skip_ == Skip::kNot) return true;
  }
  return false;
}

bool Body::is_placed() const {
  const std::vector<Column>& columns = binding_.schema().columns;
  for (int column = 0; column < count(columns); ++column) {
    if ((columns[column].is_position() || columns[column].places_site) && !cell(column).text.empty()) return true;
  }
  return false;
}

bool Body::matches(const Binding::Filter& filter) const {
  const auto holds = [&](std::string_view text) { return std::ranges::count(filter.values, filter_key(text)) > 0; };
  if (filter.first->is_year) return holds(std::to_string(year_of(text_at(filter.position)).value_or(0)));
  if (filter.position != kNone) return holds(text_at(filter.position));
  const std::vector<Column>& columns = binding_.schema().columns;
  for (int column = 0; column < count(columns); ++column) {
    if (!columns[column].kind.empty() && binding_.has(column) && holds(cell(column).text)) return true;
  }
  return false;
}

bool Body::is_unwanted() const {
  const auto is_match = [&](const Binding::Filter& filter) { return matches(filter); };
  if (row_.is_hidden && binding_.naming().stated().hidden_rows == HiddenRows::kSkip) return true;
  if (std::ranges::any_of(binding_.unwanted(), is_match)) return true;
  const auto missed = std::ranges::find_if_not(binding_.wanted(), is_match);
  if (missed == binding_.wanted().end()) return false;
  const std::string_view text = missed->position == kNone ? "" : text_at(missed->position);
  if (is_spreadsheet_error(text) || text.starts_with(kErrorValue))
    throw InputError(fmt::format("{}, column {}: the cell holds {}, so it is not known whether the row is wanted",
                                 binding_.place(row_.number), quote(missed->first->header), quote(text)));
  return true;
}

bool Body::is_kept() const {
  return std::ranges::count(binding_.naming().stated().kept_names, name_key(row_.cells[0].text)) > 0;
}

/// The schema's column that stands first in the row, or kNone.
int Body::first_column() const {
  for (int column = 0; column < count(binding_.schema().columns); ++column) {
    if (binding_.position(column) == 0) return column;
  }
  return kNone;
}

/// "#12" is a name, and so is any name in a table whose names all begin so, or one that another table proves.
bool Body::is_commented_out() {
  const std::string_view text = row_.cells[0].text;
  if (!text.starts_with('#') || row_.cells[0].kind != Cell::Kind::kText) return false;
  const bool is_rule =
      text.starts_with("####") && std::all_of(row_.cells.begin() + 1, row_.cells.end(),
                                              [](const Cell& one) { return one.text.empty() || one.text[0] == '#'; });
  if (is_rule || is_spreadsheet_error(text)) return is_rule;
  const int column = first_column();
  const bool alone = count(row_.cells) == 1 && count(binding_.layout().headers) > 1;
  if (column == kNone || alone || witnesses_ == nullptr) return alone;
  if (!all_names_hashed_) {
    all_names_hashed_ = true;
    for (Body other(binding_, nullptr); *all_names_hashed_ && other.next();)
      all_names_hashed_ = other.row_.cells[0].text.starts_with('#');
  }
  if (*all_names_hashed_) return false;
  const bool is_numbered = text.size() > 1 && text[1] >= '0' && text[1] <= '9';
  if (!is_numbered && !witnesses_->prove(binding_.schema(), binding_.schema().columns[column].kind, text)) return true;
  if (first_hashed_name_ == 0) first_hashed_name_ = row_.number;
  return false;
}

bool Body::is_note() const {
  const std::string_view text = row_.cells[0].text;
  const std::size_t colon = text.find(':');
  const bool has_label =
      colon != std::string_view::npos &&
      is_one_of(keyword(text.substr(0, colon)), "source sources note notes nb fonte fuente quelle nota hinweis");
  const bool alone =
      count(binding_.layout().headers) > 1 &&
      std::all_of(row_.cells.begin() + 1, row_.cells.end(), [](const Cell& one) { return one.text.empty(); });
  const bool is_prose = std::ranges::count(text, ' ') > 3 || text.find(": ") != std::string_view::npos;
  const bool stands_apart = row_.number > last_data_row_ + 1;
  const bool reads_as_note = text.starts_with('*') || (stands_apart && is_prose);
  if (!has_label && !(alone && reads_as_note)) return false;
  const int column = first_column();
  if (column == kNone) return true;
  return witnesses_ == nullptr ? alone
                               : !witnesses_->mention(binding_.schema(), binding_.schema().columns[column].kind, text);
}

/// Reports that are printed in pages do.
bool Body::repeats_header() const {
  const std::vector<std::string>& headers = binding_.layout().headers;
  for (int at = 0; at < count(headers); ++at) {
    if (text_at(at) != headers[at]) return false;
  }
  return count(headers) > 1;
}

Skip Body::find_skip() {
  const Schema& schema = binding_.schema();
  const Layout& layout = binding_.layout();
  if (schema.is_hand_made && !is_kept()) {
    if (is_commented_out()) return Skip::kComment;
    if (!layout.is_matrix && repeats_header()) return Skip::kHeader;
    if (!layout.is_matrix && is_note()) return Skip::kNote;
  }
  if (has_filters_ && is_unwanted()) return Skip::kUnwanted;
  if (!schema.may_be_matrix) return Skip::kNot;
  const std::string_view value =
      cell(binding_.is_priced_by_distance() ? schema.column("distance") : Schema::kValue).text;
  // A matrix must fill its cells with something. In a list, NaN is a price that has been lost.
  const bool is_marked = layout.is_matrix ? means_no_offer(value) : means_no_limit(value);
  return is_dash(value) || (schema.lists_offers && is_marked) ? Skip::kNoOffer : Skip::kNot;
}

}  // namespace echelon
