#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "core/flow/gate_screen.hpp"
#include "engine/design/design.hpp"
#include "engine/search/site_tabu.hpp"

namespace echelon {

/// A tabu search over all facilities, in which each design has the value of its own LP, under every row. At the present
/// prices, estimates and then transport problems pick the few moves that are worth an LP.
class DesignSearch {
 public:
  /// The problem must be dense.
  DesignSearch(const Problem& problem, const SearchSettings& settings, bool compound_moves);

  /// False if time ran out.
  bool begin(const Design& design, Effort& effort);
  /// Makes the best allowed move. `guide` may be of the problem that this one is a coarse form of. Empty if there is no
  /// move.
  std::optional<MoveKind> step(const Guide& guide, Random& random, Effort& effort);

  [[nodiscard]] const Design& design() const { return present_.design; }
  [[nodiscard]] double value() const { return present_.value; }
  [[nodiscard]] bool is_feasible() const { return present_.feasible; }
  [[nodiscard]] int steps_since_best() const { return tabu_.iteration() - best_iteration_; }

 private:
  struct Valued {
    Design design;
    double value = kInfinity;  ///< A lower bound on it, unless the LP is solved.
    bool solved = false;
    bool feasible = false;
    std::vector<Share> shares{};
  };
  struct Candidate {
    SiteMove move;
    Design design;
    double least;  ///< No more than its value, unless the move is of hubs.
  };

  [[nodiscard]] std::vector<int> choose_entrants(const Distribution& distribution, const Guide& guide,
                                                 Random& random) const;
  [[nodiscard]] std::vector<Candidate> site_candidates(const Guide& guide, const GateScreen* gates, Random& random,
                                                       Effort& effort) const;
  void add_gate_candidates(const GateScreen& screen, std::vector<Candidate>& candidates) const;
  [[nodiscard]] std::uint64_t key_of(const Design& design) const;
  [[nodiscard]] double known_value(const Design& design) const;
  Valued solve(const Design& design, double cutoff, Effort& effort);
  void arrive(Valued valued);

  const Problem& problem_;
  SiteTabu tabu_;
  double usual_cost_;  ///< Of opening a site.
  Valued present_;
  double best_value_ = kInfinity;
  int best_iteration_ = 0;
  std::unordered_map<std::uint64_t, double> known_;  ///< Lower bounds on the values of the designs tried.
};

}  // namespace echelon
