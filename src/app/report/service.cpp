#include "app/report/service.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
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
  const Network& net = verifier.network();
  for (int at = 0; at < count(levels); ++at) {
    const ServiceLevel& level = levels[at];
    rows.push_back({{"distance", in_own_unit(net, level.distance)},
                    {"share", level.share},
                    {"reached", reached[at]},
                    {"lead_time", level.lead_time},
                    {"area", level.area == kAbsent ? Json() : Json(net.places[level.area])},
                    {"period", level.period == kAbsent ? Json() : Json(net.periods[level.period].name)}});
  }
  return rows;
}

Json service_by_area(const Verifier& verifier, const Plan& plan) {
  struct Service {
    double load = 0;
    double served = 0;
    double load_distance = 0;
    double load_days = 0;
    double most_days = 0;
  };
  std::map<std::string, Service> areas;
  const Network& net = verifier.network();
  const auto service_of = [&](int customer) -> Service& {
    const Customer& site = net.customers[customer];
    return areas[site.area.empty() ? site.country : site.area];
  };
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const double weight = period_of(net, period).weight;
    for (int customer = 0; customer < count(net.customers); ++customer)
      service_of(customer).load += weight * own.load(customer);
    for (const Assignment& row : plan_in(plan, period).assignments) {
      const double load = weight * own.load(row);
      if (load == 0) continue;
      const double known_days = own.delivery(row).lead_time;
      const double days = known_days == kUnknown ? kInfinity : known_days;
      Service& area = service_of(row.customer);
      area = {area.load, area.served + load, area.load_distance + load * distance_of(own, row),
              area.load_days + load * days, std::max(area.most_days, days)};
    }
  }
  Json rows = Json::array();
  for (const auto& [name, area] : areas) {
    if (area.load == 0 || count(areas) == 1) continue;
    const auto mean = [served = area.served](double sum) { return served > 0 ? sum / served : kInfinity; };
    rows.push_back({{"area", name},
                    {"load", area.load},
                    {"served", area.served},
                    {"mean_distance", in_own_unit(net, mean(area.load_distance))},
                    {"mean_lead_time", mean(area.load_days)},
                    {"max_lead_time", area.served > 0 ? area.most_days : kInfinity}});
  }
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
