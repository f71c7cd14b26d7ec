#include "files/io/benchmark_file.hpp"
#include "fuzz/fuzzing.hpp"
#include "model/validate.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return echelon::test::fuzz(data, size, [](std::string_view input) {
    const auto bytes = echelon::bytes_in_memory(input);
    echelon::validate(
        read_benchmark(*bytes, "file", {.format = static_cast<echelon::Format>(1 + input.size() % 4), .capacity = 9}));
  });
}
