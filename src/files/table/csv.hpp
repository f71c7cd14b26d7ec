#pragma once

#include <functional>
#include <memory>
#include <string>

#include "echelon/io.hpp"
#include "files/table/byte_source.hpp"
#include "files/table/sheet.hpp"

namespace echelon {

using ByteOpener = std::function<std::unique_ptr<ByteSource>()>;

/// Delimited text in any of the encodings of `decoded`, with any line ends. A `sep=` line names the delimiter;
/// otherwise it is the one of comma, semicolon, tab and bar that best reveals a header. `options` must outlive it.
std::unique_ptr<Sheet> csv_sheet(ByteOpener open, std::string name, const ReadOptions& options);

}  // namespace echelon
