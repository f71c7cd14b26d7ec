#pragma once

#include <filesystem>
#include <string>

#include "echelon/io.hpp"

namespace echelon {

/// A guess at a mapping, as CSV text, for an instance that lacks tables or required columns. Empty if it lacks none,
/// has a mapping, or cannot be opened.
std::string draft_mapping(const std::filesystem::path& instance, const ReadOptions& options);

}  // namespace echelon
