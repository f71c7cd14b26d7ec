#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "echelon/solve.hpp"

namespace echelon::workbench {

struct ServerSetup {
  std::optional<std::filesystem::path> folder{};  ///< Without one, the page offers to make one in the working folder.
  int port = 0;                                   ///< 0 for any that is free.
  Options options{};                              ///< For the solves. Their `cancel` ends the server.
  std::function<void(const std::string& address)> on_listening{};
  std::function<void()> on_visit{};  ///< Of the page. Any thread may call it.
};

/// Serves on loopback until it is cancelled. Throws InputError if the folder or the port cannot be had.
void serve(const ServerSetup& setup);

}  // namespace echelon::workbench
