#include "app/report/summary.hpp"

#include <fmt/format.h>

#include <vector>

#include "app/report/business_case.hpp"
#include "app/report/service.hpp"
#include "core/kernels/kernels.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/plan_files.hpp"
#include "model/cost_parts.hpp"
#include "model/distance_unit.hpp"
#include "model/rules.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

Json sizes_json(const TabuSizes& sizes) {
  return {{"closed", sizes.closed}, {"opened", sizes.opened}, {"arcs", sizes.arcs}};
}

/// A setting that had no effect is null, unless the user has fixed it.
Json settings_json(const SearchSettings& settings, const SettingsUsed& used) {
  Json sizes = sizes_json(settings.sizes);
  if (settings.reactive && !used.of_sites) sizes["closed"] = sizes["opened"] = nullptr;
  if (settings.reactive && !used.arcs) sizes["arcs"] = nullptr;
  return {{"tabu_sizes", sizes},
          {"dc_order", used.of_sites ? Json(name_of(settings.dc_order)) : Json()},
          {"customer_order", used.customer_order ? Json(name_of(settings.customer_order)) : Json()}};
}

Json instance_json(const RunView& run) {
  const Network& network = run.network();
  Json hashes = Json::object();
  for (const auto& [table, hash] : run.origin.fingerprint) hashes[table] = fmt::format("{:016x}", hash);
  return {{"path", shown_path(run.origin.instance)},
          {"scenario", run.origin.scenario},
          {"suppliers", network.suppliers.size()},
          {"plants", network.plants.size()},
          {"dcs", network.dcs.size()},
          {"customers", network.customers.size()},
          {"products", network.products.size()},
          {"sourcing", sourcing_words()[static_cast<int>(network.sourcing)]},
          {"max_open_dcs", or_null(network.max_open_dcs)},
          {"fingerprint", hashes},
          {"min_open_dcs", network.min_open_dcs},
          {"max_open_plants", or_null(network.max_open_plants)},
          {"source_by", source_by_words()[static_cast<int>(network.source_by)]},
          {"unmet_cost", or_null(network.unmet_cost)},
          {"rules", further_rules(network)},
          {"carbon_price", network.carbon_price},
          {"max_co2", network.max_co2},
          {"max_mean_distance", in_own_unit(network, network.max_mean_distance)},
          {"unlisted_lanes", network.unlisted_lanes == UnlistedLanes::kRates ? "rates" : "none"},
          {"stock_cost", network.stock_cost},
          {"stock_load", or_null(network.stock_load)},
          {"stock_exponent", network.stock_exponent},
          {"periods", network.periods.size()},
          {"design", design_words()[static_cast<int>(network.design)]},
          {"distance_unit", distance_word(network)},
          {"title", network.title},
          {"currency", network.currency},
          {"load_unit", network.load_unit},
          {"assignments", fixes_assignments(network) ? "fixed" : "free"},
          {"cycle", network.cycle},
          {"max_investment", network.max_investment},
          {"max_changes", network.max_changes},
          {"years", network.years},
          {"discount_rate", network.discount_rate}};
}

Json options_json(const RunView& run) {
  Json without = Json::array();
  for (int part = 0; part < count(kPartNames); ++part) {
    if (!run.origin.parts.has(static_cast<Part>(part))) without.push_back(kPartNames[part]);
  }
  const Options& options = run.options;
  return {{"time_limit", or_null(options.time_limit)},
          {"iterations", or_null(options.iterations)},
          {"gap", options.gap},
          {"tabu_sizes", options.tabu_sizes ? sizes_json(*options.tabu_sizes) : Json()},
          {"without", without},
          {"simulate_cores", run.origin.is_simulated ? Json(options.threads) : Json()}};
}

Json effort_json(const RunRecord& record) {
  Json activities = Json::object();
  for (const ActivityRecord& one : record.activities) {
    activities[one.name] = {
        {"slices", one.slices}, {"work", one.work}, {"seconds", one.seconds}, {"new_bests", one.new_bests}};
  }

  return {{"setup_seconds", record.setup_seconds},
          {"locked_seconds", record.locked_seconds},
          {"recording_seconds", record.recording_seconds},
          {"remote_elites_used", record.remote_elites_used},
          {"activities", activities}};
}

Json traffic_json(const Traffic& traffic) {
  return {{"rounds", traffic.rounds},   {"status_bytes", traffic.status_bytes},
          {"plans", traffic.plans},     {"plan_bytes", traffic.plan_bytes},
          {"parcels", traffic.parcels}, {"parcel_bytes", traffic.parcel_bytes}};
}

Json changes_json(const RunView& run, const CostedPlan& from, const CostedPlan& to) {
  return {{"opens", dcs_only_in(run.network(), to.plan, from.plan)},
          {"closes", dcs_only_in(run.network(), from.plan, to.plan)},
          {"resizes", resized_dcs(run.network(), to.plan, from.plan)},
          {"opens_plants", plants_only_in(run.network(), to.plan, from.plan)},
          {"closes_plants", plants_only_in(run.network(), from.plan, to.plan)}};
}

