#include "files/table/binding.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {

Binding::Binding(const TableSet& set, const Schema& schema, Witnesses* witnesses)
    : naming_(set, schema),
      layout_(find_layout(naming_, witnesses)),
      positions_(schema.columns.size(), kNone),
      constants_(schema.columns.size()) {
  if (layout_.is_matrix) {
    const int side = layout_.side_column == 1 ? 1 : 0;
    positions_[side] = MatrixRows::kSide;
    positions_[1 - side] = MatrixRows::kTop;
    positions_[layout_.value_column] = MatrixRows::kCell;
  } else {
    bind_list();
  }
  for (int column = 0; column < count(positions_); ++column) {
    const MappedColumn* own = naming_.mapped(column);
    if (own != nullptr && positions_[column] == kNone) constants_[column] = {own->value};
  }
  wanted_ = bind_filters(naming_.stated().wanted);
  unwanted_ = bind_filters(naming_.stated().unwanted);
}

void Binding::bind_list() {
  std::vector<Naming::Fit> best(positions_.size(), Naming::Fit::kNoFit);
  for (int at = 0; at < count(layout_.headers); ++at) {
    const std::vector<Naming::Fit> fits = naming_.fits(layout_.headers[at]);
    for (int column = 0; column < count(fits); ++column) {
      if (fits[column] <= best[column]) continue;
      best[column] = fits[column];
      positions_[column] = at;
    }
  }
  for (int at = 0; at < count(layout_.headers); ++at)
    (std::ranges::count(positions_, at) > 0 ? bound_ : unbound_).push_back(at);
}

std::vector<Binding::Filter> Binding::bind_filters(const std::vector<RowChoice>& choices) const {
  std::vector<Filter> filters;
  for (const RowChoice& choice : choices) {
    const std::string header = keyword(choice.header);
    const auto last = layout_.is_matrix ? layout_.headers.begin() + 1 : layout_.headers.end();
    const auto found = std::ranges::find(layout_.headers.begin(), last, header, keyword);
    int position = header.empty() || found == last ? kNone : static_cast<int>(found - layout_.headers.begin());
    if (position == kNone && schema().has(header)) position = positions_[schema().column(header)];
    if (position == kNone && !header.empty())
      throw InputError(fmt::format("{}: the header lacks {} (see {})", place(layout_.header_row), quote(choice.header),
                                   choice.place));
    const auto same = std::ranges::find_if(
        filters, [&](const Filter& one) { return one.position == position && one.first->is_year == choice.is_year; });
    Filter& filter = same == filters.end() ? filters.emplace_back(Filter{position, {}, &choice}) : *same;
    filter.values.push_back(filter_key(choice.value));
  }
  return filters;
}

std::string Binding::header(int column) const {
  const int at = positions_[column];
  if (at == kNone || (layout_.is_matrix && at != MatrixRows::kCell)) return {};
  return layout_.headers[layout_.is_matrix ? 0 : at];
}

std::string Binding::choice_of_rows() const {
  std::string text = fmt::format("{} {}", naming_.place(), naming_.stated().hidden_rows == HiddenRows::kSkip);
  for (const Filter& filter : wanted_) text += fmt::format(" where {} {}", filter.position, filter.values);
  for (const Filter& filter : unwanted_) text += fmt::format(" skip {} {}", filter.position, filter.values);
  return text;
}

bool Binding::is_priced_by_distance() const {
  return schema().is_lanes() && !has(Schema::kValue) && has(schema().column("distance"));
}

std::string Binding::place(std::int64_t row) const { return fmt::format("{}, row {}", naming_.place(), row); }

std::string Binding::header_place(int position) const {
  return fmt::format("{}, column {}", place(layout_.header_row), position + 1);
}

std::string filter_key(std::string_view text) { return keyword(name_key(text)); }

}  // namespace echelon
