// A good assignment seldom uses a lane whose reduced cost in the transport LP is high. So the unit search sees only the
// lanes that the LP uses, and the next cheapest into and out of each site.

#include <algorithm>

#include "engine/assign/exchange_graph.hpp"

namespace echelon {
namespace {

struct RankedLane {
  double reduced_cost;
  int unit;
  int slot;
};

/// Keeps the `width` cheapest lanes offered to it.
class Shortlist {
 public:
  explicit Shortlist(int width) : width_(width) {}

  void offer(const RankedLane& lane) {
    if (lane.reduced_cost >= bar_) return;
    lanes_.push_back(lane);
    if (count(lanes_) > 2 * width_) trim();
  }
  const std::vector<RankedLane>& trim() {
    if (count(lanes_) <= width_) return lanes_;
    std::ranges::nth_element(lanes_, lanes_.begin() + width_, {}, &RankedLane::reduced_cost);
    bar_ = lanes_[width_].reduced_cost;
    lanes_.resize(width_);
    return lanes_;
  }

 private:
  int width_;
  double bar_ = kInfinity;
  std::vector<RankedLane> lanes_;
};

}  // namespace

Candidates choose_candidates(const OpenSites& open, const Transport& transport, const std::vector<int>& slot_of,
                             int width) {
  Candidates candidates(open.units());
  const auto add = [&](int unit, int slot) {
    std::vector<int>& slots = candidates[unit];
    if (std::ranges::find(slots, slot) == slots.end()) slots.push_back(slot);
  };
  for (const Share& row : transport.shares) add(row.unit, row.site);
  std::vector<Shortlist> entering(open.slots(), Shortlist(width));
  std::vector<Shortlist> leaving = entering;
  for (int unit = 0; unit < open.units(); ++unit) {
    const auto priced = [&](int slot) { return open.cost[unit][slot] + transport.price[slot] * open.load(unit); };
    const int home = candidates[unit].front();
    const double least = priced(home);
    for (int slot = 0; slot < open.slots(); ++slot) {
      if (slot == home) continue;
      const RankedLane lane{priced(slot) - least, unit, slot};
      entering[slot].offer(lane);
      leaving[home].offer(lane);
    }
    add(unit, slot_of[unit]);
  }
  for (auto* shortlists : {&entering, &leaving}) {
    for (Shortlist& shortlist : *shortlists) {
      for (const RankedLane& lane : shortlist.trim()) add(lane.unit, lane.slot);
    }
  }
  return candidates;
}

}  // namespace echelon
