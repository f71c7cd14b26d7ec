#pragma once

#include <map>
#include <string>
#include <vector>

#include "files/table/binding.hpp"

namespace echelon {

/// The columns that a header has beyond its schema.
struct UnknownColumns {
  std::vector<std::string> headers;  ///< In quotes, for messages.
  /// By position: an absent column that it could be. That is a fault if it holds numbers.
  std::map<int, int> suspects;
};

/// Reports columns that are there twice, unknown or refused. Throws InputError if a required one is missing, or data
/// stands above the header.
UnknownColumns check_header(TableSet& set, const Binding& binding);

}  // namespace echelon
