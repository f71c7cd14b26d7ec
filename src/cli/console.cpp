#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "app/report/business_case.hpp"
#include "app/report/summary.hpp"
#include "cli/signals.hpp"
#include "echelon/error.hpp"
#include "files/io/plan_words.hpp"
#include "model/cost_parts.hpp"
#include "model/periods.hpp"
#include "model/words.hpp"
#include "solver/solver.hpp"

namespace echelon::cli {
namespace {

constexpr int kMostSentences = 40;

std::string bullet_list(const std::vector<std::string>& sentences) {
  std::string text;
  for (int at = 0; at < std::min(count(sentences), kMostSentences); ++at) text += "  - " + sentences[at] + "\n";
  if (count(sentences) > kMostSentences) text += fmt::format("  - and {} more\n", count(sentences) - kMostSentences);
  return text;
}

void print_business_case(const Json& figures) {
  if (figures["one_off_cost"] <= 0) return;
  print_field("one-off cost", readable(figures["one_off_cost"]));
  if (figures["yearly_saving"].is_number()) print_field("yearly saving", readable(figures["yearly_saving"]));
  std::string when = "never";
  if (figures["payback_years"].is_number())
    when = fmt::format("after {:.1f} years", figures["payback_years"].get<double>());
  if (figures["yearly_saving"].is_null())
    when = figures["payback_period"].is_null() ? "not within the periods"
                                               : "in " + quote(figures["payback_period"].get<std::string>());
  print_field("paid back", when);
}

}  // namespace

Console::Console(bool quiet) : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

void Console::show(const Progress& progress) {
  std::string state = fmt::format("{:6.1f} s  {}", progress.seconds,
                                  progress.cost ? "cost " + readable(*progress.cost) : "no plan yet");
  if (progress.lower_bound) state += "  bound " + readable(*progress.lower_bound);
  if (progress.cost && progress.lower_bound)
    state += "  gap " + percent(relative_gap(*progress.cost, *progress.lower_bound));
  show(state, std::exchange(last_cost_, progress.cost) != progress.cost);
}

void Console::show(const std::string& state, bool is_news) {
  if (quiet_) return;
  if (terminal_) {
    std::cerr << "\r" + state + "\033[K";
    line_shown_ = true;
    return;
  }
  has_news_ = has_news_ || is_news;
  const double silence = seconds_since(logged_at_.value_or(process_start()));
  if (has_news_ ? logged_at_ && silence < 1 : silence < 15) return;
  std::cerr << state + "\n";
  logged_at_ = Clock::now();
  has_news_ = false;
}

void Console::clear() {
  if (std::exchange(line_shown_, false)) std::cerr << "\r\033[K";
}

void Console::note(const std::string& text) {
  clear();
  if (!quiet_) std::cerr << text + "\n";
}

void Console::warn(const std::string& text) {
  clear();
  std::cerr << "warning: " + text + "\n";
}

void Console::tell_of_run(const std::string& name, const Result& result) {
  for (const std::string& warning : result.warnings) warn(fmt::format("{}: {}", name, warning));
  note(fmt::format("{:6.1f} s  {}: {} {}", seconds_since(process_start()), name, name_of(result.status),
                   result.plans.empty() ? "" : readable(result.plans[0].cost.total())));
}

ExitStatus status_of(const std::vector<ScenarioRun>& runs) {
  if (std::ranges::any_of(runs, [](const ScenarioRun& run) { return !run.result.plans.empty(); })) return kDone;
  return std::ranges::all_of(runs, [](const ScenarioRun& run) { return run.result.status == Status::kInfeasible; })
             ? kInfeasible
             : kNoneFound;
}

void print_doubt(const Json& row, const std::string& key) {
  constexpr double kWorthTelling = 0.01;
  if (!row.contains(key)) return;
  const double least = row["least_" + key];
  const double most = row["most_" + key];
  if (most - least <= kWorthTelling * std::abs(row[key].get<double>())) return;
  print_list(
      {fmt::format("within the gaps, the true {} lies between {} and {}", key, readable(least), readable(most))});
}

void print_field(const std::string& label, const std::string& value) {
  std::cout << fmt::format("{:20} {}\n", label + ":", value);
}

void print_list(const std::vector<std::string>& sentences) { std::cout << bullet_list(sentences); }

void print_breakdown(const CostBreakdown& cost) {
  const Json parts = to_json(cost);
  for (const auto& part : parts.items()) {
    if (part.value() != 0) print_field("  " + part.key(), readable(part.value()));
  }
}

void print_periods(const Verifier& verifier, const Plan& plan) {
  const Network& network = verifier.network();
  if (!changes_matter(network)) return;
  const std::vector<SiteChange> changes = verifier.changes(plan);
  const std::vector<CostBreakdown> costs = verifier.verify(plan).period_costs;
  for (int period = 0; period < verifier.periods(); ++period) {
    if (!costs.empty())
      print_field(quote(network.periods[period].name),
                  fmt::format("{} to run, with {}", readable(running_cost(costs[period])),
                              counted(count(plan_in(plan, period).open_dcs), "DC")));
    std::map<std::string_view, std::vector<std::string>> by_change;
    for (const SiteChange& change : rows_with(changes, &SiteChange::period, period)) {
      const std::string_view size = size_name(network, change.site, change.after);
      by_change[change_word(change)].push_back((is_plant(network, change.site) ? "plant " : "") +
                                               site_name(network, change.site) +
                                               (size.empty() ? "" : " at " + std::string(size)));
    }
    for (auto& [change, names] : by_change) print_field("  " + std::string(change), name_list(std::move(names)));
  }
}

void print_baseline(const Verifier& verifier, const Baseline& baseline, const CostedPlan& best) {
  const Network& network = verifier.network();
  const double cost = baseline.verdict.cost.total();
  print_field("baseline cost", readable(cost));
  if (const std::optional<double> saving = baseline.saving(best.cost.total())) {
    print_field("saving", readable(*saving) + (cost > 0 ? " (" + percent(*saving / cost) + ")" : ""));
    if (const std::optional<double> part = saving_by_reassigning(network, baseline, best)) {
      print_field("  by reassigning", readable(*part));
      print_field("  by other sites", readable(*saving - *part));
    }
    print_business_case(business_case_json(verifier, baseline, best.plan));
  } else {
    print_field("saving", "none can be stated, since the baseline's cost leaves goods out");
  }
  print_field("DCs opened", name_list(dcs_only_in(network, best.plan, baseline.plan)));
  print_field("DCs closed", name_list(dcs_only_in(network, baseline.plan, best.plan)));
  if (has_sizes(network)) print_field("DCs resized", name_list(resized_dcs(network, best.plan, baseline.plan)));
  if (plants_matter(network, baseline.plan)) {
    print_field("plants opened", name_list(plants_only_in(network, best.plan, baseline.plan)));
    print_field("plants closed", name_list(plants_only_in(network, baseline.plan, best.plan)));
  }
  print_field("customers moved", readable(count_moved_customers(verifier, baseline.plan, best.plan)));
  if (baseline.verdict.violations.empty()) return;
  print_field("baseline breaks", counted(count(baseline.verdict.violations), "limit"));
  print_list(baseline.verdict.violations);
}

void print_today(const std::optional<Baseline>& today) {
  if (!today) return;
  const int broken = count(today->verdict.violations);
  print_field("today", fmt::format("{} with {}{}", readable(today->verdict.cost.total()),
                                   counted(count(last_of(today->plan).open_dcs), "DC"),
                                   broken > 0 ? ", and breaks " + counted(broken, "limit") : ""));
}

std::string percent(double fraction) { return fmt::format("{:.3f}%", 100 * fraction); }

std::string name_list(std::vector<std::string> names) {
  for (std::string& name : names) name = quote(name);
  return names.empty() ? "none" : listed(names, 12);
}

ExitStatus report_no_plan(const Result& result) {
  const bool proven = result.status == Status::kInfeasible;
  std::cerr << (proven ? "The network is infeasible:\n"
                       : "No feasible plan was found within the limits, though one may exist:\n") +
                   bullet_list(result.explanation);
  return proven ? kInfeasible : kNoneFound;
}

ExitStatus report_error(const std::exception& error, const std::string& prefix) {
  std::istringstream lines(dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what());
  for (std::string line; std::getline(lines, line);) std::cerr << fmt::format("error: {}{}\n", prefix, line);
  if (dynamic_cast<const OutOfTime*>(&error) != nullptr) return kNoneFound;
  return dynamic_cast<const InputError*>(&error) != nullptr ? kBadInput : kFailure;
}

}  // namespace echelon::cli
