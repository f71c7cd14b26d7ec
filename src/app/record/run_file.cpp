#include "app/record/run_file.hpp"

#include <fmt/format.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "app/record/hdf5.hpp"
#include "app/sources.hpp"
#include "echelon/error.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/staged_files.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

using hdf5::Handle;

struct PoolRow {
  std::int32_t plan = 0;
  std::int32_t customer = kAbsent;
  std::int32_t dc = kAbsent;
  double share = 0;
  std::int32_t product = kAnyItem;
  std::int32_t plant = kAbsent;
  std::int32_t size = kAbsent;
  std::int32_t period = kAbsent;
};

struct FlowRow {
  std::int32_t plan = 0;
  std::int32_t period = kAbsent;
  Flow flow{};
};

/// Where a leg's flows are stored, and what their ends and items are called.
struct FlowSet {
  LegKind leg;
  const char *name, *origin, *destination, *item;
};
constexpr std::array kFlowSets{FlowSet{LegKind::kTransfer, "transfers", "from_dc", "to_dc", "product"},
                               FlowSet{LegKind::kPlant, "plant_flows", "plant", "dc", "product"},
                               FlowSet{LegKind::kSupplier, "material_flows", "supplier", "plant", "material"}};

struct OutputRow {
  std::int32_t plan = 0;
  std::int32_t period = kAbsent;
  Output made{};
};

Handle output_type() {
  constexpr std::size_t kMade = offsetof(OutputRow, made);
  return hdf5::compound(sizeof(OutputRow), {{"plan", offsetof(OutputRow, plan), H5T_NATIVE_INT32},
                                            {"plant", kMade + offsetof(Output, plant), H5T_NATIVE_INT32},
                                            {"product", kMade + offsetof(Output, product), H5T_NATIVE_INT32},
                                            {"line", kMade + offsetof(Output, line), H5T_NATIVE_INT32},
                                            {"quantity", kMade + offsetof(Output, quantity), H5T_NATIVE_DOUBLE},
                                            {"period", offsetof(OutputRow, period), H5T_NATIVE_INT32}});
}

struct KeptRow {
  std::int32_t plan = 0;
  std::int32_t period = kAbsent;
  Stored kept{};
};

Handle kept_type() {
  constexpr std::size_t kKept = offsetof(KeptRow, kept);
  return hdf5::compound(sizeof(KeptRow), {{"plan", offsetof(KeptRow, plan), H5T_NATIVE_INT32},
                                          {"dc", kKept + offsetof(Stored, dc), H5T_NATIVE_INT32},
                                          {"plant", kKept + offsetof(Stored, plant), H5T_NATIVE_INT32},
                                          {"product", kKept + offsetof(Stored, product), H5T_NATIVE_INT32},
                                          {"quantity", kKept + offsetof(Stored, quantity), H5T_NATIVE_DOUBLE},
                                          {"period", offsetof(KeptRow, period), H5T_NATIVE_INT32}});
}

Handle flow_type(const FlowSet& set) {
  constexpr std::size_t kFlow = offsetof(FlowRow, flow);
  return hdf5::compound(sizeof(FlowRow), {{"plan", offsetof(FlowRow, plan), H5T_NATIVE_INT32},
                                          {set.origin, kFlow + offsetof(Flow, origin), H5T_NATIVE_INT32},
                                          {set.destination, kFlow + offsetof(Flow, destination), H5T_NATIVE_INT32},
                                          {set.item, kFlow + offsetof(Flow, item), H5T_NATIVE_INT32},
                                          {"quantity", kFlow + offsetof(Flow, quantity), H5T_NATIVE_DOUBLE},
                                          {"mode", kFlow + offsetof(Flow, mode), H5T_NATIVE_INT32},
                                          {"period", offsetof(FlowRow, period), H5T_NATIVE_INT32}});
}

Handle pool_type() {
  return hdf5::compound(sizeof(PoolRow), {{"plan", offsetof(PoolRow, plan), H5T_NATIVE_INT32},
                                          {"customer", offsetof(PoolRow, customer), H5T_NATIVE_INT32},
                                          {"dc", offsetof(PoolRow, dc), H5T_NATIVE_INT32},
                                          {"share", offsetof(PoolRow, share), H5T_NATIVE_DOUBLE},
                                          {"product", offsetof(PoolRow, product), H5T_NATIVE_INT32},
                                          {"plant", offsetof(PoolRow, plant), H5T_NATIVE_INT32},
                                          {"period", offsetof(PoolRow, period), H5T_NATIVE_INT32}});
}

