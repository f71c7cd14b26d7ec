#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "echelon/io.hpp"
#include "files/table/byte_source.hpp"

namespace echelon {

/// What one pass over a text file shows.
struct TextSurvey {
  std::string encoding;  ///< An iconv name, or empty for UTF-8.
  std::int64_t lines = 0;
};

/// Takes a byte-order mark or the zeros of UTF-16 first, then valid UTF-8, then `options.encoding`, and last
/// Windows-1252 with a warning. Throws InputError for a file that mixes UTF-8 with something else.
TextSurvey survey_text(ByteSource& bytes, const std::string& name, const ReadOptions& options);

/// The same text in UTF-8.
std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> bytes, const std::string& encoding,
                                    const std::string& name);

}  // namespace echelon
