#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "echelon/network.hpp"
#include "files/table/table.hpp"
#include "model/freight.hpp"

namespace echelon {

/// The input tables. Readers and writers address columns by their order here.
const std::vector<Schema>& network_schemas();

// The words for each enumeration, in the order of its values.
const std::vector<std::string>& status_words();
const std::vector<std::string>& sourcing_words();
const std::vector<std::string>& source_by_words();
const std::vector<std::string>& design_words();

const std::vector<std::string>& setting_names();

inline std::string lane_table(LegKind leg) { return leg_word(leg) + "_lanes"; }

/// Unset for anything but yes or no, true or false, and 1 or 0.
std::optional<bool> read_flag(std::string_view text);

/// Applies one row of the settings table, or one --set. Throws InputError with the cause.
void apply_setting(Network& network, std::string_view setting, std::string_view value);

/// A setting's value from a cell, with a number such as 1.250 read by the table's decimal mark.
std::string setting_value(const std::string& setting, Table& table, int column);

/// Whether it says how other values are to be read, and so comes first.
bool shapes_reading(std::string_view setting);

/// Applies settings to a network that has been read, and checks it again, since they may ask for data that it lacks.
void override_settings(Network& network, std::vector<std::pair<std::string, std::string>> settings,
                       const std::function<void(const std::string&)>& on_warning);

}  // namespace echelon
