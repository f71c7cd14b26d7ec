#include "app/explain/explain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <vector>

#include "app/explain/count_limits.hpp"
#include "app/explain/limit_values.hpp"
#include "app/explain/outages.hpp"
#include "app/explain/site_values.hpp"
#include "app/report/page.hpp"
#include "app/report/summary.hpp"
#include "echelon/error.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

/// By which share of the time each stage has ended. A stage that ends early leaves its time to the next.
constexpr double kLimitsEnd = 0.08;
constexpr double kOutageProbesEnd = 0.4;
constexpr double kSiteProbesEnd = 0.7;
constexpr double kMainQuestionsEnd = 0.88;
/// The rest is for the solves that are under way to stop, and for the files.
constexpr double kFurtherQuestionsEnd = 0.94;
/// Without a time limit a small network should not take the whole minute, so a question gets at most this for each unit
/// of its weight.
constexpr double kMostSecondsPerWeight = 1;
/// With one thread and little time, more searches only keep each from finishing its walk.
constexpr int kSearchesOfOneQuestion = 2;

Options options_for_questions(Options options) {
  if (!options.iterations && options.searches == 0) options.searches = kSearchesOfOneQuestion;
  if (!options.iterations && !options.time_limit) options.time_limit = kDefaultTimeLimit;
  return options;
}

template <class Item>
void append_all(std::vector<Item> more, std::vector<Item>& all) {
  std::ranges::move(more, std::back_inserter(all));
}

void warn_of_open_questions(const Json& explanation, bool has_all_limits, std::vector<std::string>& warnings) {
  const auto is_open = [](const Json& row) { return row["status"] == name_of(Status::kNoneFound); };
  const auto open = std::ranges::count_if(explanation["site_values"], is_open) +
                    std::ranges::count_if(explanation["outages"], is_open);
  if (open > 0)
    warnings.push_back(fmt::format("no plan was found for {} of the sites and outages; give a longer time limit",
                                   readable(static_cast<double>(open))));
  if (!has_all_limits) warnings.emplace_back("time ran out before all limits were priced; give a longer time limit");
}

}  // namespace

Json explain_plan(const Verifier& verifier, const CostedPlan& plan, const Options& options, Clock::time_point start,
                  const std::function<void(const std::string&)>& on_progress) {
  if (options.method == Method::kPaper)
    throw InputError("the paper's method has no bounds to explain a plan with; use the portfolio");
  const Runner runner(options_for_questions(options), start);
  std::mutex telling;
  const auto tell = [&](const std::string& state) {
    const std::scoped_lock lock(telling);
    if (on_progress) on_progress(fmt::format("{:6.1f} s  {}", seconds_since(start), state));
  };
  const auto ask = [&](std::vector<Question> questions, const char* about, double probe_seconds, double share) {
    for (int at = 0; at < count(questions); ++at) {
      questions[at].answer = [&, at, answer = std::move(questions[at].answer)](Options own) {
        tell(fmt::format("{}: {} of {}", about, at + 1, questions.size()));
        answer(std::move(own));
      };
    }
    runner.ask(questions, probe_seconds, runner.until(share), options.time_limit ? kInfinity : kMostSecondsPerWeight);
  };
  SiteValues sites(verifier, plan);
  Outages outages(verifier, plan.plan);
  CountLimits counts(verifier, plan.plan);

  tell("pricing the limits");
  bool has_all_limits = true;
  Json limits =
      limit_value_rows(verifier, plan.plan, runner.options().threads, runner.until(kLimitsEnd), has_all_limits);
  tell("a first look at each outage");
  outages.probe(runner.options(), runner.until(kOutageProbesEnd));
  tell("a first look at each DC");
  const double probe_seconds = sites.probe(runner.options(), runner.until(kSiteProbesEnd));
  std::vector<Question> questions = outages.questions();
  append_all(counts.questions(), questions);
  append_all(sites.main_questions(), questions);
  ask(questions, "outages and open sites", probe_seconds, kMainQuestionsEnd);
  ask(sites.further_questions(), "closed DCs", probe_seconds, kFurtherQuestionsEnd);
  sites.share_answers();

  const Json count_rows = counts.rows(sites.least_cost());
  limits.insert(limits.begin(), count_rows.begin(), count_rows.end());
  Json explanation{{"echelon_version", ECHELON_VERSION},
                   {"words", page_words(verifier.network())},
                   {"has_periods", !verifier.network().periods.empty()},
                   {"cost", plan.cost.total()},
                   {"site_values", sites.rows()},
                   {"outages", outages.rows()},
                   {"limit_values", std::move(limits)}};
  std::vector<std::string> warnings = sites.warnings();
  append_all(outages.warnings(), warnings);
  append_all(counts.warnings(), warnings);
  warn_of_open_questions(explanation, has_all_limits, warnings);
  if (exceeds(plan.cost.total(), sites.least_cost()))
    warnings.push_back(fmt::format("another plan costs {} less than this one, so some extra costs are negative",
                                   readable(plan.cost.total() - sites.least_cost())));
  if (runner.is_interrupted()) warnings.emplace_back("this was interrupted, so figures are missing or rough");
  explanation["warnings"] = warnings;
  return explanation;
}

}  // namespace echelon
