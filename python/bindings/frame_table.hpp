#pragma once

#include "bindings/frame_sheet.hpp"
#include "files/table/table_writer.hpp"

namespace echelon::python {

/// A name as it went in: an int, a float or a str.
py::object name_object(const NameKinds& kinds, std::string_view column, const std::string& name);

/// The table's columns by name. One of numbers is the bytes of doubles, with NaN for an empty cell. Any other is a
/// pair: the bytes of ints, with each row's position in a list of the distinct values or -1 for an empty cell, and that
/// list.
py::dict frame_columns(const OutputTable& table, const NameKinds& kinds);

}  // namespace echelon::python
