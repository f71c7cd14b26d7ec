#include "engine/walk/row_screen.hpp"

#include <algorithm>

#include <span>
#include <tuple>

namespace echelon {
namespace {

double amount_in(std::span<const Term> terms, int row) {
  const auto found = std::ranges::find(terms, row, &Term::row);
  return found == terms.end() ? 0 : found->amount;
}

}  // namespace

std::vector<int> Swap::applied_to(std::vector<int> open) const {
  for (const int facility : closes) std::erase(open, facility);
  for (const int facility : opens) {
    if (facility != kNone) open.insert(std::ranges::lower_bound(open, facility), facility);
  }
  return open;
}

RowScreen::RowScreen(const Problem& problem, const std::vector<int>& open, const std::vector<int>& entrants,
                     Effort& effort)
    : slot_of_(problem.facilities.size(), kNone), entrant_of_(slot_of_) {
  if (problem.lane_rows == 0 || open.empty()) return;
  for (int slot = 0; slot < count(open); ++slot) slot_of_[open[slot]] = slot;
  for (int at = 0; at < count(entrants); ++at) entrant_of_[entrants[at]] = at;
  std::vector<Use> uses = find_uses(problem, open);
  effort.work += work_of::following(Work{problem.distribution.units()} * count(open));
  find_risks(problem, uses, count(open), count(entrants));
  std::vector<Risk*> risk_of(problem.lane_rows);
  for (Risk& risk : risks_) risk_of[risk.row] = &risk;
  std::erase_if(uses, [&](const Use& use) { return risk_of[use.row] == nullptr; });
  for (int entrant = 0; entrant < count(entrants); ++entrant) {
    for (const Use& use : uses) {
      const double amount = amount_in(problem.terms(entrants[entrant], use.unit), use.row);
      if (amount >= use.next || problem.lane_cost(entrants[entrant], use.unit) == kInfinity) continue;
      Risk& risk = *risk_of[use.row];
      risk.opening[entrant] += std::max(0.0, use.least - amount);
      risk.relief[entrant][use.slot] += use.next - std::max(amount, use.least);
    }
  }
  effort.work += work_of::looping(2 * Work{count(uses)} * count(entrants));
}

std::vector<RowScreen::Use> RowScreen::find_uses(const Problem& problem, const std::vector<int>& open) {
  std::vector<Use> uses;
  std::vector<int> slots;
  for (int unit = 0; unit < problem.distribution.units(); ++unit) {
    slots.clear();
    for (int slot = 0; slot < count(open); ++slot) {
      if (problem.lane_cost(open[slot], unit) < kInfinity) slots.push_back(slot);
    }
    // A row that two sites have no term in cannot be a risk, so the first two name all that can.
    const auto first = count(uses);
    for (int at = 0; at < std::min(2, count(slots)); ++at) {
      for (const Term& term : problem.terms(open[slots[at]], unit)) {
        const LimitRow& row = problem.rows[term.row];
        const bool is_known = std::ranges::count(std::span(uses).subspan(first), term.row, &Use::row) > 0;
        if (!is_known && !row.is_signed && row.gates.empty()) uses.push_back({unit, term.row});
      }
    }
    for (Use& use : std::span(uses).subspan(first)) {
      for (const int slot : slots) {
        const double amount = amount_in(problem.terms(open[slot], unit), use.row);
        use.next = std::min(use.next, std::max(amount, use.least));
        if (amount < use.least) std::tie(use.least, use.slot) = std::pair(amount, slot);
        if (use.next == 0) break;
      }
      // The screen of costs sees that a unit would lose its last lane.
      if (use.next == kInfinity) use.next = use.least;
    }
  }
  std::erase_if(uses, [](const Use& use) { return use.next == 0; });
  return uses;
}

/// The rows that two closings could break. One that is broken already is left to its price.
void RowScreen::find_risks(const Problem& problem, const std::vector<Use>& uses, int slots, int entrants) {
  std::vector<double> least(problem.lane_rows);
  Matrix closing(problem.lane_rows, slots);
  for (const Use& use : uses) {
    least[use.row] += use.least;
    closing[use.row][use.slot] += use.next - use.least;
  }
  for (int row = 0; row < problem.lane_rows; ++row) {
    const double room = problem.rows[row].most - least[row];
    const double worst = *std::max_element(closing[row], closing[row] + slots);
    if (room < 0 || 2 * worst <= room) continue;
    risks_.push_back({row,
                      room + tolerance::kLp * problem.rows[row].scale,
                      {closing[row], closing[row] + slots},
                      std::vector<double>(entrants),
                      Matrix(entrants, slots)});
  }
}

bool RowScreen::breaks_a_row(const Swap& swap) const {
  for (const Risk& risk : risks_) {
    double more = 0;
    for (const int leaver : swap.closes) {
      const int slot = leaver == kNone ? kNone : slot_of_[leaver];
      if (slot == kNone) continue;
      double left = risk.closing[slot];
      for (const int site : swap.opens) {
        if (site != kNone && entrant_of_[site] != kNone) left -= risk.relief[entrant_of_[site]][slot];
      }
      more += std::max(0.0, left);
    }
    for (const int site : swap.opens) {
      if (site != kNone && entrant_of_[site] != kNone) more -= risk.opening[entrant_of_[site]];
    }
    if (more > risk.room) return true;
  }
  return false;
}

}  // namespace echelon
