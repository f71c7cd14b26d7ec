#pragma once

#include <string>
#include <vector>

#include "files/table/binding.hpp"
#include "files/table/unit_ledger.hpp"

namespace echelon {

/// How a column's numbers become Echelon's.
struct Scale {
  double factor = 1;
  double multiple = 1;      ///< The part of that which its header states, as k$ does.
  bool is_percent = false;  ///< Its header says so. A workbook may still hold 0.8 where it shows 80%.
  bool is_stated = false;   ///< By a mapping, which then answers for the column's unit.
  std::string currency{};
};

/// By column. It says what it converts, reports what it cannot, and enters each unit in the set's ledger.
std::vector<Scale> find_scales(TableSet& set, const Binding& binding);

/// Reports a title or a note such as "in thousands", which does not say which columns it means, unless they do.
void check_remark(TableSet& set, const Binding& binding, const std::vector<Scale>& scales, std::int64_t row,
                  std::string_view text);

/// For a unit that a column's header or its cells state.
UnitLedger::Entry ledger_entry(const Binding& binding, int column, const StatedUnit& unit);

}  // namespace echelon
