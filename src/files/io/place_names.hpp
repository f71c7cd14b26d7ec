#pragma once

#include <map>
#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "files/io/names.hpp"

namespace echelon {

/// Reads the cells in which rules name sites: by name, area or country. The sites must have been read.
class PlaceNames {
 public:
  PlaceNames(TableSet& set, Network& network) : set_(set), net_(network) {}

  /// A position in `Network::places`, or kAbsent for an empty cell.
  int read(Table& table, int column);
  /// Of the places since the last call that no site has. A card may list many; but a slip would lose its rule.
  void report_strays();

 private:
  template <class Site>
  void learn(std::vector<Site>& sites);
  /// In the spelling that came first.
  const std::string& spelt(std::string_view word);

  TableSet& set_;
  Network& net_;
  bool has_learnt_ = false;
  Names words_{"place", "sites"};
  std::map<std::string, std::string> countries_;  ///< By their codes, as the sites spell them.
  Names places_{"place", "sites"};
  std::vector<std::pair<std::string, std::string>> strays_;  ///< Each with its first cell.
};

}  // namespace echelon
