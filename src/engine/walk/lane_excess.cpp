#include "engine/walk/lane_excess.hpp"

#include <algorithm>

#include "core/supply/intake.hpp"

namespace echelon {

LaneExcess::LaneExcess(const Problem& problem, const Prices& prices, const std::vector<int>& sites,
                       const std::vector<Share>& shares)
    : upstream_(problem.upstream),
      paths_(problem, prices),
      needs_(count(sites), problem.products()),
      passing_(upstream_.product.size()) {
  for (const Share& row : shares) {
    for (const Amount& want : problem.demand[row.unit]) needs_[row.site][want.item] += row.share * want.quantity;
  }
}

double LaneExcess::of(int site, int position, Work& work) {
  if (!upstream_.supplies(site) || upstream_.is_hub(site)) return 0;
  const int first = upstream_.node_at(site, 0);
  std::copy_n(needs_[position], needs_.columns(), passing_.begin() + first);
  double excess = 0;
  for (auto inlet = std::ranges::lower_bound(upstream_.inlets, first, {}, &Inlet::first_node);
       inlet != upstream_.inlets.end() && inlet->first_node < first + needs_.columns(); ++inlet)
    excess += Intake(upstream_, *inlet, passing_, paths_, work).least_excess();
  work += paths_.take_work();
  return excess;
}

}  // namespace echelon
