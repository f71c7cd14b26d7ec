// The verifier's sum over the periods, with the changes between them.

#include <memory>
#include <string>
#include <vector>

#include "model/changes.hpp"
#include "model/cost_parts.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"
#include "model/validate.hpp"
#include "model/verify.hpp"
#include "model/words.hpp"

namespace echelon {

struct Verifier::OnePeriod {
  OnePeriod(const Network& whole, int period) : network(in_period(whole, period)), verifier(network) {}

  Network network;
  Verifier verifier;
};

void Verifier::add_periods() {
  for (int period = 0; period < count(network_.periods); ++period)
    periods_.push_back(std::make_shared<const OnePeriod>(network_, period));
}

const Verifier& Verifier::period(int at) const { return periods_.empty() ? *this : periods_[at]->verifier; }

std::vector<SiteChange> Verifier::changes(const Plan& plan) const {
  const std::vector<ChangeCosts> costs = change_costs(network_);
  std::vector<int> before;
  before.reserve(costs.size());
  for (const ChangeCosts& site : costs) before.push_back(site.existing);
  // Tables that mark only DCs as existing do not mean that every plant is new.
  const bool tells_of_plants_today =
      std::ranges::any_of(network_.plants, [](const Plant& plant) { return plant.existing || plant.opening_cost > 0; });
  std::vector<SiteChange> found;
  for (int at = 0; at < periods(); ++at) {
    const std::vector<int> states = site_states(period(at).network_, plan_in(plan, at));
    // A plant that is free to run need not be named in a period in which it is idle.
    const bool counts_plants = has_plant_rules(network_) && (at > 0 || tells_of_plants_today);
    const int sites = counts_plants ? count(states) : count(network_.dcs);
    for (int site = 0; site < sites; ++site) {
      if (states[site] != before[site])
        found.push_back({at, site, before[site], states[site], costs[site].to_grow(before[site], states[site]),
                         costs[site].to_shrink(before[site], states[site])});
    }
    before = states;
  }
  return found;
}

Emissions Verifier::emissions(const Plan& plan) const {
  Emissions all;
  for (int at = 0; at < periods(); ++at) {
    const double weight = period_of(network_, at).weight;
    const Emissions own = period(at).emissions_of_period(plan_in(plan, at));
    for (const auto part : {&Emissions::dcs, &Emissions::plants, &Emissions::production, &Emissions::materials})
      all.*part += weight * own.*part;
    for (const auto& [way, co2] : own.freight) all.freight[way] += weight * co2;
  }
  return all;
}

double Verifier::mean_distance(const Plan& plan) const {
  double served = 0;
  double hauled = 0;
  for (int at = 0; at < periods(); ++at) {
    const Verifier& own = period(at);
    for (const Assignment& row : plan_in(plan, at).assignments) {
      const Delivery trip = own.delivery(row);
      const double load = period_of(network_, at).weight * own.load(row);
      if (trip.cost == kInfinity || load == 0) continue;
      if (trip.distance == kUnknown) return kUnknown;
      served += load;
      hauled += load * trip.distance;
    }
  }
  return served > 0 ? hauled / served : kUnknown;
}

std::vector<double> Verifier::levels_reached(const Plan& plan) const {
  std::vector<double> reached(network_.service_levels.size(), kInfinity);
  for (int at = 0; at < periods(); ++at) {
    const std::vector<double> within = period(at).load_within_levels(plan_in(plan, at));
    const std::vector<double> totals = level_loads(period(at).network_);
    for (int level = 0, own = 0; level < count(reached); ++level) {
      if (!holds_in(network_.service_levels[level], at)) continue;
      reached[level] = std::min(reached[level], totals[own] > 0 ? within[own] / totals[own] : 1);
      ++own;
    }
  }
  return reached;
}

Verdict Verifier::verify(const Plan& plan) const {
  validate(network_, plan);
  const std::vector<SiteChange> all_changes = changes(plan);
  Verdict verdict;
  for (int at = 0; at < periods(); ++at) {
    Verdict running = period(at).verify_running(plan_in(plan, at));
    for (const SiteChange& change : rows_with(all_changes, &SiteChange::period, at)) {
      running.cost.opening += change.opening;
      running.cost.closing += change.closing;
      if (at > 0 && network_.design == DesignKind::kFixed)
        violate(running, "{} {}, but the design is fixed", site_words(network_, change.site), change_word(change));
    }

    check_budget(rows_with(all_changes, &SiteChange::period, at), at, running);
    check_carrying(plan, at, running);
    for (const CostPart& part : kCostParts)
      verdict.cost.*part.amount +=
          (part.is_running ? running_factor : discount_of)(network_, at) * running.cost.*part.amount;
    verdict.co2 += period_of(network_, at).weight * running.co2;
    verdict.fully_costed = verdict.fully_costed && running.fully_costed;
    for (const std::string& violation : running.violations)
      verdict.violations.push_back(about_period(network_, at, violation));
    if (!periods_.empty()) verdict.period_costs.push_back(running.cost);
  }
  if (fixes_assignments(network_)) check_same_sources(plan, verdict);
  return verdict;
}

}  // namespace echelon
