#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/byte_source.hpp"
#include "files/table/csv.hpp"
#include "files/table/workbook.hpp"

namespace echelon::test {

/// Any input may be refused, but only with an InputError.
template <class Reader>
int fuzz(const std::uint8_t* data, std::size_t size, const Reader& read) {
  try {
    read(std::string_view(reinterpret_cast<const char*>(data), size));
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

/// Takes the text up to the next form feed, which parts the files of one input.
inline std::string_view next_part(std::string_view& input) {
  const std::string_view part = input.substr(0, input.find('\f'));
  input.remove_prefix(std::min(input.size(), part.size() + 1));
  return part;
}

/// The input is the tables, in the order of their schemas, and then a mapping.
inline std::vector<NamedSheet> sheets_in(std::string_view input, const ReadOptions& options) {
  std::vector<NamedSheet> sheets;
  const auto take = [&](const std::string& name) {
    const std::string_view table = next_part(input);
    const auto open = [table] { return bytes_in_memory(table); };
    if (!table.empty()) sheets.push_back({name, csv_sheet(open, name, options)});
  };
  for (const Schema& schema : network_schemas()) take(schema.name);
  take("mapping");
  return sheets;
}

}  // namespace echelon::test
