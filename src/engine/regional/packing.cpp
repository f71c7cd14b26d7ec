#include "engine/regional/packing.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

constexpr int kNearestKept = 6;
constexpr int kPriceRounds = 25;
constexpr double kPriceOvershoot = 1.05;

class Packer {
 public:
  Packer(const PricedCosts& costs, const std::vector<int>& open, Effort& effort)
      : costs_(costs),
        sites_(costs.sites()),
        effort_(effort),
        open_(open),
        tally_(sites_.quotas, open),
        is_open_(sites_.dcs()),
        near_(sites_.customers()),
        price_(sites_.dcs()),
        room_(sites_.capacity),
        members_(sites_.dcs()) {
    for (const int dc : open) is_open_[dc] = true;
    const LaneFinder finder(costs, open);
    std::vector<NearDc> found;
    for (int customer = 0; customer < sites_.customers() && (customer % 256 > 0 || !effort.deadline.passed());
         ++customer) {
      finder.cheapest(customer, kNearestKept, found);
      near_[customer] = found;
    }
    effort.work += finder.work(kNearestKept) * sites_.customers();
  }

  /// Prices the capacities, and returns a closed DC beside each open one whose price would pay for it.
  std::vector<int> price_capacity() {
    for (int round = 0; round < kPriceRounds && !effort_.deadline.passed() && raise_prices(); ++round)
      effort_.work += Work{30} * sites_.customers();
    std::vector<int> heaviest(sites_.dcs(), kNone);
    for (int customer = 0; customer < sites_.customers(); ++customer) {
      if (near_[customer].empty()) continue;
      int& known = heaviest[near_[customer].front().dc];
      if (known == kNone || sites_.load[customer] > sites_.load[known]) known = customer;
    }
    std::vector<int> dearest_first = open_;
    std::ranges::stable_sort(dearest_first, std::greater{}, [&](int dc) { return price_[dc]; });
    std::vector<int> relief;
    Tally tally = tally_;
    std::vector<NearDc> lanes;
    for (const int dc : dearest_first) {
      if (price_[dc] == 0 || heaviest[dc] == kNone || count(relief) > count(open_) / 6) continue;
      all_.cheapest(heaviest[dc], kNearestKept, lanes);
      const auto pays = std::ranges::find_if(lanes, [&](const NearDc& lane) {
        return !is_open_[lane.dc] && tally.has_room(lane.dc) && std::ranges::count(relief, lane.dc) == 0 &&
               price_[dc] * std::min(sites_.capacity[dc], sites_.capacity[lane.dc]) > 2 * sites_.fixed_cost[lane.dc];
      });
      if (pays != lanes.end()) tally.add(relief.emplace_back(pays->dc), 1);
    }
    return relief;
  }

  /// False if a customer finds no place.
  bool place_all() {
    std::vector<std::pair<double, int>> order;
    order.reserve(sites_.customers());
    for (int customer = 0; customer < sites_.customers(); ++customer)
      order.emplace_back(-choice_of(customer).regret, customer);
    std::ranges::sort(order);
    for (const auto& [regret, customer] : order) {
      const int dc = choice_of(customer).dc;
      if (dc != kNone && room_[dc] >= sites_.load[customer]) {
        put({customer, dc});
      } else {
        strays_.emplace(sites_.load[customer], customer);
      }
    }
    while (!strays_.empty()) {
      const int customer = strays_.top().second;
      strays_.pop();
      if (effort_.deadline.passed() || !place_stray(customer)) return false;
    }
    return true;
  }

  /// Fills the DCs that are under their minimum from the others, and returns those that stay under it.
  std::vector<int> fill_minimums() {
    std::vector<int> unfilled;
    for (const int dc : open_) {
      const bool closes_anyway =
          members_[dc].empty() && sites_.status[dc] == DcStatus::kOptional && sites_.quotas.is_simple();
      if (!closes_anyway && load_at(dc) < sites_.min_load[dc] && (effort_.deadline.passed() || !fill(dc)))
        unfilled.push_back(dc);
    }
    return unfilled;
  }

  [[nodiscard]] std::vector<Share> shares() const {
    std::vector<Share> all;
    for (const std::vector<Share>& members : members_) all.insert(all.end(), members.begin(), members.end());
    std::ranges::sort(all, {}, [](const Share& row) { return std::pair(row.customer, row.dc); });
    return all;
  }

 private:
  struct Choice {
    int dc = kNone;
    double regret = kInfinity;  ///< What the second choice costs more.
  };

