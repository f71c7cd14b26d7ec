// Prices change in every iteration, and with them the cost of every lane, so no table of costs is kept. A floor under
// each tile and a ceiling over each block show that most tiles cannot gain, and only the others are priced.

#include "engine/relax/joint_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// The screen's sums differ from the lanes' own by less than this share.
constexpr double kScreenMargin = 1e-9;
/// A floor price begins at this share of the site's rent per load, and then keeps to that share of its knapsack's
/// price. A higher one leaves out more lanes, and must more often be lowered.
constexpr double kFirstFloorShare = 0.5;
constexpr double kFloorShare = 0.75;
/// A cache line of costs.
constexpr int kPlacesInRun = 8;

/// The units that gain at one site.
struct Gathered {
  std::vector<int> position;
  std::vector<double> gain;
  std::vector<double> load;
};
thread_local Gathered gathered_gains;

Plane plane_at(const std::vector<double>& values, int block) {
  Plane plane;
  std::copy_n(values.begin() + std::ptrdiff_t{block} * kTileUnits, kTileUnits, plane.begin());
  return plane;
}

}  // namespace

JointRelaxation::JointRelaxation(const Tiles& tiles, const MultiplierLayout& layout)
    : SiteRelaxation(tiles.problem().distribution, false),
      tiles_(tiles),
      layout_(layout),
      problem_(tiles.problem()),
      reference_(tiles.blocks().size()),
      no_cost_(layout.values),
      prices_(zero_prices(problem_)),
      untolled_(problem_, prices_),
      zones_(tiles.zones()),
      ceiling_(tiles.blocks().size()),
      collected_(problem_.places.size()),
      gate_reduced_(problem_.facilities.size()) {
  for (const Tiles::Block& block : tiles.blocks()) load_.insert(load_.end(), block.load.begin(), block.load.end());
  for (const LimitRow& row : problem_.rows)
    is_local_.push_back(!row.gates.empty() && !problem_.is_gate(row.gates[0]) &&
                        !problem_.upstream.is_hub(row.gates[0]));
  // However dear a site's storage gets, its goods can come by other ways.
  for (const Store& store : problem_.upstream.stores) {
    for (const Term& term : store.arc == kNone ? std::span<const Term>() : problem_.upstream.terms_of(store.arc))
      is_local_[term.row] = false;
  }
  const bool has_local_arcs = std::ranges::any_of(
      indices(count(is_local_)), [&](int row) { return is_local_[row] && problem_.rows[row].on_arcs; });
  for (int at = 0; at < count(zones_); ++at) {
    Zone& zone = zones_[at];
    zone.index = at;
    zone.of_place.resize(problem_.places.size());
    zone.premiums.resize(problem_.has_charges() ? problem_.places.size() : 0);
    zone.needs = zone.landed = std::vector<double>(problem_.products());
    zone.weights.resize(problem_.products() + problem_.lane_rows + 1);
    if (layout.has_links()) {
      zone.tolls.resize(std::size_t{1} * problem_.products() * problem_.facilities.size());
      zone.tolled.emplace(untolled_, zone.tolls.data());
    }
    if (has_local_arcs) zone.followed.emplace(problem_, followed_prices_, 1, zone.tolled ? zone.tolls.data() : nullptr);
  }
  inlet_of_.resize(problem_.places.size());
  inlet_bounds_.resize(distribution().sites());
  margin_.resize(distribution().sites());
  for (int site = 0; site < distribution().sites(); ++site)
    floor_price_.push_back(problem_.has_stock(site) ? 0 : kFirstFloorShare * distribution().rent_per_load(site));
  // Every unit of load pays the least slope of the stock, so that the knapsacks see only what may gain.
  for (int site = 0; site < count(problem_.stock); ++site) {
    const double most = problem_.most_load(site);
    prices_.stock.push_back(most > 0 ? problem_.stock[site].slope(most) : 0);
  }
  room_price_.resize(problem_.stock.size());
  passed_.resize(problem_.stock.size());
}

