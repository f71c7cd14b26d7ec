#include "app/edit/given_forms.hpp"

#include <algorithm>

#include "files/io/network_schema.hpp"
#include "model/charges.hpp"
#include "model/legs.hpp"

namespace echelon {
namespace {

void leave_only_own_figures(const Network& network, LegKind kind, int row, DraftTable& table) {
  const Leg& leg = leg_of(network, kind);
  const Lane& lane = leg.lanes[row];
  const Rate& rate = *std::ranges::find(leg.rates, lane.mode, &Rate::mode);
  const auto [usual_lane, usual_details] =
      priced_road(network, kind, {.item = lane.item, .distance = lane.distance}, rate);
  const auto keep_if_own = [&](const char* column, double figure, double usual) {
    if (table.schema().has(column)) table.set(row, column, figure == usual ? kEmptyCell : figure);
  };
  keep_if_own("lead_time", lane.lead_time, usual_lane.lead_time);
  const LaneDetails details = leg.details.empty() ? LaneDetails{} : leg.details[row];
  keep_if_own("co2", details.co2, usual_details.co2);
  keep_if_own("shipment_cost", details.shipment_cost, usual_details.shipment_cost);
  keep_if_own("min_charge", details.min_charge, usual_details.min_charge);
  const LaneCharges charges = leg.charges.empty() ? LaneCharges{} : leg.charges[row];
  const LaneCharges usual = charges_at(rate, lane.distance);
  keep_if_own("fixed_cost", charges.fixed_cost, usual.fixed_cost);
  keep_if_own("min_flow", charges.min_flow, usual.min_flow);
  keep_if_own("truck_cost", charges.truck_cost, usual.truck_cost);
  keep_if_own("truck_capacity", charges.truck_capacity, usual.truck_capacity);
  keep_if_own("min_trucks", charges.min_trucks, usual.min_trucks);
}

/// A road that named no mode became a lane for each rate, one after the other.
void restore_roads(const Network& network, LegKind kind, DraftTable& table) {
  const Leg& leg = leg_of(network, kind);
  table.remove_column("unit_cost");
  for (int row = 0; row < table.rows(); ++row) leave_only_own_figures(network, kind, row, table);
  const auto is_one_road = [&](int first) {
    return std::ranges::all_of(indices(count(leg.rates)), [&](int rate) {
      const auto is_alike = [&](const Column& column) {
        return column.name == "mode" || table.at(first + rate, column.name) == table.at(first, column.name);
      };
      return first + rate < table.rows() && leg.lanes[first + rate].mode == leg.rates[rate].mode &&
             (rate == 0 || std::ranges::all_of(table.schema().columns, is_alike));
    });
  };
  // A row with figures of its own keeps its mode, for an edit of that, unless one of the rates has none to name it by.
  const bool can_name_modes = std::ranges::count(leg.rates, 0, &Rate::mode) == 0;
  const auto has_own_figures = [&](int row) {
    return std::ranges::any_of(table.schema().columns, [&](const Column& column) {
      return !holds_words(column) && column.name != "distance" && !table.is_empty(row, column.name);
    });
  };
  std::vector<int> repeats;
  for (int row = 0; row < table.rows(); ++row) {
    if (!is_one_road(row) || (can_name_modes && has_own_figures(row))) continue;
    table.set(row, "mode", kEmptyCell);
    for (int rate = 1; rate < count(leg.rates); ++rate) repeats.push_back(++row);
  }
  table.remove(repeats);
}

template <class Site>
void restore_countries(const std::vector<Site>& sites, DraftTable& table) {
  for (int row = 0; row < table.rows(); ++row) table.set(row, "country", sites[row].country);
}

}  // namespace

std::vector<std::string> tables_with_given_forms(const Network& network) {
  std::vector<std::string> names{"settings", "periods"};
  for (const LegKind kind : kLegs) {
    if (leg_of(network, kind).has_rated_roads) names.push_back(lane_table(kind));
  }
  return names;
}

void restore_given_form(const Network& network, DraftTable& table) {
  if (table.name() == "settings") table.set(0, "country", network.country);
  if (table.name() == "dcs") restore_countries(network.dcs, table);
  if (table.name() == "plants") restore_countries(network.plants, table);
  if (table.name() == "customers") restore_countries(network.customers, table);
  if (table.name() == "suppliers") restore_countries(network.suppliers, table);
  for (int row = 0; row < table.rows() && table.name() == "periods"; ++row) {
    const Period& period = network.periods[row];
    if (period.discount == 1 && !period.states_discount) table.set(row, "discount", kEmptyCell);
  }
  for (const LegKind kind : kLegs) {
    if (table.name() == lane_table(kind) && leg_of(network, kind).has_rated_roads) restore_roads(network, kind, table);
  }
}

}  // namespace echelon
