#include "solver/diagnosis/reach.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "model/words.hpp"

namespace echelon {

Reach::Reach(const Problem& problem) : problem_(problem) {
  const std::vector<int> products = indices(problem.products());
  for (int dc = 0; dc < problem.distribution.sites(); ++dc) {
    fully_supplied_.push_back(std::ranges::all_of(products, [&](int product) { return is_supplied(dc, product); }));
  }
}

bool Reach::is_supplied(int dc, int product) const {
  const Upstream& upstream = problem_.upstream;
  return !upstream.supplies(dc) || upstream.arcs_into(upstream.node_at(dc, product)) > 0;
}

bool Reach::serves(int dc, int customer) const {
  if (problem_.distribution.status[dc] == DcStatus::kClosed || problem_.lane_cost(dc, customer) == kInfinity)
    return false;
  return fully_supplied_[dc] ||
         std::ranges::all_of(problem_.demand[customer], [&](const Amount& want) { return is_supplied(dc, want.item); });
}

std::vector<int> Reach::dcs_for(int customer) const {
  std::vector<int> dcs = indices(problem_.distribution.sites());
  std::erase_if(dcs, [&](int dc) { return !serves(dc, customer); });
  return dcs;
}

std::string site_name(const Network& network, const Site& site) {
  if (site.dc == kAbsent)
    return site.plant == kAbsent ? "the unmet demand" : "plant " + quote(network.plants[site.plant].name);
  const Dc& dc = network.dcs[site.dc];
  return "DC " + quote(dc.name) + (site.size == kAbsent ? "" : " at size " + quote(dc.sizes[site.size].name));
}

std::vector<bool> must_be_served(const Problem& problem) {
  const int unmet = problem.upstream.unsupplied_site;
  std::vector<bool> must(problem.distribution.units(), true);
  for (int at = 0; at < count(must) && unmet != kNone; ++at) must[at] = problem.lane_cost(unmet, at) == kInfinity;
  return must;
}

}  // namespace echelon
