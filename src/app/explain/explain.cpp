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
#include "solver/side_by_side.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

constexpr double kUsualExplainSeconds = 60;
/// By which share of the time limit each stage has ended. A stage that ends early leaves its time to the next.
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

/// Answers questions side by side, each on one thread.
class Questioner {
 public:
  Questioner(const Options& options, Clock::time_point start,
             const std::function<void(const std::string&)>& on_progress)
      : options_(resolved(options)), start_(start), on_progress_(on_progress) {
    if (options.searches == 0 && !options.iterations) options_.searches = kSearchesOfOneQuestion;
  }

  [[nodiscard]] const Options& options() const { return options_; }

  [[nodiscard]] Deadline until(double share_of_time) const {
    const bool is_timed = options_.time_limit || !options_.iterations;
    return {start_, is_timed ? share_of_time * options_.time_limit.value_or(kUsualExplainSeconds) : kInfinity,
            options_.cancel};
  }

  void tell(const std::string& state) const {
    if (on_progress_) on_progress_(fmt::format("{:6.1f} s  {}", seconds_since(start_), state));
  }

  /// In their order, as far as the time goes.
  void ask(const std::vector<Question>& questions, const std::string& about, double probe_seconds,
           const Deadline& deadline) {
    std::vector<double> weight_left(questions.size() + 1);
    for (int at = count(questions) - 1; at >= 0; --at) weight_left[at] = weight_left[at + 1] + questions[at].weight;
    const int lanes = std::min(options_.threads, count(questions));
    side_by_side(count(questions), lanes, [&](int at) {
      if (deadline.passed()) return;
      Options own = options_;
      own.threads = options_.threads / lanes;
      if (const double left = deadline.limit() - deadline.elapsed(); left < kInfinity) {
        double seconds = left * lanes * questions[at].weight / weight_left[at];
        if (!options_.time_limit) seconds = std::min(seconds, kMostSecondsPerWeight * questions[at].weight);
        own.time_limit = std::max(0.001, std::min(left, std::max(seconds, questions[at].least_probes * probe_seconds)));
      }
      {
        const std::scoped_lock lock(telling_);
        tell(fmt::format("{}: {} of {}", about, at + 1, questions.size()));
      }
      questions[at].answer(std::move(own));
    });
  }

 private:
  Options options_;
  Clock::time_point start_;
  const std::function<void(const std::string&)>& on_progress_;
  std::mutex telling_;
};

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
  Questioner questioner(options, start, on_progress);
  SiteValues sites(verifier, plan);
  Outages outages(verifier, plan.plan);
  CountLimits counts(verifier.network(), plan.plan);

  questioner.tell("pricing the limits");
  bool has_all_limits = true;
  Json limits =
      limit_value_rows(verifier, plan.plan, questioner.options().threads, questioner.until(kLimitsEnd), has_all_limits);
  questioner.tell("a first look at each outage");
  outages.probe(questioner.options(), questioner.until(kOutageProbesEnd));
  questioner.tell("a first look at each DC");
  const double probe_seconds = sites.probe(questioner.options(), questioner.until(kSiteProbesEnd));
  std::vector<Question> questions = outages.questions();
  append_all(counts.questions(), questions);
  append_all(sites.main_questions(), questions);
  questioner.ask(questions, "outages and open sites", probe_seconds, questioner.until(kMainQuestionsEnd));
  questioner.ask(sites.further_questions(), "closed DCs", probe_seconds, questioner.until(kFurtherQuestionsEnd));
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
  explanation["warnings"] = warnings;
  return explanation;
}

}  // namespace echelon
