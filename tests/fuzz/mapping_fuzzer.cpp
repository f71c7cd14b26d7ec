#include <array>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "files/io/network_reader.hpp"
#include "files/table/csv.hpp"
#include "fuzz/fuzzing.hpp"

// The input is a mapping for these sources.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace echelon;
  return test::fuzz(data, size, [](std::string_view input) {
    const ReadOptions options;
    const std::array<std::pair<const char*, std::string_view>, 5> sources{{
        {"sites", "Depot,Rent (k$),capacity,x,y\nNorth,1,50,0,0\nSouth,2,50,3,4\nTotal,3,100,,\n"},
        {"orders",
         "day,Shop,SKU,Qty,From\n2025-01-05,A,tea,12,North\n2026-02-01,A,rice,-8,South\n2026-03-01,B,tea,5,North\n"},
        {"roads", "miles,A,B,All\nNorth,1,inf,1\nSouth,5,3,8\nAll,6,3,9\n"},
        {"rates", "leg,cost_per_km\ncustomer,1\n"},
        {"mapping", input},
    }};
    std::vector<NamedSheet> sheets;
    for (const auto& source : sources) {
      const auto open = [text = source.second] { return bytes_in_memory(text); };
      sheets.push_back({source.first, csv_sheet(open, source.first, options)});
    }
    read_tables("folder", std::move(sheets), options);
  });
}
