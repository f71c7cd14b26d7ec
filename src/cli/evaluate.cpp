#include "app/run/run_files.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "files/io/plan_files.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon::cli {

namespace {

void print_verdict(const Verifier& verifier, const Plan& plan, const Verdict& verdict) {
  const Network& network = verifier.network();
  print_field("status",
              verdict.violations.empty() ? "feasible" : "breaks " + counted(count(verdict.violations), "limit"));
  print_list(verdict.violations);
  print_field("cost", readable(verdict.cost.total()));
  print_breakdown(verdict.cost);
  print_field("open DCs", name_list(dcs_only_in(network, last_of(plan), {})));
  if (has_plant_rules(network)) print_field("open plants", name_list(open_plant_names(network, plan)));
  if (has_co2(network)) print_field("CO2", readable(verdict.co2));
  print_periods(verifier, plan);
}

}  // namespace

ExitStatus evaluate_command(const Words& words) {
  Arguments arguments(
      "evaluate", {"INSTANCE", "[PLAN_DIR]"},
      "Costs the assignments.csv in PLAN_DIR with the cheapest upstream flows, and lists every limit that\n"
      "it breaks. PLAN_DIR may also be that file, or a workbook with an assignments sheet. Without it, the\n"
      "table today is costed.");
  po::options_description output =
      output_options("DIR", "write the full plan and its report here, even if it breaks limits");
  output.add_options()("workbook", "also write the plan as plan.xlsx");
  for (const auto& group : {output, baseline_option(), input_options()}) arguments.add(group);
  if (!arguments.parse(words)) return kDone;

  Console console(arguments.flag("quiet"));
  Inputs inputs(arguments, console);
  Network network = inputs.instance(arguments.operands()[0]);
  const bool is_of_today = count(arguments.operands()) == 1;
  if (is_of_today && network.today.empty())
    throw InputError("PLAN_DIR is missing, and the instance has no table today; see echelon evaluate --help");
  const bool is_compared = !is_of_today || arguments.flag("baseline");
  // Today must stay as the table has it, whatever it is compared with.
  std::optional<Network> of_baseline;
  if (is_of_today && is_compared) of_baseline = network;
  const std::optional<Plan> other = inputs.baseline(of_baseline ? *of_baseline : network);
  Plan plan = is_of_today ? Plan{} : inputs.plan(network, arguments.operands()[1]);
  std::optional<OutputFolder> folder;
  if (arguments.flag("out"))
    folder.emplace(arguments.required("out"), run_file_names(arguments.flag("workbook")), inputs.sources());

  std::optional<Baseline> baseline;
  if (is_compared) baseline = cost_baseline(of_baseline ? *of_baseline : network, other, {}, inputs.on_assumption());
  const Fingerprint given_tables = folder ? fingerprint(network) : Fingerprint{};
  const Verdict verdict =
      is_of_today ? evaluate_today(network, plan, {}, inputs.on_assumption()) : evaluate(network, plan);
  const Result result = evaluated_result(std::move(plan), verdict, seconds_since(process_start()));
  const Verifier verifier(network);
  print_verdict(verifier, result.plans[0].plan, verdict);
  if (baseline) print_baseline(verifier, *baseline, result.plans[0]);
  if (folder) {
    RunOrigin origin = inputs.origin();
    origin.fingerprint = given_tables;
    origin.scenario = is_of_today ? "today" : "";
    origin.baseline = std::move(baseline);
    const std::string warning =
        write_run({verifier, result, {}, {.threads = 1}, origin, RunStage::kEvaluated}, *folder);
    if (!warning.empty()) console.warn(warning);
    print_field("report", (folder->path() / "report.html").string());
  }
  return verdict.violations.empty() ? kDone : kInfeasible;
}

}  // namespace echelon::cli
