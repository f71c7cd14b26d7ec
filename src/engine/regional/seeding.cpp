#include "engine/regional/seeding.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "engine/regional/packing.hpp"

namespace echelon {
namespace {

constexpr double kMostCellsToSearch = 2e6;
constexpr double kRoundingStep = 0.005;
constexpr double kMassPerDoubtfulDc = 4;
constexpr int kSampledPerDc = 25;
constexpr double kSpareCapacity = 1.1;
constexpr int kRoundingIterations = 25;
constexpr double kSurelyOpen = 0.9;
constexpr double kPackingLoss = 0.02;
constexpr double kMostCellsOfOpenDcs = 3e7;

/// Adds DCs in falling order of their odds until the capacity covers the load, as far as the counts allow.
void add_capacity(const Distribution& sites, const std::vector<double>& odds, std::vector<int>& open) {
  double missing = sites.load_to_cover();
  for (const int dc : open) missing -= sites.capacity[dc];
  std::vector<int> order = missing > 0 ? usable_dcs(sites) : std::vector<int>{};
  std::ranges::stable_sort(order, std::greater{}, [&](int dc) { return odds[dc]; });
  Tally tally(sites.quotas, open);
  for (int at = 0; at < count(order) && missing > 0; ++at) {
    if (!tally.has_room(order[at]) || std::ranges::count(open, order[at]) > 0) continue;
    tally.add(open.emplace_back(order[at]), 1);
    missing -= sites.capacity[order[at]];
  }
}

/// The allowed set nearest to `wanted`, with small DCs traded for large ones until it covers the load.
std::vector<int> allowed_set(const Distribution& sites, std::vector<int> wanted, const std::vector<double>& odds) {
  add_capacity(sites, odds, wanted);
  std::vector<int> open;
  double capacity = 0;
  const double largest = std::max(kTiny, std::ranges::max(sites.capacity));
  for (double price = 0; price == 0 || (capacity < sites.load_to_cover() && price < 1 / tolerance::kLimit);
       price = std::max(1.5 * price, 0.1)) {
    std::vector<double> value(sites.dcs(), 1);
    for (const int dc : wanted) value[dc] = -1;
    for (int dc = 0; dc < sites.dcs(); ++dc) value[dc] -= price * sites.capacity[dc] / largest;
    open = sites.quotas.cheapest(value, sites.status).chosen;
    for (int dc = 0; dc < sites.dcs(); ++dc) {
      if (sites.status[dc] == DcStatus::kOpen) open.push_back(dc);
    }
    capacity = 0;
    for (const int dc : open) capacity += sites.capacity[dc];
  }
  std::ranges::sort(open);
  return open;
}

class Seeder {
 public:
  Seeder(const PricedCosts& costs, Random& random, Effort& effort)
      : costs_(costs),
        sites_(costs.sites()),
        random_(random),
        effort_(effort),
        all_(costs),
        tally_(sites_.quotas),
        sample_(indices(sites_.customers())) {
    random.shuffle(sample_);
    for (int dc = 0; dc < sites_.dcs(); ++dc) {
      if (sites_.status[dc] == DcStatus::kOpen) add(dc);
    }
  }

  std::vector<int> run() {
    while (tally_.open_in(0) < sites_.quotas.most() && !effort_.deadline.passed()) {
      const int size = std::min(sites_.customers(), kSampledPerDc * (10 + count(open_)));
      std::vector<int> before = open_;
      const bool lacked = capacity_ < kSpareCapacity * sites_.total_load;
      std::vector<std::pair<double, int>> worst;
      const double cost_before = sampled_cost(size, worst);
      std::ranges::sort(worst, std::greater{});
      for (int at = 0; at < count(worst) && count(open_) <= count(before) + count(before) / 4; ++at)
        add_near(worst[at].second);
      if (open_ == before) break;
      if (!lacked && cost_before < kInfinity && sampled_cost(size, worst) >= cost_before) return before;
    }
    return open_;
  }

 private:
  void add(int dc) {
    open_.push_back(dc);
    tally_.add(dc, 1);
    capacity_ += sites_.quotas.counts(dc) ? sites_.capacity[dc] : 0;
    fixed_cost_ += sites_.fixed_cost[dc];
  }

  void add_near(int customer) {
    all_.cheapest(customer, 4, found_);
    effort_.work += all_.work(4);
    const auto free = std::ranges::find_if(found_, [&](const NearDc& lane) {
      return tally_.has_room(lane.dc) && std::ranges::count(open_, lane.dc) == 0;
    });
    if (free != found_.end()) add(free->dc);
  }

  /// The cost without capacities, from the first `size` of the sample. `worst` gets those at random, the dear ones
  /// first.
  double sampled_cost(int size, std::vector<std::pair<double, int>>& worst) {
    const LaneFinder finder(costs_, open_);
    double cost = 0;
    worst.clear();
    for (int at = 0; at < size; ++at) {
      const double nearest = finder.cheapest(sample_[at], 0, found_);
      cost += nearest;
      if (at == count(least_)) least_.push_back(all_.cheapest(sample_[at], 0, found_));
      worst.emplace_back((nearest - least_[at]) / (random_.unit() + kTiny), sample_[at]);
    }
    effort_.work += finder.work(0) * size;
    return fixed_cost_ + cost * sites_.customers() / size;
  }

