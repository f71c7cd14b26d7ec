#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/walk/walk.hpp"

namespace echelon {

/// Values a set of sites by its transport LP at the guide's prices, with limits as penalties, and assigns the units
/// where that leaves hope. The guide must have a table, and a walk ends when its prices change.
class TransportValuer final : public Valuer {
 public:
  std::optional<int> begin(const Start& start, Turn& turn) override;
  std::optional<SiteMove> step(SiteTabu& tabu, Turn& turn) override;
  [[nodiscard]] Stand stand() const override { return {hash_of(open_.sites), value_, open_.slots()}; }
  void arrive(const SiteTabu& tabu, MoveKind kind, Turn& turn) override;
  [[nodiscard]] int patience() const override { return 20; }

  /// The most promising sets one move away.
  std::vector<std::vector<int>> neighbours(int most, Turn& turn) const;

 private:
  [[nodiscard]] SiteScreen screen(Turn& turn) const;
  [[nodiscard]] std::vector<SiteMove> shortlist(const SiteTabu& tabu, Turn& turn) const;
  Transport solve(const std::vector<int>& sites, double cutoff, Effort& effort);
  [[nodiscard]] double value_of(const std::vector<int>& sites, const Transport& transport) const;
  void move_to(const std::vector<int>& sites, Transport transport);

  std::shared_ptr<const PricedCosts> costs_;
  OpenSites open_;
  Transport transport_;
  double value_ = kInfinity;
  double penalty_ = 0;
  double usual_rent_ = 0;
  std::unordered_map<std::uint64_t, double> known_bounds_;  ///< On the LP values of sets tried.

  std::vector<int> site_of_;     ///< The walk's last assignment.
  std::vector<int> lp_site_of_;  ///< Where the LP had each unit at that time.
  double walk_cost_ = kInfinity;
  double least_lp_gap_ = kInfinity;  ///< Between an assignment and its LP, on this walk.
};

}  // namespace echelon
