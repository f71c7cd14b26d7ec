#include "app/sources.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <filesystem>
#include <utility>

namespace echelon {
namespace {

std::string without_last_slashes(std::string path) {
  while (path.size() > 1 && path.ends_with('/')) path.pop_back();
  return path;
}

}  // namespace

void Sources::add_path(const std::string& path) {
  if (!path.empty()) paths.push_back(without_last_slashes(std::filesystem::absolute(path)));
}

void Sources::add_plan(const std::string& path) {
  add_path(path);
  add_path(path + "/assignments.csv");
}

bool Sources::assume(std::string sentence) {
  for (const std::string& path : paths) boost::replace_all(sentence, path, shown_path(path));
  if (std::ranges::find(assumptions, sentence) != assumptions.end()) return false;
  assumptions.push_back(std::move(sentence));
  return true;
}

std::string shown_path(const std::string& path) {
  if (!path.starts_with('/')) return path;
  const std::filesystem::path whole = without_last_slashes(std::filesystem::path(path).lexically_normal());
  std::error_code ignored;
  const std::filesystem::path here = std::filesystem::current_path(ignored);
  const std::filesystem::path from_here = whole.lexically_relative(here);
  const bool is_below = here.has_relative_path() && !from_here.empty() && *from_here.begin() != "..";
  return is_below ? from_here : whole.filename();
}

std::vector<std::string> shown_command(std::vector<std::string> words) {
  for (std::string& word : words) {
    const std::size_t value = word.starts_with("--") ? word.find('=') + 1 : 0;
    word = word.substr(0, value) + shown_path(word.substr(value));
  }
  return words;
}

}  // namespace echelon
