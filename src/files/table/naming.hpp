#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/schema.hpp"
#include "files/table/sheet.hpp"

namespace echelon {

class TableSet;

/// Which column of a table a header names, by the schema and the mapping.
class Naming {
 public:
  enum class Fit : std::uint8_t { kNoFit, kInMiles, kWithUnit, kExact };

  Naming(const TableSet& set, const Schema& schema);

  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] const ReadOptions& options() const { return options_; }
  [[nodiscard]] const NamedSheet& source() const { return source_; }
  [[nodiscard]] const Statements& stated() const { return source_.stated; }
  [[nodiscard]] std::string place() const { return source_.sheet->place(); }
  /// The name under which a mapping speaks of the table.
  [[nodiscard]] std::string table_name() const;
  [[nodiscard]] std::unique_ptr<RowSource> open() const;

  /// Null if the mapping says nothing of it.
  [[nodiscard]] const MappedColumn* mapped(int column) const { return mapped_[column]; }
  [[nodiscard]] bool is_available(int column) const { return is_available_[column]; }
  /// By column.
  [[nodiscard]] std::vector<Fit> fits(std::string_view header) const;
  /// kNone if it names none.
  [[nodiscard]] int column_named(std::string_view header) const;
  [[nodiscard]] int known_cells(const Row& row) const;

 private:
  const Schema& schema_;
  const NamedSheet& source_;
  const ReadOptions& options_;
  std::vector<const MappedColumn*> mapped_;
  std::vector<std::string> own_headers_;  ///< By column, as keywords.
  std::vector<bool> is_available_;
};

}  // namespace echelon
