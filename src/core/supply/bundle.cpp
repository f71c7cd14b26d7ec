#include "core/supply/bundle.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of the mean load: what a unit without any counts for.
constexpr double kLeastWeight = 1e-3;

void add_term(const Term& term, std::vector<Term>& terms) {
  auto known = std::ranges::lower_bound(terms, term.row, {}, &Term::row);
  if (known == terms.end() || known->row != term.row) known = terms.insert(known, {term.row, 0});
  known->amount += term.amount;
}

Problem without_units(const Problem& fine) {
  Problem problem;
  problem.distribution = fine.distribution;
  problem.distribution.load.clear();
  problem.facilities = fine.facilities;
  problem.upstream = fine.upstream;
  problem.rows = fine.rows;
  problem.lane_rows = fine.lane_rows;
  problem.credits = fine.credits;
  problem.places = fine.places;
  problem.handling = fine.handling;
  problem.weight = fine.weight;
  problem.weight_per_load = fine.weight_per_load;
  problem.stock = fine.stock;
  return problem;
}

void add_unit(const Problem& fine, const std::vector<int>& units, Problem& problem) {
  double& load = problem.distribution.load.emplace_back();
  std::vector<double> wanted(fine.products());
  for (const int unit : units) {
    load += fine.distribution.load[unit];
    for (const Amount& want : fine.demand[unit]) wanted[want.item] += want.quantity;
  }
  if (!fine.points.empty()) problem.points.push_back(fine.points[heaviest_of(fine.distribution, units)]);
  std::vector<Amount>& demand = problem.demand.emplace_back();
  for (int product = 0; product < count(wanted); ++product) {
    if (wanted[product] > 0) demand.push_back({product, wanted[product]});
  }
}

/// Its lanes' terms come back, with where each lane's end.
LaneTerms add_lanes(const Problem& fine, const std::vector<Bundle>& bundles, int place, Problem& problem) {
  const Distribution& distribution = problem.distribution;
  LaneTerms table;
  for (int unit = 0; unit < count(bundles); ++unit) {
    const Bundle& bundle = bundles[unit];
    const auto at = std::ranges::lower_bound(bundle.places, place) - bundle.places.begin();
    if (at < count(bundle.places) && bundle.places[at] == place) {
      const double load = distribution.load[unit];
      const bool may_split = fine.distribution.split || (distribution.split && count(bundle.units) > 1);
      for (const int site : fine.places[place]) {
        if (may_split || load <= distribution.capacity[site])
          problem.outbound[site][unit] =
              bundle.cost[at] + load * (fine.handling[site] - fine.handling[fine.places[place].front()]);
      }
      if (problem.lane_rows > 0)
        table.terms.insert(table.terms.end(), bundle.terms[at].begin(), bundle.terms[at].end());
    }
    if (problem.lane_rows > 0) table.first.push_back(count(table.terms));
  }
  return table;
}

}  // namespace

int heaviest_of(const Distribution& distribution, const std::vector<int>& units) {
  return std::ranges::max(units, {}, [&](int unit) { return distribution.load[unit]; });
}

Bundle bundle_of(const Problem& problem, std::vector<int> units, std::vector<int> places, double least_share) {
  Bundle bundle{.units = std::move(units), .places = std::move(places)};
  bundle.cost.resize(bundle.places.size());
  bundle.terms.resize(problem.lane_rows > 0 ? bundle.places.size() : 0);
  const Distribution& distribution = problem.distribution;
  const double least_weight = kLeastWeight * (distribution.total_load / distribution.units() + kTiny);
  double total = 0;
  std::vector<double> lacking(bundle.places.size());
  std::vector<int> reached;
  for (const int unit : bundle.units) {
    const double weight = distribution.load[unit] + least_weight;
    total += weight;
    reached.clear();
    for (int at = 0; at < count(bundle.places); ++at) {
      const int site = problem.places[bundle.places[at]].front();
      const double cost = problem.lane_cost(site, unit);
      if (cost == kInfinity) {
        lacking[at] += weight;
        continue;
      }
      bundle.cost[at] += cost;
      reached.push_back(bundle.places[at]);
      for (const Term& term : problem.terms(site, unit)) add_term(term, bundle.terms[at]);
    }
    if (reached.size() < bundle.places.size()) bundle.confined.emplace_back(reached, unit);
  }
  for (int at = 0; at < count(bundle.places); ++at) {
    if (lacking[at] == 0) continue;
    const bool is_kept = lacking[at] < (1 - least_share) * total;
    const double scale = is_kept ? total / (total - lacking[at]) : 0;
    bundle.cost[at] = is_kept ? scale * bundle.cost[at] : kInfinity;
    for (int term = 0; problem.lane_rows > 0 && term < count(bundle.terms[at]); ++term)
      bundle.terms[at][term].amount *= scale;
  }
  return bundle;
}

Problem bundled(const Problem& problem, const std::vector<Bundle>& bundles, bool split, Effort& effort) {
  Problem joined = without_units(problem);
  joined.distribution.split = split;
  for (const Bundle& bundle : bundles) add_unit(problem, bundle.units, joined);
  joined.outbound.reset(problem.distribution.sites(), count(bundles), kInfinity);
  std::vector<LaneTerms> by_place(problem.places.size());
  in_parallel(count(by_place), effort, [&](int place, Effort& own) {
    by_place[place] = add_lanes(problem, bundles, place, joined);
    own.work += work_of::following(count(bundles));
  });
  LaneTerms& table = joined.lane_terms;
  std::size_t terms = 0;
  for (int place = 0; place < count(by_place); ++place)
    terms += problem.places[place].size() * by_place[place].terms.size();
  table.terms.reserve(terms);
  table.first.push_back(0);
  // The sites of a place are numbered in a row, though its first need not be the lowest.
  for (int place = 0; place < count(by_place) && joined.lane_rows > 0; ++place) {
    ECHELON_ASSERT(count(table.first) == 1 + std::ranges::min(problem.places[place]) * count(bundles));
    for (int size = 0; size < count(problem.places[place]); ++size) {
      for (const int end : by_place[place].first) table.first.push_back(count(table.terms) + end);
      table.terms.insert(table.terms.end(), by_place[place].terms.begin(), by_place[place].terms.end());
    }
  }
  return joined;
}

}  // namespace echelon
