#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "model/basics.hpp"

namespace echelon::test {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

struct Outcome {
  int status = 0;  ///< 128 and up for a signal.
  std::string out;
  std::string err;
};

/// A child process, which is killed if the test leaves it running.
class Process {
 public:
  Process(const std::vector<std::string>& command, const fs::path& folder);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  void signal(int number) const;
  Outcome wait();
  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] std::string errors_so_far() const;

 private:
  pid_t id_ = 0;
  fs::path out_;
  fs::path err_;
};

/// A test with a folder of its own, in which relative paths lie.
class InScratch : public testing::Test {
 protected:
  InScratch();
  ~InScratch() override;

  [[nodiscard]] fs::path at(const fs::path& name) const { return folder_ / name; }
  void put(const fs::path& name, const std::string& bytes) const;
  [[nodiscard]] std::string text(const fs::path& name) const;
  [[nodiscard]] Process start(std::vector<std::string> arguments) const;
  Outcome echelon(const std::vector<std::string>& arguments) const { return start(arguments).wait(); }
  Outcome run(const std::vector<std::string>& command) const { return Process(command, folder_).wait(); }
  /// Where CI requires the tools, a missing one is also a failure.
  [[nodiscard]] bool lacks(const std::vector<std::string>& probe) const;

 private:
  fs::path folder_;
};

/// A path in the source tree.
std::string in_project(const std::string& path);

/// Fails the test if the condition does not come true within two minutes.
void wait_until(const std::function<bool()>& condition);

/// The message of the InputError that `action` throws.
template <class Action>
std::string input_error(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(no error)";
}

}  // namespace echelon::test
