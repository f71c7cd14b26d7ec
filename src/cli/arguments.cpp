#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <iostream>

#include "cli/config_file.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon::cli {

Arguments::Arguments(std::string command, std::vector<std::string> operands, std::string about)
    : command_(std::move(command)),
      operand_names_(std::move(operands)),
      about_(std::move(about)),
      options_(kHelpWidth) {
  options_.add_options()("help,h", "show this help")("quiet,q", "show no progress; warnings and errors still appear");
}

std::string Arguments::usage() const {
  std::string text = "Usage: echelon " + command_;
  for (const std::string& name : operand_names_) text += " " + name;
  return text + " [OPTION]...";
}

void Arguments::refuse(const std::string& cause) const {
  throw InputError(fmt::format("{}; see echelon {} --help", cause, command_));
}

bool Arguments::parse(const std::vector<std::string>& words) {
  command_line_ = {"echelon", command_};
  command_line_.insert(command_line_.end(), words.begin(), words.end());
  try {
    // A shortened option would change its meaning whenever a release adds another.
    const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    const po::parsed_options parsed = po::command_line_parser(words).options(options_).style(style).run();
    po::store(parsed, given_);
    operands_ = po::collect_unrecognized(parsed.options, po::include_positional);
  } catch (const po::unknown_option& error) {
    refuse("unknown option " + quote(error.get_option_name()) + guess_option(error.get_option_name(), options_));
  } catch (const po::error& error) {
    refuse(error.what());
  }
  if (flag("help")) {
    std::cout << usage() << "\n\n" << about_ << "\n\n" << options_;
    return false;
  }
  const int wanted = count(operand_names_);
  if (count(operands_) < wanted && !operand_names_[operands_.size()].starts_with('['))
    refuse(operand_names_[operands_.size()] + " is missing");
  if (count(operands_) > wanted && (wanted == 0 || !operand_names_.back().ends_with("...")))
    refuse("unexpected argument " + quote(operands_[wanted]));
  if (const auto config = get<std::string>("config")) configured_ = read_config(*config);
  return true;
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  std::vector<std::string> values;
  for (const po::variables_map* source : {&configured_, &given_}) {
    if (source->count(name) == 0) continue;
    const auto& more = (*source)[name].as<std::vector<std::string>>();
    values.insert(values.end(), more.begin(), more.end());
  }
  return values;
}

std::string Arguments::required(const std::string& name) const {
  std::string value = get<std::string>(name).value_or("");
  if (value.empty()) refuse("--" + name + " is required");
  return value;
}

std::string guess_option(const std::string& name, const po::options_description& options) {
  std::vector<std::string> known;
  for (const auto& option : options.options())
    known.push_back((name.starts_with('-') ? "--" : "") + option->long_name());
  return did_you_mean(name, known);
}

}  // namespace echelon::cli
