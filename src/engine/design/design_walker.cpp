// A plan on all units takes far longer than a step on their bundles. So the walk keeps its best few designs, and makes
// plans of them when it ends, or sooner if one is clearly better.

#include "engine/design/design_walker.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "engine/design/design_search.hpp"
#include "engine/portfolio/elite_pool.hpp"
#include "engine/regional/seeding.hpp"

namespace echelon {
namespace {

/// Shorter slices share news sooner, and take the lock more often.
constexpr Work kDesignSlice = 40'000'000;
/// A longer walk climbs out of deeper valleys, and leaves time for fewer starts.
constexpr int kDesignStepsWithoutGain = 12;
/// A design is made a plan if its value is within this share of the best plan's design. The coarse values err by about
/// that.
constexpr double kDoubt = 0.0015;
/// While a walk goes on, it waits with that unless the design gains this share.
constexpr double kGainWorthHaste = 0.004;
/// More plans from each walk, and longer searches for each, leave less time for walking.
constexpr int kRealisedPerWalk = 3;
constexpr int kRealiseLength = 2;
/// While there is no plan. More rescue tighter networks, and delay the next start.
constexpr int kMostEnlargements = 6;
/// Times the work of the last plan. More walks farther, and reports gains later.
constexpr int kWalkingPerPlan = 2;
/// A walk that is still this share above the best design after its first steps is given up.
constexpr double kHopeless = 0.03;
/// More walks from nothing find other valleys, and fewer search around the elites.
constexpr double kFreshDesignChance = 0.1;

class DesignWalker : public Walker {
 public:
  explicit DesignWalker(std::shared_ptr<Coarse> coarse) : coarse_(std::move(coarse)) {}

  [[nodiscard]] bool is_walking() const override { return search_.has_value(); }

  std::optional<double> walk(const Outlook& outlook, const std::vector<SharedSolution>& elites, Search& host,
                             Effort& effort) override {
    try {
      problem_ = &coarse_->problem(effort.deadline);
    } catch (const OutOfTime&) {
      return std::nullopt;
    }
    if (!search_ && !begin(outlook, elites, host, effort)) return std::nullopt;
    bool goes_on = true;
    const Work start = effort.work;
    const Work end = start + kDesignSlice;
    const auto can_make_first_plan = [&] { return elites.empty() && !met_.empty(); };
    while (goes_on && effort.work < end && !effort.deadline.passed() && !can_make_first_plan()) {
      const std::optional<MoveKind> kind = search_->step(outlook.guide, host.random(), effort);
      if (kind) note(*kind, host, effort);
      goes_on = kind && search_->steps_since_best() < kDesignStepsWithoutGain;
    }
    const double reference = elites.empty() ? kInfinity : value_of(elites.front(), effort);
    const bool is_hopeless = steps_ > kDesignStepsWithoutGain && least_value_ > reference * (1 + kHopeless);
    goes_on = goes_on && !is_hopeless;
    work_since_plan_ += effort.work - start;
    if (!goes_on || work_since_plan_ >= kWalkingPerPlan * work_of_plan_) {
      const Work before = effort.work;
      realise_best(outlook, elites, reference, goes_on, host, effort);
      work_of_plan_ = effort.work - before;
      work_since_plan_ = 0;
    }
    if (goes_on) return std::nullopt;
    if (elites.empty()) host.note_failure(outlook.guide.costs->distribution().units());
    search_.reset();
    met_.clear();
    return least_value_;
  }

 private:
  [[nodiscard]] std::uint64_t key_of(const std::vector<int>& sites, const Prices& prices) const {
    return hash_of(open_facilities(*problem_, sites, prices));
  }

  /// What two elites share and half of the rest, or one elite less some sites and with a gate turned.
  [[nodiscard]] Design from_elites(const std::vector<SharedSolution>& elites, Random& random) const {
    const Solution& first = *elites[static_cast<int>(std::pow(random.unit(), 3) * count(elites))];
    const Solution& second = *random.pick(elites);
    Design design{first.open, {first.prices}};
    if (first.open != second.open && random.chance(0.5)) {
      std::erase_if(design.sites,
                    [&](int site) { return !std::ranges::binary_search(second.open, site) && random.chance(0.5); });
      for (const int site : second.open) {
        if (!std::ranges::binary_search(first.open, site) && random.chance(0.5)) design.sites.push_back(site);
      }
      return design;
    }
    const double dropped = random.uniform(0.1, 0.3);
    std::erase_if(design.sites, [&](int /*site*/) { return random.chance(dropped); });
    if (const std::vector<int> gates = problem_->optional_gates(); !gates.empty() && random.chance(0.5))
      design.duals.prices.shut[random.pick(gates)].flip();
    return design;
  }