Handle open_dc_type() {
  return hdf5::compound(sizeof(PoolRow), {{"plan", offsetof(PoolRow, plan), H5T_NATIVE_INT32},
                                          {"dc", offsetof(PoolRow, dc), H5T_NATIVE_INT32},
                                          {"size", offsetof(PoolRow, size), H5T_NATIVE_INT32},
                                          {"period", offsetof(PoolRow, period), H5T_NATIVE_INT32}});
}

Handle open_plant_type() {
  return hdf5::compound(sizeof(PoolRow), {{"plan", offsetof(PoolRow, plan), H5T_NATIVE_INT32},
                                          {"plant", offsetof(PoolRow, plant), H5T_NATIVE_INT32},
                                          {"period", offsetof(PoolRow, period), H5T_NATIVE_INT32}});
}

Handle trajectory_type() {
  const Handle move = hdf5::enumeration(kMoveKindNames);
  const Handle event = hdf5::enumeration(kPoolEventNames);
  return hdf5::compound(sizeof(TracePoint), {{"iteration", offsetof(TracePoint, iteration), H5T_NATIVE_INT64},
                                             {"seconds", offsetof(TracePoint, seconds), H5T_NATIVE_DOUBLE},
                                             {"current_cost", offsetof(TracePoint, current_cost), H5T_NATIVE_DOUBLE},
                                             {"best_cost", offsetof(TracePoint, best_cost), H5T_NATIVE_DOUBLE},
                                             {"tenure_closed", offsetof(TracePoint, tenure_closed), H5T_NATIVE_INT32},
                                             {"tenure_opened", offsetof(TracePoint, tenure_opened), H5T_NATIVE_INT32},
                                             {"tenure_arcs", offsetof(TracePoint, tenure_arcs), H5T_NATIVE_INT32},
                                             {"feasible", offsetof(TracePoint, feasible), H5T_NATIVE_UINT8},
                                             {"move", offsetof(TracePoint, move), move},
                                             {"pool_event", offsetof(TracePoint, pool_event), event}});
}

Handle incumbent_type() {
  constexpr std::size_t kTenures = offsetof(IncumbentPoint, tenures);
  const Handle activity = hdf5::enumeration(kActivityNames);
  return hdf5::compound(sizeof(IncumbentPoint),
                        {{"seconds", offsetof(IncumbentPoint, seconds), H5T_NATIVE_DOUBLE},
                         {"cost", offsetof(IncumbentPoint, cost), H5T_NATIVE_DOUBLE},
                         {"lower_bound", offsetof(IncumbentPoint, lower_bound), H5T_NATIVE_DOUBLE},
                         {"search", offsetof(IncumbentPoint, search), H5T_NATIVE_INT32},
                         {"activity", offsetof(IncumbentPoint, activity), activity},
                         {"tenure_closed", kTenures + offsetof(TabuSizes, closed), H5T_NATIVE_INT32},
                         {"tenure_opened", kTenures + offsetof(TabuSizes, opened), H5T_NATIVE_INT32},
                         {"tenure_arcs", kTenures + offsetof(TabuSizes, arcs), H5T_NATIVE_INT32}});
}

std::string numbered(std::int64_t index) { return fmt::format("{:03}", index); }

void write_settings(hid_t object, const std::string& prefix, const SearchSettings& settings) {
  hdf5::set_integer(object, (prefix + "tabu_closed").c_str(), settings.sizes.closed);
  hdf5::set_integer(object, (prefix + "tabu_opened").c_str(), settings.sizes.opened);
  hdf5::set_integer(object, (prefix + "tabu_arcs").c_str(), settings.sizes.arcs);
  hdf5::set_text(object, (prefix + "dc_order").c_str(), std::string(name_of(settings.dc_order)));
  hdf5::set_text(object, (prefix + "customer_order").c_str(), std::string(name_of(settings.customer_order)));
}

