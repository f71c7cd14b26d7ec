// First plans for large networks. Sites come from seeds where a sample of the units is served worst, or later from
// rounding the relaxation. Units are then packed, or rounded from the design's LP where there are rows to keep.

#include "engine/start/seeding.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

#include "core/flow/gate_choice.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/assign/packing.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/relax/ascent.hpp"
#include "engine/start/mending.hpp"

namespace echelon {
namespace {

/// Open sites x units. With more, the unit search takes too long for what it gains over packing.
constexpr double kMostCellsToSearch = 2e6;
/// Short, since fixing a few sites moves the best values little.
constexpr double kRoundingStep = 0.005;
/// A round fixes one doubtful site for so much openness in doubt. More takes more rounds, and guesses less.
constexpr double kMassPerDoubtfulSite = 4;
/// A seed leaves up to about one place in so many of the count to hubs.
constexpr int kSitesPerHub = 4;
/// Units. More judge a round of seeds better, and slow it.
constexpr int kSampledPerSite = 25;
/// Seeds are added at any cost up to this capacity. More packs more easily, and pays more rent.
constexpr double kSpareCapacity = 1.1;
/// After each round of fixing. More choose the next sites better, and delay the plan.
constexpr int kRoundingIterations = 25;
/// Of its fixed cost: a vast rounding leaves out the sites whose reduced cost is higher.
constexpr double kOutOfReach = 0.05;
/// Capacity beyond the load, so that whole units can be fitted.
constexpr double kSpareOfFullSites = 0.003;
/// More give packing better prices, and delay the plan.
constexpr int kPricingIterations = 60;
/// Sites with this openness are fixed all at once.
constexpr double kSurelyOpen = 0.9;
/// Above the cost without capacities, from which a search of the units is worth its time.
constexpr double kPackingLoss = 0.02;
/// Open sites x units, while there is no plan at all.
constexpr double kMostCellsOfOpenSites = 3e7;

/// Adds sites in falling order of their odds until the capacity covers the load, as far as the counts allow.
void add_capacity(const Distribution& distribution, const std::vector<double>& odds, double spare,
                  std::vector<int>& open) {
  double missing = (1 + spare) * distribution.load_to_cover();
  for (const int site : open) missing -= distribution.capacity[site];
  std::vector<int> order = missing > 0 ? usable_sites(distribution) : std::vector<int>{};
  std::ranges::stable_sort(order, std::greater{}, [&](int site) { return odds[site]; });
  Tally tally(distribution.quotas, open);
  for (int at = 0; at < count(order) && missing > 0; ++at) {
    if (!tally.has_room(order[at]) || std::ranges::count(open, order[at]) > 0) continue;
    tally.add(open.emplace_back(order[at]), 1);
    missing -= distribution.capacity[order[at]];
  }
}

class Seeder {
 public:
  Seeder(const PricedCosts& costs, Random& random, Effort& effort)
      : costs_(costs),
        distribution_(costs.distribution()),
        random_(random),
        effort_(effort),
        all_(costs),
        tally_(distribution_.quotas),
        sample_(indices(distribution_.units())) {
    random.shuffle(sample_);
    for (int site = 0; site < distribution_.sites(); ++site) {
      if (distribution_.status[site] == DcStatus::kOpen) add(site);
    }
  }

