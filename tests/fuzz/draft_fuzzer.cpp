#include "files/io/draft_mapping.hpp"
#include "fuzz/fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace echelon;
  return test::fuzz(data, size, [](std::string_view input) {
    const ReadOptions options;
    draft_mapping_of(test::sheets_in(input, options));
  });
}