void JointRelaxation::see_inlets(bool sees) {
  for (const Inlet& inlet : problem_.upstream.inlets) {
    if (!InletBound::suits(problem_, inlet) || sees == (inlet_of_[inlet.place] != nullptr)) continue;
    inlet_of_[inlet.place] = sees ? &inlet : nullptr;
    for (const int site : problem_.places[inlet.place]) {
      inlet_bounds_[site].reset();
      if (sees) inlet_bounds_[site].emplace(problem_, inlet, site);
      floor_price_[site] = 0;
    }
  }
}

double JointRelaxation::rent_per_load(int site) const {
  if (!problem_.has_stock(site)) return distribution().rent_per_load(site);
  return distribution().rent_per_load(site) + problem_.stock[site].chord_slope(0, problem_.most_load(site)) -
         prices_.stock[site];
}

bool JointRelaxation::restrict_to(const std::vector<DcStatus>& status) {
  status_ = status;
  optional_gates_.clear();
  std::vector<double> capacities;
  double needed = layout_.use_to_cover;
  int most = problem_.facilities.most_gates();
  for (const int gate : problem_.gates()) {
    prices_.shut[gate] = status[gate] == DcStatus::kClosed;
    const double capacity = std::min(problem_.gate_capacity(gate), 2 * layout_.use_to_cover);
    if (status[gate] == DcStatus::kOpen) {
      needed -= capacity;
      --most;
    } else if (status[gate] == DcStatus::kOptional) {
      optional_gates_.push_back(gate);
      capacities.push_back(capacity);
    }
  }
  for (const int hub : problem_.upstream.hubs) prices_.shut[hub] = status[hub] == DcStatus::kClosed;
  gate_cover_.reset(std::move(capacities), needed, most);
  return restrict_sites(status) && most >= 0;
}

Prices JointRelaxation::prices_at(const std::vector<double>& multipliers) const {
  const auto per_unit = [&](int at) { return at == kNone ? 0 : multipliers[at] / layout_.row_size[at]; };
  Prices prices = prices_;
  for (int row = 0; row < count(prices.row); ++row) prices.row[row] = per_unit(layout_.of_row[row]);
  for (const auto& [row, twin] : layout_.twins) prices.row[row] += per_unit(twin);
  return prices;
}

void JointRelaxation::take_prices(const std::vector<double>& multipliers, Effort& effort) {
  ECHELON_ASSERT(count(multipliers) == layout_.size());
  ECHELON_ASSERT(
      std::ranges::all_of(std::span(multipliers).subspan(layout_.values), [](double one) { return one >= 0; }));
  multipliers_ = &multipliers;
  prices_ = prices_at(multipliers);
  followed_prices_ = prices_;
  for (int row = 0; row < count(prices_.row); ++row) followed_prices_.row[row] *= is_local_[row] ? 0 : 1;
  for (int site = 0; site < count(margin_); ++site)
    margin_[site] = inlet_bounds_[site] ? inlet_bounds_[site]->margin() : 0;
  const int places = count(problem_.places);
  std::vector<bool> is_needed(places);
  for (int place = 0; place < places; ++place) {
    collected_[place] = least_surcharge(place);
    is_needed[place] = collected_[place] < kInfinity;
  }
  for (const int place : reference_) is_needed[place] = true;
  untolled_.forget();
  untolled_cost_.reset(problem_.has_upstream() ? problem_.products() : 0, padded(places), kInfinity);
  untolled_.find_inner_nodes();
  in_parallel_runs(problem_.has_upstream() ? places : 0, kPlacesInRun, effort, [&](int first, int end, Effort& own) {
    for (int place = first; place < end; ++place) {
      const int site = first_site(place);
      for (int product = 0; product < problem_.products() && is_needed[place]; ++product) {
        if (problem_.upstream.supplies(site)) {
          untolled_.find_end(problem_.upstream.node_at(site, product));
          own.work += work_of::looping(problem_.upstream.arcs_into(problem_.upstream.node_at(site, product)));
        }
        untolled_cost_[product][place] = untolled_.cost_at(site, product);
      }
    }
  });
  effort.work += untolled_.take_work();
}

