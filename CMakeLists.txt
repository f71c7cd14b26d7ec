cmake_minimum_required(VERSION 3.22)
project(echelon VERSION 0.1.0 DESCRIPTION "Supply-chain network design by parallel tabu search" LANGUAGES C CXX)

option(ECHELON_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ECHELON_BUILD_BENCHMARKS "Build the kernel benchmarks" OFF)
option(ECHELON_BUILD_FUZZERS "Build the libFuzzer targets (Clang only)" OFF)
option(ECHELON_WITH_MPI "Exchange plans between nodes, if MPI is found" ON)
option(ECHELON_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(src)
add_executable(dev /tmp/dev/dev.cpp)
echelon_configure(dev)
target_link_libraries(dev PRIVATE echelon)
