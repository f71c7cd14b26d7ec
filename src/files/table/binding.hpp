#pragma once

#include <string>
#include <vector>

#include "files/table/layout.hpp"

namespace echelon {

/// Where each of a schema's columns stands in the rows of a sheet. A matrix's rows are those of `MatrixRows`.
class Binding {
 public:
  /// A mapping's choice of rows, by position. Without one, any of the row's names may hold the value.
  struct Filter {
    int position = kNone;
    std::vector<std::string> values;  ///< In the form of `filter_key`.
    const RowChoice* first = nullptr;
  };

  /// Throws InputError if there is no header to go by.
  Binding(const TableSet& set, const Schema& schema, Witnesses* witnesses);

  [[nodiscard]] const Naming& naming() const { return naming_; }
  [[nodiscard]] const Schema& schema() const { return naming_.schema(); }
  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// kNone if the sheet lacks it.
  [[nodiscard]] int position(int column) const { return positions_[column]; }
  /// What the mapping fills in for a column that the sheet lacks.
  [[nodiscard]] const Cell& constant(int column) const { return constants_[column]; }
  [[nodiscard]] bool has(int column) const { return positions_[column] != kNone || !constants_[column].text.empty(); }
  /// As the sheet has it. For the cells of a matrix, that is its corner.
  [[nodiscard]] std::string header(int column) const;
  /// The positions of a list's columns that the schema has, and of its others.
  [[nodiscard]] const std::vector<int>& bound() const { return bound_; }
  [[nodiscard]] const std::vector<int>& unbound() const { return unbound_; }
  [[nodiscard]] const std::vector<Filter>& wanted() const { return wanted_; }
  [[nodiscard]] const std::vector<Filter>& unwanted() const { return unwanted_; }
  /// A text that is the same for tables that read the same rows of one source.
  [[nodiscard]] std::string choice_of_rows() const;
  [[nodiscard]] bool is_priced_by_distance() const;

  [[nodiscard]] std::string place(std::int64_t row) const;
  [[nodiscard]] std::string header_place(int position) const;

 private:
  void bind_list();
  [[nodiscard]] std::vector<Filter> bind_filters(const std::vector<RowChoice>& choices) const;

  Naming naming_;
  Layout layout_;
  std::vector<int> positions_;
  std::vector<Cell> constants_;
  std::vector<int> bound_;
  std::vector<int> unbound_;
  std::vector<Filter> wanted_;
  std::vector<Filter> unwanted_;
};

/// The form in which a mapping's value and a cell are compared.
std::string filter_key(std::string_view text);

}  // namespace echelon
