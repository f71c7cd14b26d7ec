#include "files/io/moved_sites.hpp"

#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {

MovedSites::MovedSites(Reading& reading) {
  static const std::vector<std::string> kinds{"dc", "customer", "plant", "supplier"};
  reading.each_row("moved_sites", [&](Table& table) {
    const std::pair site(kinds[table.choice(0, kinds)] + "s", name_key(table.text(1)));
    const Move move{{table.degrees(2, 90).value_or(0), table.degrees(3, 360).value_or(0)}, table.place(1)};
    if (table.row_is_sound() && !moves_.emplace(site, move).second)
      table.fault_as_is(1, "an earlier row moves this site too");
  });
}

std::optional<Location> MovedSites::take(const std::string& table, std::string_view site) {
  const auto move = moves_.empty() ? moves_.end() : moves_.find({table, name_key(site)});
  if (move == moves_.end()) return std::nullopt;
  move->second.is_taken = true;
  return move->second.location;
}

void MovedSites::report_rest(Faults& faults) const {
  for (const auto& [site, move] : moves_) {
    if (!move.is_taken)
      faults.add(move.place + ": the " + site.first + " table has no " + quote(site.second) + " on the globe");
  }
}

}  // namespace echelon
