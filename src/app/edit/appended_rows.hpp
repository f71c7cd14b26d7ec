#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <variant>

#include "app/edit/draft.hpp"
#include "files/table/table.hpp"

// The user's cells, as those of the plain tables. `km_per_unit` is of the user's distances.
namespace echelon {

/// The file has the columns of that table, under Echelon's names. Throws InputError.
std::shared_ptr<const DraftTable> read_appended_rows(const std::string& table, const std::filesystem::path& file,
                                                     ReadOptions options, double km_per_unit);

/// A cell that is not empty, as a figure of that column. Infinite for no limit.
double read_figure(const Column& meant, Table& table, int column);

/// It reports a value that does not suit the setting.
std::variant<double, std::string> read_setting_cell(const std::string& setting, Table& table, int column,
                                                    double km_per_unit);

}  // namespace echelon
