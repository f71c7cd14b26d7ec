#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "files/table/table_writer.hpp"
#include "model/basics.hpp"

namespace echelon {

/// A table with a row for each object, which it refers to. A list of names becomes one cell.
inline OutputTable table_of_rows(std::string name, const std::vector<std::string>& columns, const Json& rows) {
  return {std::move(name), columns, [&rows, columns](const RowSink& sink) {
            for (const Json& row : rows) {
              std::vector<std::string> texts(columns.size());
              std::vector<Value> cells;
              for (int at = 0; at < count(columns); ++at) {
                const Json cell = row.value(columns[at], Json());
                if (cell.is_string()) texts[at] = cell;
                if (cell.is_array()) texts[at] = fmt::to_string(fmt::join(cell.get<std::vector<std::string>>(), "; "));
                cells.push_back(cell.is_number() ? Value(cell.get<double>()) : Value(texts[at]));
              }
              sink(cells);
            }
          }};
}

}  // namespace echelon