void add_footprint(const Verifier& verifier, const Plan& plan, Json& summary) {
  const Emissions emitted = verifier.emissions(plan);
  Json freight = Json::array();
  for (const auto& [way, co2] : emitted.freight)
    freight.push_back({{"leg", leg_word(way.first)}, {"mode", verifier.network().modes[way.second]}, {"co2", co2}});
  summary["co2"] = emitted.total();
  summary["co2_breakdown"] = {{"dcs", emitted.dcs},
                              {"plants", emitted.plants},
                              {"production", emitted.production},
                              {"materials", emitted.materials},
                              {"freight", freight}};
  const double mean = verifier.mean_distance(plan);
  summary["mean_distance"] = mean == kUnknown ? Json() : Json(in_own_unit(verifier.network(), mean));
}

Json periods_json(const RunView& run) {
  const std::vector<CostBreakdown> costs = run.verifier.verify(run.plan()).period_costs;
  Json all = Json::array();
  for (int at = 0; at < count(costs); ++at) {
    const Period& period = run.network().periods[at];
    const PeriodView own = run.in(at);
    all.push_back({{"period", period.name},
                   {"weight", period.weight},
                   {"discount", discount_of(run.network(), at)},
                   {"running_cost", running_cost(costs[at])},
                   {"change_cost", costs[at].opening + costs[at].closing},
                   {"cost_breakdown", to_json(costs[at])},
                   {"load", own.verifier.total_load()},
                   {"open_dcs", dc_names(own.network(), own.plan.open_dcs)},
                   {"open_plants", open_plant_names(own.network(), own.plan)},
                   {"unmet_load", unmet_load(own.verifier, own.plan)},
                   {"service_levels", service_json(own.verifier, own.plan)}});
    add_footprint(own.verifier, own.plan, all.back());
  }
  return all;
}

Json site_changes_json(const RunView& run) {
  const Network& network = run.network();
  Json all = Json::array();
  for (const SiteChange& change : run.verifier.changes(run.plan()))
    all.push_back({{"kind", site_kind(network, change.site)},
                   {"site", site_name(network, change.site)},
                   {"change", change_word(change)},
                   {"from_size", size_name(network, change.site, change.before)},
                   {"to_size", size_name(network, change.site, change.after)},
                   {"cost", change.cost()},
                   {"period", network.periods.empty() ? Json() : Json(network.periods[change.period].name)}});
  return all;
}

Json mean_design_json(const RunView& run, const MeanDesign& mean) {
  Json running = Json::array();
  for (const CostBreakdown& cost : mean.period_costs) running.push_back(running_cost(cost));
  Json json{{"open_dcs", dc_names(run.network(), mean.design.open_dcs)},
            {"cost", or_null(mean.cost)},
            {"saving", mean.cost ? Json(*mean.cost - run.cost()) : Json()},
            {"running_costs", running},
            {"explanation", mean.explanation}};
  json.update(changes_json(run, {mean.design}, run.result.plans[0]));
  return json;
}

Json baseline_json(const RunView& run, const Baseline& baseline) {
  const std::optional<double> saving = baseline.saving(run.cost());
  const std::optional<double> by_reassigning = saving_by_reassigning(run.network(), baseline, run.result.plans[0]);
  Json json{{"cost", baseline.verdict.cost.total()},
            {"saving", or_null(saving)},
            {"feasible", baseline.verdict.violations.empty()},
            {"violations", baseline.verdict.violations},
            {"cost_breakdown", to_json(baseline.verdict.cost)},
            {"customers_moved", count_moved_customers(run.verifier, baseline.plan, run.plan())},
            {"co2", baseline.verdict.co2}};
  json.update(changes_json(run, {baseline.plan}, run.result.plans[0]));
  json.update(Json{
      {"saving_by_reassigning", or_null(by_reassigning)},
      {"saving_by_other_sites", saving && by_reassigning ? Json(*saving - *by_reassigning) : Json()},
      {"most_saving_by_reassigning", baseline.reassigned_cost
                                         ? or_null(baseline.saving(*baseline.reassigned_cost - baseline.reassigned_gap))
                                         : Json()},
      {"open_dcs", dc_names(run.network(), last_of(baseline.plan).open_dcs)},
      {"unmet_load", unmet_load(run.verifier, baseline.plan)},
      {"service_levels", service_json(run.verifier, baseline.plan)}});
  add_distances(run.verifier, baseline.plan, json);
  json["business_case"] = business_case_json(run.verifier, baseline, run.plan());
  return json;
}

