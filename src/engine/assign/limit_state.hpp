#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/assign/assign.hpp"
#include "engine/assign/local_supply.hpp"

namespace echelon {

/// With more open sites, `meet_limits` only mends what is broken, one site at a time, and does not look for gains.
inline constexpr int kMostSitesSearchedWhole = 100;

/// The sites in use that the costs were made for. The idle ones that make up a least count need not be among those.
std::vector<int> priced_sites_in_use(const PricedCosts& costs, const std::vector<int>& site_of);

/// An assignment in which every limit is a weighted penalty, with the lanes along which units near a border may move.
/// The open sites are numbered by slot. The first rows are their loads. The problem's rows on lanes follow, and then
/// the most that a site can get of a product.
class LimitState {
 public:
  struct Row {
    double least;
    double most;
    double price;
    double extra_weight = 0;  ///< A unit of violation costs this beside the price.
    double used = 0;

    [[nodiscard]] double violation(double change = 0) const;
    [[nodiscard]] bool is_broken() const;
  };

  /// Up to two lanes, to which their units move in turn.
  struct Move {
    std::array<int, 2> lanes{kNone, kNone};
    double change = 0;  ///< Of the penalised cost.
  };

  /// `site_price` is by site. The costs and the assigner must outlive it.
  LimitState(const PricedCosts& costs, const std::vector<double>& site_price, const std::vector<int>& site_of,
             const Assigner& assigner);

  /// Tabu lanes become free as iterations pass.
  void begin_iteration() { ++iteration_; }
  /// The best shift along one of these lanes, or a pair of which the second fills the room that the first leaves. Pairs
  /// are tried from a sample. The move has no lanes unless its change is below `to_beat`.
  Move best_move(const std::vector<int>& lanes, double to_beat);
  void make(const Move& move);
  /// Moves a unit of a site that is too full to any site with room for it. False if there is no such move.
  bool send_away(int slot);

  [[nodiscard]] const std::vector<int>& movable_lanes() const { return movable_; }
  /// Those out of a site that is too full, or into one that is too empty, or else all. Valid until the next call.
  const std::vector<int>& lanes_that_mend(int row);

  [[nodiscard]] int slots() const { return count(open_); }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  void set_weight(int row, double extra_weight) { rows_[row].extra_weight = extra_weight; }
  /// About what it costs to push a unit of load next door. Every row's extra weight begins at this.
  [[nodiscard]] double usual_weight() const { return usual_weight_; }
  [[nodiscard]] const std::vector<int>& site_of() const { return site_of_; }
  /// Of the lanes and the local supply, without penalties.
  [[nodiscard]] double cost() const { return cost_; }

 private:
  struct Lane {
    int unit;
    int slot;
    double cost;             ///< Without the prices of the limits.
    std::vector<Term> uses;  ///< By rising row.
    int tabu_until = 0;
  };

  void add_lane(int unit, int slot);
  /// Gives the sum of the added lanes' reduced costs, without their signs.
  double choose_lanes(const std::vector<double>& site_price);
  void add_rows(const std::vector<double>& site_price);
  void add_supply_rows();
  void weigh_rows(double detours);
  /// Adds the lane to the totals, or takes it out, and returns the change in penalised cost.
  double use(int index, double sign);
  /// That change, if the lane's unit moved to it.
  [[nodiscard]] double shift_change(int index) const;
  /// Of the terms in such a change, for its rounding.
  [[nodiscard]] double size_of(int index) const;
  [[nodiscard]] bool is_allowed(int lane) const;
  void shift(int lane);

  const PricedCosts& costs_;
  const Problem& problem_;
  const std::vector<double>& load_;
  const Assigner& assigner_;
  std::vector<int> site_of_;
  std::vector<int> open_;
  std::vector<int> slot_of_;
  std::vector<std::optional<LocalSupply>> local_;  ///< By slot.
  std::vector<Lane> lanes_;
  std::vector<std::vector<int>> into_;          ///< By slot: the lanes of the units that may move.
  std::vector<int> movable_;                    ///< All of those.
  std::vector<std::vector<int>> alternatives_;  ///< The same by unit.
  std::vector<int> mending_;
  std::vector<int> lane_of_;
  std::vector<Row> rows_;
  std::vector<int> supply_rows_;  ///< By slot and product, or kNone. Empty if nothing upstream is limited.
  double cost_ = 0;
  double usual_weight_ = 1;
  int iteration_ = 0;
};

}  // namespace echelon
