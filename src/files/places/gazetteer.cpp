// A postcode counts before a town, and a town before its region. Whatever is given and not used is held against what
// is.
#include "files/places/gazetteer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "files/places/postcodes.hpp"
#include "files/places/settlements.hpp"
#include "files/places/territories.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Answer = Gazetteer::Answer;
using Means = Gazetteer::Means;

/// People know a town of this size by many names, and no hamlet that the lists lack is mistaken for it.
constexpr double kWellKnownTown = 50'000;
/// From a town's middle, its postcodes lie no farther. Nor do those that begin with the same few digits.
constexpr double kFarthestPostcodeKm = 80;

Answer at_settlement(const Settlement& one, Means means, std::string remark = "") {
  return {one.location(), means, full_name(*one.places.front()), std::move(remark)};
}

std::vector<Settlement> clusters_of(const std::vector<const Place*>& areas) {
  std::vector<Namesake> all;
  all.reserve(areas.size());
  for (const Place* area : areas) all.push_back({area});
  return settlements_of(std::move(all));
}

/// One address, whose country is given by its two letters or not at all.
class Lookup {
 public:
  Lookup(const PlaceList& own, const Address& address)
      : own_(own),
        address_(address),
        country_(address.country),
        region_(place_key(address.region)),
        town_(town_key(address.city)) {}

  [[nodiscard]] Answer run() const {
    if (address_.postcode.empty()) return address_.city.empty() ? by_area() : by_town();
    const PostcodeAreas areas = postcode_areas();
    if (areas.whole.empty() && areas.by_prefix.empty()) return by_town_for_postcode();
    if (areas.whole.empty() || areas.by_prefix.empty())
      return areas.whole.empty() ? by_postcode(areas.by_prefix, Means::kPrefix)
                                 : by_postcode(areas.whole, Means::kPostcode);
    if (const bool is_whole = is_borne_out(areas.whole); is_whole != is_borne_out(areas.by_prefix))
      return is_whole ? by_postcode(areas.whole, Means::kPostcode) : by_postcode(areas.by_prefix, Means::kPrefix);
    if (address_.is_among_prefixes) return by_postcode(areas.by_prefix, Means::kPrefix);
    return {.remark = fmt::format(
                "{} could be {} of {}, or the first digits of those around {}; write it with its zeros, or as {}xx",
                the_postcode(), areas.whole.front()->postcode, quote(full_name(*areas.whole.front())),
                quote(full_name(*clusters_of(areas.by_prefix).front().places.front())), address_.postcode)};
  }

 private:
  static std::string town_key(std::string_view city) {
    const std::string name = keyword(city);
    return place_key(name.substr(0, name.find("_cedex")));
  }
  [[nodiscard]] std::string the_postcode() const { return "the postcode " + quote(address_.postcode); }
  [[nodiscard]] bool is_in_region(const Place& place) const {
    return region_.empty() || lies_in_region(place, region_);
  }
  [[nodiscard]] bool is_in_country(const Place& place) const {
    return country_.empty() || place.country == country_ ||
           (country_ == "US" && is_in_us(place.country) &&
            (!address_.postcode.empty() || lies_in_region(place, region_)));
  }

  /// A town of the user's own files hides those built in.
  [[nodiscard]] std::vector<Settlement> namesakes(bool in_region) const {
    std::vector<Namesake> found;
    const auto add = [&](const PlaceList& list) {
      for (const PlaceList::Entry& entry : list.named(town_)) {
        const Place& place = list.places()[entry.place];
        if (is_in_country(place) && (!in_region || is_in_region(place))) found.push_back({&place, entry.is_other_name});
      }
    };
    add(own_);
    if (std::ranges::all_of(found,
                            [](const Namesake& one) { return one.is_other_name || !one.place->postcode.empty(); })) {
      add(PlaceList::built_in_towns());
      add(PlaceList::built_in_villages());
      if (is_in_us(country_) || (country_.empty() && !region_.empty())) add(PlaceList::built_in_postcodes());
    }
    return settlements_of(std::move(found));
  }