void write_history(hid_t file, const RunRecord& record) {
  hdf5::write_rows(file, "incumbents", incumbent_type(), record.incumbents.rows());
  const Handle busy = hdf5::create_group(file, "busy");
  hdf5::set_number(busy, "span_seconds", record.span_seconds);
  for (const ActivityRecord& activity : record.activities) {
    if (activity.slices > 0) hdf5::write_rows(busy, activity.name.c_str(), H5T_NATIVE_DOUBLE, activity.busy);
  }
  const Handle searches = hdf5::create_group(file, "searches");
  const Handle type = trajectory_type();
  for (int index = 0; index < count(record.searches); ++index) {
    const SearchRecord& search = record.searches[index];
    const Handle group = hdf5::create_group(searches, numbered(index));
    hdf5::set_integer(group, "seed", static_cast<std::int64_t>(search.seed));
    hdf5::set_integer(group, "reactive", search.first_settings.reactive ? 1 : 0);
    write_settings(group, "", search.first_settings);
    write_settings(group, "last_", search.last_settings);
    hdf5::write_rows(group, "trajectory", type, search.trajectory.rows());
  }
}

void write_pool(hid_t file, const Checkpoint& checkpoint) {
  std::vector<PoolRow> assignments;
  std::vector<PoolRow> open_dcs;
  std::vector<PoolRow> open_plants;
  std::map<LegKind, std::vector<FlowRow>> flows;
  std::vector<OutputRow> output;
  std::vector<KeptRow> kept;
  const auto add = [&](int at, int period, const Plan& plan) {
    for (const Assignment& row : plan.assignments)
      assignments.push_back({.plan = at,
                             .customer = row.customer,
                             .dc = row.dc,
                             .share = row.share,
                             .product = row.product,
                             .plant = row.plant,
                             .period = period});
    for (int open = 0; open < count(plan.open_dcs); ++open)
      open_dcs.push_back({.plan = at,
                          .dc = plan.open_dcs[open],
                          .size = plan.dc_sizes.empty() ? kAbsent : plan.dc_sizes[open],
                          .period = period});
    for (const int plant : plan.open_plants) open_plants.push_back({.plan = at, .plant = plant, .period = period});
    for (const LegKind leg : kUpstreamLegs) {
      for (const Flow& flow : flows_of(plan, leg)) flows[leg].push_back({at, period, flow});
    }
    for (const Output& made : plan.output) output.push_back({at, period, made});
    for (const Stored& row : plan.kept) kept.push_back({at, period, row});
  };
  for (int at = 0; at < count(checkpoint.plans); ++at) {
    const Plan& plan = checkpoint.plans[at];
    add(at, kAbsent, plan);
    for (int period = 0; period < count(plan.periods); ++period) add(at, period, plan.periods[period]);
  }
  const Handle pool = hdf5::create_group(file, "pool");
  hdf5::set_integer(pool, "periods", checkpoint.plans.empty() ? 0 : count(checkpoint.plans.front().periods));
  hdf5::write_rows(pool, "cost", H5T_NATIVE_DOUBLE, checkpoint.costs);
  hdf5::write_rows(pool, "open_dcs", open_dc_type(), open_dcs);
  hdf5::write_rows(pool, "assignments", pool_type(), assignments);
  hdf5::write_rows(pool, "open_plants", open_plant_type(), open_plants);
  for (const FlowSet& set : kFlowSets) hdf5::write_rows(pool, set.name, flow_type(set), flows[set.leg]);
  hdf5::write_rows(pool, "output", output_type(), output);
  hdf5::write_rows(pool, "stock_levels", kept_type(), kept);
}

/// One list of numbers. Each tree has its kind, whether it is whole, its closed bound and its number of nodes; each
/// node its bound and a list.
void write_trees(hid_t file, const Checkpoint& checkpoint) {
  Packed numbers;
  for (const StoredTree& tree : checkpoint.trees) {
    pack(numbers, tree.kind, tree.is_whole, tree.image.closed, tree.image.nodes.size());
    for (const PackedNode& node : tree.image.nodes) {
      pack(numbers, node.bound);
      pack_list(numbers, node.rest);
    }
  }
  const Handle trees = hdf5::write_rows(file, "trees", H5T_NATIVE_DOUBLE, numbers);
  hdf5::set_integer(trees, "ending", checkpoint.ending);
  hdf5::set_integer(trees, "ranks", checkpoint.ranks);
}

