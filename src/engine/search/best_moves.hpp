#pragma once

#include <algorithm>
#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

/// Keeps the few moves with the least `estimate`, best first, and each pair of `opens` and `closes` once.
template <class Move>
class BestMoves {
 public:
  explicit BestMoves(int most) : most_(most) {}

  [[nodiscard]] bool would_take(double estimate) const {
    return estimate < (count(moves_) == most_ ? moves_.back().estimate : kInfinity);
  }

  void offer(const Move& move) {
    const auto is_same = [&](const Move& other) { return other.opens == move.opens && other.closes == move.closes; };
    if (!would_take(move.estimate) || std::ranges::any_of(moves_, is_same)) return;
    if (count(moves_) == most_) moves_.pop_back();
    moves_.insert(std::ranges::upper_bound(moves_, move.estimate, {}, &Move::estimate), move);
  }

  [[nodiscard]] const std::vector<Move>& moves() const { return moves_; }

 private:
  int most_;
  std::vector<Move> moves_;
};

}  // namespace echelon