void JointRelaxation::take_tolls(Zone& zone, Effort& effort) {
  if (zone.followed) zone.followed->forget();
  if (!zone.tolled) return;
  for (int product = 0; product < problem_.products(); ++product) {
    double* tolls = zone.tolls.data() + std::ptrdiff_t{product} * problem_.facilities.size();
    for (const int gate : layout_.linked) tolls[gate] = price(layout_.link_of(zone.index, product, gate));
  }
  zone.tolled->forget();
  effort.work += work_of::looping(Work{problem_.products()} * count(layout_.linked));
}

void JointRelaxation::find_landed(Zone& zone, int place, double unreachable, Effort& effort) {
  Landed& paths = paths_of(zone);
  for (int product = 0; product < count(zone.landed); ++product) {
    const double cost = paths.cost_at(first_site(place), product);
    zone.landed[product] = cost < kInfinity ? cost : unreachable;
  }
  effort.work += work_of::looping(count(zone.landed)) + (&paths != &untolled_ ? paths.take_work() : 0);
}

/// At the costs in its zone's `landed`.
void JointRelaxation::subtract_products(const Tiles::Block& block, Plane& total, Effort& effort) {
  if (!problem_.has_upstream()) return;
  Zone& zone = zones_[block.zone];
  for (int at = 0; at < count(block.products); ++at) zone.weights[at] = zone.landed[block.products[at]];
  kernels_.subtract_planes(total.data(), block.quantity.front().data(), zone.weights.data(), count(block.products));
  effort.work += work_of::looping(2 + count(block.products));
}

void JointRelaxation::subtract_lanes(Zone& zone, const Tiles::Tile& tile, double cost_weight, Plane& total,
                                     Effort& effort) {
  const int first = cost_weight == 0 ? 1 : 0;
  zone.weights[0] = cost_weight;
  const Prices& prices = zone.is_at_reference ? followed_prices_ : prices_;
  for (int at = 0; at < count(tile.rows); ++at) zone.weights[1 + at] = prices.row[tile.rows[at]];
  if (first < count(tile.planes))
    kernels_.subtract_planes(total.data(), tile.planes[first].data(), zone.weights.data() + first,
                             count(tile.planes) - first);
  effort.work += work_of::following(count(tile.planes));
}

void JointRelaxation::find_ceilings(Zone& zone, Effort& effort) {
  const int places = count(problem_.places);
  zone.dearer_by.assign(padded(places), problem_.has_upstream() ? kInfinity : 0);
  for (int product = 0; product < untolled_cost_.rows(); ++product) {
    const double* costs = untolled_cost_[product];
    const double weight = problem_.weight[product];
    // A product without weight counts at no cost, or at its least if that is lower.
    if (weight == 0) {
      zone.landed[product] = std::min(0.0, std::ranges::min(std::span(costs, places)));
      continue;
    }
    zone.landed[product] = costs[zone.centre] < kInfinity ? costs[zone.centre] : 0;
    kernels_.lower_to(zone.dearer_by.data(), costs, zone.landed[product], 1 / weight, padded(places));
  }
  for (double& more : zone.dearer_by)
    more *= more < 0 ? problem_.weight_per_load.second : problem_.weight_per_load.first;
  zone.ceiling = -kInfinity;
  for (int block = tiles_.first_block(zone.index); block < tiles_.first_block(zone.index + 1); ++block) {
    const Tiles::Block& own = tiles_.blocks()[block];
    Plane left = plane_at(values_, block);
    subtract_products(own, left, effort);
    double ceiling = -kInfinity;
    for (int at = 0; at < count(own.units); ++at)
      ceiling = std::max(ceiling, own.load[at] > 0 ? left[at] / own.load[at] : kInfinity);
    ceiling_[block] = ceiling + kScreenMargin * std::abs(ceiling);
    zone.ceiling = std::max(zone.ceiling, ceiling_[block]);
  }
  effort.work += work_of::scanning(count(untolled_cost_.values())) + work_of::looping(places);
}

double JointRelaxation::surcharge(int site) const {
  return problem_.handling[site] - problem_.handling[first_site(tiles_.place_of(site))] + prices_.stock_at(site) -
         price(layout_.of_minimum[site]);
}

