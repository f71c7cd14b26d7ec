#include <fmt/format.h>

#include <cstdlib>
#include <string>

#include "app/report/summary.hpp"
#include "app/run/run.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/plan_files.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"
#include "solver/cpus.hpp"

namespace echelon::cli {
namespace {

Arguments solve_arguments() {
  Arguments arguments(
      "solve", {"INSTANCE"},
      "Finds the cheapest plan for a folder of tables, a workbook or a benchmark file. With no limit it\n"
      "stops when the plan is proven or the search has stalled, and after 60 s at the latest. Ctrl-C and\n"
      "SIGTERM write the best plan so far. Under mpirun or srun, all ranks work on one run.");
  po::options_description output = output_options("DIR", "the folder for the plan and the report (default: out)");
  // clang-format off
  output.add_options()
      ("workbook", "also write the plan as plan.xlsx")
      ("start", takes<std::string>("PLAN_DIR"), "start from this plan, repairing it where the data has changed");
  // clang-format on
  po::options_description checkpoints = checkpoint_options();
  checkpoints.add_options()("resume", "go on from the checkpoint in the output folder, if there is one");
  po::options_description search = search_options();
  search.add_options()("simulate-cores", takes<int>("N"),
                       "run as N cores would, in place of --threads; the time limit and all times are then virtual, "
                       "and the run takes up to N times as long");
  po::options_description ranks("Under mpirun or srun", kHelpWidth);
  // clang-format off
  ranks.add_options()
      ("no-mpi", "run alone, whatever started the program")
      ("mpi-timeout", takes<double>("SECONDS"), "give up if the other ranks have not started by then (default: 60)");
  // clang-format on
  for (const auto& group :
       {output, baseline_option(), search, portfolio_options(), checkpoints, ranks, input_options(), config_option()})
    arguments.add(group);
  return arguments;
}

void warn_of_crowding(const Options& options, Console& console) {
  const int cores = allowed_cpus();
  const int wanted = options.threads > 0 ? options.threads : slurm_cpus().value_or(1);
  if (wanted > cores) {
    console.warn(fmt::format(
        "{} were asked for, but this process is bound to {}; try srun --cpus-per-task, or mpirun --bind-to none",
        counted(wanted, "thread"), counted(cores, "core")));
  }
}

std::optional<int> simulated_cores(const Arguments& arguments, const World* world) {
  constexpr int kMostCores = 1024;
  const std::optional<int> cores = arguments.get<int>("simulate-cores");
  if (cores && (*cores < 1 || *cores > kMostCores))
    throw InputError(fmt::format("--simulate-cores is {}, but must be between 1 and {}", *cores, kMostCores));
  if (cores && world != nullptr && world->size() > 1)
    throw InputError("--simulate-cores stands for the cores of one machine, so run it without further ranks");
  return cores;
}

void print_mean_design(const MeanDesign& mean, double cost) {
  print_field("design for the mean",
              mean.cost ? fmt::format("costs {} more", readable(std::max(0.0, *mean.cost - cost))) : "has no plan");
  print_list(mean.explanation);
}

void print_result(const Verifier& verifier, const Result& result, const RunRequest& request) {
  const Network& network = verifier.network();
  const CostedPlan& best = result.plans[0];
  print_field("status", fmt::format("{} (stopped: {})", name_of(result.status), name_of(result.stop_reason)));
  print_field("cost", readable(best.cost.total()));
  print_breakdown(best.cost);
  if (result.lower_bound)
    print_field("lower bound", fmt::format("{} (gap {})", readable(*result.lower_bound),
                                           percent(relative_gap(best.cost.total(), *result.lower_bound))));
  print_field("open DCs", fmt::format("{} of {}: {}", last_of(best.plan).open_dcs.size(), network.dcs.size(),
                                      name_list(dcs_only_in(network, last_of(best.plan), {}))));
  if (const auto plants = open_plant_names(network, best.plan); has_plant_rules(network))
    print_field("open plants", fmt::format("{} of {}: {}", plants.size(), network.plants.size(), name_list(plants)));
  if (has_co2(network)) print_field("CO2", readable(verifier.emissions(best.plan).total()));
  print_periods(verifier, best.plan);
  if (request.origin.mean_design) print_mean_design(*request.origin.mean_design, best.cost.total());
  for (const std::string& note : result.notes) print_field("note", note);
  if (request.origin.baseline) print_baseline(verifier, *request.origin.baseline, best);
  print_field(
      "seconds",
      fmt::format("{:.2f} (best plan at {:.2f}){}", result.seconds, result.seconds_to_best,
                  request.origin.is_simulated ? ", simulated on " + counted(request.options.threads, "core") : ""));
  print_field("report", (request.out / "report.html").string());
}

ExitStatus solve_as_rank(const Arguments& arguments, World* world) {
  const bool speaks = world == nullptr || world->rank() == 0;
  Console console(arguments.flag("quiet") || !speaks);
  RunRequest request{.options = solver_options(arguments),
                     .origin = {},
                     .out = arguments.flag("out") ? arguments.required("out") : "out",
                     .start = process_start(),
                     .resume = arguments.flag("resume"),
                     .checkpoint_seconds = arguments.get<double>("checkpoint").value_or(30),
                     .checkpoint_now = &checkpoint_requested(),
                     .on_note = [&](const std::string& text) { console.note(text); },
                     .on_warning = [&](const std::string& text) { console.warn(text); }};
  if (!(request.checkpoint_seconds >= 0)) throw InputError("--checkpoint must not be negative");
  const std::optional<int> simulated = simulated_cores(arguments, world);
  request.options.threads = simulated.value_or(request.options.threads);
  if (!simulated) warn_of_crowding(request.options, console);
  portfolio_parts(arguments);  // A slip should show before a long read.
  Inputs inputs(arguments, console);
  const std::string& instance = arguments.operands()[0];
  Network network = inputs.instance(instance);
  request.baseline = inputs.baseline(network);
  request.options.starts = inputs.starts(network);
  request.origin = inputs.origin();
  request.origin.is_simulated = simulated.has_value();
  request.origin.fingerprint = fingerprint(network);
  request.fingerprint_without_addresses = [&] {
    ReadOptions reading = inputs.reading(instance);
    reading.on_warning = {};
    return fingerprint(read_network_part(instance, reading, {.looks_up_addresses = false}));
  };
  request.options.on_progress = [&](const Progress& progress) { console.show(progress); };

  const Verifier verifier(network);
  const Result result = run_into_folder(verifier, request, world);
  console.clear();
  if (!speaks) return kDone;
  if (!result.plans.empty()) {
    print_result(verifier, result, request);
    return kDone;
  }
  std::error_code ignored;
  if (std::filesystem::exists(request.out / "summary.json", ignored))
    console.warn(request.out.string() + " still holds the plan of an earlier run");
  return report_no_plan(result);
}

std::unique_ptr<World> join_ranks(const Arguments& arguments) {
  if (arguments.flag("no-mpi")) return nullptr;
  StartUp start_up{.cancel = &stop_requested(),
                   .on_warning = [](const std::string& text) { Console(false).warn(text); },
                   .give_up = [](const std::string& cause) { std::_Exit(report_error(std::runtime_error(cause))); }};
  start_up.timeout = arguments.get<double>("mpi-timeout").value_or(start_up.timeout);
  if (!(start_up.timeout > 0)) throw InputError("--mpi-timeout must be above 0");
  return join_world(start_up);
}

}  // namespace

ExitStatus solve_command(const Words& words) {
  Arguments arguments = solve_arguments();
  if (!arguments.parse(words)) return kDone;
  catch_signals();
  const std::unique_ptr<World> world = join_ranks(arguments);
  if (!world) return solve_as_rank(arguments, nullptr);
  try {
    return solve_as_rank(arguments, world.get());
  } catch (const std::exception& error) {
    const ExitStatus status = report_error(error, fmt::format("rank {}: ", world->rank()));
    world->abort(status);  // The others may be waiting for this rank.
    return status;
  }
}

}  // namespace echelon::cli
