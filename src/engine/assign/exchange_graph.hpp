#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/flow/transport.hpp"

namespace echelon {

/// Each unit's candidate slots.
using Candidates = std::vector<std::vector<int>>;

/// The lanes with the least reduced cost in the transport LP: about `width` into and out of each site, and
/// always those that the LP or `slot_of` uses.
Candidates choose_candidates(const OpenSites& open, const Transport& transport, const std::vector<int>& slot_of,
                             int width);

/// An assignment to a fixed set of sites, with limits as weighted penalties. For each pair of sites that share a
/// candidate unit it keeps, packed for the vector kernels, the units that may cross now, and caches the best exchange.
class ExchangeGraph {
 public:
  struct Arc {
    int unit;
    int slot;
    int list = kNone;  ///< Where it stands while the unit may move to this slot.
    int position = 0;
    bool tabu = false;
  };
  struct Pair {
    int a;
    int b;
  };
  /// The units that may go from one slot to another. Lists `2p` and `2p + 1` are the two ways of pair `p`.
  struct List {
    int first = 0;
    int size = 0;
  };

  ExchangeGraph(const OpenSites& open, const Candidates& candidates, std::vector<int> slot_of,
                std::vector<double> weight);

  /// Moves a unit along one of its arcs.
  void move(int arc);
  void set_tabu(int arc, bool tabu);
  void set_weight(int slot, double weight);
  /// The change in penalised cost of the pair's best shift or swap that is not tabu.
  double best_delta(int pair) {
    if (stale_[pair] != 0) evaluate(pair);
    return delta_[pair];
  }
  /// The pair with the least such change, or kNone.
  int best_pair();

  [[nodiscard]] const OpenSites& open() const { return open_; }
  [[nodiscard]] const std::vector<int>& slot_of() const { return slot_of_; }
  [[nodiscard]] const std::vector<int>& violated() const { return violated_; }
  [[nodiscard]] const std::vector<int>& pairs_at(int slot) const { return pairs_at_[slot]; }
  [[nodiscard]] const Arc& arc(int index) const { return arcs_[index]; }
  [[nodiscard]] int arcs() const { return count(arcs_); }
  [[nodiscard]] int arc_to(int unit, int slot) const;
  [[nodiscard]] std::span<const int> arcs_in(int list) const {
    return {list_arc_.data() + lists_[list].first, static_cast<std::size_t>(lists_[list].size)};
  }
  [[nodiscard]] ExchangeSide side(int list) const;
  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] double load_at(int slot) const { return load_[slot]; }
  [[nodiscard]] double weight(int slot) const { return weight_[slot]; }
  [[nodiscard]] bool is_violated(int slot) const { return violated_at_[slot] != kNone; }
  /// The penalty at a slot if its load changed by `change`.
  [[nodiscard]] double penalty(int slot, double change = 0) const {
    return weight_[slot] * open_.violation(slot, load_[slot] + change);
  }
  [[nodiscard]] double cost_change(int arc) const {
    const double* cost = open_.cost[arcs_[arc].unit];
    return cost[arcs_[arc].slot] - cost[slot_of_[arcs_[arc].unit]];
  }
  [[nodiscard]] double penalised_cost() const;
  /// Of the terms in that, for its rounding.
  [[nodiscard]] double size() const;
  /// Whether the running cost and loads are those of the assignment.
  [[nodiscard]] bool adds_up() const;
  [[nodiscard]] std::uint64_t hash() const { return hash_; }
  Work take_work() { return std::exchange(work_, 0); }

 private:
  void make_lists(const Candidates& candidates);
  void enlist(int arc);
  void delist(int arc);
  void change_load(int slot, double change);
  void mark_stale(int pair);
  void evaluate(int pair);

  const Kernels& kernels_ = kernels();
  const OpenSites& open_;
  std::vector<int> slot_of_;
  std::vector<double> weight_;
  std::vector<double> load_;
  double cost_ = 0;
  double size_of_costs_ = 0;  ///< Of all that may pass through it. Only for assertions.
  std::uint64_t hash_ = 0;
  std::vector<int> violated_;
  std::vector<int> violated_at_;
  std::vector<Arc> arcs_;
  std::vector<int> first_arc_;
  Grid<int> list_between_;
  std::vector<Pair> pairs_;
  std::vector<std::vector<int>> pairs_at_;
  std::vector<List> lists_;
  std::vector<double> list_load_;
  std::vector<double> list_cost_;
  std::vector<int> list_arc_;
  std::vector<double> delta_;
  std::vector<char> stale_;
  std::vector<int> stale_pairs_;
  Work work_ = 0;
};

}  // namespace echelon
