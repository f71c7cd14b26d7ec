#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "bindings/frame_table.hpp"
#include "bindings/interruptible.hpp"
#include "bindings/pickling.hpp"
#include "bindings/runs.hpp"
#include "echelon/error.hpp"
#include "files/io/network_writer.hpp"

namespace echelon::python {
namespace {

void raise_as(const char* type, const std::exception& error) {
  PyErr_SetObject(py::module_::import("echelon._errors").attr(type).ptr(), readable_text(error.what()).ptr());
}

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11 fixes the type
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const OutputError& error) {
    raise_as("OutputError", error);
  }
}

py::dict input_tables(const Instance& instance) {
  py::dict all;
  for (const OutputTable& table : filled_tables(instance.network))
    all[py::str(table.name)] = frame_columns(table, *instance.kinds);
  return all;
}

void define(py::module_& module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = ECHELON_VERSION;
  py::class_<Instance, std::shared_ptr<Instance>>(module, "Instance")
      .def(py::init<const py::object&, const py::dict&, const std::optional<std::pair<bool, std::string>>&,
                    py::object>())
      .def("tables", input_tables)
      .def("solve", solve_instance)
      .def("evaluate", evaluate_plan)
      .def("explain", explain_instance)
      .def("scenarios", solve_scenarios)
      .def("greenfield", sweep_counts)
      .def("tradeoff", sweep_against);
  module.def("save_explanation", save_explanation);
  py::class_<Run>(module, "Run")
      .def("facts", &Run::facts)
      .def("tables", &Run::tables)
      .def("save", &Run::save)
      .def("to_bytes", pickle_run)
      .def_static("from_bytes", unpickle_run);
  py::class_<Study>(module, "Study")
      .def("table", &Study::table)
      .def("results", &Study::results)
      .def("save", &Study::save)
      .def("to_bytes", pickle_study)
      .def_static("from_bytes", unpickle_study);
  py::module_::import("atexit").attr("register")(py::cpp_function(end_other_threads_jobs));
  py::module_::import("os").attr("register_at_fork")(py::arg("after_in_child") =
                                                         py::cpp_function(forget_other_threads));
}

}  // namespace
}  // namespace echelon::python

// _core.pyi declares the same.
PYBIND11_MODULE(_core, module) { echelon::python::define(module); }
