#include "bindings/runs.hpp"

#include <pybind11/stl.h>

#include <array>
#include <mutex>

#include "app/explain/explain.hpp"
#include "app/explain/explanation_files.hpp"
#include "app/report/summary.hpp"
#include "app/run/comparison.hpp"
#include "app/run/frontier.hpp"
#include "app/study/greenfield.hpp"
#include "app/study/tradeoff.hpp"
#include "bindings/frame_table.hpp"
#include "bindings/interruptible.hpp"
#include "echelon/error.hpp"
#include "files/io/option_words.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/text.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon::python {
namespace {

Options solver_options(const py::dict& search) {
  Options options{.method = method_named("method", search["method"].cast<std::string>()),
                  .time_limit = search["time_limit"].cast<std::optional<double>>(),
                  .iterations = search["iterations"].cast<std::optional<std::int64_t>>(),
                  .threads = search["threads"].cast<std::optional<int>>().value_or(0),
                  .searches = search["searches"].cast<std::optional<int>>().value_or(0),
                  .seed = checked_seed("seed", search["seed"].cast<std::int64_t>()),
                  .gap = search["gap"].cast<double>()};
  if (const auto sizes = search["tabu_sizes"].cast<std::optional<std::array<int, 3>>>())
    options.tabu_sizes = {.closed = (*sizes)[0], .opened = (*sizes)[1], .arcs = (*sizes)[2]};
  resolved(options);
  return options;
}

/// Calls `job` interruptibly, with options that can cancel it.
void search_with(Options options, const std::function<void(const Options&)>& job,
                 const std::function<void()>& on_tick = {}) {
  run_interruptibly(
      OnCtrlC::kKeepResult,
      [&](const std::atomic<bool>& cancel) {
        options.cancel = &cancel;
        job(options);
      },
      on_tick);
}

Subject subject_of(const std::shared_ptr<const Instance>& instance) {
  return {.network = {instance, &instance->network}, .kinds = instance->kinds};
}

Run run_of(const std::shared_ptr<const Instance>& instance) {
  return {.subject = subject_of(instance), .run = {}, .origin = {.instance = instance->place}};
}

/// The plan that is given, or else that of the table `today`.
std::optional<Plan> baseline_plan(const Instance& instance, const py::object& baseline) {
  if (baseline.is_none()) return todays_plan(instance.network);
  return instance.read_plan({baseline, "baseline", nullptr}, false);
}

/// Empty for DataFrames.
std::string path_of(const py::object& plan) { return py::isinstance<py::bytes>(plan) ? plan.cast<std::string>() : ""; }

Study study_of(const std::shared_ptr<const Instance>& instance) {
  return {.subject = subject_of(instance), .place = instance->place, .scenarios = {}, .sweep = {}};
}

}  // namespace

py::dict Run::facts() const {
  const Result& result = run.result;
  std::optional<double> cost;
  std::optional<double> gap;
  std::optional<double> co2;
  py::dict breakdown;
  py::list open_dcs;
  if (!result.plans.empty()) {
    cost = result.plans[0].cost.total();
    if (result.lower_bound) gap = relative_gap(*cost, *result.lower_bound);
    co2 = has_co2(*subject.network) ? Verifier(*subject.network).emissions(result.plans[0].plan).total() : 0;
    const Json parts = to_json(result.plans[0].cost);
    for (const auto& part : parts.items()) breakdown[py::str(part.key())] = part.value().get<double>();
    for (const int dc : last_of(result.plans[0].plan).open_dcs)
      open_dcs.append(name_object(*subject.kinds, "dc", subject.network->dcs[dc].name));
  }
  std::optional<double> baseline_cost;
  if (origin.baseline) baseline_cost = origin.baseline->verdict.cost.total();
  std::optional<double> by_reassigning;
  if (origin.baseline && cost)
    by_reassigning = saving_by_reassigning(*subject.network, *origin.baseline, result.plans[0]);
  std::optional<double> saving_on_mean;
  if (origin.mean_design && cost) saving_on_mean = origin.mean_design->cost.value_or(kInfinity) - *cost;
  using py::literals::operator""_a;
  return py::dict("status"_a = name_of(result.status),
                  "stop_reason"_a = stage == RunStage::kEvaluated ? "evaluated" : name_of(result.stop_reason),
                  "cost"_a = cost, "lower_bound"_a = result.lower_bound, "gap"_a = gap, "cost_breakdown"_a = breakdown,
                  "open_dcs"_a = open_dcs, "explanation"_a = result.explanation, "notes"_a = result.notes,
                  "warnings"_a = result.warnings, "seconds"_a = result.seconds, "baseline_cost"_a = baseline_cost,
                  "saving"_a = origin.baseline && cost ? origin.baseline->saving(*cost) : std::nullopt, "co2"_a = co2,
                  "saving_on_mean_design"_a = saving_on_mean, "saving_by_reassigning"_a = by_reassigning);
}

