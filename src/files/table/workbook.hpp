#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "files/table/sheet.hpp"

namespace echelon {

struct NamedSheet {
  std::string name;
  std::unique_ptr<Sheet> sheet;
};

bool is_workbook(const std::filesystem::path& path);

/// The sheets of an .xlsx file. Throws InputError.
std::vector<NamedSheet> open_workbook(const std::filesystem::path& file);

}  // namespace echelon
