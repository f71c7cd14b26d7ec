#pragma once

#include <filesystem>
#include <vector>

#include "files/table/sheet.hpp"

namespace echelon {

bool is_workbook(const std::filesystem::path& path);

/// The sheets of an .xlsx file. Throws InputError.
std::vector<NamedSheet> open_workbook(const std::filesystem::path& file);

}  // namespace echelon
