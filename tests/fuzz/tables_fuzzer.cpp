#include <vector>

#include "files/io/draft_mapping.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/csv.hpp"
#include "fuzz/fuzzing.hpp"

// The input is the tables, in the order of their schemas, and then a mapping.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace echelon;
  return test::fuzz(data, size, [](std::string_view input) {
    const ReadOptions options;
    std::vector<NamedSheet> sheets;
    std::vector<Schema> schemas = network_schemas();
    schemas.push_back({"mapping", {}});
    for (const Schema& schema : schemas) {
      const std::string_view table = test::next_part(input);
      if (!table.empty())
        sheets.push_back({schema.name, csv_sheet([table] { return std::make_unique<test::MemoryBytes>(table); },
                                                 schema.name, options)});
    }
    draft_mapping_of(sheets);
    read_tables("folder", std::move(sheets), options);
  });
}
