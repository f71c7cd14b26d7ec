// Prices change in every iteration, and with them the cost of every lane, so no table of costs is kept. A floor under
// each tile and a ceiling over each block show that most tiles cannot gain, and only the others are priced.

#include "engine/joint/joint_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Stands for infinity where it is multiplied by quantities of 0.
constexpr double kUnreachable = 1e200;
/// The screen's sums differ from the lanes' own by less than this share.
constexpr double kScreenMargin = 1e-9;
/// A floor price begins at this share of the site's rent per load, and then keeps to that share of its knapsack's
/// price. A higher one leaves out more lanes, and must more often be lowered.
constexpr double kFirstFloorShare = 0.5;
constexpr double kFloorShare = 0.75;
/// How many of the sites nearest to a block give its first values.
constexpr int kNearSites = 8;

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
      centre_(tiles.zones()),
      prices_(zero_prices(problem_)),
      tolls_(layout.has_links() ? tiles.zones() : 0, problem_.products() * problem_.facilities.size()),
      untolled_(problem_, prices_),
      ceiling_(tiles.blocks().size()),
      position_(layout.values),
      gain_(layout.values),
      load_(layout.values),
      extra_cost_(layout.values),
      gate_reduced_(problem_.facilities.size()),
      landed_(problem_.products()),
      needs_(problem_.products()),
      weights_(problem_.products() + problem_.lane_rows + 1) {
  for (int zone = 0; zone < tolls_.rows(); ++zone) tolled_.emplace_back(problem_, prices_, 1, tolls_[zone]);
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

Climb::Terrain JointRelaxation::terrain() const {
  return {.scales = layout_.step_scale, .values = layout_.values, .facilities = problem_.facilities.size()};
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

void JointRelaxation::take_prices(const std::vector<double>& multipliers) {
  ECHELON_ASSERT(count(multipliers) == layout_.size());
  ECHELON_ASSERT(
      std::ranges::all_of(std::span(multipliers).subspan(layout_.values), [](double one) { return one >= 0; }));
  multipliers_ = &multipliers;
  for (int row = 0; row < count(prices_.row); ++row) prices_.row[row] = price(layout_.of_row[row]);
  untolled_.forget();
  for (int zone = 0; zone < tolls_.rows(); ++zone) {
    for (int product = 0; product < problem_.products(); ++product) {
      double* tolls = tolls_[zone] + std::ptrdiff_t{product} * problem_.facilities.size();
      for (const int gate : layout_.linked) tolls[gate] = price(layout_.link_of(zone, product, gate));
    }
    tolled_[zone].forget();
  }
  collected_place_ = kNone;
}

void JointRelaxation::find_landed(int zone, int place, double unreachable) {
  Landed& paths = paths_of(zone);
  for (int product = 0; product < count(landed_); ++product) {
    const double cost = paths.cost_at(first_site(place), product);
    landed_[product] = cost < kInfinity ? cost : unreachable;
  }
  add_work(paths.take_work() + work_of::looping(count(landed_)));
}

void JointRelaxation::subtract_products(const Tiles::Block& block, const double* by_product, Plane& total) {
  if (!problem_.has_upstream()) return;
  for (int at = 0; at < count(block.products); ++at) weights_[at] = by_product[block.products[at]];
  kernels_.subtract_planes(total.data(), block.quantity.front().data(), weights_.data(), count(block.products));
  add_work(work_of::looping(2 + count(block.products)));
}

void JointRelaxation::subtract_lanes(const Tiles::Tile& tile, double cost_weight, Plane& total) {
  const int first = cost_weight == 0 ? 1 : 0;
  weights_[0] = cost_weight;
  for (int at = 0; at < count(tile.rows); ++at) weights_[1 + at] = prices_.row[tile.rows[at]];
  if (first < count(tile.planes))
    kernels_.subtract_planes(total.data(), tile.planes[first].data(), weights_.data() + first,
                             count(tile.planes) - first);
  add_work(work_of::following(count(tile.planes)));
}

void JointRelaxation::shift_values(double sign, std::vector<double>& multipliers) {
  for (int block = 0; block < count(reference_); ++block) {
    const Tiles::Block& own = tiles_.blocks()[block];
    Plane saved{};
    find_landed(own.zone, reference_[block], 0);
    subtract_products(own, landed_.data(), saved);
    if (problem_.lane_rows > 0) subtract_lanes(tiles_.tile(reference_[block], block), 0, saved);
    kernels_.add_scaled(multipliers.data() + std::ptrdiff_t{block} * kTileUnits, saved.data(), -sign, kTileUnits);
  }
}

std::vector<double> JointRelaxation::to_relative(std::vector<double> multipliers, const Solution* plan) {
  const std::vector<int> places = indices(count(problem_.places));
  for (int block = 0; block < count(reference_); ++block) {
    const Tiles::Block& own = tiles_.blocks()[block];
    std::map<int, double> served;
    for (int at = 0; plan != nullptr && at < count(own.units); ++at)
      served[tiles_.place_of(plan->site_of[own.units[at]])] += own.load[at];
    const auto distance = [&](int place) {
      return std::pair(!distribution().quotas.counts(first_site(place)), tiles_.floor(place, block));
    };
    reference_[block] = served.empty()
                            ? std::ranges::min(places, {}, distance)
                            : std::ranges::max_element(served, {}, [](const auto& one) { return one.second; })->first;
  }
  for (int zone = 0; zone < tiles_.zones(); ++zone)
    centre_[zone] = reference_[(tiles_.first_block(zone) + tiles_.first_block(zone + 1)) / 2];
  take_prices(multipliers);
  shift_values(-1, multipliers);
  return multipliers;
}

std::vector<double> JointRelaxation::to_absolute(std::vector<double> multipliers) {
  take_prices(multipliers);
  shift_values(1, multipliers);
  return multipliers;
}

void JointRelaxation::spread_fixed_costs(std::vector<double>& multipliers) const {
  // That of one which serves no unit begins as a price on its capacity, or else on all that it gates.
  for (const int gate : layout_.linked) {
    if (status_[gate] != DcStatus::kOptional || (!problem_.is_gate(gate) && distribution().capacity[gate] > 0))
      continue;
    const double fixed_cost = problem_.facilities.fixed_cost[gate];
    if (const int row = problem_.upstream.capacity_row[gate]; row != kNone && problem_.gate_capacity(gate) > 0) {
      // Of several sizes, the one that is cheapest for its room sets the price.
      const double spread = fixed_cost * problem_.rows[row].most / problem_.gate_capacity(gate);
      double& multiplier = multipliers[layout_.of_row[row]];
      multiplier = multiplier > 0 ? std::min(multiplier, spread) : spread;
      continue;
    }
    std::vector<Term> paying = layout_.gated_by[gate];
    std::erase_if(paying, [](const Term& room) { return room.amount <= 0; });
    for (const Term& room : paying) multipliers[room.row] = fixed_cost / count(paying);
  }
  for (int site = 0; site < distribution().sites(); ++site) {
    const bool has_room_price = problem_.upstream.capacity_row[site] != kNone || distribution().capacity[site] > 0;
    for (const Term& link : layout_.passing[site]) {
      const double most = problem_.most_load(site);
      const double rent =
          has_room_price || status_[site] != DcStatus::kOptional ? 0 : problem_.facilities.fixed_cost[site];
      multipliers[link.row] =
          most > 0 ? link.amount * ((rent + problem_.stock[site].at(most)) / most - prices_.stock[site]) : 0;
    }
  }
  // So does that of a site which only its rows limit.
  for (int row = 0; row < problem_.lane_rows; ++row) {
    const LimitRow& own = problem_.rows[row];
    const bool is_limit =
        count(own.gates) == 1 && !own.is_signed && distribution().capacity[own.gates[0]] >= distribution().total_load;
    if (is_limit && layout_.of_row[row] != kNone && status_[own.gates[0]] == DcStatus::kOptional)
      multipliers[layout_.of_row[row]] = own.breadth * problem_.facilities.fixed_cost[own.gates[0]];
  }
}

std::vector<double> JointRelaxation::first_multipliers(const Solution* plan) {
  std::vector<double> multipliers(layout_.size());
  for (int row = 0; plan != nullptr && row < count(problem_.rows); ++row) {
    const bool is_chosen =
        std::ranges::any_of(problem_.rows[row].gates, [&](int gate) { return status_[gate] == DcStatus::kOptional; });
    if (layout_.of_row[row] != kNone && !is_chosen)
      multipliers[layout_.of_row[row]] = plan->prices.row[row] * layout_.row_size[layout_.of_row[row]];
  }
  spread_fixed_costs(multipliers);
  take_prices(multipliers);
  // Costs from a table need not follow distance, so any site may be the best for some unit of a block.
  const int seen = problem_.is_dense() ? distribution().sites() : kNearSites;
  std::vector<int> sites = plan != nullptr ? plan->open : indices(distribution().sites());
  for (int block = 0; block < count(reference_); ++block) {
    const Tiles::Block& own = tiles_.blocks()[block];
    const auto rent = [&](int site) { return rent_per_load(site); };
    const auto key = [&](int site) {
      const bool is_closed = status_[site] == DcStatus::kClosed;
      return std::pair(is_closed ? kInfinity : tiles_.floor(tiles_.place_of(site), block) + rent(site), site);
    };
    const auto last = sites.begin() + std::min(count(sites), seen);
    std::ranges::partial_sort(sites, last, {}, key);
    Plane least;
    least.fill(kInfinity);
    for (const int site : std::span(sites.begin(), last)) {
      Plane saved{};
      find_landed(own.zone, tiles_.place_of(site), kUnreachable);
      subtract_products(own, landed_.data(), saved);
      subtract_lanes(tiles_.tile(tiles_.place_of(site), block), 1, saved);
      for (int at = 0; at < kTileUnits; ++at)
        least[at] = std::min(least[at], own.load[at] * (surcharge(site) + rent(site)) - saved[at]);
    }
    for (int at = 0; at < kTileUnits; ++at)
      multipliers[block * kTileUnits + at] = least[at] < std::sqrt(kUnreachable) ? least[at] : 0;
  }
  return multipliers;
}

void JointRelaxation::find_ceilings() {
  const int places = count(problem_.places);
  const int products = problem_.has_upstream() ? problem_.products() : 0;
  Matrix landed(products, padded(places), kInfinity);
  for (int place = 0; place < places && products > 0; ++place) {
    const auto is_closed = [&](int site) { return status_[site] == DcStatus::kClosed; };
    if (std::ranges::all_of(problem_.places[place], is_closed) || tiles_.is_without_lanes(place)) continue;
    for (int product = 0; product < products; ++product)
      landed[product][place] = untolled_.cost_at(first_site(place), product);
  }
  dearer_by_.reset(tiles_.zones(), padded(places), products > 0 ? kInfinity : 0);
  zone_ceiling_.assign(tiles_.zones(), -kInfinity);
  std::vector<double> central(problem_.products());
  for (int zone = 0; zone < tiles_.zones(); ++zone) {
    for (int product = 0; product < products; ++product) {
      const double cost = untolled_.cost_at(first_site(centre_[zone]), product);
      // A product without weight counts at no cost, or at its least if that is lower.
      const bool has_weight = problem_.weight[product] > 0;
      central[product] = has_weight && cost < kInfinity ? cost : 0;
      if (!has_weight) central[product] = std::min(0.0, std::ranges::min(std::span(landed[product], places)));
      if (has_weight)
        kernels_.lower_to(dearer_by_[zone], landed[product], central[product], 1 / problem_.weight[product],
                          landed.columns());
    }
    for (int block = tiles_.first_block(zone); block < tiles_.first_block(zone + 1); ++block) {
      const Tiles::Block& own = tiles_.blocks()[block];
      Plane left = plane_at(values_, block);
      subtract_products(own, central.data(), left);
      double ceiling = -kInfinity;
      for (int at = 0; at < count(own.units); ++at)
        ceiling = std::max(ceiling, own.load[at] > 0 ? left[at] / own.load[at] : kInfinity);
      ceiling_[block] = ceiling + kScreenMargin * std::abs(ceiling);
      zone_ceiling_[zone] = std::max(zone_ceiling_[zone], ceiling_[block]);
    }
  }
  add_work(untolled_.take_work() + work_of::scanning(Work{tiles_.zones()} * products * places) +
           work_of::looping(Work{tiles_.zones()} * products));
}

double JointRelaxation::surcharge(int site) const {
  return problem_.handling[site] - problem_.handling[first_site(tiles_.place_of(site))] + prices_.stock_at(site) -
         price(layout_.of_minimum[site]);
}

void JointRelaxation::collect_gains(int place) {
  collected_place_ = place;
  collected_surcharge_ = kInfinity;
  for (const int site : problem_.places[place]) {
    if (status_[site] != DcStatus::kClosed)
      collected_surcharge_ = std::min(collected_surcharge_, surcharge(site) + floor_price_[site]);
  }
  collected_ = 0;
  const double credit = credit_at(problem_, prices_, first_site(place));
  if (tiles_.is_without_lanes(place)) return;
  const Plane nothing{};
  std::array<int, kTileUnits + 1> gaining{};
  for (int zone = 0; zone < tiles_.zones(); ++zone) {
    const double offset = dearer_by_[zone][place] + collected_surcharge_;
    // An infinite ceiling is that of a unit without load, which nothing screens.
    const auto may_gain = [&](double floor, double ceiling) {
      return ceiling == kInfinity || floor + offset < ceiling;
    };
    if (!may_gain(tiles_.zone_floor(place, zone) - credit, zone_ceiling_[zone])) continue;
    bool has_landed = false;
    for (int block = tiles_.first_block(zone); block < tiles_.first_block(zone + 1); ++block) {
      if (!may_gain(tiles_.floor(place, block) - credit, ceiling_[block])) continue;
      const Tiles::Tile& tile = tiles_.tile(place, block);
      double least = tile.least[0];
      for (int at = 0; at < count(tile.rows); ++at) least += prices_.row[tile.rows[at]] * tile.least[1 + at];
      add_work(10);
      if (!may_gain(least, ceiling_[block])) continue;
      if (!std::exchange(has_landed, true)) find_landed(zone, place, kUnreachable);
      const Tiles::Block& own = tiles_.blocks()[block];
      Plane gain = plane_at(values_, block);
      subtract_lanes(tile, 1, gain);
      subtract_products(own, landed_.data(), gain);
      const int found = kernels_.gains_above({gain.data(), nothing.data(), own.load.data(), kTileUnits},
                                             collected_surcharge_, 0, gaining.data());
      for (const int at : std::span(gaining).first(found)) {
        position_[collected_] = block * kTileUnits + at;
        gain_[collected_] = gain[at];
        load_[collected_++] = own.load[at];
      }
    }
    add_work(work_of::looping(tiles_.first_block(zone + 1) - tiles_.first_block(zone)));
  }
  add_work(work_of::looping(collected_ + tiles_.zones()));
}

GainRow JointRelaxation::gains(int site) {
  const double extra = surcharge(site) + floor_price_[site];
  if (tiles_.place_of(site) != collected_place_ || extra < collected_surcharge_) collect_gains(tiles_.place_of(site));
  const double largest = distribution().split ? kInfinity : distribution().capacity[site];
  for (int at = 0; at < collected_; ++at) extra_cost_[at] = load_[at] <= largest ? extra * load_[at] : kInfinity;
  add_work(collected_ / 2);
  return {gain_.data(), extra_cost_.data(), load_.data(), collected_};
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

std::optional<double> JointRelaxation::curved_gain(int site, std::vector<Pick>* picks) {
  if (!problem_.has_stock(site)) return std::nullopt;
  const GainRow row = gains(site);
  std::vector<StockKnapsack::Item>& items = stock_knapsack_.items();
  items.clear();
  for (int at = 0; at < row.size; ++at) {
    if (row.value[at] > row.cost[at]) items.push_back({row.value[at] - row.cost[at], row.load[at], position_[at]});
  }
  for (const Term& link : layout_.passing[site]) {
    if (const double toll = (*multipliers_)[link.row]; toll > 0) items.push_back({toll, link.amount, link.row});
  }
  add_work(work_of::looping(row.size + count(layout_.passing[site])));
  const StockKnapsack::Site own{problem_.stock[site], prices_.stock[site], problem_.most_load(site)};
  if (picks == nullptr) return stock_knapsack_.quick_bound(own, room_price_[site]);
  const double gain = stock_knapsack_.solve(own, *picks, room_price_[site]);
  // The slope is found block by block, and the links' multipliers come after all values.
  std::ranges::sort(*picks, {}, &Pick::unit);
  const auto links = std::ranges::lower_bound(*picks, layout_.values, {}, &Pick::unit);
  passed_[site].assign(links, picks->end());
  picks->erase(links, picks->end());
  return gain;
}

void JointRelaxation::name_units(int /*site*/, std::vector<Pick>& picks) const {
  for (Pick& pick : picks) pick.unit = position_[pick.unit];
}

double JointRelaxation::opening_cost(int site) const {
  double cost = problem_.facilities.fixed_cost[site];
  for (const Term& room : layout_.gated_by[site]) cost -= room.amount * (*multipliers_)[room.row];
  const int minimum = problem_.is_gate(site) ? kNone : layout_.of_minimum[site];
  return minimum == kNone ? cost : cost + (*multipliers_)[minimum];
}

double JointRelaxation::choose_gates() {
  open_gates_ = problem_.gates();
  std::erase_if(open_gates_, [&](int gate) { return status_[gate] != DcStatus::kOpen; });
  double total = 0;
  for (const int gate : open_gates_) total += opening_cost(gate);
  std::vector<double> costs;
  for (const int gate : optional_gates_) costs.push_back(opening_cost(gate));
  const SiteChoice::Result& choice = gate_cover_.solve(costs);
  for (const int item : choice.chosen) open_gates_.push_back(optional_gates_[item]);
  for (int item = 0; item < count(costs); ++item)
    gate_reduced_[optional_gates_[item]] = gate_cover_.reduced(item, costs[item]);
  gate_lp_loss_ = choice.bound < kInfinity ? choice.bound - choice.lp_bound : 0;
  add_work(gate_cover_.take_work());
  return total + choice.bound;
}

double JointRelaxation::take_values(const std::vector<double>& multipliers) {
  take_prices(multipliers);
  values_.assign(multipliers.begin(), multipliers.begin() + layout_.values);
  shift_values(1, values_);
  find_ceilings();
  double magnitude = sum(std::span(multipliers).subspan(layout_.values));
  for (const double value : values_) magnitude += std::abs(value);
  add_work(work_of::looping(layout_.size()));
  return magnitude;
}

double JointRelaxation::evaluate(const std::vector<double>& multipliers, bool thorough) {
  const double magnitude = take_values(multipliers);
  double base = choose_gates() + sum(values_);
  for (const Term& room : layout_.ungated) base -= room.amount * multipliers[room.row];
  return bound_ = choose(base, magnitude, thorough);
}

double JointRelaxation::take_multipliers(const std::vector<double>& multipliers) {
  double base = -tolerance::kLastDigits * take_values(multipliers);
  for (const Term& room : layout_.ungated) base -= room.amount * multipliers[room.row];
  return base + sum(values_);
}

double JointRelaxation::cost_if_open(int facility, bool exactly) {
  if (problem_.is_gate(facility)) return opening_cost(facility);
  return exactly ? solve_site(facility) : estimate_site(facility);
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
