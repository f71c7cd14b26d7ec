#pragma once

#include <filesystem>

namespace echelon::workbench {

/// A new folder in `parent`, with the tutorial's files or with none. Throws OutputError.
std::filesystem::path make_study(const std::filesystem::path& parent, bool of_tutorial);

}  // namespace echelon::workbench
