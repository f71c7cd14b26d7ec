#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace echelon::workbench {

/// The one page, with all that it needs.
std::string page();

/// Their names and bytes.
std::vector<std::pair<std::string_view, std::string_view>> tutorial_files();

}  // namespace echelon::workbench
