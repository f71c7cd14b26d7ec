// A set waits at the cost that another attempt might reach. That is its bound at first, and nears its best plan with
// each attempt.

#include "engine/portfolio/proposals.hpp"

#include <algorithm>

namespace echelon {
namespace {

/// The share of the way to its bound that a set is still hoped to go. More retries sets, and tries fewer new ones.
constexpr double kDoubtAfterOneAttempt = 0.7;

}  // namespace

void Proposals::enqueue(double hope, Attempt attempt) {
  constexpr int kMostWaiting = 2000;
  queue_.emplace(hope, std::move(attempt));
  if (count(queue_) > kMostWaiting) queue_.erase(std::prev(queue_.end()));
}

void Proposals::add(Proposal proposal) {
  if (count(seen_) > 200'000) seen_.clear();
  if (!seen_.insert(hash_of(proposal.open)).second) return;
  const double bound = proposal.bound;
  enqueue(bound, {std::move(proposal)});
}

Proposals::Attempt Proposals::take() { return std::move(queue_.extract(queue_.begin()).mapped()); }

void Proposals::report(Attempt attempt, double cost) {
  constexpr int kMostAttempts = 40;
  attempt.best_cost = std::min(attempt.best_cost, cost);
  if (attempt.best_cost == kInfinity || ++attempt.earlier == kMostAttempts) return;
  const double doubt = kDoubtAfterOneAttempt / attempt.earlier;
  const double hope = attempt.best_cost - doubt * (attempt.best_cost - attempt.proposal.bound);
  enqueue(hope, std::move(attempt));
}

}  // namespace echelon
