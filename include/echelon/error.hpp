#pragma once

#include <stdexcept>

namespace echelon {

/// Bad data or options. The message names the place and the cause, one line for each fault.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The file system refused to store a result.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace echelon
