#include <spawn.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "workbench/server.hpp"

namespace echelon::cli {
namespace {

/// Every user of a machine can see a process's arguments. So the browser gets a file that only this user can read, and
/// which leads it on to the address.
class BrowserLauncher {
 public:
  BrowserLauncher() = default;
  BrowserLauncher(const BrowserLauncher&) = delete;
  BrowserLauncher& operator=(const BrowserLauncher&) = delete;
  ~BrowserLauncher() { remove_file(); }

  /// Before any other thread uses it.
  void prepare(const std::filesystem::path& folder) {
    if (std::getenv("DISPLAY") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr) return;
    file_ = std::filesystem::absolute(folder / "echelon-XXXXXX.html");
    descriptor_ = mkstemps(file_.data(), static_cast<int>(std::string_view(".html").size()));
    if (descriptor_ < 0) file_.clear();
  }

  bool launch(const std::string& address) {
    if (file_.empty()) return false;
    const std::string page = R"(<meta http-equiv="refresh" content="0;url=)" + address + "\">\n";
    const bool is_written = write(descriptor_, page.data(), page.size()) == std::ssize(page);
    close(descriptor_);
    std::string program = "xdg-open";
    std::array<char*, 3> words{program.data(), file_.data(), nullptr};
    pid_t process = 0;
    return is_written && posix_spawnp(&process, words[0], nullptr, nullptr, words.data(), environ) == 0;
  }

  void remove_file() const {
    if (!file_.empty()) unlink(file_.c_str());
  }

 private:
  std::string file_;
  int descriptor_ = -1;
};

}  // namespace

ExitStatus open_command(const Words& words) {
  Arguments arguments(
      "open", {"[FOLDER]"},
      "Serves the workbench: a page on which a study goes from its files to plans and what-ifs. All is saved\n"
      "in FOLDER. Without one, it offers the tutorial's study and an empty one. It listens on this machine\n"
      "only, and its first line of output is its address, which holds a secret. Ctrl-C ends it.");
  po::options_description server("Server", kHelpWidth);
  // clang-format off
  server.add_options()
      ("port", takes<int>("N"), "default: any that is free")
      ("no-browser", "only print the address")
      ("threads", takes<int>("N"), "for the solves; default: the cores that this process may use");
  // clang-format on
  arguments.add(server);
  if (!arguments.parse(words)) return kDone;
  catch_signals();
  Console console(arguments.flag("quiet"));
  workbench::ServerSetup setup{.port = arguments.get<int>("port").value_or(0), .options = solver_options(arguments)};
  if (setup.port < 0 || setup.port > 65'535) throw InputError("--port must be from 0 to 65535");
  if (!arguments.operands().empty()) setup.folder = arguments.operands()[0];
  BrowserLauncher browser;
  if (!arguments.flag("no-browser")) browser.prepare(setup.folder.value_or("."));
  setup.on_visit = [&] { browser.remove_file(); };
  setup.on_listening = [&](const std::string& address) {
    std::cout << address << '\n' << std::flush;
    console.note(browser.launch(address) ? "The workbench opens in your browser. Ctrl-C ends it."
                                         : "Open that address in a browser. Ctrl-C ends the workbench.");
  };
  workbench::serve(setup);
  return kDone;
}

}  // namespace echelon::cli
