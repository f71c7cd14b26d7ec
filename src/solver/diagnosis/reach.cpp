#include "solver/diagnosis/reach.hpp"

#include <algorithm>

namespace echelon {

Reach::Reach(const Problem& problem) : problem_(problem) {
  const std::vector<int> products = indices(problem.upstream.products);
  for (int dc = 0; dc < problem.distribution.dcs(); ++dc) {
    fully_supplied_.push_back(std::ranges::all_of(products, [&](int product) { return is_supplied(dc, product); }));
  }
}

bool Reach::is_supplied(int dc, int product) const {
  if (!problem_.has_plants()) return true;
  const double* costs = problem_.upstream.inbound_costs(dc, product);
  return *std::min_element(costs, costs + problem_.upstream.plants) < kInfinity;
}

bool Reach::serves(int dc, int customer) const {
  if (problem_.distribution.status[dc] == DcStatus::kClosed || problem_.outbound[dc][customer] == kInfinity)
    return false;
  return fully_supplied_[dc] ||
         std::ranges::all_of(problem_.demand[customer], [&](const Amount& want) { return is_supplied(dc, want.item); });
}

std::vector<int> Reach::dcs_for(int customer) const {
  std::vector<int> dcs = indices(problem_.distribution.dcs());
  std::erase_if(dcs, [&](int dc) { return !serves(dc, customer); });
  return dcs;
}

std::vector<double> total_demand(const Problem& problem) {
  std::vector<double> total(problem.upstream.products);
  for (const auto& wanted : problem.demand) {
    for (const Amount& want : wanted) total[want.item] += want.quantity;
  }
  return total;
}

}  // namespace echelon
