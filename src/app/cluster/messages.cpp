#include "app/cluster/messages.hpp"
#include "model/storage.hpp"

namespace echelon {

Packed pack_status(const RankStatus& status) {
  Packed packed;
  pack(packed, status.cost, status.bound, status.stop ? static_cast<int>(*status.stop) : kNone, status.lenient,
       status.plan_length, status.parcel_length, status.trees.parcel_to);
  for (const PartReport& part : status.trees.parts)
    pack(packed, part.bound, part.next, part.deep, part.waiting, part.can_take);
  return packed;
}

std::vector<RankStatus> unpack_statuses(const Packed& packed) {
  std::vector<RankStatus> statuses;
  for (Unpacker in(packed); !in.at_end();) {
    RankStatus& status = statuses.emplace_back(RankStatus{.cost = in.number(), .bound = in.number()});
    if (const int stop = in.index(); stop != kNone) status.stop = static_cast<StopReason>(stop);
    status.lenient = in.flag();
    status.plan_length = in.index();
    status.parcel_length = in.index();
    status.trees.parcel_to = in.index();
    for (PartReport& part : status.trees.parts)
      part = {
          .bound = in.number(), .next = in.number(), .deep = in.number(), .waiting = in.index(), .can_take = in.flag()};
  }
  return statuses;
}

namespace {

void pack_into(Packed& packed, const Plan& plan) {
  for (const auto* list : {&plan.open_dcs, &plan.dc_sizes, &plan.open_plants}) pack_list(packed, *list);
  pack(packed, plan.assignments.size());
  for (const Assignment& row : plan.assignments) pack(packed, row.customer, row.dc, row.share, row.product, row.plant);
  for (const auto* flows : {&plan.plant_flows, &plan.material_flows, &plan.transfer_flows}) {
    pack(packed, flows->size());
    for (const Flow& flow : *flows) pack(packed, flow.origin, flow.destination, flow.item, flow.quantity, flow.mode);
  }
  pack(packed, plan.output.size());
  for (const Output& row : plan.output) pack(packed, row.plant, row.product, row.quantity, row.line);
  pack(packed, plan.kept.size());
  for (const Stored& row : plan.kept) pack(packed, row.dc, row.product, row.quantity, row.plant);
  pack(packed, plan.periods.size());
  for (const Plan& period : plan.periods) pack_into(packed, period);
}

Plan unpack_from(Unpacker& in) {
  Plan plan;
  for (auto* list : {&plan.open_dcs, &plan.dc_sizes, &plan.open_plants}) *list = in.list<int>();
  plan.assignments.resize(in.index());
  for (Assignment& row : plan.assignments)
    row = {.customer = in.index(), .dc = in.index(), .share = in.number(), .product = in.index(), .plant = in.index()};
  for (auto* flows : {&plan.plant_flows, &plan.material_flows, &plan.transfer_flows}) {
    flows->resize(in.index());
    for (Flow& flow : *flows)
      flow = {.origin = in.index(),
              .destination = in.index(),
              .item = in.index(),
              .quantity = in.number(),
              .mode = in.index()};
  }
  plan.output.resize(in.index());
  for (Output& row : plan.output)
    row = {.plant = in.index(), .product = in.index(), .quantity = in.number(), .line = in.index()};
  plan.kept.resize(in.index());
  for (Stored& row : plan.kept)
    row = {.dc = in.index(), .product = in.index(), .quantity = in.number(), .plant = in.index()};
  plan.periods.resize(in.index());
  for (Plan& period : plan.periods) period = unpack_from(in);
  carry_round(plan);
  return plan;
}

}  // namespace

Packed pack_plan(const Plan& plan) {
  Packed packed;
  pack_into(packed, plan);
  return packed;
}

Plan unpack_plan(const Packed& packed) {
  Unpacker in(packed);
  return unpack_from(in);
}

Packed pack_parcel(const Parcel& parcel) {
  Packed packed;
  pack(packed, parcel.tree, parcel.to, parcel.nodes.size());
  for (const PackedNode& node : parcel.nodes) {
    pack(packed, node.bound);
    pack_list(packed, node.rest);
  }
  return packed;
}

std::vector<Parcel> unpack_parcels(const Packed& packed) {
  std::vector<Parcel> parcels;
  for (Unpacker in(packed); !in.at_end();) {
    Parcel& parcel = parcels.emplace_back(Parcel{.tree = static_cast<TreeKind>(in.index()), .to = in.index()});
    parcel.nodes.resize(in.index());
    for (PackedNode& node : parcel.nodes) node = {.bound = in.number(), .rest = in.list<double>()};
  }
  return parcels;
}

}  // namespace echelon
