#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "files/table/byte_source.hpp"

struct zip;

namespace echelon {

using Archive = std::shared_ptr<zip>;

/// Null if the file is no sound zip archive.
Archive open_archive(const std::filesystem::path& file);
std::vector<std::string> parts_of(const Archive& archive);
bool has_part(const Archive& archive, const std::string& part);
/// `place` is for messages. Throws InputError.
std::unique_ptr<ByteSource> open_part(Archive archive, const std::string& part, std::string place);

}  // namespace echelon
