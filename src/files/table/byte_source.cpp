#include "files/table/byte_source.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <cerrno>
#include <system_error>
#include <vector>

#include "echelon/error.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class FileBytes : public ByteSource {
 public:
  explicit FileBytes(const std::filesystem::path& path)
      : name_(path.string()), file_(gzopen(path.c_str(), "rb"), gzclose) {
    if (!file_) throw InputError(fmt::format("{}: cannot be read: {}", name_, std::generic_category().message(errno)));
    gzbuffer(file_.get(), 1U << 17U);
  }

  std::size_t read(std::span<char> buffer) override {
    const int got = gzread(file_.get(), buffer.data(), static_cast<unsigned>(buffer.size()));
    int code = Z_OK;
    gzerror(file_.get(), &code);
    if (code == Z_ERRNO)
      throw InputError(fmt::format("{}: cannot be read: {}", name_, std::generic_category().message(errno)));
    if (got < 0 || code != Z_OK) throw InputError(fmt::format("{}: the gzip data is damaged or cut short", name_));
    unpacked_ += got;
    check_expansion(name_, gzdirect(file_.get()) != 0 ? unpacked_ : gzoffset(file_.get()), unpacked_);
    return got;
  }

 private:
  std::string name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
  std::int64_t unpacked_ = 0;
};

class MemoryBytes : public ByteSource {
 public:
  explicit MemoryBytes(std::string_view bytes) : rest_(bytes) {}
  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = rest_.copy(buffer.data(), buffer.size());
    rest_.remove_prefix(size);
    return size;
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::unique_ptr<ByteSource> bytes_in_memory(std::string_view bytes) { return std::make_unique<MemoryBytes>(bytes); }

std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& file) { return std::make_unique<FileBytes>(file); }

void each_line(ByteSource& bytes, const std::string& name, const std::function<bool(std::string_view)>& take) {
  std::string text;
  for (std::vector<char> buffer(kChunkBytes); const std::size_t size = bytes.read(buffer);) {
    text.append(buffer.data(), size);
    std::size_t start = 0;
    for (std::size_t end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
      if (!take(std::string_view(text).substr(start, end - start))) return;
    }
    if (text.erase(0, start).size() > limits::kRowBytes)
      throw InputError(
          fmt::format("{}: has a row longer than the limit of {} bytes", name, readable(limits::kRowBytes)));
  }
  take(text);
}

void check_expansion(const std::string& name, std::int64_t packed, std::int64_t unpacked) {
  if (unpacked > limits::kFileBytes) {
    throw InputError(fmt::format("{}: holds more than the limit of {} bytes", name, readable(limits::kFileBytes)));
  }
  if (unpacked > limits::kFreeExpansion && unpacked / limits::kExpansion > packed) {
    throw InputError(
        fmt::format("{}: expands to more than {} times its size, which no real table does", name, limits::kExpansion));
  }
}

}  // namespace echelon
