#include "files/table/archive.hpp"

#include <zip.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "model/limits.hpp"

namespace echelon {
namespace {

class PartBytes : public ByteSource {
 public:
  PartBytes(Archive archive, const std::string& part, std::string place)
      : archive_(std::move(archive)),
        place_(std::move(place)),
        file_(zip_fopen(archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose) {
    zip_stat_t status;
    if (!file_ || zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &status) != 0)
      throw InputError(place_ + ": is damaged: a part of it is missing");
    packed_ = static_cast<std::int64_t>(std::min<zip_uint64_t>(status.comp_size, limits::kFileBytes));
    check_expansion(place_, packed_,
                    static_cast<std::int64_t>(std::min<zip_uint64_t>(status.size, limits::kFileBytes + 1)));
  }

  std::size_t read(std::span<char> buffer) override {
    const zip_int64_t got = zip_fread(file_.get(), buffer.data(), buffer.size());
    if (got < 0) throw InputError(place_ + ": is damaged: it cannot be unpacked");
    check_expansion(place_, packed_, unpacked_ += got);
    return got;
  }

 private:
  Archive archive_;
  std::string place_;
  std::unique_ptr<zip_file, int (*)(zip_file*)> file_;
  std::int64_t packed_ = 0;
  std::int64_t unpacked_ = 0;
};

}  // namespace

Archive open_archive(const std::filesystem::path& file) {
  zip* archive = zip_open(file.c_str(), ZIP_RDONLY, nullptr);
  return archive == nullptr ? nullptr : Archive(archive, zip_discard);
}

std::vector<std::string> parts_of(const Archive& archive) {
  std::vector<std::string> parts;
  while (const char* name = zip_get_name(archive.get(), parts.size(), 0)) parts.emplace_back(name);
  return parts;
}

bool has_part(const Archive& archive, const std::string& part) {
  return zip_name_locate(archive.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::unique_ptr<ByteSource> open_part(Archive archive, const std::string& part, std::string place) {
  return std::make_unique<PartBytes>(std::move(archive), part, std::move(place));
}

}  // namespace echelon