  Design choose_start(const Outlook& outlook, const std::vector<SharedSolution>& elites, Random& random,
                      Effort& effort) {
    Prices prices = elites.empty() ? outlook.guide.costs->prices() : elites.front()->prices;
    if (const Proposal* lead = outlook.suggestion)
      return {lead->open, {lead->gates.empty() ? prices : with_gates(*problem_, prices, lead->gates)}};
    if (!elites.empty()) {
      const std::uint64_t key = key_of(elites.front()->open, prices);
      if (std::exchange(walked_from_, key) != key) return {elites.front()->open, {prices}};
    }
    if (!elites.empty() && !random.chance(kFreshDesignChance)) return from_elites(elites, random);
    if (elites.empty()) prices = with_gates(*problem_, prices, problem_->gates());
    return {seed_design(*problem_, prices, random, effort), {prices}};
  }

  bool begin(const Outlook& outlook, const std::vector<SharedSolution>& elites, Search& host, Effort& effort) {
    Design design = choose_start(outlook, elites, host.random(), effort);
    design.sites = allowed_set(problem_->distribution, design.sites, outlook.guide.openness);
    design.duals.prices = with_allowed_gates(*problem_, std::move(design.duals.prices), host.random());
    if (design.sites.empty()) design.sites = seed_design(*problem_, design.duals.prices, host.random(), effort);
    if (design.sites.empty() || !problem_->distribution.quotas.allows(design.sites)) return false;
    open_until_feasible(*problem_, design, effort);
    least_value_ = kInfinity;
    if (!search_.emplace(*problem_, host.settings(), host.has_compound_moves()).begin(design, effort)) {
      search_.reset();
      return false;
    }
    steps_ = 0;
    note(elites.empty() ? MoveKind::kConstruct : MoveKind::kRestart, host, effort);
    return true;
  }

  void note(MoveKind kind, Search& host, Effort& effort) {
    ++steps_;
    host.record(kind, search_->value(), false, nullptr, effort);
    least_value_ = std::min(least_value_, search_->value());
    const Design& design = search_->design();
    if (!search_->is_feasible() || tried_.contains(key_of(design.sites, design.duals.prices))) return;
    met_.emplace(search_->value(), design);
    if (count(met_) > kRealisedPerWalk) met_.erase(std::prev(met_.end()));
  }

  /// That of the plan's design on the coarse problem.
  double value_of(const SharedSolution& plan, Effort& effort) {
    if (const std::uint64_t key = key_of(plan->open, plan->prices); std::exchange(reference_, key) != key)
      reference_value_ = DesignLp(*problem_, plan->open, {plan->prices}, effort).solve().value;
    return reference_value_;
  }

  void realise_best(const Outlook& outlook, const std::vector<SharedSolution>& elites, double reference, bool goes_on,
                    Search& host, Effort& effort) {
    const Problem& fine = outlook.guide.costs->problem();
    double best_cost = outlook.best_cost;
    for (bool first = true; !met_.empty() && (first || !goes_on); first = false) {
      if (met_.begin()->first > reference * (goes_on ? 1 - kGainWorthHaste : 1 + kDoubt)) return;
      Design design = std::move(met_.extract(met_.begin()).mapped());
      const std::uint64_t key = key_of(design.sites, design.duals.prices);
      const auto is_same = [&](const SharedSolution& elite) { return key_of(elite->open, elite->prices) == key; };
      if (!tried_.insert(key).second || std::ranges::any_of(elites, is_same)) continue;
      const double cutoff = count(elites) < kPlansReported ? best_cost * (1 + kDoubt) : best_cost;
      SharedSolution plan = realise(fine, design, cutoff, goes_on ? 1 : kRealiseLength, host.assigner(effort));
      // The LP can split a unit that fits nowhere whole.
      const bool wants_any_plan = best_cost == kInfinity;
      for (int left = kMostEnlargements; !plan && wants_any_plan && left > 0; --left) {
        if (!open_more(*problem_, design, effort)) break;
        plan = realise(fine, design, kInfinity, kRealiseLength, host.assigner(effort));
      }
      if (plan) best_cost = std::min(best_cost, plan->cost);
      if (plan) host.record(MoveKind::kAdopt, kInfinity, true, std::move(plan), effort);
      // Where units are large, a search of their own packs them better.
      if (&fine == problem_ && !fine.distribution.split) {
        const Guide own = plain_guide(std::make_shared<const PricedCosts>(
            fine, with_hubs(fine, design.duals.prices, design.sites), design.sites));
        host.adopt({own, best_cost, outlook.admission_cost}, {design.sites, -kInfinity}, 1, effort);
      }
    }
  }

  std::shared_ptr<Coarse> coarse_;
  const Problem* problem_ = nullptr;
  std::optional<DesignSearch> search_;
  double least_value_ = kInfinity;
  int steps_ = 0;
  std::map<double, Design> met_;   ///< The walk's best designs that have not been tried, by value.
  std::set<std::uint64_t> tried_;  ///< As plans.
  std::uint64_t walked_from_ = 0;  ///< The last best plan that a walk began at.
  Work work_of_plan_ = 0;
  Work work_since_plan_ = 0;
  std::uint64_t reference_ = 0;
  double reference_value_ = kInfinity;
};

}  // namespace

std::unique_ptr<Walker> make_design_walker(std::shared_ptr<Coarse> coarse) {
  return std::make_unique<DesignWalker>(std::move(coarse));
}

}  // namespace echelon
