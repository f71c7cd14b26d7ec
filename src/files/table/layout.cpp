// A list's header is the row that names the most columns. A table without its required columns may be a matrix: that
// takes its shape, and names that other tables know. Where no table can know them, nothing must speak against it.
#include "files/table/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/dates.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "files/table/vocabulary.hpp"
#include "files/table/witnesses.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

bool is_figure(const std::string& text) { return read_number(text).is_number() || means_no_offer(text); }

/// Of the cells after the first.
int figures_in(const KeptRow& row) {
  return static_cast<int>(std::count_if(row.cells.begin() + 1, row.cells.end(), is_figure));
}

bool is_year(const std::string& text) { return year_of(text) && (text.size() == 4 || keyword(text).starts_with("fy")); }

class LayoutFinder {
 public:
  LayoutFinder(const Naming& naming, Witnesses* witnesses)
      : naming_(naming), schema_(naming.schema()), witnesses_(witnesses) {
    const std::unique_ptr<RowSource> source = naming.open();
    delimiter_ = source->delimiter();
    // One more than a header could be, to see what stands below the last.
    for (Row row; count(rows_) <= kRowsAboveHeader + 1 && source->next(row);) {
      KeptRow& kept = rows_.emplace_back(KeptRow{row.number, {}});
      for (const Cell& cell : row.cells) kept.cells.emplace_back(cell.text);
      known_.push_back(naming.known_cells(row));
    }
    if (rows_.empty()) throw InputError(naming.place() + ": is empty; it needs at least a header row");
  }

  Layout find() {
    const int header = list_header();
    Layout list = with_header(header);
    const bool is_stated = naming_.stated().layout == StatedLayout::kMatrix;
    if (!schema_.may_be_matrix) return list;
    if (!is_stated && (is_whole_list(list) || is_list_by_mapping())) return list;
    const std::vector<int> left_out = columns_beside_matrix();
    for (KeptRow& row : rows_) leave_out(left_out, row.cells);
    const int top = matrix_header();
    if (top == kNone) return list;
    Layout matrix = with_header(top);
    matrix.left_out = left_out;
    if (count(matrix.headers) < 2 || (!is_stated && !has_matrix_shape(matrix, top))) return list;
    matrix.is_matrix = true;
    matrix.value_column = value_column(matrix.headers[0]);
    matrix.side_column = stated_side(top);
    if (witnesses_ == nullptr) return matrix;
    if (matrix.side_column == kNone) matrix.side_column = side_by_names(matrix);
    if (!is_stated) list.doubt = doubt_of(matrix, top);
    if (!list.doubt.empty()) return list;
    if (matrix.side_column == kNone)
      throw InputError(
          fmt::format("{}, row {}, column 1: the names do not show which way round this matrix is; write '{}' or '{}' "
                      "here, for what runs down the side",
                      naming_.place(), matrix.header_row, schema_.columns[0].name, schema_.columns[1].name));
    return matrix;
  }

 private:
  [[nodiscard]] int candidates() const { return std::min(count(rows_), kRowsAboveHeader + 1); }

  [[nodiscard]] int list_header() const {
    const auto merit = [&](int at) { return std::pair(known_[at], rows_[at].filled(known_[at] == 0 ? 1 : 0)); };
    return std::ranges::max(indices(candidates()), {}, merit);
  }

  [[nodiscard]] Layout with_header(int at) const {
    Layout layout;
    layout.above.assign(rows_.begin(), rows_.begin() + at);
    layout.header_row = rows_[at].number;
    layout.headers = rows_[at].cells;
    layout.header_cells = count(layout.headers);
    layout.delimiter = delimiter_;
    while (!layout.headers.empty() && layout.headers.back().empty()) layout.headers.pop_back();
    return layout;
  }

  [[nodiscard]] bool is_value(int column) const {
    return column == Schema::kValue || (schema_.is_lanes() && column == schema_.column("distance"));
  }
  [[nodiscard]] static bool is_key(int column) { return column == 0 || column == 1; }

  [[nodiscard]] bool is_whole_list(const Layout& list) const {
    const auto names = [&](const auto& is_wanted) {
      return std::ranges::any_of(list.headers,
                                 [&](const std::string& header) { return is_wanted(naming_.column_named(header)); });
    };
    const auto has_key = [&](int key) {
      return !schema_.columns[key].required || names([&](int column) { return column == key; });
    };
    return has_key(0) && has_key(1) && names([&](int column) { return is_value(column); });
  }

  [[nodiscard]] bool is_list_by_mapping() const {
    if (naming_.stated().layout != StatedLayout::kUnstated) return true;
    const int top = matrix_header();
    return std::ranges::any_of(naming_.stated().columns, [&](const MappedColumn& one) {
      const int column = schema_.column(one.column);
      if (!one.header.empty()) return top == kNone || keyword(one.header) != keyword(rows_[top].cells[0]);
      return !one.value.empty() && (is_key(column) || column == Schema::kValue);
    });
  }

  [[nodiscard]] bool is_known_as(int column, const std::string& name) const {
    return witnesses_ != nullptr && witnesses_->mention(schema_, schema_.columns[column].kind, name);
  }

