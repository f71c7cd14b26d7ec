// What the joint relaxation's last choice uses of each relaxed row.
#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/joint/joint_relaxation.hpp"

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

void JointRelaxation::route(int zone, int node, double quantity, std::vector<double>& slope) {
  const Upstream& upstream = problem_.upstream;
  const int arc = paths_of(zone).arc(node);
  if (arc == kNone) return;
  const ArcDetails& details = upstream.details_of(arc);
  for (const Term& term : upstream.terms_of(arc)) {
    if (layout_.of_row[term.row] != kNone) slope[layout_.of_row[term.row]] += quantity * term.amount;
  }
  if (details.gate != kNone && layout_.has_links()) {
    if (const int link = layout_.link_of(zone, upstream.product[node], details.gate); link != kNone)
      slope[link] += quantity;
  }
  upstream.each_input(arc, [&](int input, double each) { route(zone, input, quantity * each, slope); });
  add_work(8);
}

void JointRelaxation::route_needs(int place, int zone, std::vector<double>& slope) {
  if (!problem_.upstream.supplies(first_site(place))) return;
  for (int product = 0; product < count(needs_); ++product) {
    if (needs_[product] != 0)
      route(zone, problem_.upstream.node_at(first_site(place), product), std::exchange(needs_[product], 0), slope);
  }
}

/// The products are only noted, for `route_needs`.
void JointRelaxation::add_use(int place, int block, const Plane& shares, std::vector<double>& slope) {
  const Tiles::Block& own = tiles_.blocks()[block];
  if (problem_.upstream.supplies(first_site(place))) {
    for (int at = 0; at < count(own.products); ++at) needs_[own.products[at]] += dot(shares, own.quantity[at]);
    add_work(work_of::following(count(own.products)));
  }
  if (problem_.lane_rows == 0) return;
  const Tiles::Tile& tile = tiles_.tile(place, block);
  for (int at = 0; at < count(tile.rows); ++at) {
    if (const int multiplier = layout_.of_row[tile.rows[at]]; multiplier != kNone)
      slope[multiplier] += dot(shares, tile.planes[1 + at]);
  }
}

void JointRelaxation::find_slope(std::vector<double>& slope) {
  const std::vector<Tiles::Block>& blocks = tiles_.blocks();
  const auto paths_differ = [&](int one, int other) {
    return layout_.has_links() && blocks[one].zone != blocks[other].zone;
  };
  slope.assign(layout_.size(), 0);
  for (int block = 0; block < count(blocks); ++block)
    std::fill_n(slope.begin() + std::ptrdiff_t{block} * kTileUnits, blocks[block].units.size(), 1);
  for (int at = 0; at < count(open()); ++at) {
    const int site = open()[at];
    const int place = tiles_.place_of(site);
    const std::vector<Pick>& taken = picks(site);
    double load = 0;
    for (auto pick = taken.begin(); pick != taken.end();) {
      const int block = pick->unit / kTileUnits;
      Plane shares{};
      for (; pick != taken.end() && pick->unit / kTileUnits == block; ++pick) {
        shares[pick->unit % kTileUnits] = weight(at) * pick->share;
        slope[pick->unit] -= weight(at) * pick->share;
      }
      load += dot(shares, blocks[block].load);
      add_use(place, block, shares, slope);
      if (pick == taken.end() || paths_differ(block, pick->unit / kTileUnits))
        route_needs(place, blocks[block].zone, slope);
    }
    if (const int minimum = layout_.of_minimum[site]; minimum != kNone)
      slope[minimum] = weight(at) * layout_.row_size[minimum] - load;
    add_work(work_of::looping(count(taken)));
  }
  // What is left unserved counts as served by its lane of reference, since its value follows that lane's cost.
  for (int block = 0; block < count(blocks); ++block) {
    Plane unserved;
    std::copy_n(slope.begin() + std::ptrdiff_t{block} * kTileUnits, kTileUnits, unserved.begin());
    add_use(reference_[block], block, unserved, slope);
    const bool is_last =
        block + 1 == count(blocks) || reference_[block + 1] != reference_[block] || paths_differ(block, block + 1);
    if (is_last) route_needs(reference_[block], blocks[block].zone, slope);
  }
  for (int at = layout_.values; at < count(slope); ++at) slope[at] /= layout_.row_size[at];
  for (const Term& room : layout_.ungated) slope[room.row] -= room.amount;
  const std::vector<double> opening = openings();
  for (int facility = 0; facility < count(opening); ++facility) {
    for (const Term& room : layout_.gated_by[facility]) slope[room.row] -= room.amount * opening[facility];
    if (!problem_.has_stock(facility)) continue;
    for (const Pick& link : passed_[facility]) slope[link.unit] -= link.share * opening[facility];
  }
}

}  // namespace echelon