  [[nodiscard]] double load_at(int dc) const { return sites_.capacity[dc] - room_[dc]; }
  [[nodiscard]] double priced(const NearDc& lane, int customer) const {
    return lane.cost + price_[lane.dc] * sites_.load[customer];
  }

  [[nodiscard]] Choice choice_of(int customer) const {
    Choice choice;
    double first = kInfinity;
    double second = kInfinity;
    for (const NearDc& lane : near_[customer]) {
      const double cost = priced(lane, customer);
      second = std::min(second, std::max(first, cost));
      if (cost < first) choice.dc = lane.dc;
      first = std::min(first, cost);
    }
    if (second < kInfinity) choice.regret = second - first;
    return choice;
  }

  /// Raises the price of each overfull DC until enough load would rather go elsewhere. False if none is overfull.
  bool raise_prices() {
    std::vector<std::vector<std::pair<double, double>>> leavers(sites_.dcs());
    std::vector<double> excess(sites_.dcs());
    for (int customer = 0; customer < sites_.customers(); ++customer) {
      const Choice choice = choice_of(customer);
      if (choice.dc == kNone || sites_.load[customer] == 0) continue;
      excess[choice.dc] += sites_.load[customer];
      if (choice.regret < kInfinity)
        leavers[choice.dc].emplace_back(choice.regret / sites_.load[customer], sites_.load[customer]);
    }
    bool raised = false;
    for (const int dc : open_) {
      if ((excess[dc] -= sites_.capacity[dc]) <= 0) continue;
      std::ranges::sort(leavers[dc]);
      const auto last =
          std::ranges::find_if(leavers[dc], [&](const auto& leaver) { return (excess[dc] -= leaver.second) <= 0; });
      if (last != leavers[dc].end()) price_[dc] += kPriceOvershoot * last->first;
      raised = true;
    }
    return raised;
  }

  void put(const Share& row) {
    members_[row.dc].push_back(row);
    room_[row.dc] -= row.share * sites_.load[row.customer];
  }

  Share take(int dc, int member) {
    const Share row = std::exchange(members_[dc][member], members_[dc].back());
    members_[dc].pop_back();
    room_[dc] += row.share * sites_.load[row.customer];
    return row;
  }

  /// The cheapest lane with room, with the fixed cost of a DC that would have to open.
  [[nodiscard]] NearDc with_room(int customer, const std::vector<NearDc>& lanes) const {
    NearDc best{kInfinity, kNone};
    for (const NearDc& lane : lanes) {
      if (room_[lane.dc] < sites_.load[customer] || (!is_open_[lane.dc] && !tally_.has_room(lane.dc))) continue;
      best = std::min(best, {lane.cost + (is_open_[lane.dc] ? 0 : sites_.fixed_cost[lane.dc]), lane.dc});
    }
    return best;
  }

  /// The lighter members of the DC that would make room for the customer most cheaply, and about what that costs.
  [[nodiscard]] std::pair<double, std::vector<int>> evictions(int dc, int customer) const {
    std::vector<std::tuple<double, double, int>> ranked;
    for (int member = 0; member < count(members_[dc]); ++member) {
      const int other = members_[dc][member].customer;
      const double load = sites_.load[other];
      if (load >= sites_.load[customer] || load == 0 || members_[dc][member].share < 1) continue;
      double here = kInfinity;
      double there = kInfinity;
      for (const NearDc& lane : near_[other]) {
        if (lane.dc == dc) here = lane.cost;
        if (lane.dc != dc)
          there =
              std::min(there, room_[lane.dc] >= load ? lane.cost
                                                     : priced(lane, other) + (lane.cost - near_[other].front().cost));
      }
      const double detour = here < kInfinity ? there - here : 0;
      ranked.emplace_back(detour / std::min(load, sites_.load[customer] - room_[dc]), detour, member);
    }
    std::ranges::sort(ranked);
    std::pair<double, std::vector<int>> chosen;
    double missing = sites_.load[customer] - room_[dc];
    for (int at = 0; at < count(ranked) && missing > 0; ++at) {
      chosen.first += std::get<1>(ranked[at]);
      missing -= sites_.load[members_[dc][chosen.second.emplace_back(std::get<2>(ranked[at]))].customer];
    }
    if (missing > 0) chosen.first = kInfinity;
    effort_.work += Work{60} * count(members_[dc]);
    return chosen;
  }

