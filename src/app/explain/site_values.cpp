#include "app/explain/site_values.hpp"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "app/report/summary.hpp"
#include "app/study/series.hpp"
#include "engine/probe/site_probe.hpp"
#include "files/io/plan_words.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"
#include "solver/side_by_side.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

/// By site: in how many periods the plan has it open.
std::vector<int> count_periods_open(const Network& network, const Plan& plan) {
  std::vector<int> periods(site_count(network));
  for (int period = 0; period < period_count(network); ++period) {
    const std::vector<int> states = site_states_in(network, plan, period);
    for (int site = 0; site < count(states); ++site) periods[site] += states[site] == kShut ? 0 : 1;
  }
  return periods;
}

/// Hundreds of whole plans would not fit in memory.
Plan sites_alone(const Network& network, const Plan& plan) {
  Plan whole;
  for (int period = 0; period < period_count(network); ++period) {
    const Plan& own = plan_in(plan, period);
    Plan& sites = whole.periods.emplace_back(Plan{.open_dcs = own.open_dcs, .dc_sizes = own.dc_sizes});
    const std::vector<int> states = site_states_in(network, plan, period);
    for (int plant = 0; plant < count(network.plants); ++plant) {
      if (states[count(network.dcs) + plant] != kShut) sites.open_plants.push_back(plant);
    }
  }
  return network.periods.empty() ? std::move(whole.periods.front()) : whole;
}

}  // namespace

SiteValues::SiteValues(const Verifier& verifier, const CostedPlan& plan)
    : verifier_(verifier),
      network_(verifier.network()),
      plan_(plan),
      loads_(loads_of_sites(verifier, plan.plan)),
      periods_open_(count_periods_open(network_, plan.plan)),
      answers_(loads_.size()) {}

bool SiteValues::can_probe(int site) const { return !is_plant(network_, site) && !is_forced(network_, site); }

double SiteValues::cost_of(int site) const {
  const std::vector<CostedPlan>& plans = answers_[site].result.plans;
  return plans.empty() ? kInfinity : plans[0].cost.total();
}

bool SiteValues::is_other_way(int site, const std::vector<int>& periods_open) const {
  return periods_open[site] == (periods_open_[site] > 0 ? 0 : period_count(network_));
}

void SiteValues::take_plan(int site, const CostedPlan& plan) {
  if (plan.cost.total() >= cost_of(site)) return;
  offer_plan({sites_alone(network_, plan.plan), plan.cost}, answers_[site].result);
  answers_[site].shift = LoadShift(verifier_, plan_.plan, plan.plan);
}

/// That there is no plan at all is left to a solve, which also tries the limits as the verifier stretches them.
void SiteValues::take_bound(int site, double bound) {
  Result& result = answers_[site].result;
  if (bound < kInfinity && bound > result.lower_bound.value_or(-kInfinity)) certify(result, bound);
}

double SiteValues::probe(const Options& options, const Deadline& deadline) try {
  std::vector<int> sites = indices(count(network_.dcs));
  std::erase_if(sites, [&](int site) { return !can_probe(site); });
  if (sites.empty()) return 0;
  std::ranges::stable_sort(sites, std::greater{}, [&](int site) { return loads_[site]; });
  SiteProbe probe(verifier_, plan_.plan, options.threads, deadline);
  for (int site = 0; site < count(answers_); ++site) {
    if (!is_forced(network_, site)) take_bound(site, probe.root_bound());
  }
  const Clock::time_point start = Clock::now();
  std::atomic<int> probed = 0;
  side_by_side(count(sites), options.threads, [&](int at) {
    if (deadline.passed()) return;
    const int site = sites[at];
    SiteProbe::Finding found = probe.flip(site, periods_open_[site] == 0, combine(options.seed, site));
    ++probed;
    take_bound(site, found.bound);
    if (!found.plan) return;
    const Verdict verdict = verifier_.verify(*found.plan);
    if (verdict.violations.empty()) return take_plan(site, {std::move(*found.plan), verdict.cost});
    answers_[site].result.warnings.push_back(rejected_plan_warning(verdict));
  });
  return seconds_since(start) * std::min(options.threads, count(sites)) / std::max(1, probed.load());
} catch (const OutOfTime&) {
  return 0;
}

void SiteValues::solve_unedited(Options options) {
  options.starts = {as_start(plan_.plan)};
  Result& result = unedited_.result = solve_network(network_, options);
  if (result.plans.empty()) return;
  unedited_.shift = LoadShift(verifier_, plan_.plan, result.plans[0].plan);
  result.plans = {{sites_alone(network_, result.plans[0].plan), result.plans[0].cost}};
}

