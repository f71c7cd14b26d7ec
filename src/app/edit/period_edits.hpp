#pragma once

#include <vector>

#include "app/edit/table_edit.hpp"

namespace echelon {

/// The cells that hold those figures in the edit's periods alone. It adds the rows that this takes. Throws EditError
/// where the model cannot vary them.
std::vector<Selection> within_periods(const TableEdit& edit, const std::vector<Selection>& selections,
                                      NetworkDraft& draft);

/// A period can only cap a site. So where one of these cells now gives it more than it has, the site gets that, and
/// the other periods cap it. Throws EditError.
void raise_capacities(const TableEdit& edit, const std::vector<Selection>& changed, NetworkDraft& draft);

}  // namespace echelon