  /// Whether the town or the region is that of these areas.
  [[nodiscard]] bool is_borne_out(const std::vector<const Place*>& areas) const {
    return has_town(areas) ||
           (!region_.empty() && std::ranges::any_of(areas, [&](const Place* area) { return is_in_region(*area); }));
  }

  [[nodiscard]] bool has_town(const std::vector<const Place*>& areas) const {
    if (town_.empty()) return false;
    if (std::ranges::any_of(areas, [&](const Place* area) { return place_key(area->name).starts_with(town_); }))
      return true;
    return std::ranges::any_of(namesakes(false), [&](const Settlement& town) {
      return std::ranges::any_of(
          areas, [&](const Place* area) { return globe_km(area->location, town.location()) <= kFarthestPostcodeKm; });
    });
  }

  [[nodiscard]] PostcodeAreas postcode_areas() const {
    PostcodeAreas found;
    const auto add = [&](const PlaceList& list) {
      for (const auto& [country, length] : list.code_lengths()) {
        if (country_.empty() || country == country_ || (is_in_us(country) && is_in_us(country_)))
          add_areas(list, country, address_.postcode, found);
      }
    };
    add(own_);
    if (!found.whole.empty() || !(country_.empty() || is_in_us(country_))) return found;
    const PostcodeAreas own = found;
    add(PlaceList::built_in_postcodes());
    // Five digits may as well be German or French, so the state or the town must show that they are a ZIP code.
    return !country_.empty() || is_borne_out(found.whole) || is_borne_out(found.by_prefix) ? found : own;
  }

  [[nodiscard]] Answer by_postcode(std::vector<const Place*> areas, Means means) const {
    const bool is_in_own_region = std::ranges::any_of(areas, [&](const Place* area) { return is_in_region(*area); });
    if (is_in_own_region && means == Means::kPostcode)
      std::erase_if(areas, [&](const Place* area) { return !is_in_region(*area); });
    std::vector<Settlement> clusters = clusters_of(areas);
    const auto lacks_town = [&](const Settlement& one) { return !has_town(one.places); };
    const bool has_own_town = town_.empty() || has_town(areas);
    if (!town_.empty() && has_own_town && count(clusters) > 1) std::erase_if(clusters, lacks_town);
    const auto is_abroad = [&](const Settlement& one) {
      return one.places.front()->country != clusters.front().places.front()->country;
    };
    if (country_.empty() && std::ranges::any_of(clusters, is_abroad))
      return {.remark = fmt::format("{} is that of {}; give its country", the_postcode(), names_of(clusters))};
    Answer answer = at_settlement(clusters.front(), means);
    if (means == Means::kPrefix) answer.location = centre_of(areas);
    const std::string owner = fmt::format("{} is that of {}", the_postcode(), quote(answer.place));
    if (!has_own_town) {
      const std::vector<Settlement> towns = namesakes(false);
      if (!towns.empty() && towns.front().population() >= kWellKnownTown)
        return {.remark = fmt::format("{}, far from {}; correct or remove one of them", owner, quote(address_.city))};
      if (!towns.empty())
        answer.remark = fmt::format("{}, where no {} is known; the postcode counts", owner, quote(address_.city));
    } else if (!is_in_own_region && is_region(country_, region_) && is_in_us(areas.front()->country)) {
      answer.remark = fmt::format("{}, and not in {}", owner, quote(address_.region));
    } else if (means == Means::kPostcode && count(clusters) > 1 &&
               clusters[0].places.size() == clusters[1].places.size()) {
      answer.remark = fmt::format("{} is that of {}, and the first is taken", the_postcode(), names_of(clusters));
    }
    return answer;
  }