double JointRelaxation::least_surcharge(int place) const {
  double least = kInfinity;
  for (const int site : problem_.places[place]) {
    if (status_[site] != DcStatus::kClosed) least = std::min(least, surcharge(site) + threshold(site));
  }
  return tiles_.is_without_lanes(place) ? kInfinity : least;
}

void JointRelaxation::collect_gains(Zone& zone, int place, Effort& effort) {
  zone.of_place[place] = {};
  if (collected_[place] == kInfinity) return;
  const double credit = credit_at(problem_, prices_, first_site(place));
  const double offset = zone.dearer_by[place] + collected_[place];
  // An infinite ceiling is that of a unit without load, which nothing screens.
  const auto may_gain = [&](double floor, double ceiling) { return ceiling == kInfinity || floor + offset < ceiling; };
  if (!may_gain(tiles_.zone_floor(place, zone.index) - credit, zone.ceiling)) return;
  const int first = count(zone.gain);
  std::array<int, kTileUnits + 1> gaining{};
  bool has_landed = false;
  for (int block = tiles_.first_block(zone.index); block < tiles_.first_block(zone.index + 1); ++block) {
    if (!may_gain(tiles_.floor(place, block) - credit, ceiling_[block])) continue;
    const Tiles::Tile& tile = tiles_.tile(place, block);
    double least = tile.least[0];
    for (int at = 0; at < count(tile.rows); ++at) least += prices_.row[tile.rows[at]] * tile.least[1 + at];
    effort.work += work_of::following(1);
    if (!may_gain(least, ceiling_[block])) continue;
    if (!std::exchange(has_landed, true)) find_landed(zone, place, kUnreachable, effort);
    const Tiles::Block& own = tiles_.blocks()[block];
    Plane gain = plane_at(values_, block);
    subtract_lanes(zone, tile, 1, gain, effort);
    subtract_products(own, gain, effort);
    const int found = kernels_.gains_above({gain.data(), no_cost_.data(), own.load.data(), kTileUnits},
                                           collected_[place], 0, gaining.data());
    for (const int at : std::span(gaining).first(found)) {
      zone.position.push_back(block * kTileUnits + at);
      zone.gain.push_back(gain[at]);
    }
  }
  zone.of_place[place] = {first, count(zone.gain)};
  if (inlet_of_[place] != nullptr && zone.tolled && first < count(zone.gain)) {
    lower_premiums(problem_.upstream, *inlet_of_[place], *zone.tolled, zone.premiums[place] = no_premiums(place));
    effort.work += work_of::following(count(zone.premiums[place].values()));
  }
  effort.work +=
      work_of::looping(count(zone.gain) - first + tiles_.first_block(zone.index + 1) - tiles_.first_block(zone.index));
}

/// Where a floor price has fallen, more units gain than were collected.
void JointRelaxation::prepare(const std::vector<int>& sites, Effort& effort) {
  std::vector<int> places;
  for (const int site : sites) {
    const int place = tiles_.place_of(site);
    if (tiles_.is_without_lanes(place) || surcharge(site) + threshold(site) >= collected_[place]) continue;
    collected_[place] = least_surcharge(place);
    places.push_back(place);
  }
  in_parallel(places.empty() ? 0 : count(zones_), effort, [&](int zone, Effort& own) {
    for (const int place : places) collect_gains(zones_[zone], place, own);
  });
}

GainRow JointRelaxation::gains(int site, Effort& effort) const {
  const int place = tiles_.place_of(site);
  const double extra = surcharge(site) + threshold(site);
  ECHELON_ASSERT(extra >= collected_[place] || tiles_.is_without_lanes(place));
  const double largest = distribution().split ? kInfinity : distribution().capacity[site];
  Gathered& row = gathered_gains;
  if (count(row.gain) <= layout_.values) {
    row.position.resize(layout_.values + 1);
    row.load = row.gain = std::vector<double>(layout_.values + 1);
  }
  int size = 0;
  for (const Zone& zone : zones_) {
    const auto [first, end] = zone.of_place[place];
    for (int at = first; at < end; ++at) {
      const double load = row.load[size] = load_[row.position[size] = zone.position[at]];
      const double gain = row.gain[size] = zone.gain[at] - extra * load;
      size += static_cast<int>(gain > 0) & static_cast<int>(load <= largest);
    }
    effort.work += 1 + end - first;
  }
  return {row.gain.data(), no_cost_.data(), row.load.data(), size};
}

