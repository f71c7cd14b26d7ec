#include "files/io/place_names.hpp"

#include <fmt/format.h>

#include <utility>

#include "files/places/territories.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {

const std::string& PlaceNames::spelt(std::string_view word) {
  const int known = words_.find_loosely(word);
  return words_[known == kNone ? words_.add(word) : known];
}

/// One table may say DE where another says Germany.
template <class Site>
void PlaceNames::learn(std::vector<Site>& sites) {
  for (Site& site : sites) {
    if (words_.find(site.name) == kNone) words_.add(site.name);
    if (!site.area.empty()) site.area = spelt(site.area);
    if (site.country.empty()) site.country = net_.country;
    if (site.country.empty()) continue;
    if (const std::string code = country_code(site.country); !code.empty())
      site.country = countries_.try_emplace(code, site.country).first->second;
    site.country = spelt(site.country);
  }
}

int PlaceNames::read(Table& table, int column) {
  const std::string_view text = table.text(column);
  if (text.empty()) return kAbsent;
  if (!std::exchange(has_learnt_, true)) {
    learn(net_.dcs);
    learn(net_.customers);
    learn(net_.plants);
    learn(net_.suppliers);
  }
  int word = words_.find_loosely(text);
  if (word == kNone) {
    if (const auto country = countries_.find(country_code(text)); country != countries_.end())
      word = words_.find(country->second);
  }
  const std::string_view place = word == kNone ? text : std::string_view(words_[word]);
  if (const int known = places_.find(place); known != kNone) return known;
  if (word == kNone) strays_.emplace_back(place, table.place(column));
  net_.places.emplace_back(place);
  return places_.add(place);
}

void PlaceNames::report_strays() {
  constexpr int kMostNamesCompared = 50;
  if (strays_.empty()) return;
  const std::vector<std::string> known = words_.first(words_.size());
  std::vector<std::string> names;
  for (const auto& [name, cell] : strays_) {
    const bool is_other_country = !country_code(name).empty();
    if (count(names) < kMostNamesCompared && !is_other_country && Names::is_slip(name, known))
      set_.faults().add(
          fmt::format("{}: no site has the name, area or country {}{} If it is meant, begin the row with #", cell,
                      quote(name), did_you_mean(name, known)));
    names.push_back(quote(name));
  }
  set_.warn(fmt::format("{}: no site has the name, area or country {}, so such rows hold for none", strays_[0].second,
                        listed(names, 5)));
  strays_.clear();
}

}  // namespace echelon
