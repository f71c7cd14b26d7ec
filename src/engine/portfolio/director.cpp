// A fair queue over the work done lately. A subsolver's share is in part what it claims, and in part its yield: how
// fast it has closed the gap, in cost or in bound, for each unit of work.
#include "engine/portfolio/director.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of the effort, so much follows results. More follows luck, and less leaves a stuck run stuck for longer.
constexpr double kShareByYield = 0.45;
/// The accounts fade over this share of the work so far, and at least over the next.
constexpr double kMemory = 0.25;
constexpr double kLeastMemory = 1e8;
/// Yields count in full only once they would shrink the gap by more than this within that memory.
constexpr double kGainWorthFollowing = 0.02;
/// A first plan or bound counts for no more, since it cannot be repeated.
constexpr double kMostGain = 0.5;
/// Users want the plan first.
constexpr double kPlanOverBound = 2;
/// Until a subsolver has had a task. It keeps long shots off large problems, where one task would take seconds.
constexpr double kFirstWorkPerLane = 20;
constexpr double kLeastFirstWork = 5e6;

double gain_between(double gap_before, double gap_after) {
  if (gap_after >= gap_before) return 0;
  return gap_after > 0 ? std::min(kMostGain, std::log(gap_before / gap_after)) : kMostGain;
}

Subsolvers all_subsolvers(Board& board, std::uint64_t seed) {
  Subsolvers subsolvers;
  add_bounding(board, subsolvers);
  add_walking(board, subsolvers);
  add_lane_walks(board, subsolvers);
  add_refining(board, seed, subsolvers);
  return subsolvers;
}

}  // namespace

Director::Director(Board& board, Subsolvers subsolvers)
    : board_(board),
      subsolvers_(std::move(subsolvers)),
      accounts_(subsolvers_.size(),
                {.usual_work = std::max(kLeastFirstWork, kFirstWorkPerLane * board.horizon.lanes())}),
      free_cores_(board.cores) {}

Director::Director(Board& board, std::uint64_t seed) : Director(board, all_subsolvers(board, seed)) {}

double Director::memory() const { return std::max(kLeastMemory, kMemory * work_); }

int Director::choose(const std::vector<Claim>& claims) const {
  const auto yield_of = [&](int at) { return accounts_[at].gain / (accounts_[at].worked + accounts_[at].usual_work); };
  double claimed = 0;
  double yields = kGainWorthFollowing / memory();
  for (int at = 0; at < count(claims); ++at) {
    if (claims[at].share > 0 && claims[at].is_urgent) return at;
    claimed += claims[at].share;
    yields += claims[at].share > 0 ? yield_of(at) : 0;
  }
  int chosen = kNone;
  double earliest = kInfinity;
  for (int at = 0; at < count(claims); ++at) {
    if (claims[at].share == 0) continue;
    const double share = (1 - kShareByYield) * claims[at].share / claimed + kShareByYield * yield_of(at) / yields;
    const double due = (accounts_[at].spent + accounts_[at].usual_work / 2) / share;
    if (due < earliest) std::tie(earliest, chosen) = std::pair(due, at);
  }
  return chosen;
}

std::optional<Task> Director::next() {
  if (free_cores_ == 0) return std::nullopt;
  board_.forest.trade();
  std::vector<Claim> claims;
  for (const std::unique_ptr<Subsolver>& subsolver : subsolvers_) {
    Claim claim = subsolver->claim();
    if (claim.wraps_up && board_.is_late) claim.is_urgent = true;
    claims.push_back(claim.wraps_up || !board_.is_closing ? claim : Claim{});
  }
  const int chosen = choose(claims);
  ECHELON_ASSERT(chosen != kNone || board_.is_closing || free_cores_ < board_.cores);
  if (chosen == kNone || 2 * free_cores_ < claims[chosen].cores) return std::nullopt;
  const int cores = std::min(free_cores_, claims[chosen].cores);
  Task task = subsolvers_[chosen]->take(cores);
  free_cores_ -= task.cores = cores;
  task.subsolver = chosen;
  task.wraps_up = claims[chosen].wraps_up;
  accounts_[chosen].spent += task.charged = claims[chosen].is_urgent ? 0 : accounts_[chosen].usual_work;
  return task;
}

void Director::merge(Task& task) {
  const double cost = board_.pool().best_cost();
  const double bound = std::max(0.0, board_.bound());
  board_.trail = {};
  task.merge();
  free_cores_ += task.cores;
  const auto work = static_cast<double>(task.work);
  work_ += work;
  for (Account& account : accounts_) {
    for (double* amount : {&account.worked, &account.spent, &account.gain}) *amount /= 1 + work / memory();
  }
  Account& account = accounts_[task.subsolver];
  account.worked += work;
  if (task.charged > 0) account.spent = std::max(work, account.spent + work - task.charged);
  account.usual_work += 0.3 * (work - account.usual_work);
  const double new_cost = board_.pool().best_cost();
  const double gain = gain_between(cost - bound, new_cost - bound);
  if (gain > kGainWorthFollowing) work_at_gain_ = work_;
  board_.staleness = (work_ - work_at_gain_) / (work_at_gain_ + kLeastMemory);
  if (new_cost < kInfinity)
    account.gain += kPlanOverBound * gain + gain_between(new_cost - bound, new_cost - std::max(0.0, board_.bound()));
}

}  // namespace echelon
