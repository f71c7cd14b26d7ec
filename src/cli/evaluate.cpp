#include "app/run/run_folder.hpp"
#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "files/io/plan_files.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon::cli {

ExitStatus evaluate_command(const Words& words) {
  Arguments arguments(
      "evaluate", {"INSTANCE", "PLAN_DIR"},
      "Costs the assignments.csv in PLAN_DIR with the cheapest upstream flows, and lists every limit that\n"
      "it breaks. PLAN_DIR may also be that file, or a workbook with an assignments sheet.");
  po::options_description output = output_options("DIR", "write the full plan and its report here, if it is feasible");
  output.add_options()("workbook", "also write the plan as plan.xlsx");
  arguments.add(output);
  arguments.add(input_options());
  if (!arguments.parse(words)) return kDone;
  Console console(arguments.flag("quiet"));
  const Network network = read_instance(arguments.operands()[0], arguments, console);
  Plan plan = read_plan(network, arguments.operands()[1], read_options(arguments, console));
  std::optional<RunFolder> folder;
  if (arguments.flag("out")) {
    require_apart(arguments.required("out"), arguments.operands()[1]);
    folder.emplace(arguments.required("out"));
  }
  const Verdict verdict = evaluate(network, plan);
  print_field("status",
              verdict.violations.empty() ? "feasible" : "breaks " + counted(count(verdict.violations), "limit"));
  print_list(verdict.violations);
  print_field("cost", readable(verdict.cost.total()));
  print_breakdown(verdict.cost);
  print_field("open DCs", name_list(dcs_only_in(network, last_of(plan), {})));
  if (has_plant_rules(network)) print_field("open plants", name_list(open_plant_names(network, plan)));
  if (has_co2(network)) print_field("CO2", readable(verdict.co2));
  const Verifier verifier(network);
  print_periods(verifier, plan);
  if (!verdict.violations.empty()) {
    if (folder) console.warn("the plan is not feasible, so nothing is written");
    return kInfeasible;
  }
  if (!folder) return kDone;
  const Result result{
      .status = Status::kFeasible, .plans = {{plan, verdict.cost}}, .seconds = seconds_since(process_start())};
  const RunOrigin origin{.instance = arguments.operands()[0],
                         .command = arguments.command_line(),
                         .fingerprint = fingerprint(network),
                         .workbook = arguments.flag("workbook")};
  folder->write({verifier, result, {}, {.threads = 1}, origin, RunStage::kEvaluated}, {});
  print_field("report", (folder->path() / "report.html").string());
  return kDone;
}

}  // namespace echelon::cli
