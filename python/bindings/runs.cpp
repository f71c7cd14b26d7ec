#include "bindings/runs.hpp"

#include <pybind11/stl.h>

#include <array>
#include <mutex>

#include "app/explain/explain.hpp"
#include "app/explain/explanation_files.hpp"
#include "app/report/business_case.hpp"
#include "app/report/summary.hpp"
#include "app/run/comparison.hpp"
#include "app/run/frontier.hpp"
#include "app/run/run_files.hpp"
#include "app/study/count_sweep.hpp"
#include "app/study/tradeoff.hpp"
#include "bindings/frame_table.hpp"
#include "bindings/interruptible.hpp"
#include "echelon/error.hpp"
#include "files/io/option_words.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/text.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"
#include "solver/evaluate.hpp"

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

Subject subject_of(const std::shared_ptr<Instance>& instance) {
  return {.network = {instance, &instance->network}, .kinds = instance->kinds};
}

RunOrigin origin_of(const Instance& instance) { return {.instance = instance.place, .sources = instance.sources}; }

OnAssumption assuming(Instance& instance) {
  return [&instance](const std::string& sentence) { instance.sources.assume(sentence); };
}

std::vector<Plan> starts_of(Instance& instance, const py::object& start) {
  if (start.is_none()) return {};
  return {instance.read_plan({start, "start", nullptr}, true)};
}

/// `solve` gives the study its scenarios and its sweep.
Study run_study(const std::shared_ptr<Instance>& instance, const Options& given, const py::object& baseline,
                const std::function<void(const StudySetup&, Study&)>& solve) {
  Study study{.subject = subject_of(instance), .origin = {}, .scenarios = {}, .sweep = {}};
  const std::optional<Plan> other = instance->read_baseline(baseline);
  search_with(given, [&](const Options& options) {
    solve({.options = options, .start = instance->start, .baseline = other, .assume = assuming(*instance)}, study);
  });
  if (study.is_sweep()) study.scenarios = study.sweep.scenarios();
  study.origin = origin_of(*instance);
  return study;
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
  py::object business_case = py::none();
  if (origin.baseline && cost)
    business_case = py::module_::import("json").attr("loads")(
        to_text(business_case_json(Verifier(*subject.network), *origin.baseline, result.plans[0].plan)));
  py::list assumptions;
  for (const std::string& sentence : origin.sources.assumptions) assumptions.append(readable_text(sentence));
  using py::literals::operator""_a;
  return py::dict("status"_a = name_of(result.status),
                  "stop_reason"_a = stage == RunStage::kEvaluated ? "evaluated" : name_of(result.stop_reason),
                  "cost"_a = cost, "lower_bound"_a = result.lower_bound, "gap"_a = gap, "cost_breakdown"_a = breakdown,
                  "open_dcs"_a = open_dcs, "explanation"_a = result.explanation, "notes"_a = result.notes,
                  "warnings"_a = result.warnings, "seconds"_a = result.seconds, "baseline_cost"_a = baseline_cost,
                  "saving"_a = origin.baseline && cost ? origin.baseline->saving(*cost) : std::nullopt, "co2"_a = co2,
                  "saving_on_mean_design"_a = saving_on_mean, "saving_by_reassigning"_a = by_reassigning,
                  "business_case"_a = business_case, "assumptions"_a = assumptions);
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
std::string Run::save(const std::string& folder, bool workbook) const {
  if (run.result.plans.empty()) throw py::value_error("there is no feasible plan to save");
  OutputFolder out(folder, run_file_names(workbook), origin.sources);
  RunOrigin own = origin;
  own.workbook = workbook;
  if (own.fingerprint.empty()) own.fingerprint = fingerprint(*subject.network);
  const Verifier verifier(*subject.network);
  return write_run({verifier, run.result, run.record, run.options, own, stage}, out);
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
            .origin = {.instance = origin.instance,
                       .scenario = scenarios[at].name,
                       .baseline = is_sweep() ? sweep.today : sweep.runs[at].baseline,
                       .sources = origin.sources}};
  }
  return all;
}

std::vector<std::string> Study::save(const std::string& folder, bool workbook) const {
  RunOrigin own = origin;
  own.workbook = workbook;
  const int first = is_sweep() && sweep.axis == Axis::kDcs ? static_cast<int>(sweep.limits.front()) : 1;
  OutputFolder out(folder,
                   is_sweep() ? frontier_file_names(sweep.axis, first, first + count(sweep.limits) - 1, workbook)
                              : comparison_file_names(scenarios, workbook),
                   origin.sources);
  std::vector<std::string> warnings;
  const StudyOutput output{own, out, {}, [&](const std::string& text) { warnings.push_back(text); }};
  if (is_sweep()) {
    write_frontier(*subject.network, sweep, output);
  } else {
    write_comparison(*subject.network, scenarios, sweep.runs, output);
  }
  return warnings;
}

