#pragma once

#include <filesystem>
#include <string>

#include "echelon/network.hpp"

namespace echelon {

/// The line that an export begins with, after any comment.
inline constexpr const char* kMpsName = "NAME echelon FREE";

/// The whole model in free MPS, in its strong form: each lane is tied to its DC's opening, and one row makes the open
/// capacity cover the load. Names hold positions in the tables, from 1; docs/model.md lists them.
/// Gives a sentence on how far the model can be off, or none if it is exact.
std::string write_mps(const Network& network, const std::filesystem::path& path);

}  // namespace echelon
