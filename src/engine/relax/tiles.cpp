// The floors are found for all tiles at the start, from distances where freight comes from rates. The lanes themselves
// are costed only when a floor fails to rule their tile out.

#include "engine/relax/tiles.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "core/problem/lanes.hpp"
#include "model/assertion.hpp"

namespace echelon {

Tiles::Tiles(const Problem& problem, const UnitGroups& zones, Effort& effort)
    : problem_(problem), place_of_(problem.distribution.sites()) {
  const int places = count(problem.places);
  for (int place = 0; place < places; ++place) {
    for (const int site : problem.places[place]) place_of_[site] = place;
  }
  const Neighbours neighbours(problem);
  const bool by_product = std::ranges::all_of(problem.demand, [](const auto& wanted) { return count(wanted) == 1; });
  for (const std::vector<int>& zone : zones) {
    // A block of one product needs one plane for it, and not one for each.
    std::map<int, std::vector<int>> kinds;
    const bool is_large = count(zone) >= kTileUnits * problem.products() / 2;
    for (const int unit : zone)
      kinds[by_product && is_large ? problem.demand[unit].front().item : kNone].push_back(unit);
    for (auto& [product, units] : kinds) {
      for (std::vector<int>& block : neighbours.pack(std::move(units), kTileUnits))
        add_block(std::move(block), this->zones());
    }
    first_block_.push_back(count(blocks_));
  }
  floors_.reset(places, count(blocks_), kInfinity);
  zone_floors_.reset(places, this->zones(), kInfinity);
  in_parallel(this->zones(), effort, [&](int zone, Effort& own) {
    for (int block = first_block(zone); block < first_block(zone + 1); ++block) find_floors(block);
    own.work += work_of::following(Work{places} * (first_block(zone + 1) - first_block(zone)));
  });
  for (int place = 0; place < places; ++place)
    is_without_lanes_.push_back(std::ranges::count(std::span(zone_floors_[place], zones.size()), kInfinity) ==
                                count(zones));
  tiles_ = std::vector<std::atomic<const Tile*>>(floors_.values().size());
}

Tiles::~Tiles() {
  for (const std::atomic<const Tile*>& tile : tiles_) delete tile.load();
}

void Tiles::add_block(std::vector<int> units, int zone) {
  Block& block = blocks_.emplace_back(Block{.units = std::move(units), .zone = zone});
  std::map<int, Plane> planes;
  for (int at = 0; at < count(block.units); ++at) {
    block.load[at] = problem_.distribution.load[block.units[at]];
    for (const Amount& want : problem_.demand[block.units[at]]) planes[want.item][at] = want.quantity;
  }
  for (const auto& [product, plane] : planes) {
    block.products.push_back(product);
    block.quantity.push_back(plane);
  }
}

/// From the distance to the block where freight comes from rates, and else from the lanes themselves.
void Tiles::find_floors(int block) {
  const Block& own = blocks_[block];
  const Lanes* lanes = problem_.lanes.get();
  const bool has_rates = lanes != nullptr && !lanes->clusters().empty();
  const std::vector<int> all_sites = indices(lanes == nullptr ? problem_.distribution.sites() : 0);
  Box box;
  double least_rated = kInfinity;
  for (int at = 0; at < count(own.units); ++at) {
    const int unit = own.units[at];
    const std::vector<int> listed = lanes == nullptr ? all_sites : lanes->unclustered(problem_, unit);
    for (const int site : listed) {
      const double cost = site == problem_.places[place_of_[site]].front() ? problem_.lane_cost(site, unit) : kInfinity;
      double& known = floors_[place_of_[site]][block];
      if (cost < kInfinity) known = std::min(known, own.load[at] > 0 ? cost / own.load[at] : -kInfinity);
    }
    if (!has_rates) continue;
    box.take_in(problem_.points[unit]);
    least_rated = std::min(least_rated, own.load[at] > 0 ? lanes->rated_weight(unit) / own.load[at] : -kInfinity);
  }
  for (int place = 0; place < floors_.rows(); ++place) {
    const int site = problem_.places[place].front();
    if (const double rate = has_rates && lanes->is_clustered(site) ? lanes->least_rate(problem_, site, box) : kInfinity;
        rate < kInfinity)
      floors_[place][block] =
          std::min(floors_[place][block], least_rated < 0 ? -kInfinity : rate * least_rated + problem_.handling[site]);
    zone_floors_[place][own.zone] = std::min(zone_floors_[place][own.zone], floors_[place][block]);
  }
}

Tiles::Tile Tiles::make_tile(int place, int block) const {
  const Block& own = blocks_[block];
  const int site = problem_.places[place].front();
  Tile made{.planes = {Plane{}}, .rows = {}, .least = {}};
  made.planes[0].fill(kInfinity);
  for (int at = 0; at < count(own.units); ++at) {
    made.planes[0][at] = problem_.lane_cost(site, own.units[at]);
    // A floor that is too high would hide a gain from the relaxation, and so lift its bound.
    ECHELON_ASSERT(own.load[at] == 0 || is_at_most(floor(place, block), made.planes[0][at] / own.load[at]));
    for (const Term& term : problem_.terms(site, own.units[at])) {
      const auto position = std::ranges::find(made.rows, term.row) - made.rows.begin();
      if (position == count(made.rows)) {
        made.rows.push_back(term.row);
        made.planes.emplace_back();
      }
      made.planes[1 + position][at] = term.amount;
    }
  }
  for (const Plane& plane : made.planes) {
    double& least = made.least.emplace_back(kInfinity);
    for (int at = 0; at < count(own.units); ++at)
      least = std::min(least, own.load[at] > 0 ? plane[at] / own.load[at] : 0);
  }
  return made;
}

const Tiles::Tile& Tiles::tile(int place, int block) const {
  std::atomic<const Tile*>& slot = tiles_[static_cast<std::size_t>(place) * blocks_.size() + block];
  const Tile* known = slot.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  auto made = std::make_unique<const Tile>(make_tile(place, block));
  return slot.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

}  // namespace echelon
