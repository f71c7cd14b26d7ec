#include "model/place_index.hpp"

#include <string_view>
#include <unordered_map>

#include "model/legs.hpp"

namespace echelon {
namespace {

template <class Site>
std::vector<SitePlaces> places_of(const Network& network, const std::vector<Site>& sites) {
  std::unordered_map<std::string_view, int> positions;
  for (int at = 0; at < count(network.places); ++at) positions.emplace(network.places[at], at);
  std::vector<SitePlaces> all(sites.size(), {kAbsent, kAbsent, kAbsent, kAbsent});
  for (int site = 0; site < count(sites); ++site) {
    int known = 0;
    for (const std::string* word : {&sites[site].name, &sites[site].area, &sites[site].country}) {
      if (const auto found = positions.find(*word); found != positions.end()) all[site][known++] = found->second;
    }
  }
  return all;
}

}  // namespace

std::vector<SitePlaces> origin_places(const Network& network, LegKind kind) {
  return with_origins(network, kind, [&](const auto& sites) { return places_of(network, sites); });
}

std::vector<SitePlaces> destination_places(const Network& network, LegKind kind) {
  return with_destinations(network, kind, [&](const auto& sites) { return places_of(network, sites); });
}

}  // namespace echelon
