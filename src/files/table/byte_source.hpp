#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace echelon {

/// A stream of bytes from a file that may be packed.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Fills as much of the buffer as it can; 0 at the end. Throws InputError.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// Unpacks gzip on the fly, whatever the file's name.
std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& file);

/// Throws InputError once a stream has grown beyond the stated limits.
void check_expansion(const std::string& name, std::int64_t packed, std::int64_t unpacked);

}  // namespace echelon
