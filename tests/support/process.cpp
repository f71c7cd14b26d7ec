#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "files/table/staged_files.hpp"
#include "model/assertion.hpp"
#include "model/deadline.hpp"

namespace echelon::test {
namespace {

/// For the tests, and for the programs that they start.
[[maybe_unused]] const bool kAssertionsAreOn = assertions_are_on = setenv("ECHELON_ASSERTIONS", "1", 1) == 0;

}  // namespace

Process::Process(const std::vector<std::string>& command, const fs::path& folder) {
  static int started = 0;
  out_ = folder / (".out" + std::to_string(++started));
  err_ = folder / (".err" + std::to_string(started));
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out_.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err_.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  if (posix_spawnp(&id_, words[0], &actions, nullptr, words.data(), environ) != 0) id_ = 0;
  posix_spawn_file_actions_destroy(&actions);
}

Process::~Process() {
  signal(SIGKILL);
  if (id_ > 0) waitpid(id_, nullptr, 0);
}

void Process::signal(int number) const {
  if (id_ > 0) kill(id_, number);
}

Outcome Process::wait() {
  if (id_ == 0) return {127, "", "it could not be started"};
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(out_), read_file(err_)};
}

std::string Process::errors_so_far() const { return read_file(err_); }

InScratch::InScratch() {
  std::string pattern = fs::temp_directory_path() / "echelon-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no scratch folder could be made");
  folder_ = pattern;
}

InScratch::~InScratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void InScratch::put(const fs::path& name, const std::string& bytes) const {
  fs::create_directories(at(name).parent_path());
  std::ofstream(at(name), std::ios::binary) << bytes;
}

std::string InScratch::text(const fs::path& name) const { return read_file(at(name)); }

Process InScratch::start(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), ECHELON_PROGRAM);
  return {arguments, folder_};
}

bool InScratch::lacks(const std::vector<std::string>& probe) const {
  if (run(probe).status == 0) return false;
  if (std::getenv("ECHELON_REQUIRE_TOOLS") != nullptr) ADD_FAILURE() << probe[0] << " is required";
  return true;
}

std::string in_project(const std::string& path) { return std::string(ECHELON_ROOT) + "/" + path; }

void wait_until(const std::function<bool()>& condition) {
  for (const Clock::time_point start = Clock::now(); !condition();
       std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    if (seconds_since(start) > 120) throw std::runtime_error("gave up waiting");
  }
}

}  // namespace echelon::test
