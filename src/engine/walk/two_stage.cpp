// Whether a problem is of this kind is read from its rows and arcs, and not from the rules that made them. Any that is
// no plain capacity of one facility for one product rules it out.

#include "engine/walk/two_stage.hpp"

#include <algorithm>

#include "core/supply/prices.hpp"

namespace echelon {
namespace {

bool may_suit(const Problem& problem) {
  const Distribution& distribution = problem.distribution;
  const bool has_choice = !problem.optional_gates_and_hubs().empty() || problem.lane_rows > 0;
  const bool shares_capacity = problem.products() > 1 && !distribution.is_uncapacitated();
  const bool hubs_only_pass =
      std::ranges::all_of(problem.upstream.hubs, [&](int hub) { return distribution.capacity[hub] == 0; });
  const bool has_one_level_upstream =
      problem.has_upstream() && hubs_only_pass && (!problem.has_hubs() || problem.gates().empty());
  const bool has_only_capacities =
      !problem.has_opening_terms() && problem.upstream.unsupplied_site == kNone && sum(distribution.min_load) == 0 &&
      std::ranges::all_of(problem.rows, [](const LimitRow& row) { return !row.gates.empty(); });
  const bool splits_by_product =
      distribution.split && !shares_capacity &&
      std::ranges::all_of(problem.demand, [](const auto& wanted) { return count(wanted) == 1; });
  return problem.is_dense() && distribution.units() > 0 && has_choice && has_one_level_upstream &&
         has_only_capacities && splits_by_product;
}

/// Reads each row as a facility's capacity for one product, which fails if it is none.
class ProductReader {
 public:
  ProductReader(const Problem& problem, const TwoStage& stages)
      : problem_(problem),
        stages_(stages),
        prices_(zero_prices(problem)),
        landed_(problem, prices_),
        own_number_(problem.facilities.size()),
        product_of_row_(problem.rows.size(), kNone) {
    for (int at = 0; at < stages.facilities(); ++at) own_number_[stages.in_problem[at]] = at;
  }

  bool read(int item, TwoStage::Product& product) {
    product.total_demand = sum(product.demand);
    product.capacity.assign(stages_.facilities(), product.total_demand);
    product.outbound.reset(stages_.sites, count(product.demand));
    product.inbound.reset(stages_.facilities() - stages_.sites, stages_.sites, kInfinity);
    for (const int site : std::span(stages_.in_problem).first(stages_.sites)) {
      if (problem_.weight[item] > 0)
        product.capacity[own_number_[site]] =
            std::min(product.total_demand, problem_.distribution.capacity[site] / problem_.weight[item]);
      if (!read_lanes(site, item, product) || !read_arcs(site, item, product)) return false;
    }
    return true;
  }

  /// Whether no row lies farther upstream than it has looked.
  [[nodiscard]] bool has_met_all_rows() const {
    return std::ranges::all_of(indices(count(product_of_row_)),
                               [&](int row) { return product_of_row_[row] != kNone || !problem_.rows[row].on_arcs; });
  }

 private:
  bool limit(int facility, int item, const Term& per_unit, TwoStage::Product& product) {
    const LimitRow& row = problem_.rows[per_unit.row];
    const int earlier = std::exchange(product_of_row_[per_unit.row], item);
    double& capacity = product.capacity[own_number_[facility]];
    capacity = std::min(capacity, row.most / per_unit.amount);
    return (earlier == kNone || earlier == item) && std::ranges::count(row.gates, facility) > 0;
  }

  bool read_lanes(int site, int item, TwoStage::Product& product) {
    const int first_terms = count(problem_.terms(site, product.units.front()));
    for (int at = 0; at < count(product.units); ++at) {
      product.outbound[own_number_[site]][at] = problem_.outbound[site][product.units[at]] / product.demand[at];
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
      const auto is_product = [&](const Amount& input) { return problem_.upstream.product[input.item] != kNone; };
      // A term on the lane itself is no capacity of its gate.
      const bool is_plain =
          problem_.upstream.gated_arc(route.arc) == route.arc || problem_.upstream.terms_of(route.arc).empty();
      if (route.gate == kNone || !is_plain || std::ranges::any_of(route.inputs, is_product)) return false;
      double& cost = product.inbound[own_number_[route.gate] - stages_.sites][own_number_[site]];
      cost = std::min(cost, landed_.cost_by(node, route.arc));
      for (const Term& term : route.terms) {
        if (!limit(route.gate, item, term, product)) return false;
      }
    }
    return true;
  }

  const Problem& problem_;
  const TwoStage& stages_;
  Prices prices_;
  Landed landed_;
  std::vector<int> own_number_;  ///< By facility of the problem.
  std::vector<int> product_of_row_;
};

}  // namespace

std::optional<TwoStage> TwoStage::of(const Problem& problem) {
  if (!may_suit(problem)) return std::nullopt;
  TwoStage stages;
  stages.in_problem = indices(problem.distribution.sites());
  std::erase_if(stages.in_problem, [&](int site) { return problem.upstream.is_hub(site); });
  stages.sites = count(stages.in_problem);
  std::ranges::copy(problem.gates_and_hubs(), std::back_inserter(stages.in_problem));
  stages.quotas.sets = problem.facilities.quotas.sets;
  for (const int facility : stages.in_problem) {
    stages.fixed_cost.push_back(problem.facilities.fixed_cost[facility]);
    stages.status.push_back(problem.facilities.status[facility]);
    stages.quotas.set_of.push_back(problem.facilities.quotas.set_of[facility]);
  }
  stages.products.resize(problem.products());
  for (int unit = 0; unit < problem.distribution.units(); ++unit) {
    const Amount& want = problem.demand[unit].front();
    stages.products[want.item].units.push_back(unit);
    stages.products[want.item].demand.push_back(want.quantity);
  }
  ProductReader reader(problem, stages);
  for (int item = 0; item < count(stages.products); ++item) {
    if (!stages.products[item].units.empty() && !reader.read(item, stages.products[item])) return std::nullopt;
  }
  if (!reader.has_met_all_rows()) return std::nullopt;
  std::erase_if(stages.products, [](const Product& product) { return product.units.empty(); });
  return stages;
}

}  // namespace echelon
