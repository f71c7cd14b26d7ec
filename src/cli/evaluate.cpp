#include "app/run/run_folder.hpp"
#include "cli/commands.hpp"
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
  const Network network = read_instance(arguments.operands()[0], arguments, console);
  const std::string out = arguments.flag("out") ? arguments.required("out") : "";
  const bool is_of_today = count(arguments.operands()) == 1;
  std::optional<Plan> given = is_of_today
                                  ? todays_plan(network)
                                  : read_plan(network, arguments.operands()[1], read_options(arguments, console));
  if (!given) throw InputError("PLAN_DIR is missing, and the instance has no table today; see echelon evaluate --help");
  if (!is_of_today) require_apart(out, arguments.operands()[1]);
  std::optional<Plan> other;
  if (!is_of_today || arguments.flag("baseline")) other = read_baseline(network, arguments, console, out);
  std::optional<RunFolder> folder;
  if (!out.empty()) folder.emplace(out);

  const Verdict verdict = is_of_today ? evaluate_as_baseline(network, *given) : evaluate(network, *given);
  const Result result = evaluated_result(std::move(*given), verdict, seconds_since(process_start()));
  RunOrigin origin{.instance = arguments.operands()[0],
                   .command = arguments.command_line(),
                   .scenario = is_of_today ? "today" : "",
                   .workbook = arguments.flag("workbook")};
  const Verifier verifier(network);
  print_verdict(verifier, result.plans[0].plan, verdict);
  if (other) print_baseline(verifier, origin.baseline.emplace(cost_baseline(network, *other)), result.plans[0]);
  if (folder) {
    origin.fingerprint = fingerprint(network);
    folder->write({verifier, result, {}, {.threads = 1}, origin, RunStage::kEvaluated}, {});
    print_field("report", (folder->path() / "report.html").string());
  }
  return verdict.violations.empty() ? kDone : kInfeasible;
}

}  // namespace echelon::cli
