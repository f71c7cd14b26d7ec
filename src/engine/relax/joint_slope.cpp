// What the joint relaxation's last choice uses of each relaxed row.
#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/relax/joint_relaxation.hpp"

namespace echelon {
namespace {

double dot(const Plane& a, const Plane& b) {
  // Partial sums, so that the compiler may keep them in one register.
  std::array<double, kLanes> partial{};
  for (int first = 0; first < kTileUnits; first += kLanes) {
    for (int lane = 0; lane < kLanes; ++lane) partial[lane] += a[first + lane] * b[first + lane];
  }
  return sum(partial);
}

}  // namespace

void JointRelaxation::route(Zone& zone, int node, int arc, double quantity, std::vector<double>& slope,
                            Effort& effort) {
  const Upstream& upstream = problem_.upstream;
  if (arc == kNone) return;
  for (const Term& term : upstream.terms_of(arc)) {
    if (const int row = multiplier_of(zone, term.row); row != kNone)
      zone.used[row - layout_.values] += quantity * term.amount;
  }
  int gate = upstream.details_of(arc).gate;
  if (const int store = upstream.details_of(arc).store; store != kNone && prices_.origins) {
    const int origin = paths_of(zone).origin_at(node, store);
    zone.drafts.push_back({store, origin, quantity});
    gate = (*prices_.origins)[store][origin].gate;
  }
  if (gate != kNone && layout_.has_links()) {
    if (const int link = layout_.link_of(zone.index, upstream.product[node], gate); link != kNone)
      slope[link] += quantity / layout_.row_size[link];
  }
  upstream.each_input(arc, [&](int input, double each) {
    route(zone, input, paths_of(zone).arc(input), quantity * each, slope, effort);
  });
  effort.work += work_of::following(1);
}

/// False if the lanes have lately brought too little of the product to go by.
bool JointRelaxation::route_as_used(Zone& zone, int node, double quantity, const Matrix& usage,
                                    std::vector<double>& slope, Effort& effort) {
  constexpr double kLeastUse = 0.05;
  constexpr double kLeastShare = 1e-3;
  const Upstream& upstream = problem_.upstream;
  const int product = upstream.product[node];
  std::vector<std::pair<int, double>> ways;
  int uncharged = kNone;
  for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
    if (const int charge = upstream.charge_on(arc).item; charge != kNone) {
      ways.emplace_back(arc, usage[upstream.charges[charge].position][product]);
    } else if (uncharged == kNone || paths_of(zone).cost_by(node, arc) < paths_of(zone).cost_by(node, uncharged)) {
      uncharged = arc;
    }
  }
  if (uncharged != kNone) ways.emplace_back(uncharged, usage[usage.rows() - 1][product]);
  double used = 0;
  for (const auto& [arc, use] : ways) used += use;
  if (used < kLeastUse) return false;
  for (const auto& [arc, use] : ways) {
    if (use > kLeastShare * used) route(zone, node, arc, quantity * use / used, slope, effort);
  }
  return true;
}

void JointRelaxation::route_needs(Zone& zone, int place, const Matrix* usage, std::vector<double>& slope,
                                  Effort& effort) {
  if (!problem_.upstream.supplies(first_site(place))) return;
  for (int product = 0; product < count(zone.needs); ++product) {
    const double need = std::exchange(zone.needs[product], 0);
    if (need == 0) continue;
    const int node = problem_.upstream.node_at(first_site(place), product);
    if (usage == nullptr || !route_as_used(zone, node, need, *usage, slope, effort))
      route(zone, node, paths_of(zone).arc(node), need, slope, effort);
  }
}

/// The products are only noted, for `route_needs`.
void JointRelaxation::add_use(Zone& zone, int place, int block, const Plane& shares, Effort& effort) {
  const Tiles::Block& own = tiles_.blocks()[block];
  if (problem_.upstream.supplies(first_site(place))) {
    for (int at = 0; at < count(own.products); ++at) zone.needs[own.products[at]] += dot(shares, own.quantity[at]);
    effort.work += work_of::following(count(own.products));
  }
  if (problem_.lane_rows == 0) return;
  const Tiles::Tile& tile = tiles_.tile(place, block);
  for (int at = 0; at < count(tile.rows); ++at) {
    if (const int row = multiplier_of(zone, tile.rows[at]); row != kNone)
      zone.used[row - layout_.values] += dot(shares, tile.planes[1 + at]);
  }
}

