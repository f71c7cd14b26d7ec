#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/schema.hpp"
#include "files/table/workbook.hpp"

namespace echelon {

/// A folder's text files and workbooks, or a workbook's sheets.
std::vector<NamedSheet> list_sheets(const std::filesystem::path& path, const ReadOptions& options);

/// One text file, or the first sheet of a workbook, under the given name.
std::vector<NamedSheet> single_sheet(const std::filesystem::path& file, const std::string& name,
                                     const ReadOptions& options);

/// Adds the sheets of each workbook that has several. Those that only a mapping can name get a # in front: hidden ones
/// that are no table, and all of a workbook that has no table, or one that is also elsewhere, as a backup has.
std::vector<NamedSheet> with_all_sheets(std::vector<NamedSheet> files, const std::vector<Schema>& schemas,
                                        const ReadOptions& options);

}  // namespace echelon
