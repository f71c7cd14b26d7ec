#pragma once

#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/search/assign.hpp"
#include "engine/search/site_tabu.hpp"

namespace echelon {

/// The outer tabu search: it walks over sets of open sites, each valued by its transport LP with limits as penalties.
/// A site just closed may not open and one just opened may not close, unless that gives the walk's best value.
class SiteSearch {
 public:
  /// Scratch space for one slice of work. It carries nothing from one slice to the next.
  struct Workspace {
    OpenSites open;
    TransportSolver solver;
  };

  SiteSearch(const Guide& guide, std::vector<int> sites, const SearchSettings& settings, bool compound_moves);

  /// Solves the LP of the current set. Call it first, and again whenever the guide's prices have changed.
  /// False if time ran out.
  bool settle(const Guide& guide, Workspace& space, Effort& effort);
  /// Makes the best allowed move, and leaves its set in `space.open`. Empty if there is no move.
  std::optional<SiteMove> step(const Guide& guide, Workspace& space, Random& random, Effort& effort);

  /// The most promising sets one move away, whatever is tabu. `space` must hold the current set.
  std::vector<std::vector<int>> neighbours(const Guide& guide, const Workspace& space, int most, Random& random,
                                           Effort& effort) const;

  [[nodiscard]] const std::vector<int>& sites() const { return sites_; }
  [[nodiscard]] const Transport& transport() const { return transport_; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] bool is_revisit() const { return tabu_.is_revisit(); }
  [[nodiscard]] int steps_since_best() const { return tabu_.iteration() - best_iteration_; }
  [[nodiscard]] int closed_tenure() const { return tabu_.closed_tenure(); }
  [[nodiscard]] int opened_tenure() const { return tabu_.opened_tenure(); }

 private:
  [[nodiscard]] std::vector<int> choose_entrants(const Guide& guide, Random& random) const;
  Transport solve(const Guide& guide, const std::vector<int>& sites, double cutoff, Workspace& space,
                  Effort& effort) const;
  [[nodiscard]] double value_of(const PricedCosts& costs, const std::vector<int>& sites,
                                const Transport& transport) const;
  void arrive(const PricedCosts& costs, std::vector<int> sites, Transport transport);

  std::vector<int> sites_;
  Transport transport_;
  double value_ = kInfinity;
  double best_value_ = kInfinity;
  std::weak_ptr<const PricedCosts> priced_at_;
  std::vector<double> price_;  ///< By site, as last seen: the warm start of the next LP.
  double penalty_ = 0;
  double infeasibility_charge_ = 0;
  SiteTabu tabu_;
  std::unordered_map<std::uint64_t, double> known_bounds_;  ///< On the LP values of sets tried.
  int best_iteration_ = 0;
};

}  // namespace echelon