void SiteValues::solve_flipped(int site, Options options) {
  Result& known = answers_[site].result;
  if (known.status == Status::kOptimal) return;
  Network flipped = network_;
  force_status(site, periods_open_[site] > 0 ? DcStatus::kClosed : DcStatus::kOpen, flipped);
  if (!known.plans.empty()) options.starts.push_back(known.plans[0].plan);
  options.starts.push_back(as_start(plan_.plan));
  Result result = solve_network(flipped, options);
  std::ranges::move(result.warnings, std::back_inserter(known.warnings));
  if (!result.plans.empty()) take_plan(site, result.plans[0]);
  take_bound(site, result.lower_bound.value_or(-kInfinity));
  if (result.status != Status::kInfeasible) return;
  if (known.plans.empty()) {
    known = {.status = Status::kInfeasible, .explanation = std::move(result.explanation), .warnings = known.warnings};
  } else {
    known.warnings.emplace_back(
        "a solve proved that there is no plan, but a probe found one. This is a fault in Echelon: please report it");
  }
}

Question SiteValues::question_on(int site, double weight) {
  return {weight, [this, site](Options options) { solve_flipped(site, std::move(options)); }};
}

std::vector<Question> SiteValues::main_questions() {
  std::vector<int> sites = indices(count(answers_));
  // One that has no answer yet comes first.
  std::ranges::stable_sort(sites, std::greater{},
                           [&](int site) { return std::pair(cost_of(site) == kInfinity, loads_[site]); });
  std::vector<Question> questions{
      {2 * kWeightOfRedesign, [this](Options options) { solve_unedited(std::move(options)); }}};
  for (const int site : sites) {
    if (periods_open_[site] > 0 || is_plant(network_, site)) questions.push_back(question_on(site, kWeightOfRedesign));
  }
  return questions;
}

std::vector<Question> SiteValues::further_questions() {
  std::vector<int> sites = indices(count(network_.dcs));
  std::erase_if(sites,
                [&](int site) { return periods_open_[site] > 0 || answers_[site].result.status == Status::kOptimal; });
  // One that has no answer yet comes first.
  std::ranges::stable_sort(sites, {}, [&](int site) { return std::pair(cost_of(site) < kInfinity, cost_of(site)); });
  std::vector<Question> questions;
  questions.reserve(sites.size());
  for (const int site : sites) questions.push_back(question_on(site, 1));
  return questions;
}

void SiteValues::share_plan(const Answer& found) {
  if (found.result.plans.empty()) return;
  const CostedPlan& plan = found.result.plans[0];
  const std::vector<int> periods_open = count_periods_open(network_, plan.plan);
  for (int site = 0; site < count(answers_); ++site) {
    if (!is_other_way(site, periods_open) || !cheaper(plan.cost.total(), cost_of(site))) continue;
    offer_plan(plan, answers_[site].result);
    answers_[site].shift = found.shift;
  }
}

/// With a site's own status overruled, the network is another, so its plans and bounds are not shared.
void SiteValues::share_answers() {
  const std::vector<Answer> found = answers_;
  share_plan(unedited_);
  for (int site = 0; site < count(found); ++site) {
    if (is_forced(network_, site)) continue;
    share_plan(found[site]);
    if (found[site].result.status != Status::kInfeasible)
      take_bound(site, unedited_.result.lower_bound.value_or(-kInfinity));
  }
}

double SiteValues::least_cost() const {
  double least = plan_.cost.total();
  if (!unedited_.result.plans.empty()) least = std::min(least, unedited_.result.plans[0].cost.total());
  for (int site = 0; site < count(answers_); ++site) {
    if (!is_forced(network_, site)) least = std::min(least, cost_of(site));
  }
  return least;
}

Json SiteValues::rows() const {
  const Plan own_sites = sites_alone(network_, plan_.plan);
  Json rows = Json::array();
  for (int site = 0; site < count(answers_); ++site) {
    const auto& [result, shift] = answers_[site];
    Json& row = rows.emplace_back(Json{{"kind", site_kind(network_, site)},
                                       {"site", site_name(network_, site)},
                                       {"open", periods_open_[site] > 0 ? 1 : 0},
                                       {"forced", is_forced(network_, site) ? 1 : 0},
                                       {"status", name_of(result.status)},
                                       {"explanation", result.explanation}});
    if (result.lower_bound) row["lower_bound"] = *result.lower_bound - plan_.cost.total();
    if (result.plans.empty()) continue;
    const Plan& other = result.plans[0].plan;
    row["extra_cost"] = cost_of(site) - plan_.cost.total();
    row["opens"] = dcs_only_in(network_, other, own_sites);
    row["closes"] = dcs_only_in(network_, own_sites, other);
    row["resizes"] = resized_dcs(network_, other, own_sites);
    row["opens_plants"] = plants_only_in(network_, other, own_sites);
    row["closes_plants"] = plants_only_in(network_, own_sites, other);
    row["load_goes_to"] = shift.takers_of(network_, site);
    row["load_comes_from"] = shift.givers_to(network_, site);
  }
  return rows;
}

std::vector<std::string> SiteValues::warnings() const {
  std::vector<std::string> all = unedited_.result.warnings;
  for (int site = 0; site < count(answers_); ++site) {
    for (const std::string& warning : answers_[site].result.warnings)
      all.push_back("with " + quote(site_name(network_, site)) + " the other way, " + warning);
  }
  return all;
}

}  // namespace echelon
