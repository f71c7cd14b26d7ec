#pragma once

#include "files/table/binding.hpp"
#include "files/table/number.hpp"

namespace echelon {

/// A workbook's number has a decimal point, whatever the locale.
Readings read_cell(const Cell& cell);

/// The option, or else the table's own evidence, or else that of the tables saved the same way, if they agree.
DecimalMark decimal_mark(const TableSet& set, const Binding& binding);

}  // namespace echelon
