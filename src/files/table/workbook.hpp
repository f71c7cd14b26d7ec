#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "files/table/sheet.hpp"

namespace echelon {

bool is_workbook(const std::filesystem::path& path);

/// A workbook that holds one table, and is opened only once that is read.
std::shared_ptr<Sheet> workbook_as_table(const std::filesystem::path& file);

/// The sheets of an .xlsx file. Throws InputError.
std::vector<NamedSheet> open_workbook(const std::filesystem::path& file);

}  // namespace echelon
