#include "files/io/area_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "files/places/postcodes.hpp"
#include "files/places/territories.hpp"
#include "files/table/text.hpp"

namespace echelon {
namespace {

enum AreaColumn : std::uint8_t { kAreaName, kAreaCountry, kAreaPostcode };

std::string country_as_key(std::string_view country) {
  const std::string code = country_code(country);
  return code.empty() ? keyword(country) : code;
}

/// A chart lists the first digits of postcodes in ranges, such as 010-027. No country's own codes look so.
std::vector<std::string> beginnings_in(std::string_view text, const std::string& country) {
  constexpr int kMostDigits = 5;
  const std::string plain = respelt(std::string(text), {{"–", "-"}, {"..", "-"}, {" ", ""}});
  const std::vector<std::string_view> ends = split(plain, '-');
  const auto is_end = [&](std::string_view end) {
    return end.size() == ends[0].size() && count(end) <= kMostDigits && std::ranges::all_of(end, is_digit);
  };
  if (count(ends) != 2 || !std::ranges::all_of(ends, is_end) || ends[1] < ends[0]) {
    std::string key = postcode_key(text, country);
    // As in 606xx or 80*.
    if (!key.empty() && is_digit(key[0])) key.erase(key.find_last_not_of("x*") + 1);
    return {key};
  }
  std::vector<std::string> all;
  for (int code = std::stoi(std::string(ends[0])); code <= std::stoi(std::string(ends[1])); ++code)
    all.push_back(fmt::format("{:0{}}", code, ends[0].size()));
  return all;
}

}  // namespace

AreaList::AreaList(Reading& in) {
  in.each_row("areas", [&](Table& table) { read_row(table); });
}

void AreaList::read_row(Table& table) {
  const std::string area(table.text(kAreaName));
  const std::string country = country_as_key(table.text(kAreaCountry));
  if (country.empty() && table.is_empty(kAreaPostcode))
    table.fault_as_is(kAreaPostcode, "an area needs a postcode or a country");
  if (!table.row_is_sound()) return;
  for (std::string& start : beginnings_in(table.text(kAreaPostcode), country)) {
    const Entry& known =
        entries_.try_emplace({country, std::move(start)}, Entry{area, table.row_number()}).first->second;
    if (known.area != area)
      return table.fault_as_is(kAreaPostcode,
                               fmt::format("row {} puts the same postcodes in {}", known.row, quote(known.area)));
  }
}

std::string AreaList::area_of(const std::string& country, std::string_view postcode) const {
  if (entries_.empty()) return {};
  const std::string code = country_as_key(country);
  for (std::string start = with_leading_zeros(postcode_key(postcode, code), code);; start.pop_back()) {
    for (const std::string& within : {code, std::string()}) {
      if (const auto found = entries_.find({within, start}); found != entries_.end()) return found->second.area;
    }
    if (start.empty()) return {};
  }
}

}  // namespace echelon