  std::vector<int> run() {
    while (tally_.open_in(0) < distribution_.quotas.most() && !effort_.deadline.passed()) {
      const int size = std::min(distribution_.units(), kSampledPerSite * (10 + count(open_)));
      std::vector<int> before = open_;
      const bool lacked = capacity_ < kSpareCapacity * distribution_.total_load;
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
  void add(int site) {
    open_.push_back(site);
    tally_.add(site, 1);
    capacity_ += distribution_.quotas.counts(site) ? distribution_.capacity[site] : 0;
    fixed_cost_ += distribution_.fixed_cost[site];
  }

  void add_near(int unit) {
    all_.cheapest(unit, 4, found_);
    effort_.work += all_.work(4);
    const auto free = std::ranges::find_if(found_, [&](const NearSite& lane) {
      return tally_.has_room(lane.site) && std::ranges::count(open_, lane.site) == 0;
    });
    if (free != found_.end()) add(free->site);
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
    return fixed_cost_ + cost * distribution_.units() / size;
  }

  const PricedCosts& costs_;
  const Distribution& distribution_;
  Random& random_;
  Effort& effort_;
  LaneFinder all_;
  Tally tally_;
  std::vector<int> sample_;
  std::vector<double> least_;
  std::vector<int> open_;
  std::vector<NearSite> found_;
  double capacity_ = 0;
  double fixed_cost_ = 0;
};

SharedSolution search_assignment(const PricedCosts& costs, const std::vector<int>& open, const Assigner& assigner) {
  const Problem& problem = costs.problem();
  const PricedCosts rows(problem, costs.prices(), open);
  if (problem.distribution.split) return solve_split(rows, open, kInfinity, assigner.effort).solution;
  const Draft draft = assign_units(rows, open, {}, {}, assigner);
  if (draft.cost == kInfinity) return nullptr;
  const SharedSolution solution = complete_solution(problem, draft.site_of, costs.prices(), assigner.effort);
  return solution || !problem.has_upstream()
             ? solution
             : assign_at_own_prices(problem, draft.site_of, costs.prices(), 5, assigner);
}

/// Packing knows no row, so it only finds the sites that capacity calls for, and the LP does the rest.
SharedSolution plan_under_rows(const PricedCosts& costs, std::vector<int> open, const std::vector<double>& site_price,
                               const Assigner& assigner) {
  const Problem& problem = costs.problem();
  Effort& effort = assigner.effort;
  const std::vector<Share> packed = pack_units(costs, open, site_price, site_price.empty(), effort);
  if (problem.lane_rows == 0 && !packed.empty()) {
    if (SharedSolution plan = complete_sketch(problem, {.shares = packed}, costs.prices(), effort)) return plan;
  }
  Design design{packed.empty() ? std::move(open) : sites_in_use(costs.distribution(), packed),
                {with_allowed_gates(problem, costs.prices(), assigner.random), site_price}};
  return open_until_feasible(problem, design, effort) ? realise(problem, design, kInfinity, 2, assigner) : nullptr;
}

}  // namespace

std::vector<int> allowed_set(const Distribution& distribution, std::vector<int> wanted,
                             const std::vector<double>& odds) {
  add_capacity(distribution, odds, 0, wanted);
  std::vector<int> open;
  double capacity = 0;
  const double largest = std::max(kTiny, std::ranges::max(distribution.capacity));
  for (double price = 0; price == 0 || (capacity < distribution.load_to_cover() && price < 1 / tolerance::kLimit);
       price = std::max(1.5 * price, 0.1)) {
    std::vector<double> value(distribution.sites(), 1);
    for (const int site : wanted) value[site] = -1;
    for (int site = 0; site < distribution.sites(); ++site)
      value[site] -= price * distribution.capacity[site] / largest;
    open = distribution.quotas.cheapest(value, distribution.status).chosen;
    for (int site = 0; site < distribution.sites(); ++site) {
      if (distribution.status[site] == DcStatus::kOpen) open.push_back(site);
    }
    capacity = 0;
    for (const int site : open) capacity += distribution.capacity[site];
  }
  std::ranges::sort(open);
  return open;
}

std::vector<int> seed_sites(const PricedCosts& costs, Random& random, Effort& effort) {
  return allowed_set(costs.distribution(), Seeder(costs, random, effort).run(), costs.distribution().capacity);
}

std::vector<int> seed_design(const Problem& problem, const Prices& prices, Random& random, Effort& effort) {
  PricedCosts costs(problem, with_hubs(problem, prices, problem.upstream.hubs));
  effort.work += costs.work_to_build();
  if (!problem.has_hubs()) return seed_sites(costs, random, effort);
  Distribution sites = problem.distribution;
  Quota& all = sites.quotas.sets.front();
  all.most = std::min(all.most, std::max({all.least, 1, all.most - random.below(2 + all.most / kSitesPerHub)}));
  costs.see_sites_as(std::move(sites));
  return with_feeding_hubs(problem, seed_sites(costs, random, effort), prices);
}

bool fix_likeliest(const Quotas& quotas, std::span<const double> openness, const SiteRelaxation& relaxation,
                   double haste, Random& random, std::span<DcStatus> status) {
  std::vector<std::pair<double, int>> ranked;
  std::vector<int> open;
  double mass = 0;
  for (int site = 0; site < count(status); ++site) {
    if (status[site] == DcStatus::kOpen) open.push_back(site);
    if (status[site] != DcStatus::kOptional || openness[site] < 1 - kSurelyOpen) continue;
    ranked.emplace_back(-openness[site] * random.uniform(0.85, 1), site);
    mass += openness[site] < kSurelyOpen ? openness[site] : 0;
  }
  std::ranges::sort(ranked);
  Tally tally(quotas, open);
  std::unordered_set<int> wanted;
  int doubtful_left = 1 + static_cast<int>(haste * mass);
  bool fixed = false;
  bool has_fixed_gate = false;
  for (const auto& [key, site] : ranked) {
    const std::span<const Pick> picks =
        site < relaxation.distribution().sites() ? relaxation.picks(site) : std::span<const Pick>();
    const bool sure = openness[site] >= kSurelyOpen;
    const auto shared = std::ranges::count_if(picks, [&](const Pick& pick) { return wanted.contains(pick.unit); });
    // Gates and hubs pick no units, and any two may stand in for each other.
    const bool is_contested = picks.empty() ? has_fixed_gate : 5 * shared > count(picks);
    const bool is_unlikely = fixed && openness[site] < 0.3;
    const bool is_worth_the_risk = doubtful_left > 0 && !is_contested && !is_unlikely;
    if (!tally.has_room(site) || !(sure || is_worth_the_risk)) continue;
    doubtful_left -= sure ? 0 : 1;
    has_fixed_gate = has_fixed_gate || (picks.empty() && !sure);
    for (const Pick& pick : picks) wanted.insert(pick.unit);
    status[site] = DcStatus::kOpen;
    tally.add(site, 1);
    fixed = true;
  }
  return fixed && mass > 0.5;
}

Design round_relaxation(const Guide& guide, double known_cost, Random& random, Effort& effort) {
  constexpr int kMostRounds = 40;
  const Distribution& distribution = guide.costs->distribution();
  Relaxation relaxation(*guide.costs, guide.core.get());
  Restriction restriction{distribution.status};
  Ascent ascent{
      .bound = -kInfinity, .unit_value = guide.unit_value, .openness = guide.openness, .shares = {}, .whole_plan = {}};
  if (guide.core->is_vast) {
    relaxation.allow_splitting();
    for (int site = 0; site < distribution.sites(); ++site) {
      const bool is_out =
          guide.reduced_cost(site) + guide.count_price[site] > kOutOfReach * distribution.fixed_cost[site];
      if (is_out && restriction.status[site] == DcStatus::kOptional) restriction.status[site] = DcStatus::kClosed;
    }
  }
  relaxation.restrict_to(restriction);
  for (int round = 0; round < kMostRounds && !effort.deadline.passed(); ++round) {
    const double bound = relaxation.evaluate(ascent.unit_value, effort, true);
    if (!fix_likeliest(distribution.quotas, ascent.openness, relaxation, 1 / kMassPerDoubtfulSite, random,
                       restriction.status) ||
        !relaxation.restrict_to(restriction))
      break;
    ascent = ascend(relaxation, std::move(ascent.unit_value),
                    {.iterations = guide.core->is_vast ? kRoundingIterations / 2 : kRoundingIterations,
                     .step = kRoundingStep,
                     .patience = 4,
                     .target = std::min(known_cost, bound + 0.02 * std::abs(bound))},
                    effort);
  }
  std::vector<int> open = indices(distribution.sites());
  std::erase_if(open, [&](int site) { return restriction.status[site] != DcStatus::kOpen; });
  const bool are_full = sum(guide.core->floor_price) > 0;
  if (are_full) add_capacity(distribution, ascent.openness, kSpareOfFullSites, open);
  Design design{allowed_set(distribution, open, ascent.openness), {guide.costs->prices()}};
  if (!are_full) return design;
  // Where all sites are full, packing needs prices that have been through the whole network.
  std::ranges::fill(restriction.status, DcStatus::kClosed);
  for (const int site : design.sites) restriction.status[site] = DcStatus::kOpen;
  relaxation.allow_splitting();
  if (!relaxation.restrict_to(restriction)) return design;
  ascent =
      ascend(relaxation, std::move(ascent.unit_value),
             {.iterations = kPricingIterations, .step = kRoundingStep, .patience = 4, .target = known_cost}, effort);
  relaxation.evaluate(ascent.unit_value, effort);
  design.duals.site_price = relaxation.site_prices();
  return design;
}

SharedSolution build_plan(const Guide& guide, const std::vector<int>& given, double known_cost, int failures,
                          const Assigner& assigner) {
  const PricedCosts& costs = *guide.costs;
  const Problem& problem = costs.problem();
  Effort& effort = assigner.effort;
  Design design;
  if (!given.empty()) {
    design.sites = allowed_set(problem.distribution, given, guide.openness);
  } else if (guide.core && failures % 3 != 2) {
    design = round_relaxation(guide, known_cost, assigner.random, effort);
  } else {
    design.sites = problem.has_hubs() ? seed_design(problem, costs.prices(), assigner.random, effort)
                                      : seed_sites(costs, assigner.random, effort);
  }
  const std::vector<int>& open = design.sites;
  if (problem.has_hubs()) {
    const PricedCosts at_best_hubs(problem, with_best_hubs(costs, design.sites, effort));
    effort.work += at_best_hubs.work_to_build();
    return plan_under_rows(at_best_hubs, open, design.duals.site_price, assigner);
  }
  if (problem.lane_rows > 0 || problem.chooses_gates())
    return plan_under_rows(costs, open, design.duals.site_price, assigner);
  if (!design.duals.site_price.empty()) {
    if (SharedSolution plan = realise(problem, design, kInfinity, 1, assigner)) return plan;
  }
  const std::vector<Share> shares = pack_units(costs, open, design.duals.site_price, !guide.core, effort);
  SharedSolution packed = shares.empty() ? nullptr : complete_solution(problem, shares, costs.prices(), effort);
  // Packing is quick, but poor where the sites are nearly full.
  const bool is_tight =
      packed && guide.core && !problem.distribution.is_uncapacitated() &&
      packed->cost > (1 + kPackingLoss) * costs.total(packed->open, nearest_sites(costs, packed->open, effort.work));
  const double most_cells = packed || known_cost < kInfinity ? kMostCellsToSearch : kMostCellsOfOpenSites;
  const bool is_too_large = 1.0 * count(open) * problem.distribution.units() > most_cells;
  if ((packed && !is_tight) || is_too_large || effort.deadline.passed()) return packed;
  const SharedSolution searched = search_assignment(costs, open, assigner);
  return searched && (!packed || searched->cost < packed->cost) ? searched : packed;
}

}  // namespace echelon
