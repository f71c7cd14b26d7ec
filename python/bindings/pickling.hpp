#pragma once

#include <string>

#include "bindings/runs.hpp"

namespace echelon::python {

py::bytes pickle_run(const Run& run);
Run unpickle_run(const std::string& bytes);
py::bytes pickle_study(const Study& study);
Study unpickle_study(const std::string& bytes);

}  // namespace echelon::python
