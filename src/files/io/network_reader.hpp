#pragma once

#include <filesystem>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/workbook.hpp"

namespace echelon {

/// What a caller needs of the tables, where that is less than all.
struct ReadScope {
  bool dcs_optional = false;  ///< For a study that places its own.
  bool looks_up_addresses = true;
  bool is_plain = false;  ///< Echelon wrote them, so every row is data, and the caller has its own suspicions.
};

/// Builds a network from its tables. Throws one InputError for all the faults that it finds.
Network read_tables(const std::string& place, std::vector<NamedSheet> sheets, const ReadOptions& options,
                    ReadScope scope = {});

/// For a network that does not say which DCs exist: those that serve today do.
void take_todays_dcs(Network& network, const ReadOptions& options);

/// Like `read_network`, within the scope.
Network read_network_part(const std::filesystem::path& instance, const ReadOptions& options, ReadScope scope);

}  // namespace echelon
