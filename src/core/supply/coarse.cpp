// Neighbouring units go to the same site in nearly every good plan, so a design can be valued on bundles of them. The
// LP of some hundred bundles ranks designs nearly as the whole one would, in a small part of the time.

#include "core/supply/coarse.hpp"

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

/// More bundles value a design more truly, and take longer.
constexpr int kBundlesPerSite = 25;
constexpr int kFewestBundles = 400;
constexpr int kMostBundles = 1500;
/// A unit of this share of a site's mean load is a bundle of its own.
constexpr double kLargeUnit = 0.15;
/// A bundle is halved if it has less than this share of the lanes of its worst-connected unit.
constexpr double kLeastLanesKept = 0.6;
/// With more than this share of the lanes missing, bundles would lose more lanes than they save time.
constexpr double kSparseFrom = 0.8;
constexpr int kMostHalvings = 3;
/// Beyond this, only the places that are best for some bundle may open, which is quicker and loses some good designs.
constexpr int kMostPlaces = 1200;

bool is_by_product(const Problem& problem) {
  return problem.products() > 1 &&
         std::ranges::all_of(problem.demand, [](const auto& wanted) { return count(wanted) == 1; });
}

}  // namespace

class Coarse::Builder {
 public:
  Builder(const Problem& fine, int open) : fine_(fine), open_(open) {}

  const Problem& build(const Deadline& deadline) {
    std::unique_lock lock(mutex_);
    if (!neighbours_) begin();
    while (claimed_ < count(groups_)) {
      deadline.throw_if_passed();
      const int at = claimed_++;
      lock.unlock();
      add_columns(groups_[at], kMostHalvings, by_group_[at]);
      lock.lock();
      if (++finished_ == count(groups_)) all_finished_.notify_all();
    }
    all_finished_.wait(lock, [&] { return finished_ == count(groups_); });
    if (!coarse_) assemble();
    return *coarse_;
  }

  [[nodiscard]] const UnitGroups& bundles() const { return bundles_; }

 private:
  /// The lanes to one bundle, by place.
  struct Column {
    std::vector<double> cost;
    std::vector<std::vector<Term>> terms;
    std::vector<int> units;
    bool lost_lanes = false;
  };

  void begin() {
    // A bundle of one product is less work than one of all, and there must be more of them.
    const double factor = is_by_product(fine_) ? std::sqrt(fine_.products()) : 1;
    const int wanted = std::clamp(kBundlesPerSite * open_, kFewestBundles, kMostBundles);
    groups_ = neighbours_.emplace(fine_).divide(kinds(), static_cast<int>(factor * wanted));
    by_group_.resize(groups_.size());
    choose_places(groups_);
  }

  void add_columns(const std::vector<int>& units, int halvings, std::vector<Column>& columns) const {
    Column column = column_of(units);
    if (!column.lost_lanes || halvings == 0) return columns.push_back(std::move(column));
    for (const std::vector<int>& half : neighbours_->pack(units, (count(units) + 1) / 2))
      add_columns(half, halvings - 1, columns);
  }

  void assemble() {
    Problem coarse = without_units();
    for (std::vector<Column>& columns : by_group_) {
      for (Column& column : columns) {
        add_unit(bundles_.emplace_back(std::move(column.units)), coarse);
        columns_.push_back(std::move(column));
      }
    }
    add_lanes(coarse);
    columns_ = {};
    coarse_ = std::move(coarse);
  }

  /// Large units stay alone, and those that may go unmet apart from the others. So do products that are sourced apart.
  [[nodiscard]] UnitGroups kinds() const {
    const Distribution& distribution = fine_.distribution;
    const int unmet = fine_.upstream.unsupplied_site;
    const bool by_product = is_by_product(fine_);
    UnitGroups groups(2 * static_cast<std::size_t>(fine_.products()));
    for (int unit = 0; unit < distribution.units(); ++unit) {
      if (distribution.load[unit] > kLargeUnit * distribution.total_load / open_) {
        groups.push_back({unit});
      } else {
        const bool may_go_unmet = unmet != kNone && fine_.lane_cost(unmet, unit) < kInfinity;
        groups[(by_product ? 2 * fine_.demand[unit].front().item : 0) + (may_go_unmet ? 1 : 0)].push_back(unit);
      }
    }
    std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
    return groups;
  }

  [[nodiscard]] int heaviest_of(const std::vector<int>& bundle) const {
    return std::ranges::max(bundle, {}, [&](int unit) { return fine_.distribution.load[unit]; });
  }

  void choose_places(const UnitGroups& bundles) {
    constexpr int kNearestSeen = 12;
    const Distribution& distribution = fine_.distribution;
    places_ = indices(count(fine_.places));
    if (count(places_) <= kMostPlaces) return;
    const PricedCosts costs(fine_, zero_prices(fine_));
    const LaneFinder finder(costs);
    std::vector<bool> wanted(distribution.sites());
    std::vector<NearSite> nearest;
    for (const std::vector<int>& bundle : bundles) {
      const int heaviest = heaviest_of(bundle);
      finder.cheapest(heaviest, kNearestSeen, nearest);
      if (nearest.empty()) continue;
      const double share = distribution.load[heaviest] * open_ / (distribution.total_load + kTiny);
      const auto with_rent = [&](const NearSite& lane) {
        return lane.cost + share * distribution.fixed_cost[lane.site];
      };
      wanted[nearest.front().site] = wanted[std::ranges::min(nearest, {}, with_rent).site] = true;
      const auto when_full = [&](const NearSite& lane) {
        return lane.cost + distribution.load[heaviest] * distribution.rent_per_load(lane.site);
      };
      wanted[std::ranges::min(nearest, {}, when_full).site] = true;
    }
    const Tally tally(distribution.quotas);
    std::erase_if(places_, [&](int place) {
      return std::ranges::none_of(fine_.places[place], [&](int site) {
        const int set = distribution.quotas.set_of[site];
        return wanted[site] || fine_.upstream.is_hub(site) || distribution.status[site] == DcStatus::kOpen ||
               (set > 0 && tally.is_wanted(site));
      });
    });
  }