bool JointRelaxation::adapt_floor_price(int site, double above) {
  constexpr double kLeastFloorShare = 0.15;
  double& floor = floor_price_[site];
  const bool is_too_high = above == 0 && floor > 0;
  floor = kFloorShare * (is_too_high ? kFloorShare * floor : floor + above);
  // Without a rent per load there is no least floor, and a falling one would never reach 0.
  const double rent = distribution().rent_per_load(site);
  if (floor < kLeastFloorShare * rent || rent == 0) floor = 0;
  ECHELON_ASSERT(std::isfinite(floor));
  return is_too_high;
}

Premiums JointRelaxation::no_premiums(int place) const {
  return {count(inlet_of_[place]->charges) + 1, problem_.products(), kInfinity};
}

/// Where tolls differ by zone, a lane has the least of its premiums in those of the units.
double JointRelaxation::gain_within_inlet(int site, std::vector<Pick>* picks, Effort& effort) {
  const int place = tiles_.place_of(site);
  const GainRow row = gains(site, effort);
  thread_local std::vector<Pick> unwanted;
  if (picks != nullptr) picks->clear();
  if (row.size == 0) return 0;
  Premiums premiums = no_premiums(place);
  if (!layout_.has_links()) lower_premiums(problem_.upstream, *inlet_of_[place], untolled_, premiums);
  for (const Zone& zone : zones_) {
    if (!zone.tolled || zone.of_place[place].first == zone.of_place[place].second) continue;
    for (int way = 0; way < premiums.rows(); ++way) {
      for (int product = 0; product < premiums.columns(); ++product)
        premiums[way][product] = std::min(premiums[way][product], zone.premiums[place][way][product]);
    }
  }
  effort.work += work_of::following(count(premiums.values()));
  thread_local std::vector<int> units;
  units.clear();
  for (const int position : std::span(gathered_gains.position).first(row.size))
    units.push_back(tiles_.blocks()[position / kTileUnits].units[position % kTileUnits]);
  const double gain = inlet_bounds_[site]->solve({row, units.data(), margin_[site]}, premiums, picks == nullptr,
                                                 picks != nullptr ? *picks : unwanted, effort.work);
  if (picks != nullptr) name_units(site, *picks);
  return gain;
}

std::optional<double> JointRelaxation::curved_gain(int site, std::vector<Pick>* picks, Effort& effort) {
  if (inlet_bounds_[site]) return gain_within_inlet(site, picks, effort);
  if (!problem_.has_stock(site)) return std::nullopt;
  const GainRow row = gains(site, effort);
  thread_local StockKnapsack knapsack;
  std::vector<StockKnapsack::Item>& items = knapsack.items();
  items.clear();
  for (int at = 0; at < row.size; ++at) items.push_back({row.value[at], row.load[at], gathered_gains.position[at]});
  for (const Term& link : layout_.passing[site]) {
    if (const double toll = (*multipliers_)[link.row]; toll > 0) items.push_back({toll, link.amount, link.row});
  }
  const StockKnapsack::Site own{problem_.stock[site], prices_.stock[site], problem_.most_load(site)};
  const double gain =
      picks == nullptr ? knapsack.quick_bound(own, room_price_[site]) : knapsack.solve(own, *picks, room_price_[site]);
  effort.work += knapsack.take_work() + work_of::looping(row.size + count(layout_.passing[site]));
  if (picks == nullptr) return gain;
  // The slope is found block by block, and the links' multipliers come after all values.
  std::ranges::sort(*picks, {}, &Pick::unit);
  const auto links = std::ranges::lower_bound(*picks, layout_.values, {}, &Pick::unit);
  passed_[site].assign(links, picks->end());
  picks->erase(links, picks->end());
  return gain;
}

