find_package(benchmark REQUIRED)

add_executable(kernel_bench kernel_bench.cpp)
echelon_configure(kernel_bench)
target_link_libraries(kernel_bench PRIVATE echelon_core benchmark::benchmark)
