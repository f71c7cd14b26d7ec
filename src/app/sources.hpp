#pragma once

#include <functional>
#include <string>
#include <vector>

namespace echelon {

/// Told of what is assumed, converted or left out, in one sentence.
using OnAssumption = std::function<void(const std::string&)>;

/// What a command has read, and all that it took for granted. The output replaces none of the first, and lists the
/// second.
struct Sources {
  std::vector<std::string> paths{};        ///< Absolute.
  std::vector<std::string> assumptions{};  ///< Each once, and with the paths as `shown_path` gives them.

  /// Call it before the path is read.
  void add_path(const std::string& path);
  /// The same for a plan, which may be the folder of its files.
  void add_plan(const std::string& path);
  /// False if it is listed already.
  bool assume(std::string sentence);
};

/// The output is passed on, so it does not tell where the user keeps things. An absolute path becomes one from the
/// working folder, or if it lies outside that, its last name. Other text stays as it is.
std::string shown_path(const std::string& path);

/// The same for each word of a command, also behind the = of an option.
std::vector<std::string> shown_command(std::vector<std::string> words);

}  // namespace echelon