void read_trees(hid_t file, Checkpoint& checkpoint) {
  const Packed numbers = hdf5::read_rows<double>(file, "trees", H5T_NATIVE_DOUBLE);
  for (Unpacker in(numbers); !in.at_end();) {
    StoredTree& tree = checkpoint.trees.emplace_back(
        StoredTree{.kind = static_cast<TreeKind>(in.index()), .is_whole = in.flag(), .image = {.closed = in.number()}});
    if (static_cast<int>(tree.kind) >= kTreeKinds) throw std::out_of_range("unknown tree");
    for (int left = in.index(); left > 0; --left)
      tree.image.nodes.push_back({.bound = in.number(), .rest = in.list<double>()});
  }
  const Handle trees = hdf5::open(file, "trees");
  checkpoint.ending = hdf5::integer(trees, "ending");
  checkpoint.ranks = static_cast<int>(hdf5::integer(trees, "ranks"));
}

void write_attributes(hid_t file, const Checkpoint& checkpoint, const RunLabel& label, const RunRecord& record) {
  hdf5::set_integer(file, "format_version", kRunFormatVersion);
  hdf5::set_text(file, "echelon_version", ECHELON_VERSION);
  hdf5::set_text(file, "instance", shown_path(checkpoint.instance));
  hdf5::set_text(file, "method", label.method);
  hdf5::set_integer(file, "seed", static_cast<std::int64_t>(label.seed));
  hdf5::set_integer(file, "threads", label.threads);
  hdf5::set_integer(file, "rank", label.rank);
  hdf5::set_integer(file, "finished", label.finished ? 1 : 0);
  hdf5::set_integer(file, "resumes", checkpoint.resumes);
  hdf5::set_integer(file, "iterations", record.iterations);
  hdf5::set_integer(file, "remote_elites_used", record.remote_elites_used);
  hdf5::set_number(file, "seconds", label.seconds);
  hdf5::set_number(file, "lower_bound", checkpoint.lower_bound);
  const Handle tables = hdf5::create_group(file, "fingerprint");
  for (const auto& [table, hash] : checkpoint.fingerprint)
    hdf5::set_integer(tables, table.c_str(), static_cast<std::int64_t>(hash));
}

void copy_earlier_parts(const std::string& earlier, hid_t file) {
  const Handle old = hdf5::open_file(earlier);
  if (hdf5::has(old, "earlier")) {
    hdf5::copy(old, "earlier", file);
  } else {
    hdf5::create_group(file, "earlier");
  }
  const Handle part = hdf5::create_group(file, "earlier/" + numbered(hdf5::integer(old, "resumes")));
  hdf5::copy(old, "searches", part);
  hdf5::copy(old, "incumbents", part);
}