  /// A stray only ever evicts lighter customers, so this ends.
  bool place_stray(int customer) {
    NearDc best = with_room(customer, near_[customer]);
    std::vector<int> evicted;
    for (const NearDc& lane : near_[customer]) {
      if (lane.cost >= best.cost || room_[lane.dc] >= sites_.load[customer]) continue;
      if (auto [cost, members] = evictions(lane.dc, customer); lane.cost + cost < best.cost) {
        best = {lane.cost + cost, lane.dc};
        evicted = std::move(members);
      }
    }
    std::vector<NearDc> lanes;
    for (int most = 4 * kNearestKept; most == 4 * kNearestKept || (best.dc == kNone && most < 4 * sites_.dcs());
         most *= 4) {
      all_.cheapest(customer, most, lanes);
      effort_.work += all_.work(most);
      if (const NearDc other = with_room(customer, lanes); other.cost < best.cost) {
        best = other;
        evicted.clear();
      }
    }
    if (best.dc == kNone) return sites_.split && spread(customer, lanes);
    std::ranges::sort(evicted, std::greater{});
    for (const int member : evicted) {
      const int other = take(best.dc, member).customer;
      strays_.emplace(sites_.load[other], other);
    }
    open(best.dc);
    put({customer, best.dc});
    return true;
  }

  void open(int dc) {
    if (is_open_[dc]) return;
    is_open_[dc] = true;
    tally_.add(dc, 1);
    open_.push_back(dc);
  }

  bool spread(int customer, const std::vector<NearDc>& lanes) {
    double left = 1;
    for (const NearDc& lane : lanes) {
      if (left <= tolerance::kRounding || room_[lane.dc] <= 0 || (!is_open_[lane.dc] && !tally_.has_room(lane.dc)))
        continue;
      const double share = std::min(left, room_[lane.dc] / sites_.load[customer]);
      open(lane.dc);
      put({customer, lane.dc, share});
      left -= share;
    }
    return left <= tolerance::kRounding;
  }

  bool fill(int dc) {
    std::vector<std::tuple<double, int, int>> movers;
    for (const int from : open_) {
      for (const Share& row :
           from == dc || load_at(from) <= sites_.min_load[from] ? std::vector<Share>{} : members_[from]) {
        const double detour = costs_.at(dc, row.customer) - costs_.at(from, row.customer);
        if (detour < kInfinity && sites_.load[row.customer] > 0)
          movers.emplace_back(detour / sites_.load[row.customer], from, row.customer);
      }
    }
    std::ranges::sort(movers);
    effort_.work += Work{150} * count(movers);
    for (int at = 0; at < count(movers) && load_at(dc) < sites_.min_load[dc]; ++at) {
      const auto [detour, from, customer] = movers[at];
      const auto member = std::ranges::find(members_[from], customer, &Share::customer);
      const double load = member->share * sites_.load[customer];
      if (load <= room_[dc] && load_at(from) - load >= sites_.min_load[from])
        put({customer, dc, take(from, static_cast<int>(member - members_[from].begin())).share});
    }
    return load_at(dc) >= sites_.min_load[dc];
  }

  const PricedCosts& costs_;
  const Distribution& sites_;
  Effort& effort_;
  LaneFinder all_{costs_};
  std::vector<int> open_;
  Tally tally_;
  std::vector<bool> is_open_;
  std::vector<std::vector<NearDc>> near_;
  std::vector<double> price_;
  std::vector<double> room_;
  std::vector<std::vector<Share>> members_;
  std::priority_queue<std::pair<double, int>> strays_;  ///< Heaviest first.
};

}  // namespace

std::vector<Share> pack_customers(const PricedCosts& costs, std::vector<int> open, bool may_add, Effort& effort) {
  constexpr int kAttempts = 7;
  constexpr int kAttemptsWithRelief = 3;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Packer packer(costs, open, effort);
    if (const std::vector<int> relief = packer.price_capacity();
        may_add && !relief.empty() && attempt < kAttemptsWithRelief) {
      open.insert(open.end(), relief.begin(), relief.end());
      continue;
    }
    if (effort.deadline.passed() || !packer.place_all()) return {};
    const std::vector<int> unfilled = packer.fill_minimums();
    if (unfilled.empty()) return packer.shares();
    std::erase_if(open, [&](int dc) {
      return costs.sites().status[dc] == DcStatus::kOptional && std::ranges::count(unfilled, dc) > 0;
    });
  }
  return {};
}

}  // namespace echelon
