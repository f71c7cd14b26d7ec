#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/problem/effort.hpp"
#include "engine/relax/cover.hpp"
#include "engine/relax/knapsack.hpp"
#include "engine/relax/quota_cover.hpp"

namespace echelon {

/// What is left of the problem once each unit has a value and each row a price: a knapsack for each site, and the
/// choice of sites that cover the total load. A subclass says what the units gain at a site.
///
/// A site that is full takes only the units that gain most, and they may be few of those that gain. So a subclass may
/// charge a *floor price* on each unit of load, credit it for the whole capacity, and leave out what then gains
/// nothing. The bound holds at any floor price, and loses nothing while the knapsack stays full.
class SiteRelaxation {
 public:
  virtual ~SiteRelaxation() = default;
  SiteRelaxation(const SiteRelaxation&) = delete;
  SiteRelaxation& operator=(const SiteRelaxation&) = delete;

  /// Lets a knapsack take part of a unit, which is faster and a little weaker.
  void allow_splitting() { whole_ = false; }

  /// The last evaluation's choice.
  [[nodiscard]] const std::vector<int>& open() const { return open_; }
  /// How far the site at this position of `open()` is open.
  [[nodiscard]] double weight(int at) const { return weights_[at]; }
  /// A site's fixed cost less what it gains from units.
  [[nodiscard]] double net_cost(int site) const { return sites_[site].net_cost; }
  [[nodiscard]] const std::vector<Pick>& picks(int site) const { return sites_[site].picks; }
  /// For an undecided site: its net cost less the worth of its capacity and its place in the counts.
  [[nodiscard]] double reduced_cost(int site) const {
    return choice_->reduced(sites_[site].item, net_costs_[sites_[site].item]);
  }
  [[nodiscard]] double capacity_price() const { return choice_->capacity_price(); }
  /// By site: what a unit of load is worth in its knapsack, with its floor price.
  [[nodiscard]] std::vector<double> site_prices() const;
  [[nodiscard]] const Distribution& distribution() const { return distribution_; }

  // For a caller that chooses the sites itself. The first gives them quick lower bounds for their net costs.
  void estimate_sites(const std::vector<int>& sites, Effort& effort);
  void solve_sites(const std::vector<int>& sites, Effort& effort);

 protected:
  /// `sees_all_lanes` is false if rows leave out lanes that gain nothing. A site could reach its minimum over those.
  SiteRelaxation(const Distribution& distribution, bool sees_all_lanes);

  /// False if that is plainly infeasible.
  bool restrict_sites(const std::vector<DcStatus>& status);
  /// Takes a load that is settled off the site's limits.
  void reserve(int site, double load);
  /// `base` and the net cost of the best choice. `magnitude` is the size of the parts of `base`, for the rounding.
  /// `thorough` solves every knapsack, which sharpens `bound_with`.
  double choose(double base, double magnitude, bool thorough, Effort& effort);
  /// Of sites that have been solved.
  void open_only(std::vector<int> sites);
  [[nodiscard]] double rent(int site) const {
    return opening_cost(site) - floor_price(site) * distribution_.capacity[site];
  }
  /// For an undecided site: the last bound if it had to be open, or had to be closed.
  [[nodiscard]] double bound_with(int site, bool open) const;

 private:
  struct SiteState {
    LoadRange range{0, 0};
    Knapsack::Memory memory;
    std::vector<Pick> picks;
    double net_cost = 0;
    int item = kNone;  ///< Position among the undecided sites.
    bool solved = false;
    bool chosen = false;
  };

  /// Comes before the gains of these sites are asked for, which any thread may then do.
  virtual void prepare(const std::vector<int>& /*sites*/, Effort& /*effort*/) {}
  /// Valid until this thread's next call.
  virtual GainRow gains(int site, Effort& effort) const = 0;
  /// Turns positions in this thread's last row into units.
  virtual void name_units(int site, std::vector<Pick>& picks) const = 0;
  [[nodiscard]] virtual double opening_cost(int site) const = 0;
  [[nodiscard]] virtual double floor_price(int site) const = 0;
  /// Told what a unit of load is worth in the site's knapsack, above its floor price. It may change the floor price,
  /// and says whether the knapsack must then be solved again.
  virtual bool adapt_floor_price(int /*site*/, double /*above*/) { return false; }
  /// For a site whose cost is not linear in its load: what it gains at most, and if `picks` is not null, how.
  virtual std::optional<double> curved_gain(int /*site*/, std::vector<Pick>* /*picks*/, Effort& /*effort*/) {
    return std::nullopt;
  }

  void estimate_site(int site, Effort& effort);
  void solve_site(int site, Effort& effort);
  const SiteChoice::Result& choose_sites(bool thorough, Effort& effort);

  const Distribution& distribution_;
  bool sees_all_lanes_;
  bool whole_;
  Cover cover_;
  QuotaCover quota_cover_;
  SiteChoice* choice_;
  std::vector<SiteState> sites_;
  std::vector<int> forced_open_;
  std::vector<int> undecided_;
  std::vector<double> net_costs_;
  std::vector<int> batch_;  ///< The sites to be valued next.
  std::vector<int> open_;
  std::vector<double> weights_;
  double lp_bound_ = 0;
  double prohibitive_ = 1;
};

}  // namespace echelon
