#include "engine/two_stage/two_stage.hpp"

#include <algorithm>

#include "core/supply/prices.hpp"

namespace echelon {
namespace {

bool may_suit(const Problem& problem) {
  const Distribution& distribution = problem.distribution;
  const bool has_choice = problem.chooses_gates() || problem.lane_rows > 0;
  const bool shares_capacity = problem.products() > 1 && !distribution.is_uncapacitated();
  return distribution.split && problem.has_upstream() && has_choice && !shares_capacity && problem.is_dense() &&
         distribution.units() > 0 && problem.upstream.unsupplied_site == kNone && sum(distribution.min_load) == 0 &&
         std::ranges::all_of(problem.rows, [](const LimitRow& row) { return !row.gates.empty(); }) &&
         std::ranges::all_of(problem.demand, [](const auto& wanted) { return count(wanted) == 1; });
}

/// Reads each row as a facility's capacity for one product, which fails if it is none.
class ProductReader {
 public:
  explicit ProductReader(const Problem& problem)
      : problem_(problem),
        prices_(zero_prices(problem)),
        landed_(problem, prices_),
        product_of_row_(problem.rows.size(), kNone) {}

  bool read(int item, TwoStage::Product& product) {
    const int sites = problem_.distribution.sites();
    product.total_demand = sum(product.demand);
    product.capacity.assign(problem_.facilities.size(), product.total_demand);
    product.outbound.reset(sites, count(product.demand));
    product.inbound.reset(count(problem_.gates()), sites, kInfinity);
    for (int site = 0; site < sites; ++site) {
      if (problem_.weight[item] > 0)
        product.capacity[site] =
            std::min(product.total_demand, problem_.distribution.capacity[site] / problem_.weight[item]);
      if (!read_lanes(site, item, product) || !read_arcs(site, item, product)) return false;
    }
    return true;
  }

 private:
  bool limit(int facility, int item, const Term& per_unit, TwoStage::Product& product) {
    const LimitRow& row = problem_.rows[per_unit.row];
    const int earlier = std::exchange(product_of_row_[per_unit.row], item);
    product.capacity[facility] = std::min(product.capacity[facility], row.most / per_unit.amount);
    return (earlier == kNone || earlier == item) && std::ranges::count(row.gates, facility) > 0;
  }

  bool read_lanes(int site, int item, TwoStage::Product& product) {
    const int first_terms = count(problem_.terms(site, product.units.front()));
    for (int at = 0; at < count(product.units); ++at) {
      product.outbound[site][at] = problem_.outbound[site][product.units[at]] / product.demand[at];
      const std::span<const Term> terms = problem_.terms(site, product.units[at]);
      if (count(terms) != first_terms) return false;
      for (const Term& term : terms) {
        if (term.amount != product.demand[at] || !limit(site, item, {term.row, 1}, product)) return false;
      }
    }
    return true;
  }

  bool read_arcs(int site, int item, TwoStage::Product& product) {
    const int node = problem_.upstream.node_at(site, item);
    for (const Route& route : problem_.upstream.routes_into(node)) {
      if (route.gate == kNone || !problem_.is_gate(route.gate)) return false;
      double& cost = product.inbound[route.gate - problem_.distribution.sites()][site];
      cost = std::min(cost, landed_.cost_by(node, route.arc));
      for (const Term& term : route.terms) {
        if (!limit(route.gate, item, term, product)) return false;
      }
    }
    return true;
  }

  const Problem& problem_;
  Prices prices_;
  Landed landed_;
  std::vector<int> product_of_row_;
};

}  // namespace

std::optional<TwoStage> TwoStage::of(const Problem& problem) {
  if (!may_suit(problem)) return std::nullopt;
  TwoStage stages{.sites = problem.distribution.sites(),
                  .fixed_cost = problem.facilities.fixed_cost,
                  .status = problem.facilities.status,
                  .quotas = problem.facilities.quotas,
                  .products = std::vector<Product>(problem.products())};
  for (int unit = 0; unit < problem.distribution.units(); ++unit) {
    const Amount& want = problem.demand[unit].front();
    stages.products[want.item].units.push_back(unit);
    stages.products[want.item].demand.push_back(want.quantity);
  }
  ProductReader reader(problem);
  for (int item = 0; item < count(stages.products); ++item) {
    if (!stages.products[item].units.empty() && !reader.read(item, stages.products[item])) return std::nullopt;
  }
  std::erase_if(stages.products, [](const Product& product) { return product.units.empty(); });
  return stages;
}

}  // namespace echelon
