#pragma once

#include <string>

#include "echelon/io.hpp"
#include "files/table/byte_source.hpp"

namespace echelon {

/// Reads one of the layouts of whitespace-separated numbers. `name` is for messages.
Network read_benchmark(ByteSource& bytes, const std::string& name, const ReadOptions& options);

}  // namespace echelon