Json alternatives_json(const RunView& run) {
  Json all = Json::array();
  for (int at = 1; at < count(run.result.plans); ++at) {
    const CostedPlan& other = run.result.plans[at];
    all.push_back({{"cost", other.cost.total()}, {"extra_cost", other.cost.total() - run.cost()}});
    all.back().update(changes_json(run, run.result.plans[0], other));
  }
  return all;
}

}  // namespace

std::string name_of(Status status) {
  return std::array{"optimal", "feasible", "infeasible", "none_found"}[static_cast<int>(status)];
}
std::string name_of(StopReason reason) {
  return std::array{"proven", "gap", "time_limit", "iterations", "stalled", "interrupted"}[static_cast<int>(reason)];
}
std::string name_of(Method method) { return method == Method::kPaper ? "paper" : "portfolio"; }

Json to_json(const CostBreakdown& cost) {
  Json parts = Json::object();
  for (const CostPart& part : kCostParts) parts[std::string(part.name)] = cost.*part.amount;
  return parts;
}

Json dc_names(const Network& network, const std::vector<int>& dcs) {
  Json names = Json::array();
  for (const int dc : dcs) names.push_back(network.dcs[dc].name);
  return names;
}

Json today_json(const Verifier& verifier, const Baseline& baseline) {
  Json json{{"cost", baseline.verdict.cost.total()},
            {"cost_breakdown", to_json(baseline.verdict.cost)},
            {"fully_costed", baseline.verdict.fully_costed},
            {"limits_broken", baseline.verdict.violations.size()},
            {"open_dcs", dc_names(verifier.network(), last_of(baseline.plan).open_dcs)},
            {"co2", baseline.verdict.co2},
            {"unmet_load", unmet_load(verifier, baseline.plan)},
            {"service_levels", service_json(verifier, baseline.plan)}};
  add_distances(verifier, baseline.plan, json);
  return json;
}

void add_saving_on_today(const Network& network, const Baseline& baseline, const CostedPlan& plan, Json& row) {
  row["today_cost"] = baseline.verdict.cost.total();
  row["saving_on_today"] = or_null(baseline.saving(plan.cost.total()));
  row["saving_by_reassigning"] = or_null(saving_by_reassigning(network, baseline, plan));
}

Json make_summary(const RunView& run) {
  const Result& result = run.result;
  const std::string unfinished = run.stage == RunStage::kCheckpoint ? "checkpoint" : "evaluated";
  Json summary{{"format_version", kSummaryFormatVersion},
               {"status", name_of(result.status)},
               {"stop_reason", run.stage == RunStage::kFinished ? name_of(result.stop_reason) : unfinished},
               {"cost", run.cost()},
               {"lower_bound", or_null(result.lower_bound)},
               {"gap", result.lower_bound ? Json(relative_gap(run.cost(), *result.lower_bound)) : Json()},
               {"cost_breakdown", to_json(result.plans[0].cost)},
               {"open_dcs", dc_names(run.network(), last_of(run.plan()).open_dcs)},
               {"seconds", result.seconds},
               {"seconds_to_best", result.seconds_to_best},
               {"threads", run.options.threads},
               {"seed", run.options.seed},
               {"echelon_version", ECHELON_VERSION},
               {"command", shown_command(run.origin.command)},
               {"instance", instance_json(run)},
               {"open_plants", open_plant_names(run.network(), run.plan())},
               {"unmet_load", unmet_load(run.verifier, run.plan())},
               {"service_levels", service_json(run.verifier, run.plan())},
               {"warnings", result.warnings},
               {"notes", result.notes},
               {"assumptions", run.origin.sources.assumptions}};
  add_footprint(run.verifier, run.plan(), summary);
  if (!run.network().periods.empty()) summary["periods"] = periods_json(run);
  if (changes_matter(run.network())) summary["site_changes"] = site_changes_json(run);
  if (run.origin.mean_design) summary["mean_design"] = mean_design_json(run, *run.origin.mean_design);
  if (run.origin.baseline) summary["baseline"] = baseline_json(run, *run.origin.baseline);
  if (run.stage == RunStage::kEvaluated) {
    summary["violations"] = result.explanation;
    return summary;
  }
  summary.update(
      Json{{"method", name_of(run.options.method)},
           {"options", options_json(run)},
           {"searches", run.options.searches},
           {"iterations", run.record.iterations},
           {"ranks", run.origin.ranks},
           {"resumes", run.origin.resumes},
           {"kernels", kernels().name},
           {"tuning",
            {{"online", run.options.method == Method::kPortfolio && !run.options.tabu_sizes},
             {"learnt", settings_json(run.record.favourite_settings, run.record.used)},
             {"best_plan",
              run.record.winning_settings ? settings_json(*run.record.winning_settings, run.record.used) : Json()}}},
           {"effort", effort_json(run.record)},
           {"alternatives", alternatives_json(run)}});
  summary["methods"] = run.record.methods;
  if (run.origin.ranks > 1) summary["traffic"] = traffic_json(run.origin.traffic);
  return summary;
}

}  // namespace echelon