py::dict Run::tables() const {
  const Verifier verifier(*subject.network);
  const Result no_plan{.plans = {{}}};
  const bool has_plan = !run.result.plans.empty();
  const RunView view{verifier, has_plan ? run.result : no_plan, run.record, run.options, origin, stage};
  py::dict all;
  for (OutputTable& table : run_tables(view, std::make_shared<const CostToServe>(verifier, view.plan()))) {
    if (!has_plan) table.rows = [](const RowSink& /*sink*/) {};
    all[py::str(table.name)] = frame_columns(table, *subject.kinds);
  }
  return all;
}

// Saving keeps the GIL: h5py may share the HDF5 library, which need not be thread-safe.
void Run::save(const std::string& folder, bool workbook) const {
  if (run.result.plans.empty()) throw py::value_error("there is no feasible plan to save");
  if (!input_plan.empty()) require_apart(folder, input_plan);
  RunOrigin own = origin;
  own.workbook = workbook;
  own.fingerprint = fingerprint(*subject.network);
  const Verifier verifier(*subject.network);
  const RunView view{verifier, run.result, run.record, run.options, own, stage};
  stage == RunStage::kEvaluated ? RunFolder(folder).write(view, {}) : write_finished_run(view, folder);
}

py::dict Study::table() const {
  const Json rows = is_sweep() ? frontier_rows(Verifier(*subject.network), sweep)
                               : comparison_rows(*subject.network, scenarios, sweep.runs);
  return frame_columns(is_sweep() ? frontier_table(sweep.axis, rows) : comparison_table(rows), {});
}

py::dict Study::results() const {
  py::dict all;
  for (int at = 0; at < count(sweep.runs); ++at) {
    py::object key = py::cast(scenarios[at].name);
    if (is_sweep()) key = py::cast(sweep.axis == Axis::kDcs ? static_cast<int>(sweep.limits[at]) : at + 1);
    all[key] =
        Run{.subject = {std::make_shared<const Network>(scenarios[at].applied_to(*subject.network)), subject.kinds},
            .run = sweep.runs[at],
            .origin = {.instance = place,
                       .scenario = scenarios[at].name,
                       .baseline = is_sweep() ? sweep.today : sweep.runs[at].baseline}};
  }
  return all;
}

void Study::save(const std::string& folder, bool workbook) const {
  const RunOrigin origin{.instance = place, .workbook = workbook};
  const RunFolder out(folder);
  if (is_sweep()) {
    write_frontier(*subject.network, sweep, origin, out);
  } else {
    write_comparison(*subject.network, scenarios, sweep.runs, origin, out);
  }
}

std::vector<Scenario> scenarios_of(const Sweep& sweep) {
  std::vector<Scenario> scenarios;
  for (int at = 0; at < count(sweep.limits); ++at) {
    const auto edit = [own = Sweep{sweep.axis, {sweep.limits[at]}}](Network& network) { own.apply(0, network); };
    scenarios.push_back({.name = sweep.folder(at), .edits = {edit}});
  }
  return scenarios;
}

Run solve_instance(const std::shared_ptr<const Instance>& instance, const py::dict& search, const py::object& start,
                   const py::object& baseline, const py::object& progress) {
  Run made = run_of(instance);
  Options options = solver_options(search);
  if (!start.is_none()) options.starts.push_back(instance->read_plan({start, "start", nullptr}, true));
  const std::optional<Plan> today = baseline_plan(*instance, baseline);
  made.input_plan = path_of(baseline);
  std::mutex mutex;
  std::optional<Progress> latest;
  options.on_progress = [&](const Progress& now) {
    const std::scoped_lock lock(mutex);
    latest = now;
  };
  const auto tell_progress = [&] {
    std::unique_lock lock(mutex);
    const std::optional<Progress> now = std::exchange(latest, std::nullopt);
    lock.unlock();
    if (now && !progress.is_none()) progress(now->seconds, now->cost, now->lower_bound, now->iterations);
  };
  const auto job = [&](Options own) {
    if (today) made.origin.baseline = take_baseline(instance->network, *today, own);
    const Verifier verifier(instance->network);
    Solver solver(
        verifier, own,
        {.start = instance->start, .reserve = seconds_for_mean_design(instance->network, own), .advise = true});
    Result result = solver.run();
    made.origin.mean_design = compare_with_mean_design(verifier, own, {}, result);
    made.run = {.options = solver.options(), .result = std::move(result), .record = solver.record()};
    made.run.options.on_progress = nullptr;
    made.run.options.cancel = nullptr;
  };
  search_with(options, job, tell_progress);
  return made;
}

