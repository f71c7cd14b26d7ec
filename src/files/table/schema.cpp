#include "files/table/schema.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

/// One letter tells a most from a least, and x from any other short name, so neither is ever a misspelling.
bool could_mean(const std::string& text, const std::string& name) {
  const bool is_opposite =
      (text.starts_with("max") && name.starts_with("min")) || (text.starts_with("min") && name.starts_with("max"));
  // Nor is a country, an amount or a discount a count.
  return name.size() > 1 && !is_opposite && (name != "count" || text == "counts");
}

}  // namespace

int Schema::column(std::string_view column_name) const {
  return static_cast<int>(std::ranges::find(columns, column_name, &Column::name) - columns.begin());
}

bool Schema::has(std::string_view column_name) const { return column(column_name) < count(columns); }

bool Schema::sums_rows() const { return std::ranges::any_of(columns, &Column::is_summed); }

std::optional<std::string> probable_meaning(std::string_view unknown, const std::vector<KnownName>& meanings) {
  const std::string text = keyword(unknown);
  std::vector<std::string> names;
  for (const KnownName& meaning : meanings) {
    if (could_mean(text, meaning.name)) names.push_back(meaning.name);
  }
  if (std::optional<std::string> misspelt = closest(unknown, names)) return misspelt;
  for (const std::string& name : names) {
    // Exports are full of groups and volumes: of products, of customers, of sales.
    if (text.find(name) != std::string::npos && !is_one_of(name, "group volume")) return name;
  }
  const auto begins_text = [&](std::string_view alias) { return text.starts_with(alias); };
  for (const KnownName& meaning : meanings) {
    if (could_mean(text, meaning.name) && std::ranges::any_of(split(meaning.aliases, ' '), begins_text))
      return meaning.name;
  }
  return std::nullopt;
}

}  // namespace echelon