  const PricedCosts& costs_;
  const Distribution& sites_;
  Random& random_;
  Effort& effort_;
  LaneFinder all_;
  Tally tally_;
  std::vector<int> sample_;
  std::vector<double> least_;
  std::vector<int> open_;
  std::vector<NearDc> found_;
  double capacity_ = 0;
  double fixed_cost_ = 0;
};

/// Fixes the likeliest DCs open, of which no two that are in doubt want the same customers. False if none is left.
bool fix_likeliest(const Ascent& ascent, const Relaxation& relaxation, Random& random, std::vector<DcStatus>& status) {
  const Distribution& sites = relaxation.sites();
  std::vector<std::pair<double, int>> ranked;
  std::vector<int> open;
  double mass = 0;
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (status[dc] == DcStatus::kOpen) open.push_back(dc);
    if (status[dc] != DcStatus::kOptional || ascent.openness[dc] < 1 - kSurelyOpen) continue;
    ranked.emplace_back(-ascent.openness[dc] * random.uniform(0.85, 1), dc);
    mass += ascent.openness[dc] < kSurelyOpen ? ascent.openness[dc] : 0;
  }
  std::ranges::sort(ranked);
  Tally tally(sites.quotas, open);
  std::vector<bool> wanted(sites.customers());
  int doubtful_left = 1 + static_cast<int>(mass / kMassPerDoubtfulDc);
  bool fixed = false;
  for (const auto& [key, dc] : ranked) {
    const std::vector<Pick>& picks = relaxation.picks(dc);
    const bool sure = ascent.openness[dc] >= kSurelyOpen;
    const auto shared = std::ranges::count_if(picks, [&](const Pick& pick) { return wanted[pick.customer]; });
    if (!tally.has_room(dc) ||
        (!sure && (doubtful_left == 0 || 5 * shared > count(picks) || (fixed && ascent.openness[dc] < 0.3))))
      continue;
    doubtful_left -= sure ? 0 : 1;
    for (const Pick& pick : picks) wanted[pick.customer] = true;
    status[dc] = DcStatus::kOpen;
    tally.add(dc, 1);
    fixed = true;
  }
  return fixed && mass > 0.5;
}

SharedSolution search_assignment(const PricedCosts& costs, const std::vector<int>& open, const Assigner& assigner) {
  const Problem& problem = costs.problem();
  const PricedCosts rows(problem, costs.prices(), open);
  if (problem.distribution.split) return solve_split(rows, open, kInfinity, assigner.effort).solution;
  const Draft draft = assign_customers(rows, open, {}, {}, assigner);
  if (draft.cost == kInfinity) return nullptr;
  const SharedSolution solution = complete_solution(problem, draft.dc_of, costs.prices(), assigner.effort);
  return solution || !problem.has_plants() ? solution
                                           : assign_at_own_prices(problem, draft.dc_of, costs.prices(), 5, 1, assigner);
}

}  // namespace

std::vector<int> seed_dcs(const PricedCosts& costs, Random& random, Effort& effort) {
  return allowed_set(costs.sites(), Seeder(costs, random, effort).run(), costs.sites().capacity);
}

std::vector<int> round_relaxation(const Guide& guide, double known_cost, Random& random, Effort& effort) {
  constexpr int kMostRounds = 40;
  const Distribution& sites = guide.costs->sites();
  Relaxation relaxation(*guide.costs, guide.core.get());
  Restriction restriction{sites.status};
  Ascent ascent{.bound = -kInfinity,
                .customer_value = guide.customer_value,
                .openness = guide.openness,
                .shares = {},
                .whole_plan = {}};
  relaxation.restrict_to(restriction);
  for (int round = 0; round < kMostRounds && !effort.deadline.passed(); ++round) {
    const double bound = relaxation.evaluate(ascent.customer_value, true);
    if (!fix_likeliest(ascent, relaxation, random, restriction.status) || !relaxation.restrict_to(restriction)) break;
    ascent = ascend(relaxation, std::move(ascent.customer_value),
                    {.iterations = kRoundingIterations,
                     .step = kRoundingStep,
                     .patience = 4,
                     .target = std::min(known_cost, bound + 0.02 * std::abs(bound))},
                    effort);
  }
  std::vector<int> open = indices(sites.dcs());
  std::erase_if(open, [&](int dc) { return restriction.status[dc] != DcStatus::kOpen; });
  return allowed_set(sites, open, ascent.openness);
}

SharedSolution build_plan(const Guide& guide, const std::vector<int>& given, double known_cost, int failures,
                          const Assigner& assigner) {
  const PricedCosts& costs = *guide.costs;
  const Problem& problem = costs.problem();
  Effort& effort = assigner.effort;
  std::vector<int> open;
  if (!given.empty()) {
    open = allowed_set(problem.distribution, given, guide.openness);
  } else {
    open = guide.core && failures % 3 != 2 ? round_relaxation(guide, known_cost, assigner.random, effort)
                                           : seed_dcs(costs, assigner.random, effort);
  }
  const std::vector<Share> shares = pack_customers(costs, open, !guide.core, effort);
  SharedSolution packed = shares.empty() ? nullptr : complete_solution(problem, shares, costs.prices(), effort);
  // Packing is quick, but poor where the DCs are nearly full.
  const bool is_tight = packed && guide.core && !problem.distribution.is_uncapacitated() &&
                        packed->cost > (1 + kPackingLoss) * costs.total(packed->open, nearest_dcs(costs, packed->open));
  const double most_cells = packed || known_cost < kInfinity ? kMostCellsToSearch : kMostCellsOfOpenDcs;
  if ((packed && !is_tight) || effort.deadline.passed() ||
      1.0 * count(open) * problem.distribution.customers() > most_cells)
    return packed;
  const SharedSolution searched = search_assignment(costs, open, assigner);
  return searched && (!packed || searched->cost < packed->cost) ? searched : packed;
}

}  // namespace echelon