Run evaluate_plan(const std::shared_ptr<const Instance>& instance, const py::object& plan) {
  Run made = run_of(instance);
  made.stage = RunStage::kEvaluated;
  made.run.options.threads = 1;
  made.input_plan = path_of(plan);
  const std::optional<Plan> today = todays_plan(instance->network);
  const bool is_of_today = plan.is_none();
  if (is_of_today && !today) throw InputError("no plan is given, and the network has no table today");
  if (is_of_today) made.origin.scenario = "today";
  Plan read = is_of_today ? today.value_or(Plan{}) : instance->read_plan({plan, "plan", nullptr}, false);
  Verdict verdict;
  run_interruptibly(OnCtrlC::kRaise, [&](const std::atomic<bool>& /*cancel*/) {
    verdict = is_of_today ? evaluate_as_baseline(instance->network, read) : evaluate(instance->network, read);
    if (today && !is_of_today) made.origin.baseline = cost_baseline(instance->network, *today);
  });
  made.run.result = evaluated_result(std::move(read), verdict, seconds_since(instance->start));
  return made;
}

py::tuple explain_instance(const std::shared_ptr<const Instance>& instance, const py::object& plan,
                           const py::dict& search) {
  Plan read = instance->read_plan({plan, "plan", nullptr}, false);
  Json explanation;
  search_with(solver_options(search), [&](const Options& options) {
    const Verdict verdict = evaluate(instance->network, read);
    if (!verdict.violations.empty())
      throw InputError("the plan cannot be explained, since it breaks limits: " + listed(verdict.violations));
    explanation = explain_plan(Verifier(instance->network), {std::move(read), verdict.cost}, options, instance->start);
  });
  explanation["instance"] = instance->place;
  py::dict tables;
  for (const OutputTable& table : explanation_tables(explanation))
    tables[py::str(table.name)] = frame_columns(table, *instance->kinds);
  return py::make_tuple(to_text(explanation), tables);
}

void save_explanation(const std::string& explanation, const std::string& folder, bool workbook) {
  write_explanation(Json::parse(explanation), workbook, RunFolder(folder));
}

Study solve_scenarios(const std::shared_ptr<const Instance>& instance, const py::object& edits, const py::dict& search,
                      const py::object& baseline) {
  Study study = study_of(instance);
  const std::optional<Plan> today = baseline_plan(*instance, baseline);
  const Source source(edits, "scenarios", nullptr);
  instance->read([&](const ReadOptions& options) {
    study.scenarios = source.frames ? read_scenarios(instance->network, source.frames->at(0).sheet, options)
                                    : read_scenarios(instance->network, source.place, options);
  });
  search_with(solver_options(search), [&](const Options& options) {
    study.sweep.runs = run_scenarios(instance->network, study.scenarios, today, options, {.start = instance->start});
  });
  return study;
}

Study sweep_counts(const std::shared_ptr<const Instance>& instance, int fewest, int most, const py::dict& search,
                   const py::object& baseline) {
  require_count_range("dcs", fewest, most);
  Study study = study_of(instance);
  const std::optional<Plan> today = baseline_plan(*instance, baseline);
  search_with(solver_options(search), [&](const Options& options) {
    study.sweep = sweep_dc_counts(instance->network, today, fewest, most, options, {.start = instance->start},
                                  [](int, const Result&) {});
  });
  study.scenarios = scenarios_of(study.sweep);
  return study;
}

Study sweep_against(const std::shared_ptr<const Instance>& instance, const std::string& against, int points,
                    const py::dict& search, const py::object& baseline) {
  const Axis axis = tradeoff_axis(choose("against", against, tradeoff_words()));
  const Options given = solver_options(search);
  require_tradeoff(instance->network, axis, points, given);
  Study study = study_of(instance);
  const std::optional<Plan> today = baseline_plan(*instance, baseline);
  search_with(given, [&](const Options& options) {
    study.sweep = sweep_tradeoff(instance->network, today, axis, points, options, {.start = instance->start},
                                 [](const std::string&, const Result&) {});
  });
  study.scenarios = scenarios_of(study.sweep);
  return study;
}

}  // namespace echelon::python
