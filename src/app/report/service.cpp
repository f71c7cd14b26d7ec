#include "app/report/service.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "model/distance_unit.hpp"
#include "model/periods.hpp"

namespace echelon {

double distance_of(const Verifier& verifier, const Assignment& row) {
  if (const double km = verifier.delivery(row).distance; km != kUnknown) return km;
  const Network& net = verifier.network();
  const std::optional<Location>& from = row.dc == kAbsent ? net.plants[row.plant].location : net.dcs[row.dc].location;
  const std::optional<Location>& to = net.customers[row.customer].location;
  return from && to ? straight_km(net, *from, *to) : kInfinity;
}

void add_distances(const Verifier& verifier, const Plan& plan, Json& row) {
  constexpr double kMostOfTheLoad = 0.9;
  std::vector<std::pair<double, double>> trips;
  double load = 0;
  double load_distance = 0;
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    for (const Assignment& one : plan_in(plan, period).assignments) {
      trips.emplace_back(in_own_unit(verifier.network(), distance_of(own, one)),
                         period_of(verifier.network(), period).weight * own.load(one));
      load += trips.back().second;
      load_distance += trips.back().first * trips.back().second;
    }
  }
  if (!std::isfinite(load_distance) || load == 0) return;
  std::ranges::sort(trips);
  double left = kMostOfTheLoad * load;
  row["mean_distance"] = load_distance / load;
  row["distance_of_90_percent"] =
      std::ranges::find_if(trips, [&](const auto& trip) { return (left -= trip.second) <= 0; })->first;
  row["max_distance"] = trips.back().first;
}

Json service_json(const Verifier& verifier, const Plan& plan) {
  const std::vector<ServiceLevel>& levels = verifier.network().service_levels;
  const std::vector<double> reached = verifier.levels_reached(plan);
  Json rows = Json::array();
  for (int at = 0; at < count(levels); ++at)
    rows.push_back({{"distance", in_own_unit(verifier.network(), levels[at].distance)},
                    {"share", levels[at].share},
                    {"reached", reached[at]}});
  return rows;
}

double unmet_load(const Verifier& verifier, const Plan& plan) {
  double load = 0;
  for (int period = 0; period < verifier.periods(); ++period) {
    for (const Shortfall& row : verifier.period(period).shortfalls(plan_in(plan, period)))
      load += period_of(verifier.network(), period).weight * row.load;
  }
  return load;
}

}  // namespace echelon
