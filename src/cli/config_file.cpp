#include "cli/config_file.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <sstream>

#include "cli/options.hpp"
#include "files/table/decode.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon::cli {
namespace {

std::filesystem::path find_config(const std::string& name) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  if (fs::exists(name, ignored) && !fs::is_directory(name, ignored)) return name;
  const fs::path home = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const char* presets : {"configs", "../share/echelon/configs"}) {
    if (fs::path file = home / presets / (name + ".ini"); fs::is_regular_file(file, ignored)) return file;
  }
  throw InputError(name + ": there is no such config file, and the presets are paper, fast, default and thorough");
}

std::string config_text(const std::filesystem::path& file) {
  constexpr std::size_t kLongest = 1'000'000;
  const auto bytes = decoded(open_bytes(file), "", file.string());
  std::string text;
  for (std::vector<char> buffer(kChunkBytes); const std::size_t size = bytes->read(buffer);) {
    text.append(buffer.data(), size);
    if (text.size() > kLongest) throw InputError(file.string() + ": is too long for a config file");
  }
  for (std::size_t at = 0; at < text.size(); ++at)
    text[at] = text[at] == '\r' && text[at + 1] != '\n' ? '\n' : text[at];
  return text;
}

/// Stored configs may leave out a part that the portfolio no longer has.
bool names_a_former_part(const po::option& option) {
  if (option.string_key != "without" || option.value.empty()) return false;
  const std::string& part = option.value.front();
  return part == "relinking" || part == "effort-learning";
}

}  // namespace

po::variables_map read_config(const std::string& file_or_preset) {
  const std::filesystem::path file = find_config(file_or_preset);
  po::options_description known;
  known.add(input_options()).add(search_options()).add(portfolio_options()).add(checkpoint_options());
  po::parsed_options lines_so_far(&known);
  po::variables_map values;
  std::istringstream text(config_text(file));
  // Line by line, because the library's messages name no line.
  int number = 1;
  for (std::string line; std::getline(text, line); ++number) {
    const std::string place = fmt::format("{}, line {}: ", file.string(), number);
    try {
      std::istringstream one(line.starts_with(';') ? "" : std::string(trimmed(line)));
      for (const po::option& option : po::parse_config_file(one, known).options) {
        if (!names_a_former_part(option)) lines_so_far.options.push_back(option);
      }
      values = {};
      po::store(lines_so_far, values);
    } catch (const po::unknown_option& error) {
      throw InputError(place + "unknown option " + quote(error.get_option_name()) +
                       guess_option(error.get_option_name(), known));
    } catch (const po::error& error) {
      throw InputError(place + error.what());
    }
  }
  return values;
}

}  // namespace echelon::cli
