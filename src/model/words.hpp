#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace echelon {

/// A number for people: thousands separated, and no more decimals than help.
std::string readable(double value);

/// A user's name in quotes, with control characters made visible so that it cannot steer a terminal.
std::string quote(std::string_view name);

/// "a, b and c", or "a, b and 7 more" beyond `most`.
std::string listed(const std::vector<std::string>& items, int most = 8);

/// "1 DC", "2 DCs".
std::string counted(double number, std::string_view noun);

}  // namespace echelon
