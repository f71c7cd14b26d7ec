#include <unistd.h>
#include <zip.h>

#include "echelon/io.hpp"
#include "fuzz/fuzzing.hpp"

// The input is the XML parts, which are zipped here: random bytes would never get past the archive's checksums.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto file =
      std::filesystem::temp_directory_path() / ("echelon-fuzz-" + std::to_string(getpid()) + ".xlsx");
  const int status = echelon::test::fuzz(data, size, [](std::string_view input) {
    zip_t* archive = zip_open(file.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const char* name : {"xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/sharedStrings.xml", "xl/styles.xml",
                             "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml", "xl/worksheets/sheet3.xml"}) {
      const std::string_view part = echelon::test::next_part(input);
      zip_set_file_compression(archive,
                               zip_file_add(archive, name, zip_source_buffer(archive, part.data(), part.size(), 0), 0),
                               ZIP_CM_STORE, 0);
    }
    zip_close(archive);
    echelon::read_network(file);
  });
  std::filesystem::remove(file);
  return status;
}
