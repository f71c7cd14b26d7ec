#include "files/io/carrier_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/bands.hpp"
#include "files/table/grid_sheet.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/naming.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "files/table/vocabulary.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class GridFinder {
 public:
  GridFinder(TableSet& set, const std::string& table)
      : set_(set), naming_(set, set.schema(table)), source_(naming_.open()), grid_{naming_.place()} {}

  std::optional<GridTable> find() {
    grid_.delimiter = source_->delimiter();
    read_rows(kRowsAboveHeader + 1);
    if (grid_.rows.empty() || naming_.stated().layout == StatedLayout::kList) return std::nullopt;
    const auto filled = [&](int row) {
      const std::vector<GridCell>& cells = grid_.rows[row].cells;
      return std::count_if(cells.begin() + 1, cells.end(), [](const GridCell& cell) { return !cell.text.empty(); });
    };
    grid_.header = std::ranges::max(indices(count(grid_.rows)), {}, filled);
    sort_columns();
    if (is_card() ? has("price") || has("unit_cost") : has("zone")) return std::nullopt;
    const std::string side = is_card() ? take_side() : "";
    keep_those_unlike_the_rest();
    if (count(grid_.across) < (naming_.stated().layout == StatedLayout::kMatrix ? 1 : 2)) return std::nullopt;
    const std::string top = is_card() ? top_of_card(side) : top_of_chart();
    if (top.empty()) return std::nullopt;
    read_rows(std::numeric_limits<int>::max());
    make_list(top);
    return std::move(grid_);
  }

 private:
  [[nodiscard]] bool is_card() const { return naming_.schema().has("price"); }
  std::vector<GridCell>& header() { return grid_.rows[grid_.header].cells; }
  [[nodiscard]] bool has(const std::string& column) const { return positions_.contains(column); }
  /// The mapping names it, and gives it neither a header nor a value.
  [[nodiscard]] bool is_stated(const std::string& column) const {
    const MappedColumn* own = naming_.schema().has(column) ? naming_.mapped(naming_.schema().column(column)) : nullptr;
    return own != nullptr && own->header.empty() && own->value.empty() && !has(column);
  }
  [[nodiscard]] bool is_given(const std::string& column) const {
    const MappedColumn* own = naming_.mapped(naming_.schema().column(column));
    return has(column) || (own != nullptr && !own->value.empty());
  }
  [[noreturn]] void fail(const GridRow& row, int at, const std::string& cause) const {
    throw InputError(fmt::format("{}, row {}, column {}: {}", grid_.place, row.number, at + 1, cause));
  }

  void read_rows(int most) {
    for (Row row; count(grid_.rows) < most && !has_ended_;) {
      has_ended_ = !source_->next(row);
      if (has_ended_) break;
      GridRow& kept = grid_.rows.emplace_back(GridRow{row.number, row.is_hidden, {}});
      for (const Cell& cell : row.cells)
        kept.cells.push_back(
            {std::string(cell.text), cell.kind, cell.format ? std::optional(*cell.format) : std::nullopt});
      if (row.unterminated) unterminated_row_ = row.number;
    }
  }

  void sort_columns() {
    while (count(header()) > 1 && header().back().text.empty()) header().pop_back();
    for (int at = 0; at < count(header()); ++at) {
      const std::string& text = header()[at].text;
      const int column = naming_.column_named(text);
      if (column != kNone) positions_.emplace(naming_.schema().columns[column].name, at);
      const auto chooses_rows = [&](const RowChoice& choice) { return keyword(choice.header) == keyword(text); };
      const Statements& stated = naming_.stated();
      const bool is_settled = text.starts_with('#') || std::ranges::count(stated.ignored_headers, keyword(text)) > 0 ||
                              std::ranges::any_of(stated.wanted, chooses_rows);
      (column != kNone || is_settled || (text.empty() && at > 0) ? grid_.kept : grid_.across).push_back(at);
    }
  }

  [[nodiscard]] std::optional<Measure> unit_across() {
    const std::optional<Band> band = read_band(header()[grid_.across.back()].text);
    return band ? band->unit : std::nullopt;
  }

  /// The first of the unknown columns holds the weights, or the distances, if its header says so or nothing.
  std::string take_side() {
    if (grid_.across.empty() || has("max_weight")) return {};
    const int at = grid_.across.front();
    corner_ = header()[at].text;
    const std::vector<Measure> units = band_units(corner_);
    const bool has_weights_across = unit_across() && !is_length(unit_across());
    const bool says_weight = column_likeness(corner_, "weight") >= kHoldsWord;
    const bool says_distance = column_likeness(corner_, "distance") >= kHoldsWord;
    if (read_band(corner_) || (!corner_.empty() && units.empty() && !says_weight && !says_distance)) return {};
    std::string side = "max_weight";
    if (has_weights_across || (units.empty() ? says_distance && !says_weight : is_length(units.front())))
      side = corner_.empty() && has_chart() ? "zone" : "max_distance";
    grid_.across.erase(grid_.across.begin());
    grid_.kept.insert(std::ranges::lower_bound(grid_.kept, at), at);
    positions_.emplace(side, at);
    header()[at].text = side;
    return side;
  }

  /// Beside "Zone 2" and "Zone 3", "Minimum" is no zone.
  void keep_those_unlike_the_rest() {
    const auto is_numbered = [&](int at) { return std::ranges::any_of(header()[at].text, is_digit); };
    if (!is_card() || 2 * std::ranges::count_if(grid_.across, is_numbered) <= count(grid_.across)) return;
    std::ranges::copy_if(grid_.across, std::back_inserter(grid_.kept), std::not_fn(is_numbered));
    std::erase_if(grid_.across, std::not_fn(is_numbered));
  }

  [[nodiscard]] bool has_chart() const { return !set_.parts("tariff_zones").empty(); }

  [[nodiscard]] std::string stated_top() const {
    for (const char* column : {"zone", "max_distance", "max_weight", "destination", "origin", "mode"}) {
      if (is_stated(column) && (is_card() || std::string_view(column) != "zone")) return column;
    }
    return {};
  }

  /// Empty if it is no card.
  std::string top_of_card(const std::string& side) {
    if (std::string top = stated_top(); !top.empty()) return top;
    const bool are_bands =
        std::ranges::all_of(grid_.across, [&](int at) { return read_band(header()[at].text).has_value(); });
    const std::vector<Measure> in_corner = side.empty() ? std::vector<Measure>{} : band_units(corner_);
    const bool says_length =
        is_length(unit_across()) || (side == "max_weight" && std::ranges::any_of(in_corner, is_length));
    std::string top =
        has_chart() || keyword(header()[grid_.across[0]].text).starts_with("zone") ? "zone" : "destination";
    if (are_bands && (says_length || (has("max_weight") && !has_chart()))) top = "max_distance";
    if (!has("max_weight") && !says_length) top = are_bands ? "max_weight" : "";
    return top.empty() || has(top) ? "" : top;
  }

  std::string top_of_chart() {
    if (std::string top = stated_top(); !top.empty()) return top;
    if (is_given("origin") && is_given("destination")) return is_given("mode") ? "" : "mode";
    if (!is_given("origin") && !is_given("destination"))
      fail(grid_.rows[grid_.header], 0,
           "nothing shows which way round this chart is; write 'origin' or 'destination' here, for what runs down the "
           "side");
    return is_given("origin") ? "destination" : "origin";
  }

  /// Leaves the number in the cell, and returns the unit that it had.
  std::optional<Measure> strip_band(GridRow& row, int at) const {
    GridCell& cell = row.cells[at];
    const std::optional<Band> band = cell.kind == Cell::Kind::kText ? read_band(cell.text) : std::nullopt;
    if (!band || cell.text.starts_with('#')) return std::nullopt;
    const Readings end = read_number(band->end);
    if (band->excludes_end && end.is_ambiguous()) fail(row, at, "write this without a mark for thousands");
    // Just below the end, and beyond the last digits that a band forgives.
    if (band->excludes_end && end.is_number()) {
      cell = {fmt::format("{:e}", end.with_point.value_or(end.with_comma.value_or(0)) * (1 - 1e-6)),
              Cell::Kind::kNumber};
    } else {
      cell.text = band->end.empty() ? "unlimited" : band->end;
    }
    return band->unit;
  }

  /// Returns the list's header for the column. `cells` are those of its bands, by row and position.
  std::string strip_bands(const std::string& column, std::string name, const std::vector<std::pair<int, int>>& cells) {
    const bool of_length = column == "max_distance";
    std::optional<Measure> unit;
    for (const Measure& named : band_units(name == column ? corner_ : name)) {
      if (!unit && is_length(named) == of_length) unit = named;
    }
    std::set<std::string> open_ends;
    for (const auto& [row, at] : cells) {
      const std::string given = grid_.rows[row].cells[at].text;
      const std::optional<Measure> own = strip_band(grid_.rows[row], at);
      if (own && (is_length(own) != of_length || (unit && unit->name != own->name)))
        fail(grid_.rows[row], at, fmt::format("{} is in another unit than the other bands", quote(given)));
      if (own && !unit && name != column && of_length)
        fail(grid_.rows[row], at, fmt::format("{} has a unit that its header lacks; put it there", quote(given)));
      if (grid_.rows[row].cells[at].text == "unlimited") open_ends.insert(given);
      if (count(open_ends) > 1)
        fail(grid_.rows[row], at, "these bands say where they begin; write where each ends, such as '<500'");
      if (own) unit = own;
    }
    return unit && name == column ? fmt::format("{} ({})", name, unit->name) : name;
  }

  /// An empty band has no end. Above other bands it is likelier a slip, and its low prices would hold for any size.
  void check_no_band_is_missing(int at) const {
    const GridRow* open_ended = nullptr;
    for (const GridRow& row : std::span(grid_.rows).subspan(grid_.header + 1)) {
      const auto is_filled = [&](int column) { return !row.cells[column].text.empty(); };
      if (row.cells[0].text.starts_with('#') || std::ranges::none_of(grid_.across, is_filled)) continue;
      if (is_filled(at) && open_ended != nullptr)
        fail(*open_ended, at, "the cell is empty; write where this band ends, or for one without an end, 'unlimited'");
      if (!is_filled(at)) open_ended = &row;
    }
  }

  void make_list(const std::string& top) {
    const int width = count(header());
    for (int row = grid_.header; row < count(grid_.rows); ++row) {
      GridRow& own = grid_.rows[row];
      if (own.number == unterminated_row_ && count(own.cells) > 1 && count(own.cells) < width)
        fail(own, count(own.cells) - 1, "the file seems cut short");
      for (int at = width; at < count(own.cells); ++at) {
        if (!own.cells[at].text.empty())
          fail(own, at, quote(own.cells[at].text) + " stands beyond the header's last column");
      }
      own.cells.resize(width);
    }
    for (const int at : grid_.kept) grid_.list_header.push_back(header()[at].text);
    grid_.list_header.push_back(top);
    for (const std::string column : {"max_weight", "max_distance"}) {
      std::vector<std::pair<int, int>> cells;
      for (int row = grid_.header + 1; has(column) && row < count(grid_.rows); ++row)
        cells.emplace_back(row, positions_[column]);
      if (has(column)) check_no_band_is_missing(positions_[column]);
      for (const int at : column == top ? grid_.across : std::vector<int>{}) cells.emplace_back(grid_.header, at);
      if (cells.empty()) continue;
      std::string& name =
          column == top ? grid_.list_header.back()
                        : grid_.list_header[std::ranges::find(grid_.kept, positions_[column]) - grid_.kept.begin()];
      name = strip_bands(column, name, cells);
    }
    const std::string cells = is_card() ? (is_stated("unit_cost") ? "unit_cost" : "price") : "zone";
    grid_.list_header.push_back(cells);
    if (cells == "price" && !is_stated("price")) check_prices_rise(top);
    set_.warn(fmt::format("{}: is read as a grid of {}, with {} of {} across the top", grid_.place, cells,
                          counted(count(grid_.across), "column"), grid_.list_header.end()[-2]));
  }

  /// A heavier shipment costs more, and less for each unit.
  void check_prices_rise(const std::string& top) const {
    const auto number_in = [](const GridCell& cell) {
      const Readings number = read_number(cell.text);
      return number.with_point.value_or(number.with_comma.value_or(kUnknown));
    };
    const bool weights_run_across = top == "max_weight";
    if (!weights_run_across && !has("max_weight")) return;
    const auto weight_at = [&](int row, int at) {
      const double end = number_in(weights_run_across ? grid_.rows[grid_.header].cells[at]
                                                      : grid_.rows[row].cells[positions_.at("max_weight")]);
      return end == kUnknown ? kUnlimited : end;
    };
    int balance = 0;
    for (int row = grid_.header + (weights_run_across ? 1 : 2); row < count(grid_.rows); ++row) {
      for (int column = weights_run_across ? 1 : 0; column < count(grid_.across); ++column) {
        const int at = grid_.across[column];
        const int row_before = weights_run_across ? row : row - 1;
        const int at_before = weights_run_across ? grid_.across[column - 1] : at;
        const double price = number_in(grid_.rows[row].cells[at]);
        const double before = number_in(grid_.rows[row_before].cells[at_before]);
        const double weight = weight_at(row, at);
        const double weight_before = weight_at(row_before, at_before);
        if (price == kUnknown || before == kUnknown || price == before || weight == weight_before) continue;
        balance += (price > before) == (weight > weight_before) ? 1 : -1;
      }
    }
    if (balance >= 0) return;
    throw InputError(
        fmt::format("{}, row {}: the figures fall from band to band, so they may be prices for each unit of weight. If "
                    "they are, {}, "
                    "with a scale of 0.01 for prices per 100; if they are for a shipment, the line {}",
                    grid_.place, grid_.rows[grid_.header].number,
                    mapping_advice(mapping_line(naming_.table_name(), "unit_cost", "")),
                    mapping_line(naming_.table_name(), "price", "")));
  }

  TableSet& set_;
  Naming naming_;
  std::unique_ptr<RowSource> source_;
  GridTable grid_;
  std::map<std::string, int> positions_;  ///< Of the schema's columns that the sheet has.
  std::string corner_;
  bool has_ended_ = false;
  std::int64_t unterminated_row_ = 0;
};

}  // namespace

void unfold_grid(TableSet& set, const std::string& table) {
  if (std::optional<GridTable> grid = GridFinder(set, table).find())
    set.replace_sheet(table, as_list(std::move(*grid)));
}

}  // namespace echelon
