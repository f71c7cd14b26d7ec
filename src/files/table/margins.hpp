#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "files/table/survey.hpp"

namespace echelon {

/// The totals and subtotals among a table's rows.
struct Margins {
  std::vector<bool> is_total;  ///< By `Body::ordinal`. It is empty if there is none.
  std::vector<std::string> warnings;
  std::vector<std::string> doubts;  ///< Each is a fault, and ends in the lines of mapping that would settle it.
};

/// Whether a table can hold totals that only a survey shows. A list of lanes cannot: its names are checked one by one.
bool needs_survey(const Binding& binding, Witnesses& witnesses);

Margins find_margins(const Binding& binding, const Survey& survey, Witnesses& witnesses);

/// Those that would be totals if no other table knew them, as by `name_key`.
std::set<std::string> names_that_add_up(const TableSet& set, const Binding& binding);

}  // namespace echelon