Checkpoint read_checkpoint(hid_t file) {
  Checkpoint checkpoint{.instance = hdf5::text(file, "instance"),
                        .fingerprint = {},
                        .plans = {},
                        .costs = hdf5::read_rows<double>(file, "pool/cost", H5T_NATIVE_DOUBLE),
                        .lower_bound = hdf5::number(file, "lower_bound"),
                        .resumes = hdf5::integer(file, "resumes")};
  const Handle tables = hdf5::open(file, "fingerprint");
  for (const Schema& schema : network_schemas()) {
    if (H5Aexists(tables, schema.name.c_str()) > 0)
      checkpoint.fingerprint.emplace_back(schema.name, hdf5::integer(tables, schema.name.c_str()));
  }
  checkpoint.plans.resize(checkpoint.costs.size());
  checkpoint.format = hdf5::integer(file, "format_version");
  const bool first_format = checkpoint.format == 1;
  if (checkpoint.format < kFirstFormatWithTrustedBounds)
    checkpoint.bound_dropped = std::exchange(checkpoint.lower_bound, -kInfinity) > -kInfinity;
  const Handle pool = hdf5::open(file, "pool");
  const std::int64_t periods = H5Aexists(pool, "periods") > 0 ? hdf5::integer(pool, "periods") : 0;
  if (periods < 0 || periods > limits::kPeriods) throw std::out_of_range("too many periods");
  for (Plan& plan : checkpoint.plans) plan.periods.resize(periods);
  const auto plan_of = [&](const auto& row) -> Plan& {
    return periods == 0 ? checkpoint.plans.at(row.plan) : checkpoint.plans.at(row.plan).periods.at(row.period);
  };
  for (const PoolRow& row : hdf5::read_rows<PoolRow>(file, "pool/open_dcs", open_dc_type())) {
    plan_of(row).open_dcs.push_back(row.dc);
    if (!first_format) plan_of(row).dc_sizes.push_back(row.size);
  }
  for (const PoolRow& row : hdf5::read_rows<PoolRow>(file, "pool/assignments", pool_type()))
    plan_of(row).assignments.push_back({.customer = row.customer,
                                        .dc = row.dc,
                                        .share = row.share,
                                        .product = first_format ? kAnyItem : row.product,
                                        .plant = first_format ? kAbsent : row.plant});
  for (const FlowSet& set : kFlowSets) {
    if (!hdf5::has(pool, set.name)) continue;
    for (const FlowRow& row : hdf5::read_rows<FlowRow>(pool, set.name, flow_type(set)))
      flows_of(plan_of(row), set.leg).push_back(row.flow);
  }
  if (hdf5::has(pool, "output")) {
    for (const OutputRow& row : hdf5::read_rows<OutputRow>(pool, "output", output_type()))
      plan_of(row).output.push_back(row.made);
  }
  if (hdf5::has(pool, "stock_levels")) {
    for (const KeptRow& row : hdf5::read_rows<KeptRow>(pool, "stock_levels", kept_type()))
      plan_of(row).kept.push_back(row.kept);
    std::ranges::for_each(checkpoint.plans, carry_round);
  }
  if (hdf5::has(file, "trees")) read_trees(file, checkpoint);
  if (first_format) return checkpoint;
  for (const PoolRow& row : hdf5::read_rows<PoolRow>(file, "pool/open_plants", open_plant_type()))
    plan_of(row).open_plants.push_back(row.plant);
  return checkpoint;
}

}  // namespace

Checkpoint checkpoint_of(const std::string& instance, const Fingerprint& fingerprint, const Result& result) {
  Checkpoint checkpoint{.instance = instance,
                        .fingerprint = fingerprint,
                        .plans = {},
                        .costs = {},
                        .lower_bound = result.lower_bound.value_or(-kInfinity)};
  for (const CostedPlan& one : result.plans) {
    checkpoint.plans.push_back(as_start(one.plan));
    checkpoint.costs.push_back(one.cost.total());
  }
  return checkpoint;
}

std::filesystem::path run_file_name(int rank) { return rank == 0 ? "run.h5" : "ranks/" + numbered(rank) + ".h5"; }

std::string make_run_file(const Checkpoint& checkpoint, const RunLabel& label, const RunRecord& record,
                          const std::string& earlier) {
  return hdf5::make_file([&](hid_t file) {
    write_attributes(file, checkpoint, label, record);
    write_pool(file, checkpoint);
    write_trees(file, checkpoint);
    write_history(file, record);
    if (!earlier.empty()) copy_earlier_parts(earlier, file);
    if (label.linked_ranks.empty()) return;
    const Handle ranks = hdf5::create_group(file, "ranks");
    for (const int rank : label.linked_ranks)
      hdf5::check(H5Lcreate_external(run_file_name(rank).c_str(), "/", ranks, numbered(rank).c_str(), H5P_DEFAULT,
                                     H5P_DEFAULT));
  });
}

RunFile read_run_file(const std::filesystem::path& file) {
  RunFile run{{}, read_file(file)};
  std::int64_t version = 0;
  try {
    const Handle opened = hdf5::open_file(run.bytes);
    version = hdf5::integer(opened, "format_version");
    if (version <= kRunFormatVersion) {
      run.checkpoint = read_checkpoint(opened);
      hdf5::make_file([&](hid_t copy) {
        copy_earlier_parts(run.bytes, copy);
      });  // Damage must show now, not when the result is due.
      return run;
    }
  } catch (const std::exception&) {
    throw InputError(file.string() + ": is damaged, or was not written by Echelon");
  }
  throw InputError(
      fmt::format("{}: has format version {}, which needs a later release of Echelon", file.string(), version));
}

}  // namespace echelon
