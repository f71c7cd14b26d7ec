#pragma once

#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {

/// What one inlet would pay for all that passes it now, by another set of its charges. Everything before it keeps its
/// price, and trucks count in fractions, so this is an estimate, and mostly too low.
class Intake {
 public:
  struct Move {
    int opens = kNone;  ///< A charge, as is the next.
    int closes = kNone;
    double estimate = 0;
  };

  /// `passing` is by node.
  Intake(const Upstream& upstream, const Inlet& inlet, const std::vector<double>& passing, Landed& paths, Work& work);

  /// A set of charges that no move improves.
  std::vector<int> best_set();
  /// What such a set costs more than the slopes do.
  double least_excess();
  /// Each opening and closing, and the likelier swaps. `held` is by charge.
  std::vector<Move> moves(const std::vector<int>& held);

 private:
  struct Lane {
    int number;
    const Charge* charge;
    Charge::Piece piece;
  };

  /// These work on positions in `lanes_`.
  double cost(const std::vector<int>& open);
  double top_up(int lane);
  std::vector<Move> moves_from(const std::vector<int>& open, bool only_closes);
  std::vector<int> descend();

  Work& work_;
  std::vector<Lane> lanes_;
  // By the nodes that anything passes, for all of that.
  std::vector<double> uncharged_;  ///< The cost by the cheapest arc without a charge, or a penalty.
  Matrix cost_;                    ///< By lane first, as is the next. At the rate of full trucks.
  Matrix weight_;
  double at_slopes_ = 0;
  double penalty_ = 0;  ///< For each unit of weight below a minimum.

  // While a set is costed.
  std::vector<int> source_;    ///< By node: its lane, or kNone.
  std::vector<double> share_;  ///< By node: what is still there.
  std::vector<double> load_;   ///< By lane.
  std::vector<std::pair<double, int>> offers_;
};

/// By node.
std::vector<double> passing_nodes(const Upstream& upstream, const std::vector<ArcFlow>& flows);
/// About what the charges would add to these flows, which are the cheapest at their slopes.
double likely_excess(const Problem& problem, const Prices& prices, const std::vector<ArcFlow>& flows, Work& work);

}  // namespace echelon
