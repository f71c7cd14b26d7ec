#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/sheet.hpp"

namespace echelon {

/// A guess at a mapping, as CSV text, for an instance whose tables or columns have other names. Empty if it needs
/// none, has a mapping, or cannot be opened.
std::string draft_mapping(const std::filesystem::path& instance, const ReadOptions& options);
std::string draft_mapping_of(const std::vector<NamedSheet>& sheets);

}  // namespace echelon
