#pragma once

#include <memory>
#include <string>

#include "files/table/byte_source.hpp"

namespace echelon {

/// The same text in UTF-8. It is taken for UTF-8, UTF-16 or UTF-32 where ICU is sure of that, and else for `encoding`,
/// or UTF-8 if that is empty. Reading throws InputError at a byte that does not fit.
std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> bytes, const std::string& encoding,
                                    const std::string& name);

}  // namespace echelon
