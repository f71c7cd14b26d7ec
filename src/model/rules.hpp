#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/plan.hpp"

namespace echelon {

/// Small readings of a network and a plan that the verifier and the writers share.

/// The DC's figures at this size, or its own for kAbsent.
DcSize figures_of(const Dc& dc, int size);
/// The ways in which a DC can open: its sizes, or kAbsent alone.
std::vector<int> sizes_of(const Dc& dc);
/// The same with those that are not available.
std::vector<int> all_sizes_of(const Dc& dc);
/// Of a DC that has sizes: the cheapest that holds the load, or else the nearest.
int fitting_size(const Dc& dc, double load);
/// At any of its sizes.
bool has_minimum(const Dc& dc);
/// At this size, which may be kAbsent.
double volume_capacity(const Dc& dc, int size);
/// By DC: its size in the plan, or kAbsent.
std::vector<int> chosen_sizes(const Network& network, const Plan& plan);
/// By DC.
std::vector<bool> open_flags(const Network& network, const Plan& plan);
/// By plant: whether it produces, is listed as open, or must be open and is not listed as closed.
std::vector<bool> open_plant_flags(const Network& network, const Plan& plan);
/// Whether the plan of one period says which plants are open.
inline bool names_plants(const Plan& plan) { return !plan.open_plants.empty() || !plan.closed_plants.empty(); }
/// By DC: how many customers get something from it.
std::vector<int> customers_served(const Network& network, const Plan& plan);
/// Empty for kAbsent.
template <class Named>
std::string_view name_at(const std::vector<Named>& all, int at) {
  return at == kAbsent ? std::string_view() : all[at].name;
}

/// All that a start needs. Its flows follow from the rest, but for the transfers: where hubs have stock, several ways
/// of sharing the load among them each seem the cheapest from near by. A plan that states its output, as those with
/// charges, lines or storage do, keeps all flows.
Plan as_start(const Plan& plan);
/// Whether both open the same DCs at the same sizes, and the same plants.
bool same_sites(const Plan& a, const Plan& b);

/// Per unit of load; infinite for a customer that must be served.
double unmet_cost(const Network& network, int customer);
bool has_direct_leg(const Network& network);
/// Whether it has any of those that a DC with sizes leaves unset.
bool has_own_figures(const Dc& dc);

// In any period.
bool limits_mean_distance(const Network& network);
bool has_carbon_rule(const Network& network);
bool may_leave_unmet(const Network& network);

bool has_sizes(const Network& network);
bool limits_volume(const Network& network);
/// Over several periods.
bool fixes_assignments(const Network& network);
/// Whether anything in the network emits CO2.
bool has_co2(const Network& network);
bool emits(const Leg& leg);
/// Whether products are free at the DC.
bool is_source(const Network& network, int dc);
/// The plan's flows on a leg that does not end at customers.
const std::vector<Flow>& flows_of(const Plan& plan, LegKind leg);
std::vector<Flow>& flows_of(Plan& plan, LegKind leg);
inline constexpr std::array<LegKind, 3> kUpstreamLegs{LegKind::kPlant, LegKind::kSupplier, LegKind::kTransfer};
/// Whether it matters which plants are open.
bool has_plant_rules(const Network& network);
/// The same for a plan, which may have ruled some out though nothing else depends on it, as today does.
bool plants_matter(const Network& network, const Plan& plan);
/// The rules beyond the basic model that the network uses, by their names in the manual.
std::vector<std::string> further_rules(const Network& network);

}  // namespace echelon
