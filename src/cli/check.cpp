#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "app/study/todays_freight.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/placements.hpp"
#include "cli/signals.hpp"
#include "echelon/error.hpp"
#include "files/io/draft_mapping.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/text.hpp"
#include "model/distance_unit.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/transfers.hpp"
#include "model/words.hpp"
#include "solver/solver.hpp"

namespace echelon::cli {
namespace {

void print_flow_rules(const Network& network) {
  if (has_transfers(network)) {
    const Transfers transfers(network);
    const auto hubs = std::ranges::count_if(indices(count(network.dcs)), [&](int dc) { return transfers.is_hub(dc); });
    print_field("hubs", counted(static_cast<double>(hubs), "DC") + " may send to others");
  }
  if (const int limits = count(all_flow_limits(network)); limits > 0) print_field("flow limits", readable(limits));
  if (network.carbon_price > 0) print_field("carbon_price", readable(network.carbon_price));
  if (network.max_co2 < kUnlimited) print_field("max_co2", readable(network.max_co2));
  if (network.max_mean_distance < kUnlimited)
    print_field("mean distance", "at most " + readable_distance(network, network.max_mean_distance));
}

void print_time_rules(const Network& network) {
  const auto existing = std::ranges::count(network.dcs, true, &Dc::existing);
  if (existing > 0) print_field("existing", counted(static_cast<double>(existing), "DC"));
  if (network.stock_cost > 0 && network.stock_load)
    print_field("stock", fmt::format("{} at a load of {}, to the power {}", readable(network.stock_cost),
                                     readable(*network.stock_load), network.stock_exponent));
  if (network.periods.empty()) return;
  double weight = 0;
  for (const Period& period : network.periods) weight += period.weight;
  print_field("periods", fmt::format("{}, whose weights add up to {}; the design is {}", network.periods.size(),
                                     readable(weight), design_words()[static_cast<int>(network.design)]));
  for (int period = 0; period < count(network.periods); ++period)
    print_field("  " + quote(network.periods[period].name),
                "a load of " + readable(sum(customer_loads(in_period(network, period)))));
}

void print_network(const Network& network) {
  const auto dcs_with = [&](DcStatus status) { return std::ranges::count(network.dcs, status, &Dc::status); };
  double capacity = 0;
  for (const Dc& dc : network.dcs) {
    const int largest = std::ranges::max(sizes_of(dc), {}, [&](int size) { return figures_of(dc, size).capacity; });
    capacity += dc.status == DcStatus::kClosed || !dc.serves_customers ? 0 : figures_of(dc, largest).capacity;
  }
  print_field("suppliers", fmt::format("{} ({})", readable(count(network.suppliers)),
                                       counted(count(network.materials), "material")));
  print_field("plants", readable(count(network.plants)));
  print_field("DCs", fmt::format("{} ({} forced open, {} forced closed)", readable(count(network.dcs)),
                                 dcs_with(DcStatus::kOpen), dcs_with(DcStatus::kClosed)));
  print_field("customers", readable(count(network.customers)));
  print_field("products", readable(count(network.products)));
  for (const LegKind kind : kLegs) {
    const Leg& leg = leg_of(network, kind);
    if (!has_freight(leg)) continue;
    std::vector<std::string> freight;
    if (!leg.lanes.empty()) freight.push_back(counted(count(leg.lanes), has_roads(leg) ? "road distance" : "lane"));
    if (tariffs_apply(network, kind)) {
      freight.push_back(counted(count(leg.tariffs), "tariff"));
    } else if (rates_apply(network, kind)) {
      freight.push_back(counted(count(leg.rates), "rate"));
    }
    print_field(leg_word(kind) + " leg", listed(freight));
  }
  print_flow_rules(network);
  print_time_rules(network);
  if (network.periods.empty()) print_field("total load", readable(sum(customer_loads(network))));
  print_field("DC capacity", readable(capacity));
  print_field("max_open_dcs", network.max_open_dcs ? readable(*network.max_open_dcs) : "unlimited");
  print_field("sourcing", sourcing_words()[static_cast<int>(network.sourcing)]);
  if (const std::vector<std::string> rules = further_rules(network); !rules.empty())
    print_field("further rules", listed(rules, count(rules)));
  print_field("seconds to read", fmt::format("{:.2f}", seconds_since(process_start())));
}

void print_todays_freight(const Verifier& verifier) {
  const std::vector<FreightLine> lines = todays_freight(verifier);
  if (lines.empty()) return;
  const Network& network = verifier.network();
  const bool is_of_one = !network.periods.empty() && network.design != DesignKind::kFixed;
  fmt::print("\ntoday's freight to customers{}:\n", is_of_one ? ", in " + quote(network.periods[0].name) : "");
  const auto print_line = [](const std::string& freight, const std::string& load, const std::string& what) {
    fmt::print("{:>18} {:>18}  {}\n", freight, load, what);
  };
  print_line("freight", "load", "from");
  std::map<std::string, FreightLine> sums;
  FreightLine all;
  const bool some_go_abroad = std::ranges::any_of(lines, &FreightLine::goes_abroad);
  for (const FreightLine& line : lines) {
    const std::string by_mode = line.mode.empty() ? "" : "by " + quote(line.mode);
    print_line(line.has_price ? readable(line.freight) : "no lane", readable(line.load),
               quote(line.source) + (by_mode.empty() ? "" : " ") + by_mode + (line.goes_abroad ? ", abroad" : ""));
    const std::string reach = line.goes_abroad ? "all abroad" : "all at home";
    for (FreightLine* sum :
         {&all, by_mode.empty() ? nullptr : &sums["all " + by_mode], some_go_abroad ? &sums[reach] : nullptr}) {
      if (sum == nullptr || !line.has_price) continue;
      sum->freight += line.freight;
      sum->load += line.load;
    }
  }
  for (const auto& [what, sum] : sums) print_line(readable(sum.freight), readable(sum.load), what);
  print_line(readable(all.freight), readable(all.load), "all");
  fmt::print("\n");
}

void print_account(const std::string& table, const std::string& account) {
  const std::vector<std::string_view> lines = split(account, '\n');
  fmt::print("{} table: {}\n", table, fmt::join(lines, "\n  "));
}

Network read_or_draft(const Arguments& arguments, Console& console) {
  const std::string& path = arguments.operands()[0];
  Inputs inputs(arguments, console);
  try {
    std::vector<std::pair<std::string, std::string>> accounts;
    ReadOptions options = inputs.reading(path);
    options.on_table = [&](const std::string& table, const std::string& account) {
      accounts.emplace_back(table, account);
    };
    Network network = read_with_placements(arguments, options);
    inputs.baseline(network);
    for (const auto& [table, account] : accounts) print_account(table, account);
    if (!accounts.empty()) fmt::print("\n");
    return network;
  } catch (const InputError&) {
    const std::string draft = draft_mapping(path, inputs.reading(path));
    if (!draft.empty())
      console.warn(
          "the output is a draft of what your files mean. Check it, fill in each ?, and save it beside them as "
          "mapping.csv");
    fmt::print("{}", draft);
    throw;
  }
}

}  // namespace

ExitStatus check_command(const Words& words) {
  Arguments arguments(
      "check", {"INSTANCE"},
      "Validates and summarises an instance, then searches until it has one feasible plan. If there is\n"
      "none, it says why and what to change.");
  po::options_description search("Search", kHelpWidth);
  search.add_options()("time-limit", takes<double>("SECONDS"), "give up after this long (default: 20 s after reading)")(
      "threads", takes<int>("N"), "default: the cores that this process may use");
  arguments.add(search);
  arguments.add(placement_options());
  arguments.add(input_options());
  if (!arguments.parse(words)) return kDone;
  catch_signals();
  Console console(arguments.flag("quiet"));
  Options options = solver_options(arguments);
  const Network network = read_or_draft(arguments, console);
  print_network(network);
  if (!options.time_limit) options.time_limit = seconds_since(process_start()) + 20;
  const Verifier verifier(network);
  print_todays_freight(verifier);
  Solver solver(verifier, options, {process_start()});
  const Result result = solver.run([&] {
    if (solver.progress().cost) solver.stop(StopReason::kGap);
  });
  if (result.plans.empty()) return report_no_plan(result);
  print_field("feasible", "yes; a first plan costs " + readable(result.plans[0].cost.total()));
  return kDone;
}

}  // namespace echelon::cli