  /// A row of figures under a row that is as wide. A state called DC makes no header of it.
  [[nodiscard]] bool begins_body(int at, int header) const {
    const KeptRow& row = rows_[at];
    const KeptRow& above = rows_[header];
    if (row.cells[0].empty() || figures_in(row) < row.filled(1) || row.filled(1) > above.filled(1)) return false;
    if (!is_key(naming_.column_named(row.cells[0]))) return true;
    if (witnesses_ != nullptr) return is_known_as(0, row.cells[0]) || is_known_as(1, row.cells[0]);
    return figures_in(above) < above.filled(1);
  }

  [[nodiscard]] int matrix_header() const {
    const auto merit = [&](int at) {
      return std::pair(rows_[at].filled(1) > 1 && is_key(naming_.column_named(rows_[at].cells[0])),
                       rows_[at].filled(1));
    };
    int best = kNone;
    for (int at = 0; at < candidates(); ++at) {
      if (rows_[at].filled(1) == 0) continue;
      const auto names_an_end = [&] {
        return is_known_as(0, rows_[at].cells[0]) || is_known_as(1, rows_[at].cells[0]);
      };
      if (best != kNone && (begins_body(at, best) || names_an_end())) break;
      // Of two rows of names, the lower one is nearer to the figures.
      const bool has_names = figures_in(rows_[at]) == 0;
      const bool wins_tie = best != kNone && has_names && merit(at) == merit(best);
      if (best == kNone || merit(at) > merit(best) || wins_tie) best = at;
    }
    return best;
  }

  /// Those that the mapping ignores or gives to other tables, and row numbers before the names.
  [[nodiscard]] std::vector<int> columns_beside_matrix() const {
    const int top = matrix_header();
    if (top == kNone || first_body_row(top) == count(rows_)) return {};
    const std::vector<std::string>& headers = rows_[top].cells;
    const std::vector<std::string>& first = rows_[first_body_row(top)].cells;
    const Statements& stated = naming_.stated();
    const auto is_ignored = [&](const std::string& header) {
      return std::ranges::count(stated.ignored_headers, keyword(header)) > 0;
    };
    const bool has_row_numbers =
        (headers[0].empty() || is_one_of(keyword(headers[0]), "# index unnamed:_0")) && is_figure(first[0]) &&
        (is_key(naming_.column_named(headers[1])) || !(first[1].empty() || is_figure(first[1])));
    std::vector<int> positions;
    std::string above;  // A pivot names a group of columns over the first of them.
    for (int at = 0; at < count(headers); ++at) {
      if (top > 0 && at > 0 && at < count(rows_[top - 1].cells) && !rows_[top - 1].cells[at].empty())
        above = rows_[top - 1].cells[at];
      const bool is_past_side = count(positions) < at;
      const bool is_of_others = is_past_side && !headers[at].empty() &&
                                std::ranges::count(stated.headers_of_others, keyword(headers[at])) > 0;
      if (is_ignored(headers[at]) || is_ignored(above) || is_of_others || (at == 0 && has_row_numbers))
        positions.push_back(at);
    }
    return positions;
  }

  [[nodiscard]] int first_body_row(int top) const {
    int at = top + 1;
    while (at < count(rows_) && rows_[at].filled(1) == 0) ++at;
    return at;
  }

  [[nodiscard]] bool has_matrix_shape(const Layout& matrix, int top) const {
    const auto is_name = [&](const std::string& header) { return is_known_as(0, header) || is_known_as(1, header); };
    const std::span<const std::string> across = std::span(matrix.headers).subspan(1);
    for (const std::string& header : across) {
      if (witnesses_ != nullptr && naming_.column_named(header) != kNone && !is_name(header)) return false;
    }
    const int first = first_body_row(top);
    if (first == count(rows_)) return false;
    if (figures_in(rows_[first]) < rows_[first].filled(1)) return std::ranges::all_of(across, is_name);
    const bool is_narrow = count(across) == 1 && !matrix.headers[0].empty();
    return !is_narrow || is_name(across[0]) || (witnesses_ == nullptr && schema_.is_lanes());
  }

  [[nodiscard]] int value_column(const std::string& corner) const {
    if (!schema_.is_lanes()) return Schema::kValue;
    const int distance = schema_.column("distance");
    const MappedColumn* own = naming_.mapped(distance);
    const bool is_mapped = own != nullptr && own->value.empty() && naming_.mapped(Schema::kValue) == nullptr;
    return is_mapped || naming_.table_name() == schema_.distance_table || naming_.column_named(corner) == distance
               ? distance
               : Schema::kValue;
  }

  /// The corner may name it. Pandas names the columns there, and the side in a row of its own below.
  [[nodiscard]] int stated_side(int top) const {
    for (const int at : {top + 1, top}) {
      if (at == count(rows_) || (at > top && rows_[at].filled(1) > 0)) continue;
      const std::string& corner = rows_[at].cells[0];
      const bool is_name = at > top && (is_known_as(0, corner) || is_known_as(1, corner));
      if (const int column = naming_.column_named(corner); is_key(column) && !is_name) return column;
    }
    return kNone;
  }

