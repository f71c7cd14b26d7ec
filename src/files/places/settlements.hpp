#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "files/places/place_list.hpp"

namespace echelon {

double globe_km(const Location& a, const Location& b);
/// Their centre of population, or if none has one, their middle.
Location centre_of(const std::vector<const Place*>& places);

struct Namesake {
  const Place* place;
  bool is_other_name = false;
};

/// Namesakes that are one and the same place: a town, and the areas of its postcodes.
struct Settlement {
  std::vector<const Place*> places;  ///< The largest first.
  bool owns_name = false;            ///< It is not just its name of old or in another language, or that of a district.

  [[nodiscard]] double population() const { return places.front()->population; }
  [[nodiscard]] Location location() const;
};

/// The largest first.
std::vector<Settlement> settlements_of(std::vector<Namesake> namesakes);

/// How sure it must be that a name means no other settlement.
enum class Proof : std::uint8_t {
  kByName,
  kByRegion,      ///< They all lie in the region that is given, so a present owner of the name is meant.
  kForAPostcode,  ///< A postcode that cannot be looked up may belong to any of them, however small.
};
/// Keeps those that may well be meant, which is at least one.
void drop_unlikely(std::vector<Settlement>& settlements, Proof proof);

std::string names_of(const std::vector<Settlement>& settlements);

}  // namespace echelon
