#include "app/report/summary.hpp"

#include <fmt/format.h>

#include <vector>

#include "core/kernels/kernels.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/plan_files.hpp"
#include "model/rules.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

Json sizes_json(const TabuSizes& sizes) {
  return {{"closed", sizes.closed}, {"opened", sizes.opened}, {"arcs", sizes.arcs}};
}

Json settings_json(const SearchSettings& settings) {
  return {{"tabu_sizes", sizes_json(settings.sizes)},
          {"dc_order", name_of(settings.dc_order)},
          {"customer_order", name_of(settings.customer_order)}};
}

Json instance_json(const RunView& run) {
  const Network& network = run.network();
  Json hashes = Json::object();
  for (const auto& [table, hash] : run.origin.fingerprint) hashes[table] = fmt::format("{:016x}", hash);
  return {{"path", run.origin.instance},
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
          {"max_mean_distance", network.max_mean_distance},
          {"unlisted_lanes", network.unlisted_lanes == UnlistedLanes::kRates ? "rates" : "none"}};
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
          {"without", without}};
}

Json effort_json(const RunRecord& record) {
  Json activities = Json::object();
  for (const ActivityRecord& one : record.activities) {
    activities[one.name] = {
        {"slices", one.slices}, {"work", one.work}, {"seconds", one.seconds}, {"new_bests", one.new_bests}};
  }
  // No engine does these, but programs may look them up.
  for (const char* name : {"plant_bound", "plant_walk"})
    activities[name] = {{"slices", 0}, {"work", 0}, {"seconds", 0.0}, {"new_bests", 0}};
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

Json service_json(const RunView& run) {
  const std::vector<double> within = run.verifier.load_within_levels(run.plan());
  const double total = run.verifier.total_load();
  Json levels = Json::array();
  for (int at = 0; at < count(within); ++at) {
    const ServiceLevel& level = run.network().service_levels[at];
    levels.push_back(
        {{"distance", level.distance}, {"share", level.share}, {"reached", total > 0 ? within[at] / total : 1}});
  }
  return levels;
}

void add_footprint(const RunView& run, Json& summary) {
  const Emissions emitted = run.verifier.emissions(run.plan());
  Json freight = Json::array();
  for (const auto& [way, co2] : emitted.freight)
    freight.push_back({{"leg", leg_word(way.first)}, {"mode", run.network().modes[way.second]}, {"co2", co2}});
  summary["co2"] = emitted.total();
  summary["co2_breakdown"] = {{"dcs", emitted.dcs},
                              {"plants", emitted.plants},
                              {"production", emitted.production},
                              {"materials", emitted.materials},
                              {"freight", freight}};
  const double mean = run.verifier.mean_distance(run.plan());
  summary["mean_distance"] = mean == kUnknown ? Json() : Json(mean);
}

double unmet_load(const RunView& run) {
  double load = 0;
  for (const Shortfall& row : run.verifier.shortfalls(run.plan())) load += row.load;
  return load;
}

Json baseline_json(const RunView& run, const Baseline& baseline) {
  const double cost = baseline.verdict.cost.total();
  Json json{{"cost", cost},
            {"saving", or_null(baseline.saving(run.cost()))},
            {"feasible", baseline.verdict.violations.empty()},
            {"violations", baseline.verdict.violations},
            {"cost_breakdown", to_json(baseline.verdict.cost)},
            {"customers_moved", moved_customers(run.network(), baseline.plan, run.plan()).size()},
            {"co2", baseline.verdict.co2}};
  json.update(changes_json(run, {baseline.plan}, run.result.plans[0]));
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
  return {{"dc_fixed", cost.dc_fixed},
          {"dc_handling", cost.dc_handling},
          {"production", cost.production},
          {"materials", cost.materials},
          {"supplier_freight", cost.supplier_freight},
          {"plant_freight", cost.plant_freight},
          {"customer_freight", cost.customer_freight},
          {"plant_fixed", cost.plant_fixed},
          {"direct_freight", cost.direct_freight},
          {"unmet_demand", cost.unmet_demand},
          {"transfer_freight", cost.transfer_freight},
          {"carbon", cost.carbon}};
}

Json dc_names(const Network& network, const std::vector<int>& dcs) {
  Json names = Json::array();
  for (const int dc : dcs) names.push_back(network.dcs[dc].name);
  return names;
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
               {"open_dcs", dc_names(run.network(), run.plan().open_dcs)},
               {"seconds", result.seconds},
               {"seconds_to_best", result.seconds_to_best},
               {"threads", run.options.threads},
               {"seed", run.options.seed},
               {"echelon_version", ECHELON_VERSION},
               {"command", run.origin.command},
               {"instance", instance_json(run)},
               {"open_plants", open_plant_names(run.network(), run.plan())},
               {"unmet_load", unmet_load(run)},
               {"service_levels", service_json(run)},
               {"warnings", result.warnings},
               {"notes", result.notes}};
  add_footprint(run, summary);
  if (run.origin.baseline) summary["baseline"] = baseline_json(run, *run.origin.baseline);
  if (run.stage == RunStage::kEvaluated) return summary;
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
             {"learnt", settings_json(run.record.favourite_settings)},
             {"best_plan", run.record.winning_settings ? settings_json(*run.record.winning_settings) : Json()}}},
           {"effort", effort_json(run.record)},
           {"alternatives", alternatives_json(run)}});
  summary["methods"] = run.record.methods;
  if (run.origin.ranks > 1) summary["traffic"] = traffic_json(run.origin.traffic);
  return summary;
}

}  // namespace echelon
