#include "workbench/runs.hpp"

#include <algorithm>
#include <map>

#include "app/explain/explain.hpp"
#include "app/explain/explanation_files.hpp"
#include "app/report/report_data.hpp"
#include "app/report/service.hpp"
#include "app/report/summary.hpp"
#include "app/run/run_files.hpp"
#include "app/study/edit_assumptions.hpp"
#include "files/io/plan_files.hpp"
#include "model/periods.hpp"
#include "solver/evaluate.hpp"
#include "solver/solver.hpp"

namespace echelon::workbench {
namespace {

constexpr double kSecondsBetweenMaps = 0.2;
/// Times what the last map took, which the search has lost.
constexpr double kPauseAfterMap = 8;

Json empty_view(const RunOrder& order) {
  return {{"run", order.run},
          {"tables", order.reading->tables},
          {"edits", order.edits},
          {"sentences", order.scenario.sentences},
          {"seconds", or_null(order.options.time_limit)}};
}

Json view_of(const RunOrder& order, const Verifier& verifier, const CostedPlan& best) {
  Json view = empty_view(order);
  view.update({{"cost", best.cost.total()},
               {"cost_breakdown", to_json(best.cost)},
               {"status", name_of(Status::kFeasible)},
               {"unmet_load", unmet_load(verifier, best.plan)},
               {"map", make_one_of_maps(verifier, best.plan, 1)}});
  add_distances(verifier, best.plan, view);
  return view;
}

/// By name, in the period that the map shows.
Json costs_to_serve(const Verifier& verifier, const Plan& plan) {
  const Network& network = verifier.network();
  const int last = verifier.periods() - 1;
  const CostToServe costs(verifier, plan);
  std::map<int, double> by_customer;
  for (const CostToServe::Row& row : costs.rows()) {
    if (row.customer != kAbsent && (network.periods.empty() || row.period == last))
      by_customer[row.customer] += row.cost;
  }
  Json rows = Json::array();
  for (const auto& [customer, cost] : by_customer)
    rows.push_back({network.customers[customer].name, cost / running_factor(network, last)});
  return rows;
}

Json final_view(const RunOrder& order, const Verifier& verifier, const Result& result) {
  Json view = result.plans.empty() ? empty_view(order) : view_of(order, verifier, result.plans[0]);
  view.update({{"status", name_of(result.status)},
               {"stop_reason", name_of(result.stop_reason)},
               {"lower_bound", or_null(result.lower_bound)},
               {"explanation", result.explanation},
               {"warnings", result.warnings}});
  return view;
}

void add_view(const Json& view, OutputFolder& out) {
  StagedFiles files;
  files.add(out.path() / "view.json", to_text(view));
  out.add(files);
}

RunOrigin origin_of(const RunOrder& order, const Network& network) {
  return {.instance = order.folder.root().string(),
          .command = {"echelon", "open"},
          .fingerprint = fingerprint(network),
          .scenario = order.scenario.name,
          .workbook = true,
          .sources = order.reading->sources};
}

/// What is said of the edited network, and not of the study's.
std::vector<std::string> doubts_about_edits(const RunOrder& order, const Network& edited) {
  if (order.scenario.edits.empty()) return {};
  return EditAssumptions(*order.reading->network).of(order.scenario, edited);
}

/// Shows each better plan, but not so often that the search suffers.
class LiveView {
 public:
  LiveView(const RunOrder& order, const Verifier& verifier, Job& job) : order_(order), verifier_(verifier), job_(job) {}

  void tick(const Solver& solver) {
    const Progress progress = solver.progress();
    job_.tell({{"elapsed", progress.seconds}, {"lower_bound", or_null(progress.lower_bound)}});
    const ElitePool::Snapshot elites = solver.elites();
    if (elites->empty() || elites->front().solution->cost >= shown_ || seconds_since(shown_at_) < pause_) return;
    const Clock::time_point start = Clock::now();
    shown_ = elites->front().solution->cost;
    Plan plan = solver.plan_of(*elites->front().solution);
    if (const Verdict verdict = verifier_.verify(plan); verdict.violations.empty())
      job_.show(view_of(order_, verifier_, {std::move(plan), verdict.cost}));
    shown_at_ = Clock::now();
    pause_ = std::max(kSecondsBetweenMaps, kPauseAfterMap * seconds_since(start));
  }

