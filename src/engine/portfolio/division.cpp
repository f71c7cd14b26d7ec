// Every rank sees all reports of a round, and so works out the same pairs of giver and taker without a further message.

#include "engine/portfolio/division.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A rank asks before it runs dry, since nodes take a few rounds to arrive.
constexpr int kFewNodes = 4;
/// Larger parcels keep a rank busy for longer, and slow the round.
constexpr int kMostParcelNumbers = 32'768;

double least_bound(const std::vector<PackedNode>& nodes) {
  double least = kInfinity;
  for (const PackedNode& node : nodes) least = std::min(least, node.bound);
  return least;
}

bool needs_nodes(const PartReport& taker, const PartReport& giver) {
  return (taker.waiting < kFewNodes && giver.waiting >= 2 * taker.waiting + 2) || taker.next > giver.deep;
}

}  // namespace

Division::Division(int rank) : rank_(rank) {
  for (Part& part : parts_) {
    part.is_spare = rank != 0;
    part.state.bound = part.is_spare ? kInfinity : -kInfinity;
  }
}

bool Division::trade(TreeKind kind, Tree& tree) {
  const std::scoped_lock lock(mutex_);
  Part& part = parts_[static_cast<int>(kind)];
  if (!part.inbox.empty()) {
    ECHELON_ASSERT(tree.has_branched());
    if (std::exchange(part.is_spare, false)) tree.forget_all();
    part.is_whole = false;
    for (const PackedNode& node : std::exchange(part.inbox, {})) tree.take_in(node);
  }
  part.state.can_take = tree.has_branched();
  if (part.is_spare) return true;

  if (const int to = std::exchange(part.owed_to, kNone); to != kNone && !part.outbox) {
    if (std::vector<PackedNode> nodes = tree.hand_out(part.parcel_size); !nodes.empty()) {
      part.parcel_size = std::clamp(kMostParcelNumbers / (1 + count(nodes.back().rest)), 1, kMostInParcel);
      part.is_whole = false;
      part.outbox = {.tree = kind, .to = to, .nodes = std::move(nodes)};
    }
  }
  part.state.bound = tree.bound();
  const std::vector<double> waiting = tree.waiting_bounds(2 * kMostInParcel);
  part.state.waiting = count(waiting);
  part.state.next = waiting.empty() ? kInfinity : waiting.front();
  part.state.deep = count(waiting) > kDeep ? waiting[kDeep] : kInfinity;
  return part.is_whole;
}

double Division::bound(TreeKind kind) const {
  const std::scoped_lock lock(mutex_);
  return parts_[static_cast<int>(kind)].global_bound;
}

void Division::qualify(StoredTree& stored) const {
  const std::scoped_lock lock(mutex_);
  const Part& part = parts_[static_cast<int>(stored.kind)];
  if (part.is_spare) stored.image = {};
  stored.is_whole = part.is_whole && !part.is_spare;
  std::ranges::copy(part.inbox, std::back_inserter(stored.image.nodes));
  if (part.outbox) std::ranges::copy(part.outbox->nodes, std::back_inserter(stored.image.nodes));
}

void Division::close() {
  const std::scoped_lock lock(mutex_);
  for (Part& part : parts_) part.state = {.bound = part.state.bound};
}

RankReport Division::report(std::optional<Parcel>& parcel) {
  const std::scoped_lock lock(mutex_);
  RankReport report;
  parcel.reset();
  for (int kind = 0; kind < kTreeKinds; ++kind) {
    Part& part = parts_[kind];
    PartReport& told = report.parts[kind] = part.state;
    told.bound = std::min(told.bound, least_bound(part.inbox));
    told.can_take = told.can_take && part.inbox.empty();
    if (!part.outbox) continue;
    told.bound = std::min(told.bound, least_bound(part.outbox->nodes));
    if (!parcel) parcel = std::exchange(part.outbox, std::nullopt);
  }
  report.parcel_to = parcel ? parcel->to : kNone;
  return report;
}

void Division::learn(const std::vector<RankReport>& reports) {
  const std::scoped_lock lock(mutex_);
  for (int kind = 0; kind < kTreeKinds; ++kind) {
    double least = kInfinity;
    for (const RankReport& report : reports) least = std::min(least, report.parts[kind].bound);
    parts_[kind].global_bound = std::max(parts_[kind].global_bound, least);
    parts_[kind].owed_to = pair_ranks(reports, static_cast<TreeKind>(kind))[rank_];
  }
}

void Division::receive(Parcel parcel) {
  ECHELON_ASSERT(parcel.to == rank_);
  const std::scoped_lock lock(mutex_);
  std::ranges::move(parcel.nodes, std::back_inserter(parts_[static_cast<int>(parcel.tree)].inbox));
}

std::vector<int> pair_ranks(const std::vector<RankReport>& reports, TreeKind kind) {
  const auto part_of = [&](int rank) -> const PartReport& { return reports[rank].parts[static_cast<int>(kind)]; };
  // The report of a rank that is about to get a parcel does not show it yet.
  std::vector<bool> is_served(reports.size());
  for (const RankReport& report : reports) {
    if (report.parcel_to != kNone) is_served[report.parcel_to] = true;
  }
  std::vector<int> best_first = indices(count(reports));
  std::ranges::stable_sort(best_first, {}, [&](int rank) {
    return std::pair(part_of(rank).waiting < kFewNodes ? kInfinity : part_of(rank).next, -part_of(rank).waiting);
  });
  std::vector<int> owed_to(reports.size(), kNone);
  for (int giver = 0, taker = count(reports) - 1; giver < taker; --taker) {
    const int to = best_first[taker];
    if (part_of(to).can_take && !is_served[to] && needs_nodes(part_of(to), part_of(best_first[giver])))
      owed_to[best_first[giver++]] = to;
  }
  return owed_to;
}

}  // namespace echelon