void JointRelaxation::find_slope(Zone& zone, std::vector<double>& slope, Effort& effort) {
  const int first = tiles_.first_block(zone.index);
  const int end = tiles_.first_block(zone.index + 1);
  zone.used.assign(layout_.first_link - layout_.values, 0);
  zone.drafts.clear();
  for (int block = first; block < end; ++block)
    std::fill_n(slope.begin() + std::ptrdiff_t{block} * kTileUnits, tiles_.blocks()[block].units.size(), 1);
  for (int at = 0; at < count(open()); ++at) {
    const int site = open()[at];
    const int place = tiles_.place_of(site);
    if (zone.of_place[place].first == zone.of_place[place].second) continue;
    auto pick = std::ranges::lower_bound(picks(site), first * kTileUnits, {}, &Pick::unit);
    const auto last = std::ranges::lower_bound(picks(site), end * kTileUnits, {}, &Pick::unit);
    effort.work += work_of::looping(last - pick);
    while (pick != last) {
      const int block = pick->unit / kTileUnits;
      Plane shares{};
      for (; pick != last && pick->unit / kTileUnits == block; ++pick) {
        shares[pick->unit % kTileUnits] = weight(at) * pick->share;
        slope[pick->unit] -= weight(at) * pick->share;
      }
      if (const int minimum = layout_.of_minimum[site]; minimum != kNone)
        zone.used[minimum - layout_.values] -= dot(shares, tiles_.blocks()[block].load);
      add_use(zone, place, block, shares, effort);
    }
    route_needs(zone, place, inlet_bounds_[site] ? &inlet_bounds_[site]->usage() : nullptr, slope, effort);
  }
  // What is left unserved counts as served by its lane of reference, since its value follows that lane's cost.
  zone.is_at_reference = true;
  for (int block = first; block < end; ++block) {
    Plane unserved;
    std::copy_n(slope.begin() + std::ptrdiff_t{block} * kTileUnits, kTileUnits, unserved.begin());
    add_use(zone, reference_[block], block, unserved, effort);
    if (block + 1 == end || reference_[block + 1] != reference_[block])
      route_needs(zone, reference_[block], nullptr, slope, effort);
  }
  zone.is_at_reference = false;
}

std::vector<StoragePaths::Draft> JointRelaxation::drafts() const {
  std::vector<StoragePaths::Draft> all;
  for (const Zone& zone : zones_) all.insert(all.end(), zone.drafts.begin(), zone.drafts.end());
  return all;
}

void JointRelaxation::add_to_slope(const std::vector<double>& used, std::vector<double>& slope) const {
  for (int row = 0; row < count(used); ++row) {
    if (const int at = layout_.of_row[row]; at != kNone) slope[at] += used[row] / layout_.row_size[at];
  }
  for (const auto& [row, twin] : layout_.twins) slope[twin] += used[row] / layout_.row_size[twin];
}

void JointRelaxation::find_slope(std::vector<double>& slope, Effort& effort) {
  slope.assign(layout_.size(), 0);
  in_parallel(count(zones_), effort, [&](int zone, Effort& own) { find_slope(zones_[zone], slope, own); });
  for (const Zone& zone : zones_)
    kernels_.add_scaled(slope.data() + layout_.values, zone.used.data(), 1, count(zone.used));
  for (int at = layout_.values; at < layout_.first_link; ++at) slope[at] /= layout_.row_size[at];
  for (const auto& [row, twin] : layout_.twins) slope[twin] = slope[layout_.of_row[row]];
  for (const Term& room : layout_.ungated) slope[room.row] -= room.amount;
  const std::vector<double> opening = openings();
  for (int facility = 0; facility < count(opening); ++facility) {
    if (opening[facility] == 0) continue;
    for (const Term& room : layout_.gated_by[facility]) slope[room.row] -= room.amount * opening[facility];
    if (problem_.is_gate(facility)) continue;
    if (const int minimum = layout_.of_minimum[facility]; minimum != kNone) slope[minimum] += opening[facility];
    if (!problem_.has_stock(facility)) continue;
    for (const Pick& link : passed_[facility]) slope[link.unit] -= link.share * opening[facility];
  }
}

}  // namespace echelon