void JointRelaxation::name_units(int /*site*/, std::vector<Pick>& picks) const {
  for (Pick& pick : picks) pick.unit = gathered_gains.position[pick.unit];
  // The slope is found zone by zone. Only a unit that is taken in part may be out of order.
  if (!picks.empty())
    std::rotate(picks.begin(), picks.begin() + 1,
                std::ranges::lower_bound(picks.begin() + 1, picks.end(), picks.front().unit, {}, &Pick::unit));
  ECHELON_ASSERT(std::ranges::is_sorted(picks, {}, &Pick::unit));
}

double JointRelaxation::opening_cost(int site) const {
  double cost = problem_.facilities.fixed_cost[site];
  for (const Term& room : layout_.gated_by[site]) cost -= room.amount * (*multipliers_)[room.row];
  const int minimum = problem_.is_gate(site) ? kNone : layout_.of_minimum[site];
  return minimum == kNone ? cost : cost + (*multipliers_)[minimum];
}

double JointRelaxation::choose_gates(Effort& effort) {
  open_gates_ = problem_.gates();
  std::erase_if(open_gates_, [&](int gate) { return status_[gate] != DcStatus::kOpen; });
  double total = 0;
  for (const int gate : open_gates_) total += opening_cost(gate);
  std::vector<double> costs(optional_gates_.size());
  in_parallel(count(costs), effort, [&](int at, Effort& /*own*/) { costs[at] = opening_cost(optional_gates_[at]); });
  const SiteChoice::Result& choice = gate_cover_.solve(costs);
  for (const int item : choice.chosen) open_gates_.push_back(optional_gates_[item]);
  for (int item = 0; item < count(costs); ++item)
    gate_reduced_[optional_gates_[item]] = gate_cover_.reduced(item, costs[item]);
  gate_lp_loss_ = choice.bound < kInfinity ? choice.bound - choice.lp_bound : 0;
  effort.work += gate_cover_.take_work();
  return total + choice.bound;
}

std::pair<double, double> JointRelaxation::take_multipliers(const std::vector<double>& multipliers, Effort& effort) {
  take_prices(multipliers, effort);
  values_.assign(multipliers.begin(), multipliers.begin() + layout_.values);
  in_parallel(count(zones_), effort, [&](int at, Effort& own) {
    Zone& zone = zones_[at];
    own.deadline.throw_if_passed();
    take_tolls(zone, own);
    shift_values(zone, 1, values_, own);
    find_ceilings(zone, own);
    zone.position.clear();
    zone.gain.clear();
    for (int place = 0; place < count(collected_); ++place) collect_gains(zone, place, own);
  });
  double base = 0;
  double magnitude = sum(std::span(multipliers).subspan(layout_.values));
  for (const double value : values_) {
    base += value;
    magnitude += std::abs(value);
  }
  for (const Term& room : layout_.ungated) base -= room.amount * multipliers[room.row];
  effort.work += work_of::looping(layout_.size());
  return {base, magnitude};
}

double JointRelaxation::evaluate(const std::vector<double>& multipliers, bool thorough, Effort& effort) {
  const auto [base, magnitude] = take_multipliers(multipliers, effort);
  return bound_ = choose(base + choose_gates(effort), magnitude, thorough, effort);
}

void JointRelaxation::choose_facilities(const std::vector<int>& open) {
  open_only(sites_among(problem_, open));
  open_gates_.assign(open.begin() + count(this->open()), open.end());
}

double JointRelaxation::bound_if(int facility, bool open) const {
  if (!problem_.is_gate(facility)) return bound_with(facility, open);
  return bound_ - gate_lp_loss_ + std::max(0.0, open ? gate_reduced_[facility] : -gate_reduced_[facility]);
}

std::vector<double> JointRelaxation::openings() const {
  std::vector<double> all(problem_.facilities.size());
  for (int at = 0; at < count(open()); ++at) all[open()[at]] = weight(at);
  for (const int gate : open_gates_) all[gate] = 1;
  return all;
}

std::vector<double> JointRelaxation::unit_values() const {
  std::vector<double> by_unit(distribution().units());
  for (int block = 0; block < count(reference_); ++block) {
    const std::vector<int>& units = tiles_.blocks()[block].units;
    for (int at = 0; at < count(units); ++at) by_unit[units[at]] = values_[block * kTileUnits + at];
  }
  return by_unit;
}

}  // namespace echelon