Run solve_instance(const std::shared_ptr<Instance>& instance, const py::dict& search, const py::object& start,
                   const py::object& baseline, const py::object& progress) {
  Run made{.subject = subject_of(instance), .run = {}, .origin = {}};
  Options options = solver_options(search);
  const std::optional<Plan> other = instance->read_baseline(baseline);
  options.starts = starts_of(*instance, start);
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
    std::optional<Baseline> today = take_baseline(instance->network, other, own, assuming(*instance));
    made.origin = origin_of(*instance);
    made.origin.baseline = std::move(today);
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

Run evaluate_plan(const std::shared_ptr<Instance>& instance, const py::object& plan) {
  Network& network = instance->network;
  const bool is_of_today = plan.is_none();
  if (is_of_today && network.today.empty()) throw InputError("no plan is given, and the network has no table today");
  instance->read_baseline(py::none());
  Plan read = is_of_today ? Plan{} : instance->read_plan({plan, "plan", nullptr}, false);
  const Fingerprint given_tables = is_of_today ? fingerprint(network) : Fingerprint{};
  Verdict verdict;
  std::optional<Baseline> baseline;
  run_interruptibly(OnCtrlC::kRaise, [&](const std::atomic<bool>& cancel) {
    const Deadline deadline(instance->start, kInfinity, &cancel);
    if (!is_of_today) baseline = cost_baseline(network, std::nullopt, deadline, assuming(*instance));
    verdict = is_of_today ? evaluate_today(network, read, deadline, assuming(*instance))
                          : evaluate(Verifier(network), read, deadline);
  });
  Run made{.subject = subject_of(instance), .run = {}, .origin = origin_of(*instance), .stage = RunStage::kEvaluated};
  made.run.options.threads = 1;
  made.run.result = evaluated_result(std::move(read), verdict, seconds_since(instance->start));
  made.origin.fingerprint = given_tables;
  made.origin.scenario = is_of_today ? "today" : "";
  made.origin.baseline = std::move(baseline);
  return made;
}

py::tuple explain_instance(const std::shared_ptr<Instance>& instance, const py::object& plan, const py::dict& search) {
  Plan read = instance->read_plan({plan, "plan", nullptr}, false);
  Json explanation;
  search_with(solver_options(search), [&](const Options& options) {
    const Verifier verifier(instance->network);
    const Verdict verdict = evaluate(verifier, read, {});
    if (!verdict.violations.empty())
      throw InputError("the plan cannot be explained, since it breaks limits: " + listed(verdict.violations));
    explanation = explain_plan(verifier, {std::move(read), verdict.cost}, options, instance->start);
  });
  add_origin(instance->place, instance->sources, explanation);
  py::list inputs;
  for (const std::string& path : instance->sources.paths) inputs.append(py::bytes(path));
  py::dict tables;
  for (const OutputTable& table : explanation_tables(explanation))
    tables[py::str(table.name)] = frame_columns(table, *instance->kinds);
  return py::make_tuple(to_text(explanation), inputs, tables);
}

void save_explanation(const std::string& explanation, const std::vector<std::string>& inputs, const std::string& folder,
                      bool workbook) {
  OutputFolder out = explanation_folder(folder, workbook, {.paths = inputs});
  write_explanation(Json::parse(explanation), workbook, out);
}

Study solve_scenarios(const std::shared_ptr<Instance>& instance, const py::object& edits, const py::dict& search,
                      const py::object& start, const py::object& baseline) {
  Options options = solver_options(search);
  options.starts = starts_of(*instance, start);
  const Source source(edits, "scenarios", nullptr);
  std::vector<Scenario> scenarios;
  instance->read(source, [&](const ReadOptions& reading) {
    scenarios = source.frames ? read_scenarios(instance->network, source.frames->at(0).sheet, {}, reading)
                              : read_scenarios(instance->network, source.place, reading);
  });
  return run_study(instance, options, baseline, [&](const StudySetup& setup, Study& study) {
    study.scenarios = std::move(scenarios);
    study.sweep.runs = run_scenarios(instance->network, study.scenarios, setup);
  });
}

Study sweep_counts(const std::shared_ptr<Instance>& instance, int fewest, int most, const py::dict& search,
                   const py::object& baseline) {
  require_count_range("dcs", fewest, most);
  return run_study(instance, solver_options(search), baseline, [&](const StudySetup& setup, Study& study) {
    study.sweep = sweep_dc_counts(instance->network, fewest, most, setup);
  });
}

Study sweep_against(const std::shared_ptr<Instance>& instance, const std::string& against, std::optional<int> most,
                    const py::dict& search, const py::object& baseline) {
  const Axis axis = tradeoff_axis(choose("against", against, tradeoff_words()));
  const int points = most.value_or(usual_points(axis));
  const Options options = solver_options(search);
  require_tradeoff(instance->network, axis, points, options);
  return run_study(instance, options, baseline, [&](const StudySetup& setup, Study& study) {
    study.sweep = sweep_tradeoff(instance->network, axis, points, setup);
  });
}

}  // namespace echelon::python
