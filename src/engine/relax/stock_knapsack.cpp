// Items are sorted by gain per load, and every prefix is costed on the curve of stock.

#include "engine/relax/stock_knapsack.hpp"

#include <algorithm>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

double cost_at(const StockKnapsack::Site& site, double load) { return site.curve.at(load) - site.paid * load; }

}  // namespace

double StockKnapsack::quick_bound(const Site& site, double price) {
  double reach = 0;
  for (const Item& item : items_) reach += item.load;
  const double most = std::min(reach, site.most);
  const double chord = most > 0 ? cost_at(site, most) / most : 0;
  double at_price = price * most;
  double at_none = 0;
  for (const Item& item : items_) {
    at_price += std::max(0.0, item.gain - (chord + price) * item.load);
    at_none += std::max(0.0, item.gain - chord * item.load);
  }
  work_ += work_of::following(2) + work_of::looping(count(items_));
  return std::min(at_price, at_none);
}

double StockKnapsack::solve(const Site& site, std::vector<Pick>& picks, double& price) {
  for (Item& item : items_) item.ratio = item.load > 0 ? item.gain / item.load : kInfinity;
  std::ranges::sort(items_, [](const Item& a, const Item& b) {
    return a.ratio > b.ratio || (a.ratio == b.ratio && a.name < b.name);
  });
  double gain = 0;
  double load = 0;
  double best = 0;
  int taken = 0;
  double last_share = 1;
  price = 0;
  for (int at = 0; at < count(items_); ++at) {
    const Item& item = items_[at];
    const bool fills = load + item.load > site.most;
    const double share = fills ? (site.most - load) / item.load : 1;
    gain += share * item.gain;
    load += share * item.load;
    ECHELON_ASSERT(item.gain > 0 && is_at_most(load, site.most));
    // The cost only rises, so it need not be worked out while the gain alone is no better.
    if (const double net = gain > best ? gain - cost_at(site, load) : 0; net > best) {
      best = net;
      taken = at + 1;
      last_share = share;
    }
    if (!fills) continue;
    if (site.most > 0) price = std::max(0.0, item.ratio - cost_at(site, site.most) / site.most);
    break;
  }
  picks.clear();
  for (int at = 0; at < taken; ++at) picks.push_back({items_[at].name, at + 1 == taken ? last_share : 1});
  work_ += work_of::sorting(1 + count(items_));
  return best;
}

}  // namespace echelon
