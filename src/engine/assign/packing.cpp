// Overfull sites get prices, until enough load would rather go elsewhere. Units are then placed by falling regret, and
// one that finds no room evicts lighter ones.

#include "engine/assign/packing.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More lanes for each unit pack better, and slow every round.
constexpr int kNearestKept = 6;
/// More rounds spread an excess farther, and delay the first plan.
constexpr int kPriceRounds = 25;
/// With more, looking at all units to fill one site takes too long.
constexpr double kMostLanesToFill = 1e7;
/// More ends the rounds sooner, and drives away more load than it must.
constexpr double kPriceOvershoot = 1.05;

class Packer {
 public:
  Packer(const PricedCosts& costs, const std::vector<int>& open, const std::vector<double>& site_price, Effort& effort)
      : costs_(costs),
        distribution_(costs.distribution()),
        effort_(effort),
        open_(open),
        tally_(distribution_.quotas, open),
        is_open_(distribution_.sites()),
        near_(distribution_.units()),
        price_(site_price),
        room_(distribution_.capacity),
        members_(distribution_.sites()) {
    for (const int site : open) is_open_[site] = true;
    price_.resize(distribution_.sites());
    const LaneFinder finder(costs, open, price_);
    std::vector<NearSite> found;
    for (int unit = 0; unit < distribution_.units() && (unit % 256 > 0 || !effort.deadline.passed()); ++unit) {
      finder.cheapest(unit, kNearestKept, found);
      for (NearSite& lane : found) lane.cost -= price_[lane.site] * distribution_.load[unit];
      std::sort(found.begin(), found.end());
      near_[unit] = found;
    }
    effort.work += finder.work(kNearestKept) * distribution_.units();
  }

