#pragma once

#include <optional>
#include <vector>

#include "core/flow/gate_screen.hpp"
#include "core/flow/transport.hpp"
#include "engine/design/design.hpp"
#include "engine/search/site_moves.hpp"

namespace echelon {

/// The sites as the moves of a design see them. A hub's fixed cost is taken less what it saves the goods that pass it.
/// One that serves no unit is left to the moves of gates, unless the count is full, so that it must be weighed against
/// the other sites. `gates` may be null if there are no hubs.
Distribution sites_for_screen(const Problem& problem, const Design& design, const GateScreen* gates);

/// A design and the sites that may enter it, at its own prices. There a set of sites is a mere transport problem.
class DesignScreen {
 public:
  /// `sites` are from `sites_for_screen`, and `value` is about what the design costs. The problem must be dense.
  DesignScreen(const Problem& problem, const Design& design, double value, Distribution sites,
               std::vector<int> entrants, Effort& effort);

  /// The estimates lean toward the sites that this guide's relaxation likes.
  void lean_on(const Guide& guide);
  /// The estimates of moves. Empty if time ran out. This object must outlive them.
  std::optional<SiteScreen> estimates(Effort& effort);
  /// Its value is that of the whole design, with the other facilities and the prices as they are.
  Transport transport_of(const std::vector<int>& sites, Effort& effort);
  /// The design's prices, with the site prices of a transport problem.
  [[nodiscard]] Duals duals_of(const std::vector<int>& sites, const Transport& transport) const;

 private:
  Transport solve(const std::vector<int>& sites, OpenSites& open, Effort& effort);

  Design design_;
  std::vector<int> entrants_;
  Guide guide_;
  double left_out_ = 0;  ///< What the screen's fixed costs of the design's sites lie below the real ones.
  double penalty_ = 0;
  OpenSites present_;
  OpenSites other_;
  TransportSolver solver_;
};

}  // namespace echelon
