#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <utility>

namespace echelon {

inline constexpr const char* kManifestName = ".echelon-files.json";

/// Files that Echelon wrote, by their paths from an output folder, with their CRC-32. One that is about to be replaced
/// stands there twice.
using Manifest = std::set<std::pair<std::string, std::uint32_t>>;

/// The files in the folder that are still as Echelon wrote them. They are known from its manifest; or, where that is
/// from before format 4 or was not copied, from the summaries and pages.
Manifest own_files(const std::filesystem::path& folder);

/// Throws OutputError.
void write_manifest(const std::filesystem::path& folder, const Manifest& files);

}  // namespace echelon
