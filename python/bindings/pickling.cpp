#include "bindings/pickling.hpp"

#include <memory>
#include <utility>
#include <vector>

#include "bindings/archive.hpp"

namespace echelon::python {

// The binding stops compiling when a type gains a field, so that none is lost unnoticed.
// NOLINTBEGIN(bugprone-macro-parentheses): a type and a list of names cannot stand in parentheses
#define ECHELON_FIELDS(Type, ...)   \
  template <>                       \
  struct Fields<Type> {             \
    static auto of(Type& whole) {   \
      auto& [__VA_ARGS__] = whole;  \
      return std::tie(__VA_ARGS__); \
    }                               \
  }
// NOLINTEND(bugprone-macro-parentheses)

ECHELON_FIELDS(Supplier, name, location, area, country);
ECHELON_FIELDS(Plant, name, capacity, location, fixed_cost, status, co2, existing, opening_cost, closing_cost, area,
               country, storage, storage_cost);
ECHELON_FIELDS(DcSize, name, fixed_cost, capacity, min_throughput, handling_cost, opening_cost, is_available,
               closing_cost, volume_capacity);
ECHELON_FIELDS(Dc, name, fixed_cost, capacity, min_throughput, handling_cost, status, location, sizes, group, tier,
               serves_customers, co2, stock_cost, existing, existing_size, opening_cost, closing_cost, area, country,
               volume_capacity, storage, storage_cost);
ECHELON_FIELDS(Period, name, weight, discount, demand_factor, min_open_dcs, max_open_dcs, max_open_plants, unmet_cost,
               carbon_price, max_co2, max_mean_distance, stock_cost, stock_load, stock_exponent, circuity,
               freight_factor, handling_factor, fixed_cost_factor, production_factor, max_investment, max_changes,
               states_discount);
ECHELON_FIELDS(Group, name, min_open, max_open);
ECHELON_FIELDS(Customer, name, max_lead_time, max_distance, location, unmet_cost, shipments, area, country,
               states_shipments, shipped_load);
ECHELON_FIELDS(Product, name, weight, capacity_use, volume, holding_cost);
ECHELON_FIELDS(Material, name);
ECHELON_FIELDS(Leg, lanes, rates, per_customer, details, tariffs, surcharges, tariff_factor, charges, has_rated_roads);
ECHELON_FIELDS(Line, name, plant, capacity, fixed_cost);
ECHELON_FIELDS(Network, suppliers, plants, dcs, customers, products, materials, modes, demand, production, bom, supply,
               supplier_leg, plant_leg, customer_leg, max_open_dcs, sourcing, min_open_dcs, max_open_plants, source_by,
               unmet_cost, direct_leg, groups, dc_products, service_levels, planar, transfer_leg, flow_limits,
               unlisted_lanes, carbon_price, max_co2, max_mean_distance, stock_cost, stock_load, stock_exponent,
               periods, design, dc_periods, plant_periods, today, distance_unit, country, title, currency, load_unit,
               places, zones, tariff_zones, circuity, duties, orders, lines, assignments, cycle, max_investment,
               max_changes, years, discount_rate);
ECHELON_FIELDS(Plan, open_dcs, assignments, plant_flows, material_flows, dc_sizes, open_plants, transfer_flows, periods,
               closed_plants, output, kept, found);
ECHELON_FIELDS(CostedPlan, plan, cost);
ECHELON_FIELDS(Verdict, cost, violations, fully_costed, co2, period_costs);
ECHELON_FIELDS(Result, status, stop_reason, plans, lower_bound, explanation, seconds, seconds_to_best, warnings, notes);
ECHELON_FIELDS(SearchRecord, seed, first_settings, last_settings, trajectory);
ECHELON_FIELDS(ActivityRecord, name, slices, work, new_bests, seconds, busy);
ECHELON_FIELDS(RunRecord, iterations, searches, incumbents, favourite_settings, winning_settings, activities,
               setup_seconds, locked_seconds, recording_seconds, remote_elites_used, methods, used, span_seconds);
ECHELON_FIELDS(Baseline, plan, verdict, reassigned_cost, reassigned_gap);
ECHELON_FIELDS(ScenarioRun, options, result, record, baseline);
ECHELON_FIELDS(Sweep, axis, limits, runs, today, is_cut_short);
ECHELON_FIELDS(Sources, paths, assumptions);
ECHELON_FIELDS(MeanDesign, design, cost, period_costs, explanation);
ECHELON_FIELDS(RunOrigin, instance, command, fingerprint, scenario, baseline, parts, workbook, ranks, resumes, traffic,
               mean_design, sources, is_simulated);
#undef ECHELON_FIELDS

template <>
struct Fields<Options> {
  static auto of(Options& whole) {
    // The last two belong to the call that has ended.
    auto& [method, time_limit, iterations, threads, searches, seed, gap, tabu_sizes, starts, on_progress, cancel] =
        whole;
    return std::tie(method, time_limit, iterations, threads, searches, seed, gap, tabu_sizes, starts);
  }
};

template <class Row>
struct Fields<BoundedLog<Row>> {
  static auto of(BoundedLog<Row>& whole) { return whole.fields(); }
};

namespace {

void pass_names(Archive& archive, Subject& subject) {
  std::vector<std::pair<std::string, std::vector<std::pair<std::string, bool>>>> columns;
  if (!archive.is_reading()) {
    for (const auto& [column, names] : *subject.kinds) columns.push_back({column, {names.begin(), names.end()}});
  }
  archive.pass(columns);
  auto kinds = std::make_shared<NameKinds>();
  for (const auto& [column, names] : columns) (*kinds)[column].insert(names.begin(), names.end());
  subject.kinds = std::move(kinds);
}

void pass_subject(Archive& archive, Subject& subject) {
  auto network = archive.is_reading() ? std::make_shared<Network>() : std::make_shared<Network>(*subject.network);
  archive.pass(*network);
  subject.network = std::move(network);
  pass_names(archive, subject);
}

void pass_run(Archive& archive, Run& run) {
  pass_subject(archive, run.subject);
  archive.pass(run.run);
  archive.pass(run.origin);
  archive.pass(run.stage);
}

/// Edits are functions, so the network that they give is stored in their place.
void pass_scenario(Archive& archive, const Network& base, Scenario& scenario) {
  archive.pass(scenario.name);
  archive.pass(scenario.descriptions);
  archive.pass(scenario.sentences);
  archive.pass(scenario.freezes);
  Network edited = archive.is_reading() ? Network{} : scenario.applied_to(base);
  archive.pass(edited);
  scenario.edits = {[edited = std::move(edited)](NetworkDraft& draft) { draft.network() = edited; }};
}

void pass_study(Archive& archive, Study& study) {
  pass_subject(archive, study.subject);
  archive.pass(study.origin);
  archive.pass(study.sweep);
  if (study.is_sweep()) {
    study.scenarios = study.sweep.scenarios();
    return;
  }
  study.scenarios.resize(study.sweep.runs.size());
  for (Scenario& scenario : study.scenarios) pass_scenario(archive, *study.subject.network, scenario);
}

template <class Value>
py::bytes to_bytes(Value copy, void (*pass)(Archive&, Value&)) {
  Archive archive;
  pass(archive, copy);
  return archive.written();
}

template <class Value>
Value from_bytes(const std::string& bytes, void (*pass)(Archive&, Value&)) {
  Archive archive(bytes);
  Value value;
  pass(archive, value);
  return value;
}

}  // namespace

py::bytes pickle_run(const Run& run) { return to_bytes(run, pass_run); }
Run unpickle_run(const std::string& bytes) { return from_bytes(bytes, pass_run); }
py::bytes pickle_study(const Study& study) { return to_bytes(study, pass_study); }
Study unpickle_study(const std::string& bytes) { return from_bytes(bytes, pass_study); }

}  // namespace echelon::python
