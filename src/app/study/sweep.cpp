#include "app/study/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "echelon/error.hpp"
#include "model/periods.hpp"
#include "model/row_groups.hpp"

namespace echelon {

double measure_on(Axis axis, const Verifier& verifier, const Plan& plan) {
  const std::vector<SiteChange> changes = axis == Axis::kChanges ? verifier.changes(plan) : std::vector<SiteChange>{};
  double worst = 0;
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const Plan& part = plan_in(plan, period);
    if (axis == Axis::kCo2) worst = std::max(worst, own.emissions(part).total());
    if (axis == Axis::kDistance) worst = std::max(worst, own.mean_distance(part));
    if (axis == Axis::kChanges)
      worst = std::max(worst, spending_of(own.network(), rows_with(changes, &SiteChange::period, period)).dcs);
  }
  return worst;
}

Network Sweep::limited(int at, Network network) const {
  if (axis == Axis::kDcs) network.max_open_dcs = static_cast<int>(limits[at]);
  if (axis == Axis::kCo2) network.max_co2 = limits[at];
  if (axis == Axis::kDistance) network.max_mean_distance = limits[at];
  if (axis == Axis::kChanges) network.max_changes = limits[at];
  return network;
}

void require_sweepable(const Network& network, Axis axis) {
  const auto refuse_if = [](bool is_set, const std::string& setting) {
    if (is_set)
      throw InputError("the periods table has its own " + setting +
                       ", which is the limit to be varied; remove that column");
  };
  refuse_if(axis == Axis::kDcs && is_set_by_period(network, &Period::max_open_dcs), "max_open_dcs");
  refuse_if(axis == Axis::kCo2 && is_set_by_period(network, &Period::max_co2), "max_co2");
  refuse_if(axis == Axis::kDistance && is_set_by_period(network, &Period::max_mean_distance), "max_mean_distance");
  refuse_if(axis == Axis::kChanges && is_set_by_period(network, &Period::max_changes), "max_changes");
}

std::string sweep_folder(Axis axis, int number) {
  return fmt::format("{}-{}", axis == Axis::kDcs ? "dcs" : "point", number);
}

std::string Sweep::folder(int at) const {
  return sweep_folder(axis, axis == Axis::kDcs ? static_cast<int>(limits[at]) : at + 1);
}

std::vector<Scenario> Sweep::scenarios() const {
  std::vector<Scenario> all;
  for (int at = 0; at < count(limits); ++at) {
    const auto edit = [own = Sweep{axis, {limits[at]}}](NetworkDraft& draft) {
      Network& network = draft.network();
      network = own.limited(0, std::move(network));
    };
    all.push_back({.name = folder(at), .edits = {edit}});
  }
  return all;
}

std::optional<Baseline> baseline_of_sweep(const Network& network, const StudySetup& setup) {
  Options options = setup.options;
  return take_baseline(network, setup.baseline, options, setup.assume);
}

void inherit_bound(const Result& looser, Result& result) {
  if (!result.plans.empty() && looser.lower_bound > result.lower_bound) certify(result, *looser.lower_bound);
}

}  // namespace echelon