  [[nodiscard]] int side_by_names(const Layout& matrix) const {
    const std::vector<std::string>& side = witnesses_->side_names(naming_, matrix);
    const std::span<const std::string> across = std::span(matrix.headers).subspan(1);
    // Another matrix without a corner knows each of its names as either kind, so it is asked last.
    for (const bool is_sure : {true, false}) {
      const auto known = [&](std::span<const std::string> names, int column) {
        return std::ranges::count_if(names, [&](const std::string& name) {
          return witnesses_->mention(schema_, schema_.columns[column].kind, name, is_sure);
        });
      };
      const auto upright = known(side, 0) + known(across, 1);
      const auto turned = known(side, 1) + known(across, 0);
      if (upright != turned) return upright > turned ? 0 : 1;
    }
    return kNone;
  }

  /// Two columns of fractions that could be degrees of one continent, beside one of whole numbers.
  [[nodiscard]] bool shows_coordinates(const Layout& matrix, int top) const {
    constexpr double kWidestContinent = 60;
    int of_degrees = 0;
    int of_whole_numbers = 0;
    for (int at = 1; at < count(matrix.headers); ++at) {
      std::vector<double> values;
      for (const KeptRow& row : std::span(rows_).subspan(top + 1)) {
        const Readings number = at < count(row.cells) ? read_number(row.cells[at]) : Readings{};
        if (number.is_number())
          values.push_back(std::min(number.with_point.value_or(kInfinity), number.with_comma.value_or(kInfinity)));
      }
      if (count(values) < 2) continue;
      const auto fractions =
          static_cast<int>(std::ranges::count_if(values, [](double value) { return value != std::floor(value); }));
      const auto [least, most] = std::ranges::minmax(values);
      of_degrees += 3 * fractions >= 2 * count(values) && most <= 180 && most - least <= kWidestContinent ? 1 : 0;
      of_whole_numbers += fractions == 0 ? 1 : 0;
    }
    return of_degrees == 2 && of_whole_numbers > 0;
  }

  [[nodiscard]] std::string objection_to_unknown_names(const Layout& matrix, int top) const {
    std::vector<std::string> years;
    std::optional<Measure> measure;
    for (const std::string& header : std::span(matrix.headers).subspan(1)) {
      if (std::ranges::any_of(indices(count(schema_.columns)), [&](int column) { return is_known_as(column, header); }))
        continue;
      if (is_year(header)) years.push_back(header);
      const StatedUnit unit = read_unit(header, {.kind = Dimension::Kind::kAmount}, false);
      const bool is_bare_multiple = unit.multiple != 1 && !unit.stuff;
      if (is_field_word(header) || is_bare_multiple) return quote(header) + " is more likely a column of a list";
      // "Rice (5 kg)" is the size of a pack.
      if (!unit.stuff || split_unit(header).second.find_first_of("123456789") != std::string_view::npos) continue;
      if (measure && measure->of == unit.stuff->of && measure->size != unit.stuff->size)
        return fmt::format("its columns are in {} and in {}, which only a products table with weights converts",
                           measure->name, unit.stuff->name);
      measure = unit.stuff;
    }
    if (count(years) > 1) return listed(years) + " seem to be years, which would be added up";
    return shows_coordinates(matrix, top) ? "two of its columns seem to be coordinates" : "";
  }

  [[nodiscard]] std::string doubt_of(const Layout& matrix, int top) const {
    const std::span<const std::string> across = std::span(matrix.headers).subspan(1);
    // Where the way round is open, the names may be of either kind.
    const int column = matrix.side_column == 1 ? 0 : 1;
    const bool has_known_name = std::ranges::any_of(across, [&](const std::string& name) {
      return is_known_as(column, name) || (matrix.side_column == kNone && is_known_as(0, name));
    });
    const std::string& kind = schema_.columns[column].kind;
    std::string why;
    // Where all names of the kind are listed, each that is not will be a fault of its own.
    if (!witnesses_->list_all(schema_, kind)) {
      why = objection_to_unknown_names(matrix, top);
    } else if (!has_known_name) {
      why = fmt::format("no other table has a {} named {}", kind, quote(across[0]));
    }
    if (why.empty()) return why;
    return fmt::format(". It is not read as a matrix, since {}. If it is one, {}", why,
                       mapping_advice(mapping_line(naming_.table_name(), "layout", "", "", "matrix")));
  }

  const Naming& naming_;
  const Schema& schema_;
  Witnesses* witnesses_;
  char delimiter_ = 0;
  std::vector<KeptRow> rows_;
  std::vector<int> known_;  ///< How many of each row's cells name a column.
};

}  // namespace

int KeptRow::filled(int from) const {
  return static_cast<int>(std::count_if(cells.begin() + std::min(from, count(cells)), cells.end(),
                                        [](const std::string& text) { return !text.empty(); }));
}

Layout find_layout(const Naming& naming, Witnesses* witnesses) { return LayoutFinder(naming, witnesses).find(); }

}  // namespace echelon
