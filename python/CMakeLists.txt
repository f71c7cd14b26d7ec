find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
# pip's isolated builds have pybind11 as a Python package, and distributions have it on CMake's own path.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir OUTPUT_VARIABLE pybind11_hint
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.9 REQUIRED CONFIG HINTS ${pybind11_hint})

Python_add_library(echelon_python MODULE WITH_SOABI)
echelon_configure(echelon_python)
echelon_sources(echelon_python bindings frame_sheet frame_table instance interruptible module pickling runs)
target_include_directories(echelon_python PRIVATE .)
target_link_libraries(echelon_python PRIVATE echelon_app pybind11::headers)
# Only the entry point is exported, so that nothing can clash with another extension's symbols.
target_link_options(echelon_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(echelon_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)
