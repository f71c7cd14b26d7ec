#include "files/io/mps_charges.hpp"
#include "model/charges.hpp"

namespace echelon {
void MpsCharges::add(const std::string& name, const LaneCharges& charges, const std::string& flow, double most_flow) {
  if (charges != LaneCharges{}) gates_.try_emplace(name, Gate{charges}).first->second.most_flows[flow] = most_flow;
}

void MpsCharges::rows(MpsFile& file) const {
  for (const auto& [name, gate] : gates_) {
    if (gate.charges.min_flow > 0) file.row('G', "min_flow_" + name);
    if (counts_trucks(gate.charges)) file.row('L', "room_" + name);
    for (const auto& [flow, most] : gate.most_flows) file.row('L', "tie_" + flow);
  }
}

void MpsCharges::entries(MpsFile& file, const std::string& name, const std::string& flow, double weight) const {
  const auto found = gates_.find(name);
  if (found == gates_.end()) return;
  if (found->second.charges.min_flow > 0) file.entry("min_flow_" + name, weight);
  if (counts_trucks(found->second.charges)) file.entry("room_" + name, weight);
  file.entry("tie_" + flow, 1);
}

void MpsCharges::columns(MpsFile& file) const {
  for (const auto& [name, gate] : gates_) {
    const LaneCharges& charges = gate.charges;
    file.begin_column("use_" + name, charges.fixed_cost + charges.truck_cost * charges.min_trucks, true);
    file.bound_column(DcStatus::kOptional);
    file.entry("min_flow_" + name, -charges.min_flow);
    for (const auto& [flow, most] : gate.most_flows) file.entry("tie_" + flow, -most);
    if (!counts_trucks(charges)) continue;
    file.entry("room_" + name, -charges.truck_capacity * charges.min_trucks);
    file.begin_column("more_trucks_" + name, charges.truck_cost, true);
    file.unbound_column();
    file.entry("room_" + name, -charges.truck_capacity);
  }
}

}  // namespace echelon
