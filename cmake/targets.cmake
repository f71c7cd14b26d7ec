# Settings shared by every target of the project.
function(echelon_configure target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  # Fused multiply-adds round differently, and a seed must give one plan on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off
                                           $<$<BOOL:${ECHELON_WARNINGS_AS_ERRORS}>:-Werror>)
  # Assertions name their files from the project's root.
  target_compile_options(${target} PRIVATE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON
                                             UNITY_BUILD ${ECHELON_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 reports overlaps that cannot happen inside std::string's operator+.
    target_compile_options(${target} PRIVATE -fno-semantic-interposition -Wno-restrict)
  endif()
endfunction()

# Adds the named .cpp files of one folder.
function(echelon_sources target folder)
  list(TRANSFORM ARGN REPLACE ".+" "${folder}/\\0.cpp" OUTPUT_VARIABLE files)
  target_sources(${target} PRIVATE ${files})
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${folder})
endfunction()

# Compiles the kernels once more, for one instruction set with `width` doubles to a register.
function(echelon_add_kernels library name width)
  add_library(echelon_kernels_${name} OBJECT core/kernels/kernel_set.cpp)
  echelon_configure(echelon_kernels_${name})
  target_compile_definitions(echelon_kernels_${name} PRIVATE
    ECHELON_KERNEL_SET=${name}_kernels ECHELON_KERNEL_NAME="${name}" ECHELON_KERNEL_WIDTH=${width})
  # Sanitizers keep Clang from vectorising, which it would report.
  target_compile_options(echelon_kernels_${name} PRIVATE ${ARGN} $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:echelon_kernels_${name}>)
endfunction()
