#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "echelon/io.hpp"
#include "echelon/solve.hpp"

namespace echelon {

// The options that the command line and Python share. Each throws InputError, with `option` as the user spelt it.

Format format_named(const std::string& option, const std::string& word);
DecimalMark decimal_mark_named(const std::string& option, const std::string& word);
Method method_named(const std::string& option, const std::string& word);
std::uint64_t checked_seed(const std::string& option, std::int64_t seed);
std::optional<double> checked_capacity(const std::string& option, std::optional<double> capacity);

}  // namespace echelon
