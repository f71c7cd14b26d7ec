// For when any plan will do: a descent on the load that lies outside the sites' limits. Where it is stuck, the broken
// sites weigh more, which pushes their excess on to others.

#include "engine/assign/repair.hpp"

#include <algorithm>

#include "model/assertion.hpp"

namespace echelon {
namespace {

class LoadRepair {
 public:
  LoadRepair(const PricedCosts& costs, const std::vector<int>& open, std::vector<int> site_of)
      : costs_(costs),
        distribution_(costs.distribution()),
        open_(open),
        site_of_(std::move(site_of)),
        load_(distribution_.sites()),
        weight_(distribution_.sites(), 1) {}

  /// False if some unit cannot be placed at all.
  bool place_strays() {
    std::vector<int> strays;
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      int& site = site_of_[unit];
      if (std::ranges::find(open_, site) != open_.end() && reaches(site, unit)) {
        load_[site] += distribution_.load[unit];
      } else {
        site = kNone;
        strays.push_back(unit);
      }
    }
    std::ranges::stable_sort(strays, {}, [&](int unit) { return -distribution_.load[unit]; });
    const auto room = [&](int site) { return distribution_.capacity[site] - load_[site]; };
    for (const int unit : strays) {
      int& best = site_of_[unit];
      for (const int site : open_) {
        if (reaches(site, unit) && (best == kNone || room(site) > room(best))) best = site;
      }
      if (best != kNone) load_[best] += distribution_.load[unit];
    }
    return std::ranges::find(site_of_, kNone) == site_of_.end();
  }

  /// The best move of a unit at a broken site. Where none helps, those sites weigh more from then on.
  void step() {
    Move best;
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      if (site_of_[unit] != kNone) consider_shifts(unit, best);
    }
    for (int unit = 0; unit < distribution_.units() && best.unit == kNone; ++unit) {
      if (site_of_[unit] != kNone && excess(site_of_[unit], 0) > 0) consider_swaps(unit, best);
    }
    if (best.unit == kNone) {
      for (const int site : open_) weight_[site] += excess(site, 0) > 0 ? 1 : 0;
      return;
    }
    const int from = site_of_[best.unit];
    const double before = weighted_excess(from) + weighted_excess(best.site);
    if (best.partner != kNone) shift(best.partner, from);
    shift(best.unit, best.site);
    ECHELON_ASSERT(agree(weighted_excess(from) + weighted_excess(best.site) - before, best.change,
                         before + (weight_[from] + weight_[best.site]) * distribution_.total_load));
  }

  [[nodiscard]] double total_excess() const {
    double total = 0;
    for (const int site : open_) total += excess(site, 0);
    return total;
  }
  [[nodiscard]] const std::vector<int>& site_of() const { return site_of_; }

 private:
  struct Move {
    double change = 0;
    int unit = kNone;
    int site = kNone;
    int partner = kNone;
  };

  [[nodiscard]] bool reaches(int site, int unit) const { return costs_[site][unit] < kInfinity; }
  [[nodiscard]] double excess(int site, double change) const {
    return std::max({0.0, load_[site] + change - distribution_.capacity[site],
                     distribution_.min_load[site] - load_[site] - change});
  }
  [[nodiscard]] double weighted_excess(int site) const { return weight_[site] * excess(site, 0); }

  [[nodiscard]] double change_of(int from, int to, double load) const {
    return weight_[from] * (excess(from, -load) - excess(from, 0)) + weight_[to] * (excess(to, load) - excess(to, 0)) +
           tolerance::kLastDigits * distribution_.total_load;
  }

  void consider_shifts(int unit, Move& best) const {
    for (const int site : open_) {
      if (site == site_of_[unit]) continue;
      const double change = change_of(site_of_[unit], site, distribution_.load[unit]);
      if (change < best.change && reaches(site, unit)) best = {change, unit, site};
    }
  }

  void consider_swaps(int unit, Move& best) const {
    const int from = site_of_[unit];
    for (int partner = 0; partner < distribution_.units(); ++partner) {
      const int to = site_of_[partner];
      if (to == from || to == kNone) continue;
      const double change = change_of(from, to, distribution_.load[unit] - distribution_.load[partner]);
      if (change < best.change && reaches(to, unit) && reaches(from, partner)) best = {change, unit, to, partner};
    }
  }

  void shift(int unit, int site) {
    load_[site_of_[unit]] -= distribution_.load[unit];
    load_[site] += distribution_.load[unit];
    site_of_[unit] = site;
  }

  const PricedCosts& costs_;
  const Distribution& distribution_;
  const std::vector<int>& open_;
  std::vector<int> site_of_;
  std::vector<double> load_;
  std::vector<double> weight_;
};

}  // namespace

bool repair_loads(const PricedCosts& costs, const std::vector<int>& open, std::vector<int>& site_of,
                  const Deadline& deadline) {
  // Steps without gain. More repair tighter sets, and delay the next set.
  constexpr int kPatience = 400;
  LoadRepair repair(costs, open, site_of);
  const bool all_placed = repair.place_strays();
  site_of = repair.site_of();
  double least = repair.total_excess();
  for (int idle = 0; least > 0 && idle < kPatience && !deadline.passed(); ++idle) {
    repair.step();
    if (repair.total_excess() >= least * (1 - tolerance::kProof)) continue;
    least = repair.total_excess();
    site_of = repair.site_of();
    idle = 0;
  }
  return all_placed && least == 0;
}

}  // namespace echelon
