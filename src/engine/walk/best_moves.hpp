#pragma once

#include <algorithm>
#include <array>
#include <optional>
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

/// Of two moves that each have at most one of each side: the move of both, if that is longer than either and names
/// nothing twice. Each side is in falling order, so that a move has one spelling.
template <class Move>
std::optional<Move> compound_of(const Move& a, const Move& b) {
  const auto side = [](int one, int other) { return std::array{std::max(one, other), std::min(one, other)}; };
  const Move both{.opens = side(a.opens[0], b.opens[0]), .closes = side(a.closes[0], b.closes[0])};
  const auto repeats = [](const std::array<int, 2>& two) { return two[0] != kNone && two[0] == two[1]; };
  const bool is_longer = both.opens[1] != kNone || both.closes[1] != kNone;
  return is_longer && !repeats(both.opens) && !repeats(both.closes) ? std::optional(both) : std::nullopt;
}

/// Calls `visit(move)` for each opening of an entrant, each closing of a leaver, and each swap.
template <class Move, class Visit>
void each_simple_move(const std::vector<int>& entrants, const std::vector<int>& leavers, const Visit& visit) {
  for (const int leaver : leavers) visit(Move{.closes = {leaver, kNone}});
  for (const int entrant : entrants) {
    visit(Move{.opens = {entrant, kNone}});
    for (const int leaver : leavers) visit(Move{.opens = {entrant, kNone}, .closes = {leaver, kNone}});
  }
}

/// The same for each seed together with an opening, a closing or another seed.
template <class Move, class Visit>
void each_compound_move(const std::vector<Move>& seeds, const std::vector<int>& entrants,
                        const std::vector<int>& leavers, const Visit& visit) {
  for (int at = 0; at < count(seeds); ++at) {
    const auto extend = [&](const Move& part) {
      if (const std::optional<Move> both = compound_of(seeds[at], part)) visit(*both);
    };
    for (const int entrant : entrants) extend({.opens = {entrant, kNone}});
    for (const int leaver : leavers) extend({.closes = {leaver, kNone}});
    for (int other = 0; other < at; ++other) extend(seeds[other]);
  }
}

}  // namespace echelon
