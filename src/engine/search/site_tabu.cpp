// Tabu lists keep a walk from undoing its last moves, and grow when it comes back to a set. A charge on facilities that
// have often moved steers it toward the others.

#include "engine/search/site_tabu.hpp"

#include <algorithm>

namespace echelon {
namespace {

/// As a share of the usual cost. More spreads the walk wider, and overrules more good moves.
constexpr double kChargePerMove = 0.01;
/// More of each kind find better moves, and take more LPs.
constexpr int kSimpleMovesTried = 6;
constexpr int kCompoundMovesTried = 6;

}  // namespace

SiteTabu::SiteTabu(int facilities, const SearchSettings& settings, bool compound_moves)
    : closed_tenure_(settings.sizes.closed, settings.reactive),
      opened_tenure_(settings.sizes.opened, settings.reactive),
      compound_moves_(compound_moves),
      tabu_until_(facilities),
      times_moved_(facilities) {}

bool SiteTabu::is_tabu(const SiteMove& move) const {
  return std::ranges::any_of(move.sites(), [&](int facility) { return is_tabu(facility); });
}

std::vector<double> SiteTabu::charges(double usual_cost, Random& random) const {
  std::vector<double> bias;
  bias.reserve(times_moved_.size());
  for (const int times : times_moved_) bias.push_back(kChargePerMove * usual_cost * (times + random.unit()));
  return bias;
}

std::vector<SiteMove> SiteTabu::shortlist(const SiteScreen& screen, double usual_cost, Random& random) const {
  std::vector<double> bias = charges(usual_cost, random);
  std::vector<SiteMove> aspiring = screen.best_moves(2, bias, false);
  for (int site = 0; site < count(bias); ++site) {
    if (is_tabu(site)) bias[site] = kInfinity;
  }
  std::vector<SiteMove> moves = screen.best_moves(kSimpleMovesTried, bias, false);
  if (compound_moves_) {
    for (const SiteMove& move : screen.best_moves(kCompoundMovesTried, bias, true)) {
      if (move.kind() == MoveKind::kCompound) moves.push_back(move);
    }
  }
  std::erase_if(aspiring, [&](const SiteMove& move) { return !is_tabu(move); });
  moves.insert(moves.end(), aspiring.begin(), aspiring.end());
  return moves;
}

bool SiteTabu::visit(const std::vector<int>& open) { return revisit_ = visited_.visit(hash_of(open)); }

void SiteTabu::forbid_undoing(const SiteMove& move, int open, Random& random) {
  if (revisit_) {
    closed_tenure_.on_cycle((count(tabu_until_) - open) / 2);
    opened_tenure_.on_cycle(open / 2);
  } else {
    closed_tenure_.on_new_state();
    opened_tenure_.on_new_state();
  }
  for (const int facility : move.sites()) {
    const bool opened = std::ranges::count(move.opens, facility) > 0;
    tabu_until_[facility] = iteration_ + (opened ? opened_tenure_ : closed_tenure_).draw(random);
    ++times_moved_[facility];
  }
}

}  // namespace echelon
