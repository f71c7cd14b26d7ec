#pragma once

#include <string>
#include <vector>

#include "files/table/binding.hpp"

namespace echelon {

/// The columns that a header has beyond its schema.
struct UnknownColumns {
  std::vector<std::string> headers;  ///< In quotes, for messages.
  /// The positions of those which could be `suspected`, a column that is absent and never guessed.
  std::vector<int> suspects;
  int suspected = kNone;
};

/// Reports columns that are there twice, unknown or refused. Throws InputError if a required one is missing, or data
/// stands above the header.
UnknownColumns check_header(TableSet& set, const Binding& binding);

}  // namespace echelon
