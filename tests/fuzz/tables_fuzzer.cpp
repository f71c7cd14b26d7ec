#include "files/io/network_reader.hpp"
#include "fuzz/fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace echelon;
  return test::fuzz(data, size, [](std::string_view input) {
    const ReadOptions options;
    read_tables("folder", test::sheets_in(input, options), options);
  });
}
