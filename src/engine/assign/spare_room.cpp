// The limit search moves only the units near a border. Any unserved unit may suit any site, though, and among hundreds
// there is nearly always one that fills a gap exactly.

#include "engine/assign/spare_room.hpp"

#include <algorithm>
#include <utility>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More pairs tried at a site fill it more exactly, and slow each plan.
constexpr Work kMostPairsAtSite = 200'000;

class SpareRoom {
 public:
  SpareRoom(const PricedCosts& costs, const std::vector<int>& sites, std::vector<int> site_of)
      : costs_(costs),
        problem_(costs.problem()),
        distribution_(costs.distribution()),
        unmet_(problem_.upstream.unsupplied_site),
        site_of_(std::move(site_of)),
        units_at_(distribution_.sites()),
        loads_(distribution_.sites()),
        usage_(row_usage(problem_, sites, whole_shares(site_of_))) {
    for (int unit = 0; unit < count(site_of_); ++unit) {
      units_at_[site_of_[unit]].push_back(unit);
      loads_[site_of_[unit]] += distribution_.load[unit];
    }
  }

  /// Makes the best exchange at the site. False if none gains.
  bool improve(int site, Effort& effort) {
    const std::vector<Offer> entering = offers(site, units_at_[unmet_]);
    std::vector<Offer> leaving = offers(site, units_at_[site]);
    std::ranges::stable_sort(leaving, {}, &Offer::gain);
    leaving.insert(leaving.begin(), Offer{});
    leaving.resize(std::min<Work>(count(leaving), 1 + kMostPairsAtSite / (1 + count(entering))));
    effort.work += work_of::sorting(count(entering) + count(units_at_[site])) +
                   work_of::looping(Work{count(entering)} * count(leaving));

    Offer best_in;
    Offer best_out;
    for (const Offer& in : entering) {
      for (const Offer& out : leaving) {
        const double gain = in.gain - out.gain - tolerance::kProof * std::abs(in.gain);
        if (gain <= best_in.gain - best_out.gain) continue;
        if (!distribution_.fits(site, loads_[site] + in.load - out.load) || !keeps_rows(site, in, out)) continue;
        best_in = in;
        best_out = out;
      }
    }
    if (best_in.unit == kNone) return false;
    move(best_in.unit, site);
    if (best_out.unit != kNone) move(best_out.unit, unmet_);
    ECHELON_ASSERT(is_at_most(loads_[site], distribution_.capacity[site]));
    return true;
  }

  [[nodiscard]] const std::vector<int>& site_of() const { return site_of_; }

 private:
  struct Offer {
    int unit = kNone;
    double load = 0;
    double gain = 0;  ///< Of serving it from the site, against not at all.
  };

  [[nodiscard]] std::vector<Offer> offers(int site, const std::vector<int>& units) const {
    std::vector<Offer> all;
    for (const int unit : units) {
      const double gain = costs_.at(unmet_, unit) - costs_.at(site, unit);
      if (std::isfinite(gain)) all.push_back({unit, distribution_.load[unit], gain});
    }
    return all;
  }

  void add_terms(int site, int unit, double sign, std::vector<double>& usage) const {
    for (const Term& term : problem_.terms(site, unit)) usage[term.row] += sign * term.amount;
  }

  /// What the flows leave of a row on arcs is not known here. If it has a price, they leave nothing.
  [[nodiscard]] bool keeps_rows(int site, const Offer& in, const Offer& out) const {
    if (problem_.lane_rows == 0) return true;
    std::vector<double> after = usage_;
    add_terms(site, in.unit, 1, after);
    add_terms(unmet_, in.unit, -1, after);
    if (out.unit != kNone) {
      add_terms(site, out.unit, -1, after);
      add_terms(unmet_, out.unit, 1, after);
    }
    for (int row = 0; row < problem_.lane_rows; ++row) {
      const bool is_full = problem_.rows[row].on_arcs && costs_.prices().row[row] > 0;
      if (after[row] > usage_[row] && (is_full || after[row] > problem_.rows[row].most)) return false;
    }
    return true;
  }

  void move(int unit, int to) {
    const int from = std::exchange(site_of_[unit], to);
    std::erase(units_at_[from], unit);
    units_at_[to].push_back(unit);
    loads_[from] -= distribution_.load[unit];
    loads_[to] += distribution_.load[unit];
    add_terms(from, unit, -1, usage_);
    add_terms(to, unit, 1, usage_);
  }

  const PricedCosts& costs_;
  const Problem& problem_;
  const Distribution& distribution_;
  int unmet_;
  std::vector<int> site_of_;
  std::vector<std::vector<int>> units_at_;  ///< By site, as is the next.
  std::vector<double> loads_;
  std::vector<double> usage_;  ///< By row.
};

}  // namespace

std::vector<int> fill_spare_room(const PricedCosts& costs, const std::vector<int>& sites, std::vector<int> site_of,
                                 Effort& effort) {
  // Later exchanges at a site gain little.
  constexpr int kMostExchangesAtSite = 6;
  const int unmet = costs.problem().upstream.unsupplied_site;
  if (unmet == kNone || std::ranges::count(site_of, unmet) == 0) return site_of;
  SpareRoom room(costs, sites, std::move(site_of));
  for (const int site : sites) {
    if (site == unmet || effort.deadline.passed()) continue;
    for (int made = 0; made < kMostExchangesAtSite; ++made) {
      if (!room.improve(site, effort)) break;
    }
  }
  return room.site_of();
}

}  // namespace echelon
