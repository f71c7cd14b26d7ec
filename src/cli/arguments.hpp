#pragma once

#include <boost/program_options.hpp>
#include <optional>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/text.hpp"

namespace echelon::cli {

namespace po = boost::program_options;

/// What a subcommand takes, and what it was given: on the command line, or else in its --config file.
class Arguments {
 public:
  /// The last of the `operands` may end in "..." for one or more, or stand in square brackets for one or none.
  Arguments(std::string command, std::vector<std::string> operands, std::string about);

  void add(const po::options_description& group) { options_.add(group); }
  /// False if it printed the help. Throws InputError.
  bool parse(const std::vector<std::string>& words);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// The whole command, for the record.
  [[nodiscard]] const std::vector<std::string>& command_line() const { return command_line_; }

  template <class Value>
  [[nodiscard]] std::optional<Value> get(const std::string& name) const {
    const po::variables_map& source = given_.count(name) > 0 ? given_ : configured_;
    return source.count(name) > 0 ? std::optional(source[name].as<Value>()) : std::nullopt;
  }
  [[nodiscard]] bool flag(const std::string& name) const { return given_.count(name) > 0; }
  /// The values of a repeatable option, those of the config file first.
  [[nodiscard]] std::vector<std::string> all(const std::string& name) const;
  /// Throws InputError if it was not given.
  [[nodiscard]] std::string required(const std::string& name) const;

 private:
  [[nodiscard]] std::string usage() const;
  [[noreturn]] void refuse(const std::string& cause) const;

  std::string command_;
  std::vector<std::string> operand_names_;
  std::string about_;
  po::options_description options_;
  po::variables_map given_;
  po::variables_map configured_;
  std::vector<std::string> operands_;
  std::vector<std::string> command_line_;
};

inline constexpr unsigned kHelpWidth = 100;

template <class Value>
po::typed_value<Value>* takes(const char* name) {
  return po::value<Value>()->value_name(name);
}

/// "; did you mean ...?" for an unknown option.
std::string guess_option(const std::string& name, const po::options_description& options);

}  // namespace echelon::cli
