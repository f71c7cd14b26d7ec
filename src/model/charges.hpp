#pragma once

#include <array>
#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

// What is paid for using a lane or a line at all, and for whole trucks.
namespace echelon {

inline constexpr std::array kPricesOfCharges{&LaneCharges::fixed_cost, &LaneCharges::truck_cost};

inline bool counts_trucks(const LaneCharges& charges) {
  return charges.truck_cost > 0 && charges.truck_capacity < kUnlimited;
}

/// Of a lane on which anything moves, as is the next.
double trucks_for(const LaneCharges& charges, double weight);
inline double charge_for(const LaneCharges& charges, double weight) {
  return charges.fixed_cost + charges.truck_cost * trucks_for(charges, weight);
}
/// Those that the rate gives a lane of this length.
LaneCharges charges_at(const Rate& rate, double km);

/// A road distance at a rate. A lead time that it has stays.
std::pair<Lane, LaneDetails> priced_road(const Network& network, LegKind leg, Lane road, const Rate& rate);

bool has_lane_charges(const Leg& leg);
bool has_lane_charges(const Network& network);
/// Whether any lane or line costs something to use at all, or has trucks or a minimum.
bool has_charges(const Network& network);
/// Lines keep their capacities.
Network without_charges(Network network);
/// Whether the cheapest flows may be hard to find, so that a plan's own are worth keeping.
inline bool has_lines_or_lane_charges(const Network& network) {
  return !network.lines.empty() || has_lane_charges(network);
}

/// All items on one lane, by one mode.
struct LaneLoad {
  LegKind leg;
  int origin;
  int destination;
  int mode;
  LaneCharges charges;
  double weight = 0;
  double units = 0;

  [[nodiscard]] double trucks() const { return trucks_for(charges, weight); }
  [[nodiscard]] double cost() const { return charge_for(charges, weight); }
};

/// The lanes with charges that the plan of one period uses, by leg, origin, destination and mode.
std::vector<LaneLoad> lane_loads(const Network& network, const Plan& plan);

/// Such as "line 'cans' of plant 'Lyon'".
std::string line_words(const Network& network, int line);
/// Those of the row's line, or else of its plant.
std::string maker_words(const Network& network, const Production& row);
/// For tables: "Lyon, cans", or the plant alone.
std::string maker_name(const Network& network, const Production& row);
/// What a unit made under this row takes of its line.
double line_use(const Network& network, const Production& row);

struct LineLoad {
  double used = 0;
  double units = 0;

  [[nodiscard]] bool runs() const { return units > 0; }
};

/// By line. `made` is by row of `production`.
std::vector<LineLoad> line_loads(const Network& network, const std::vector<double>& made);

}  // namespace echelon