  [[nodiscard]] Column column_of(const std::vector<int>& bundle) const {
    Column column{.cost = std::vector<double>(places_.size()),
                  .terms = std::vector<std::vector<Term>>(fine_.lane_rows > 0 ? places_.size() : 0),
                  .units = bundle};
    int fewest_lanes = count(places_);
    for (const int unit : bundle) {
      int lanes = 0;
      for (int at = 0; at < count(places_); ++at) {
        const int site = fine_.places[places_[at]].front();
        const double cost = fine_.lane_cost(site, unit);
        column.cost[at] += cost;
        if (cost == kInfinity) continue;
        ++lanes;
        for (const Term& term : fine_.terms(site, unit)) {
          std::vector<Term>& terms = column.terms[at];
          auto known = std::ranges::lower_bound(terms, term.row, {}, &Term::row);
          if (known == terms.end() || known->row != term.row) known = terms.insert(known, {term.row, 0});
          known->amount += term.amount;
        }
      }
      fewest_lanes = std::min(fewest_lanes, lanes);
    }
    const auto kept = count(places_) - std::ranges::count(column.cost, kInfinity);
    column.lost_lanes = static_cast<double>(kept) < kLeastLanesKept * fewest_lanes;
    return column;
  }

  [[nodiscard]] Problem without_units() const {
    Problem coarse;
    coarse.distribution = fine_.distribution;
    coarse.distribution.load.clear();
    coarse.distribution.split = true;
    coarse.facilities = fine_.facilities;
    coarse.upstream = fine_.upstream;
    coarse.rows = fine_.rows;
    coarse.lane_rows = fine_.lane_rows;
    coarse.credits = fine_.credits;
    coarse.places = fine_.places;
    coarse.handling = fine_.handling;
    coarse.weight = fine_.weight;
    coarse.stock = fine_.stock;
    return coarse;
  }

  void add_unit(const std::vector<int>& bundle, Problem& coarse) const {
    double& load = coarse.distribution.load.emplace_back();
    std::map<int, double> wanted;
    for (const int unit : bundle) {
      load += fine_.distribution.load[unit];
      for (const Amount& want : fine_.demand[unit]) wanted[want.item] += want.quantity;
    }
    if (!fine_.points.empty()) coarse.points.push_back(fine_.points[heaviest_of(bundle)]);
    std::vector<Amount>& demand = coarse.demand.emplace_back();
    for (const auto& [product, quantity] : wanted) demand.push_back({product, quantity});
  }

  void add_lanes(Problem& coarse) const {
    Distribution& distribution = coarse.distribution;
    std::vector<int> position(distribution.sites(), kNone);
    for (int at = 0; at < count(places_); ++at) {
      for (const int site : fine_.places[places_[at]]) position[site] = at;
    }
    coarse.outbound.reset(distribution.sites(), count(bundles_), kInfinity);
    LaneTerms& table = coarse.lane_terms;
    table.first.push_back(0);
    for (int site = 0; site < distribution.sites(); ++site) {
      const int at = position[site];
      if (at == kNone) distribution.status[site] = coarse.facilities.status[site] = DcStatus::kClosed;
      for (int bundle = 0; bundle < count(bundles_); ++bundle) {
        const double load = distribution.load[bundle];
        const bool fits =
            fine_.distribution.split || count(bundles_[bundle]) > 1 || load <= distribution.capacity[site];
        if (at != kNone && fits)
          coarse.outbound[site][bundle] =
              columns_[bundle].cost[at] +
              load * (fine_.handling[site] - fine_.handling[fine_.places[places_[at]].front()]);
        if (coarse.lane_rows == 0) continue;
        if (at != kNone) std::ranges::copy(columns_[bundle].terms[at], std::back_inserter(table.terms));
        table.first.push_back(count(table.terms));
      }
    }
  }

  const Problem& fine_;
  int open_;
  std::mutex mutex_;
  std::condition_variable all_finished_;
  std::optional<Neighbours> neighbours_;
  std::vector<int> places_;  ///< Those that may open.
  UnitGroups groups_;        ///< Each gives one bundle, or a few.
  int claimed_ = 0;
  int finished_ = 0;
  std::vector<std::vector<Column>> by_group_;
  UnitGroups bundles_;
  std::vector<Column> columns_;
  std::optional<Problem> coarse_;
};

Coarse::Coarse(const Problem& fine, int open) : fine_(fine) {
  if (fine.distribution.units() == 0) return;  // A period may have no demand.
  // Where most lanes are missing, neighbours have few in common.
  const std::span<const double> lanes = fine.outbound.values();
  const bool is_sparse = static_cast<double>(std::ranges::count(lanes, kInfinity)) > kSparseFrom * count(lanes);
  if (!fine.is_dense() || (fine.distribution.units() > kFewestBundles && !is_sparse))
    builder_ = std::make_unique<Builder>(fine, open);
}

Coarse::~Coarse() = default;

const Problem& Coarse::problem(const Deadline& deadline) { return builder_ ? builder_->build(deadline) : fine_; }

const UnitGroups& Coarse::bundles() const { return builder_->bundles(); }

}  // namespace echelon