  /// Prices the capacities, and returns a closed site beside each open one whose price would pay for it.
  std::vector<int> price_capacity() {
    for (int round = 0; round < kPriceRounds && !effort_.deadline.passed() && raise_prices(); ++round)
      effort_.work += work_of::sorting(distribution_.units());
    std::vector<int> heaviest(distribution_.sites(), kNone);
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      if (near_[unit].empty()) continue;
      int& known = heaviest[near_[unit].front().site];
      if (known == kNone || distribution_.load[unit] > distribution_.load[known]) known = unit;
    }
    std::vector<int> dearest_first = open_;
    std::ranges::stable_sort(dearest_first, std::greater{}, [&](int site) { return price_[site]; });
    std::vector<int> relief;
    Tally tally = tally_;
    std::vector<NearSite> lanes;
    for (const int site : dearest_first) {
      if (price_[site] == 0 || heaviest[site] == kNone || count(relief) > count(open_) / 6) continue;
      all_.cheapest(heaviest[site], kNearestKept, lanes);
      const auto pays = std::ranges::find_if(lanes, [&](const NearSite& lane) {
        return !is_open_[lane.site] && tally.has_room(lane.site) && std::ranges::count(relief, lane.site) == 0 &&
               price_[site] * std::min(distribution_.capacity[site], distribution_.capacity[lane.site]) >
                   2 * distribution_.fixed_cost[lane.site];
      });
      if (pays != lanes.end()) tally.add(relief.emplace_back(pays->site), 1);
    }
    return relief;
  }

  /// False if a unit finds no place.
  bool place_all() {
    std::vector<std::pair<double, int>> order;
    order.reserve(distribution_.units());
    for (int unit = 0; unit < distribution_.units(); ++unit) order.emplace_back(-choice_of(unit).regret, unit);
    std::ranges::sort(order);
    for (const auto& [regret, unit] : order) {
      const int site = choice_of(unit).site;
      if (site != kNone && room_[site] >= distribution_.load[unit]) {
        put({unit, site});
      } else {
        strays_.emplace(distribution_.load[unit], unit);
      }
    }
    while (!strays_.empty()) {
      const int unit = strays_.top().second;
      strays_.pop();
      if (effort_.deadline.passed() || !place_stray(unit)) return false;
    }
    return true;
  }

  /// Fills the sites that are under their minimum from the others, and returns those that stay under it.
  std::vector<int> fill_minimums() {
    std::vector<int> unfilled;
    if (sum(distribution_.min_load) == 0) return unfilled;
    const LaneFinder finder(costs_, open_);
    for (const int site : open_) {
      const bool may_close = distribution_.status[site] == DcStatus::kOptional && distribution_.quotas.is_simple();
      if ((may_close && members_[site].empty()) || load_at(site) >= distribution_.min_load[site]) continue;
      if (effort_.deadline.passed()) return open_;
      if (fill(site, neighbours_of(site, finder))) continue;
      // A site that is needed may have to draw on units far away. In a large network, one that is not had better close.
      const bool looks_far = !may_close || 1.0 * count(open_) * distribution_.units() < kMostLanesToFill;
      if (!looks_far || !fill(site, open_)) unfilled.push_back(site);
    }
    return unfilled;
  }

  [[nodiscard]] std::vector<Share> shares() const {
    std::vector<Share> all;
    for (const std::vector<Share>& members : members_) all.insert(all.end(), members.begin(), members.end());
    std::ranges::sort(all, {}, [](const Share& row) { return std::pair(row.unit, row.site); });
    ECHELON_ASSERT(serves_each_unit_once(distribution_.units(), all));
    ECHELON_ASSERT(keeps_capacities(distribution_, all));
    return all;
  }

 private:
  struct Choice {
    int site = kNone;
    double regret = kInfinity;  ///< What the second choice costs more.
  };

  [[nodiscard]] bool may_use(int site) const { return is_open_[site] || tally_.has_room(site); }
  [[nodiscard]] double load_at(int site) const { return distribution_.capacity[site] - room_[site]; }
  [[nodiscard]] double priced(const NearSite& lane, int unit) const {
    return lane.cost + price_[lane.site] * distribution_.load[unit];
  }

  [[nodiscard]] Choice choice_of(int unit) const {
    Choice choice;
    double first = kInfinity;
    double second = kInfinity;
    for (const NearSite& lane : near_[unit]) {
      const double cost = priced(lane, unit);
      second = std::min(second, std::max(first, cost));
      if (cost < first) choice.site = lane.site;
      first = std::min(first, cost);
    }
    if (second < kInfinity) choice.regret = second - first;
    return choice;
  }

  /// Raises the price of each overfull site until enough load would rather go elsewhere. False if none is overfull.
  bool raise_prices() {
    std::vector<std::vector<std::pair<double, double>>> leavers(distribution_.sites());
    std::vector<double> excess(distribution_.sites());
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      const Choice choice = choice_of(unit);
      if (choice.site == kNone || distribution_.load[unit] == 0) continue;
      excess[choice.site] += distribution_.load[unit];
      if (choice.regret < kInfinity)
        leavers[choice.site].emplace_back(choice.regret / distribution_.load[unit], distribution_.load[unit]);
    }
    bool raised = false;
    for (const int site : open_) {
      if ((excess[site] -= distribution_.capacity[site]) <= 0) continue;
      std::ranges::sort(leavers[site]);
      const auto last =
          std::ranges::find_if(leavers[site], [&](const auto& leaver) { return (excess[site] -= leaver.second) <= 0; });
      if (last != leavers[site].end()) price_[site] += kPriceOvershoot * last->first;
      raised = true;
    }
    return raised;
  }

  void put(const Share& row) {
    members_[row.site].push_back(row);
    room_[row.site] -= row.share * distribution_.load[row.unit];
  }

  Share take(int site, int member) {
    const Share row = std::exchange(members_[site][member], members_[site].back());
    members_[site].pop_back();
    room_[site] += row.share * distribution_.load[row.unit];
    return row;
  }

  /// The cheapest lane with room, with the fixed cost of a site that would have to open.
  [[nodiscard]] NearSite with_room(int unit, const std::vector<NearSite>& lanes) const {
    NearSite best{kInfinity, kNone};
    for (const NearSite& lane : lanes) {
      if (room_[lane.site] < distribution_.load[unit] || !may_use(lane.site)) continue;
      best = std::min(best, {lane.cost + (is_open_[lane.site] ? 0 : distribution_.fixed_cost[lane.site]), lane.site});
    }
    return best;
  }

  /// The lighter members of the site that would make room for the unit most cheaply, and about what that costs.
  [[nodiscard]] std::pair<double, std::vector<int>> evictions(int site, int unit) const {
    std::vector<std::tuple<double, double, int>> ranked;
    for (int member = 0; member < count(members_[site]); ++member) {
      const int other = members_[site][member].unit;
      const double load = distribution_.load[other];
      if (load >= distribution_.load[unit] || load == 0 || members_[site][member].share < 1) continue;
      double here = kInfinity;
      double there = kInfinity;
      for (const NearSite& lane : near_[other]) {
        if (lane.site == site) here = lane.cost;
        if (lane.site != site)
          there =
              std::min(there, room_[lane.site] >= load ? lane.cost
                                                       : priced(lane, other) + (lane.cost - near_[other].front().cost));
      }
      const double detour = here < kInfinity ? there - here : 0;
      ranked.emplace_back(detour / std::min(load, distribution_.load[unit] - room_[site]), detour, member);
    }
    std::ranges::sort(ranked);
    std::pair<double, std::vector<int>> chosen;
    double missing = distribution_.load[unit] - room_[site];
    for (int at = 0; at < count(ranked) && missing > 0; ++at) {
      chosen.first += std::get<1>(ranked[at]);
      missing -= distribution_.load[members_[site][chosen.second.emplace_back(std::get<2>(ranked[at]))].unit];
    }
    if (missing > 0) chosen.first = kInfinity;
    effort_.work += work_of::sorting(count(members_[site]));
    return chosen;
  }

  /// A stray only ever evicts lighter units, so this ends.
  bool place_stray(int unit) {
    NearSite best = with_room(unit, near_[unit]);
    std::vector<int> evicted;
    for (const NearSite& lane : near_[unit]) {
      if (lane.cost >= best.cost || room_[lane.site] >= distribution_.load[unit]) continue;
      if (auto [cost, members] = evictions(lane.site, unit); lane.cost + cost < best.cost) {
        best = {lane.cost + cost, lane.site};
        evicted = std::move(members);
      }
    }
    std::vector<NearSite> lanes;
    for (int most = 4 * kNearestKept;; most *= 4) {
      all_.cheapest(unit, most, lanes);
      effort_.work += all_.work(most);
      if (const NearSite other = with_room(unit, lanes); other.cost < best.cost) {
        best = other;
        evicted.clear();
      }
      if (best.site != kNone || most >= distribution_.sites()) break;
    }
    if (best.site == kNone) return distribution_.split && spread(unit, lanes);
    std::ranges::sort(evicted, std::greater{});
    for (const int member : evicted) {
      const int other = take(best.site, member).unit;
      strays_.emplace(distribution_.load[other], other);
    }
    open(best.site);
    put({unit, best.site});
    return true;
  }

  void open(int site) {
    if (is_open_[site]) return;
    is_open_[site] = true;
    tally_.add(site, 1);
    open_.push_back(site);
  }

  bool spread(int unit, const std::vector<NearSite>& lanes) {
    double left = 1;
    for (const NearSite& lane : lanes) {
      if (left <= tolerance::kRounding) break;
      if (room_[lane.site] <= 0 || !may_use(lane.site)) continue;
      const double share = std::min(left, room_[lane.site] / distribution_.load[unit]);
      open(lane.site);
      put({unit, lane.site, share});
      left -= share;
    }
    return left <= tolerance::kRounding;
  }

  [[nodiscard]] std::vector<int> neighbours_of(int site, const LaneFinder& finder) const {
    constexpr int kNeighbours = 12;
    std::vector<NearSite> lanes;
    if (!members_[site].empty()) finder.cheapest(members_[site].front().unit, kNeighbours, lanes);
    std::vector<int> sites;
    std::ranges::transform(lanes, std::back_inserter(sites), &NearSite::site);
    return sites;
  }

  bool fill(int site, const std::vector<int>& givers) {
    std::vector<Share> suitors;
    for (const int giver : givers) std::ranges::copy(members_[giver], std::back_inserter(suitors));
    std::vector<std::tuple<double, int, int>> movers;
    for (const Share& row : suitors) {
      if (row.site == site || load_at(row.site) <= distribution_.min_load[row.site]) continue;
      const double detour = costs_.at(site, row.unit) - costs_.at(row.site, row.unit);
      if (detour < kInfinity && distribution_.load[row.unit] > 0)
        movers.emplace_back(detour / distribution_.load[row.unit], row.site, row.unit);
    }
    std::ranges::sort(movers);
    effort_.work += work_of::building(count(movers));
    for (int at = 0; at < count(movers) && load_at(site) < distribution_.min_load[site]; ++at) {
      const auto [detour, from, unit] = movers[at];
      const auto member = std::ranges::find(members_[from], unit, &Share::unit);
      const double load = member->share * distribution_.load[unit];
      if (load <= room_[site] && load_at(from) - load >= distribution_.min_load[from])
        put({unit, site, take(from, static_cast<int>(member - members_[from].begin())).share});
    }
    return load_at(site) >= distribution_.min_load[site];
  }

  const PricedCosts& costs_;
  const Distribution& distribution_;
  Effort& effort_;
  LaneFinder all_{costs_};
  std::vector<int> open_;
  Tally tally_;
  std::vector<bool> is_open_;
  std::vector<std::vector<NearSite>> near_;
  std::vector<double> price_;
  std::vector<double> room_;
  std::vector<std::vector<Share>> members_;
  std::priority_queue<std::pair<double, int>> strays_;  ///< Heaviest first.
};

}  // namespace

std::vector<Share> pack_units(const PricedCosts& costs, std::vector<int> open, const std::vector<double>& site_price,
                              bool may_add, Effort& effort) {
  constexpr int kAttempts = 7;
  constexpr int kAttemptsWithRelief = 3;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Packer packer(costs, open, site_price, effort);
    if (const std::vector<int> relief = packer.price_capacity();
        may_add && !relief.empty() && attempt < kAttemptsWithRelief) {
      open.insert(open.end(), relief.begin(), relief.end());
      continue;
    }
    if (effort.deadline.passed() || !packer.place_all()) return {};
    const std::vector<int> unfilled = packer.fill_minimums();
    if (unfilled.empty()) return packer.shares();
    std::erase_if(open, [&](int site) {
      return costs.distribution().status[site] == DcStatus::kOptional && std::ranges::count(unfilled, site) > 0;
    });
  }
  return {};
}

}  // namespace echelon