  [[nodiscard]] Answer by_town_for_postcode() const {
    std::string lack = fmt::format("{} of {} is not known", the_postcode(), country_);
    std::string way_out = fmt::format(
        "Put GeoNames' file of postcodes, https://download.geonames.org/export/zip/{}.zip, beside the tables, or name "
        "it with --places",
        country_);
    if (is_in_us(country_) || own_.code_lengths().contains(country_))
      way_out = "Correct it, or give the site's coordinates";
    if (country_.empty()) {
      lack = the_postcode() + " needs its country";
      way_out = "Give that in a column, or as the setting country";
    }
    std::vector<Settlement> towns = town_.empty() ? std::vector<Settlement>{} : namesakes(is_region(country_, region_));
    if (towns.empty())
      return {.remark = fmt::format("{}{}. {}", lack,
                                    town_.empty() ? "" : ", nor is a town " + quote(address_.city) + " known there",
                                    way_out)};
    drop_unlikely(towns, Proof::kForAPostcode);
    const std::string all = names_of(towns);
    const auto has_area = [](const Settlement& one) { return !one.places.back()->postcode.empty(); };
    const auto is_in_other_zone = [&](const Settlement& one) {
      const std::string zone = postcode_key(address_.postcode, one.places.front()->country).substr(0, 2);
      return std::ranges::none_of(one.places, [&](const Place* place) { return place->postcode.starts_with(zone); });
    };
    if (std::ranges::any_of(towns, has_area)) std::erase_if(towns, is_in_other_zone);
    if (count(towns) == 1 && (towns.front().owns_name || !towns.front().places.front()->is_district))
      return at_settlement(
          towns.front(), Means::kTown,
          fmt::format("{}, so the site stands at {}, the only place of that name", lack, names_of(towns)));
    return {.remark = fmt::format("{}, and need not be that of {}. {}", lack, all, way_out)};
  }

  /// With the built-in towns that it may misspell. Slips are rarely in the first two letters.
  [[nodiscard]] Answer unknown_town() const {
    const PlaceList& towns = PlaceList::built_in_towns();
    std::vector<Namesake> alike;
    for (const PlaceList::Entry& entry : towns.names_beginning(count(town_) >= 4 ? town_.substr(0, 2) : town_)) {
      const Place& place = towns.places()[entry.place];
      const bool is_as_long = std::abs(count(entry.key) - count(town_)) <= 1;
      if (!entry.is_other_name && is_as_long && is_in_country(place) && edit_distance(entry.key, town_) == 1)
        alike.push_back({&place});
    }
    return {.remark =
                fmt::format("the town {} is not known{}{} Give its postcode or coordinates, or put GeoNames' file "
                            "https://download.geonames.org/export/dump/{}.zip beside the tables",
                            quote(address_.city), country_.empty() ? "" : " in " + country_,
                            alike.empty() ? "." : "; did you mean " + names_of(settlements_of(alike)) + "?",
                            country_.empty() ? "cities500" : country_)};
  }

  [[nodiscard]] Answer by_town() const {
    std::vector<Settlement> towns = namesakes(true);
    const bool is_elsewhere = towns.empty();
    if (is_elsewhere) towns = namesakes(false);
    if (towns.empty()) return unknown_town();
    // A sales region says nothing of where a town is.
    if (is_elsewhere && is_region(country_, region_))
      return {.remark = fmt::format("no {} is known in {}, only {}", quote(address_.city), quote(address_.region),
                                    names_of(towns))};
    const bool has_region = !region_.empty() && !is_elsewhere;
    drop_unlikely(towns, has_region ? Proof::kByRegion : Proof::kByName);
    if (count(towns) > 1)
      return {.remark = fmt::format("{} could be {}; give its {}", quote(address_.city), names_of(towns),
                                    has_region ? "postcode or coordinates" : "region or country")};
    const Settlement& town = towns.front();
    const std::string taken = fmt::format("{} is taken for {}", quote(address_.city), names_of(towns));
    if (is_elsewhere)
      return at_settlement(town, Means::kTown,
                           fmt::format("{} is no state or province, so {}", quote(address_.region), taken));
    const bool is_plain = town.owns_name || town.population() >= kWellKnownTown;
    return at_settlement(town, Means::kTown, is_plain ? "" : taken + ", as another name of it or that of a district");
  }

