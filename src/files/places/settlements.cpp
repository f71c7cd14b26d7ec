#include "files/places/settlements.hpp"

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "files/places/territories.hpp"
#include "model/basics.hpp"
#include "model/freight.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// Two towns of one name that lie nearer are one. A large town's postcodes lie farther out.
constexpr double kSameTownKm = 15;
constexpr double kOwnPostcodesKm = 50;
/// A village is smaller than the first, and counts as the second if its size is not known.
constexpr double kLeastTown = 5000;
constexpr double kUsualVillage = 1000;
/// Nobody who means a village leaves out its region beside a town that is so many times as large.
constexpr double kDwarfing = 20;
/// Another name counts beside its present owner only for a town that is so many times as large, as Cologne does for
/// Köln.
constexpr double kFarLarger = 5;

}  // namespace

double globe_km(const Location& a, const Location& b) {
  static const Network globe;
  return straight_km(globe, a, b);
}

Location centre_of(const std::vector<const Place*>& places) {
  double people = 0;
  for (const Place* place : places) people += place->population;
  Location centre;
  for (const Place* place : places) {
    const auto part_of = [&](double degrees) {
      return people > 0 ? degrees * place->population / people : degrees / count(places);
    };
    centre.latitude += part_of(place->location.latitude);
    // Some countries straddle the date line.
    const double east = place->location.longitude;
    centre.longitude += part_of(east + 360 * std::round((places.front()->location.longitude - east) / 360));
  }
  return centre;
}

Location Settlement::location() const {
  return places.front()->postcode.empty() ? places.front()->location : centre_of(places);
}

std::vector<Settlement> settlements_of(std::vector<Namesake> namesakes) {
  std::ranges::stable_sort(namesakes, std::greater{}, [](const Namesake& one) {
    return std::pair(one.place->postcode.empty(), one.place->population);
  });
  std::vector<Settlement> all;
  for (const Namesake& one : namesakes) {
    const Place& place = *one.place;
    const auto distance = [&](const Settlement& other) {
      return other.places.front()->country == place.country ? globe_km(other.places.front()->location, place.location)
                                                            : kInfinity;
    };
    const auto nearest = std::ranges::min_element(all, {}, distance);
    const bool is_new = all.empty() || distance(*nearest) > (place.postcode.empty() ? kSameTownKm : kOwnPostcodesKm);
    Settlement& own = is_new ? all.emplace_back() : *nearest;
    own.places.push_back(&place);
    own.owns_name = own.owns_name || !(one.is_other_name || place.is_district);
  }
  std::ranges::stable_sort(all, std::greater{},
                           [](const Settlement& one) { return std::pair(one.population(), one.places.size()); });
  return all;
}

void drop_unlikely(std::vector<Settlement>& settlements, Proof proof) {
  const auto size = [](const Settlement& one) { return std::max(kUsualVillage, one.population()); };
  const double largest = size(settlements.front());
  const auto owner = std::ranges::find(settlements, true, &Settlement::owns_name);
  const double largest_owner = owner == settlements.end() ? 0 : size(*owner);
  std::erase_if(settlements, [&](const Settlement& one) {
    if (proof == Proof::kForAPostcode) return !one.owns_name && kDwarfing * size(one) < largest;
    if (one.owns_name) return size(one) < kLeastTown && kDwarfing * size(one) < largest_owner;
    return (proof == Proof::kByRegion && largest_owner > 0) || size(one) < kFarLarger * largest_owner ||
           kFarLarger * size(one) < largest;
  });
}

std::string names_of(const std::vector<Settlement>& settlements) {
  constexpr int kMostListed = 12;
  std::vector<std::string> names;
  names.reserve(settlements.size());
  for (const Settlement& one : settlements) names.push_back(quote(full_name(*one.places.front())));
  return listed(names, kMostListed);
}

}  // namespace echelon
