#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace echelon {

inline constexpr std::size_t kChunkBytes = 1U << 16U;

/// A stream of bytes from a file that may be packed.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Fills as much of the buffer as it can; 0 at the end. Throws InputError.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// Unpacks gzip on the fly, whatever the file's name.
std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& file);

/// The bytes must outlive it.
std::unique_ptr<ByteSource> bytes_in_memory(std::string_view bytes);

/// Gives each line to `take` while that returns true. `name` is for messages. Throws InputError.
void each_line(ByteSource& bytes, const std::string& name, const std::function<bool(std::string_view)>& take);

/// Throws InputError once a stream has grown beyond the stated limits.
void check_expansion(const std::string& name, std::int64_t packed, std::int64_t unpacked);

}  // namespace echelon
