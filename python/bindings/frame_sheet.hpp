#pragma once

#include <pybind11/pybind11.h>

#include <map>
#include <memory>
#include <string>
#include <unordered_map>

#include "files/table/sheet.hpp"

namespace echelon::python {

namespace py = pybind11;

/// By column, such as "dc", and name: whether it was a number where it first appeared.
using NameKinds = std::map<std::string, std::unordered_map<std::string, bool>, std::less<>>;

/// A DataFrame as a sheet whose cells have types, like a workbook's. `columns` holds a (header, values, missing) for
/// each column: an array of int64, of float64 or of objects, and a byte for each row. The cells are copied, so that the
/// sheet can be read without the GIL. `kinds` may be null.
std::shared_ptr<Sheet> frame_sheet(std::string name, const py::list& columns, std::shared_ptr<NameKinds> kinds);

}  // namespace echelon::python