 private:
  const RunOrder& order_;
  const Verifier& verifier_;
  Job& job_;
  double shown_ = kInfinity;
  Clock::time_point shown_at_ = Clock::now();
  double pause_ = 0;
};

}  // namespace

void cost_today(const RunOrder& order, Job& job) {
  Network network = *order.reading->network;
  RunOrigin origin = origin_of(order, network);
  origin.scenario = "today";
  Plan plan;
  const Clock::time_point start = Clock::now();
  const Verdict verdict = evaluate_today(network, plan, {start, kInfinity, &job.is_stopped()},
                                         [&](const std::string& text) { origin.sources.assume(text); });
  const Result result = evaluated_result(std::move(plan), verdict, seconds_since(start));
  const Verifier verifier(network);
  OutputFolder out(order.folder.own(order.run), run_file_names(), origin.sources);
  write_run({verifier, result, {}, {.threads = 1}, origin, RunStage::kEvaluated}, out);
  Json view = final_view(order, verifier, result);
  view.update({{"fully_costed", verdict.fully_costed},
               {"costs_to_serve", costs_to_serve(verifier, result.plans[0].plan)},
               {"has_workbook", true}});
  add_view(view, out);
}

void solve_run(const RunOrder& order, Job& job) {
  const Network network = order.scenario.applied_to(*order.reading->network);
  const Verifier verifier(network);
  RunOrigin origin = origin_of(order, network);
  const auto assume = [&](const std::string& text) { origin.sources.assume(text); };
  Options options = order.options;
  options.cancel = &job.is_stopped();
  const Clock::time_point start = Clock::now();
  if (!order.start.empty()) options.starts = {read_outdated_plan(network, order.folder.own(order.start), {})};
  // The plan must end no dearer than today, but a what-if must show at once.
  const bool is_what_if = !order.scenario.edits.empty();
  if (!is_what_if) origin.baseline = take_baseline(network, std::nullopt, options, assume);
  Solver solver(verifier, options, {.start = start, .tick = std::chrono::milliseconds(10)});
  LiveView live(order, verifier, job);
  const Result result = solver.run([&] { live.tick(solver); });

  Json view = final_view(order, verifier, result);
  job.show(view);
  job.tell({{"is_saving", true}});
  view["assumptions"] = doubts_about_edits(order, network);
  for (const Json& doubt : view["assumptions"]) assume(doubt);
  OutputFolder out(order.folder.own(order.run), run_file_names(), origin.sources);
  if (!result.plans.empty()) {
    options.cancel = &job.is_hurried();
    if (!origin.baseline && !job.is_hurried()) origin.baseline = take_baseline(network, std::nullopt, options, assume);
    view["has_workbook"] = origin.workbook = !job.is_hurried();
    write_run({verifier, result, solver.record(), solver.options(), origin}, out);
    view["costs_to_serve"] = costs_to_serve(verifier, result.plans[0].plan);
    if (origin.baseline) add_saving_on_today(network, *origin.baseline, result.plans[0], view);
  }
  add_view(view, out);
}

void explain_run(const RunOrder& order, Job& job) {
  const Network network = order.scenario.applied_to(*order.reading->network);
  const Verifier verifier(network);
  const Clock::time_point start = Clock::now();
  Plan plan = read_plan(network, order.folder.own(order.start));
  const Verdict verdict = evaluate(verifier, plan, {start, kInfinity, &job.is_stopped()});
  if (!verdict.violations.empty()) throw InputError("the plan cannot be explained: " + verdict.violations.front());
  Options options = order.options;
  options.cancel = &job.is_stopped();
  Json explanation =
      explain_plan(verifier, {std::move(plan), verdict.cost}, options, start, [&](const std::string& state) {
        job.tell({{"activity", state}});
      });
  add_origin(order.folder.root().string(), order.reading->sources, explanation);
  OutputFolder out = explanation_folder(order.folder.own(order.run), true, order.reading->sources);
  write_explanation(explanation, true, out);
  if (!order.scenario.edits.empty()) {
    // The command that repeats it takes no edits, so it gets the edited tables.
    StagedFiles tables;
    for (const OutputTable& table : filled_tables(network)) stage_csv(table, out.path() / "tables", tables);
    out.add(tables);
  }
  Json view = empty_view(order);
  view["warnings"] = explanation["warnings"];
  add_view(view, out);
}

}  // namespace echelon::workbench