  [[nodiscard]] Answer by_area() const {
    std::vector<const Place*> towns;
    for (const Place& place : PlaceList::built_in_towns().places()) {
      if (!place.is_district && is_in_country(place) && is_in_region(place)) towns.push_back(&place);
    }
    const std::string name = quote(region_.empty() ? country_ : address_.region);
    if (towns.empty())
      return {
          .remark = fmt::format(
              "{} is no state, province or country with a town; give the site's postcode, city or coordinates", name)};
    if (std::ranges::any_of(towns, [&](const Place* town) { return town->country != towns.front()->country; }))
      return {.remark = name + " is a region of several countries; give its country"};
    return {centre_of(towns), region_.empty() ? Means::kCountry : Means::kRegion,
            region_.empty() ? country_ : address_.region + ", " + towns.front()->country,
            fmt::format("the site is known only by {}, and stands at its centre of population", name)};
  }

  const PlaceList& own_;
  const Address& address_;
  const std::string& country_;
  std::string region_;
  std::string town_;
};

}  // namespace

Gazetteer::Answer Gazetteer::find(const Address& address) const {
  Address coded = address;
  coded.country = address.country.empty() ? country_before(address.postcode) : country_code(address.country);
  if (coded.country.empty() && !address.country.empty())
    return {.remark = fmt::format("{} is no country that is known; write its two letters, such as US or DE",
                                  quote(address.country))};
  if (const std::string other = country_before(address.postcode); !other.empty() && other != coded.country)
    return {.remark = fmt::format("the postcode {} is one of {}, and not of {}", quote(address.postcode), other,
                                  coded.country)};
  Answer whole = Lookup(own_, coded).run();
  const std::size_t comma = address.city.rfind(',');
  if (whole.location || comma == std::string::npos) return whole;
  // Such as "Akron, OH", "Lyon, France" or both.
  const std::string last(trimmed(std::string_view(address.city).substr(comma + 1)));
  coded.city.erase(comma);
  const bool may_be_country =
      !country_code(last).empty() && (coded.country.empty() || coded.country == country_code(last));
  const bool may_be_region =
      address.region.empty() && is_region(coded.country, place_key(last)) && coded.city.find(',') == std::string::npos;
  Answer in_country = may_be_country ? find({coded.postcode, coded.city, coded.region, last}) : Answer{};
  Answer in_state = may_be_region ? find({coded.postcode, coded.city, last, coded.country}) : Answer{};
  if (in_country.location && in_state.location && globe_km(*in_country.location, *in_state.location) > 0)
    return {.remark = fmt::format("{} could be a country or a region; give it in a column of its own", quote(last))};
  if (in_state.location || (may_be_region && !in_country.location)) return in_state;
  return may_be_country ? in_country : whole;
}

std::vector<const Place*> nearest_towns(const std::vector<Location>& locations) {
  constexpr double kFarthestKm = 80;
  constexpr double kKmPerDegree = 111;
  std::vector<const Place*> towns;
  for (const Place& place : PlaceList::built_in_towns().places()) {
    if (!place.is_district) towns.push_back(&place);
  }
  const auto latitude = [](const Place* place) { return place->location.latitude; };
  std::ranges::stable_sort(towns, {}, latitude);
  std::vector<const Place*> nearest;
  for (const Location& location : locations) {
    std::pair<double, const Place*> best{kFarthestKm, nullptr};
    auto town = std::ranges::lower_bound(towns, location.latitude - kFarthestKm / kKmPerDegree, {}, latitude);
    for (; town != towns.end() && (latitude(*town) - location.latitude) * kKmPerDegree < best.first; ++town) {
      const double km = globe_km(location, (*town)->location);
      if (km < best.first) best = {km, *town};
    }
    nearest.push_back(best.second);
  }
  return nearest;
}

}  // namespace echelon
