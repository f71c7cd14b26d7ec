// A walk makes the best allowed move at every step, even if that loses. Its valuer says what the moves are worth.
#include "engine/walk/walk.hpp"

#include <algorithm>
#include <iterator>
#include <optional>
#include <vector>

namespace echelon {
namespace {

/// The openings whose asset is marked. Those of no asset count as unmarked.
void add_courses(const Horizon& horizon, const std::vector<int>& openings, const std::vector<int>& marks, int mark,
                 std::vector<int>& all) {
  std::ranges::copy_if(openings, std::back_inserter(all), [&](int opening) {
    const int asset = horizon.asset_of[opening % horizon.facilities()];
    return (asset == kNone ? 0 : marks[asset]) == mark;
  });
}

/// From `first` where an asset's mark is 0, and from `second` where it is 1.
std::vector<int> joined_courses(const Horizon& horizon, const std::vector<int>& first, const std::vector<int>& second,
                                const std::vector<int>& marks) {
  std::vector<int> open;
  add_courses(horizon, first, marks, 0, open);
  add_courses(horizon, second, marks, 1, open);
  std::ranges::sort(open);
  return open;
}

}  // namespace

void Walk::begin(const Start& start, Turn& turn) {
  const std::optional<int> choices = valuer_->begin(start, turn);
  tabu_ = SiteTabu(choices.value_or(0), turn.host.settings());
  is_under_way_ = choices.has_value();
  if (is_under_way_) arrive(start.open.empty() ? MoveKind::kConstruct : MoveKind::kRestart, turn);
}

void Walk::arrive(MoveKind kind, Turn& turn) {
  const Valuer::Stand stand = valuer_->stand();
  tabu_.visit(stand.hash, stand.value);
  turn.host.show_tenures(tabu_.closed_tenure(), tabu_.opened_tenure());
  valuer_->arrive(tabu_, kind, turn);
}

void Walk::advance(Work budget, double far_behind, Turn& turn) {
  if (!is_under_way_) return;
  const Work end = turn.effort.work + budget;
  while (is_under_way_ && turn.effort.work < end && !turn.effort.deadline.passed()) {
    tabu_.begin_step();
    const std::optional<SiteMove> move = valuer_->step(tabu_, turn);
    if (move && std::ranges::count(move->all(), kNone) < count(move->all())) {
      arrive(move->kind(), turn);
      tabu_.forbid_undoing(*move, valuer_->stand().open, turn.host.random());
    }
    is_under_way_ = move && tabu_.steps_since_best() <= valuer_->patience() / (best_value() > far_behind ? 3 : 1);
  }
  valuer_->pause(!is_under_way_, turn);
}

std::vector<int> blend(const Horizon& horizon, const std::vector<int>& first, const std::vector<int>& second,
                       double mixed, double dropped, Random& random) {
  std::vector<int> marks(horizon.assets.size());
  for (int& mark : marks) {
    mark = random.chance(mixed) ? 1 : 0;
    if (random.chance(dropped)) mark = kNone;
  }
  return joined_courses(horizon, first, second, marks);
}

std::vector<int> rebased(const Horizon& horizon, const std::vector<int>& before, const std::vector<int>& after,
                         const std::vector<int>& onto) {
  std::vector<int> changed;
  std::ranges::set_symmetric_difference(before, after, std::back_inserter(changed));
  std::vector<int> marks(horizon.assets.size());
  for (const int opening : changed) {
    if (const int asset = horizon.asset_of[opening % horizon.facilities()]; asset != kNone) marks[asset] = 1;
  }
  return joined_courses(horizon, onto, after, marks);
}

}  // namespace echelon
