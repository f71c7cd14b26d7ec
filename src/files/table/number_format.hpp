#pragma once

#include <string_view>

#include "files/table/sheet.hpp"

namespace echelon {

/// By its code, such as #,##0,"k€", or if it has none, by the number that the standard gives it.
NumberFormat read_number_format(int id, std::string_view code);

}  // namespace echelon
