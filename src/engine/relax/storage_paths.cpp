#include "engine/relax/storage_paths.hpp"

#include <algorithm>

#include "model/assertion.hpp"
#include "model/limits.hpp"
#include "model/tolerance.hpp"

// The carries are taken in the order of time, and round a cycle again until none makes goods cheaper. A store keeps its
// cheapest origin for each last gate, so that goods cannot escape a link's toll by waiting for a period.
namespace echelon {
namespace {

/// Less is rounding, on which goods could go round a cycle for ever.
constexpr double kLeastSaving = 10 * tolerance::kLastDigits;

bool is_clearly_below(double cost, double other) { return cost < other - kLeastSaving * std::abs(cost); }

}  // namespace

StoragePaths::StoragePaths(const Horizon& horizon, std::vector<const Problem*> problems)
    : horizon_(horizon), problems_(std::move(problems)), prices_(problems_.size()) {
  for (int period = 0; period < count(problems_); ++period) {
    const Problem& problem = *problems_[period];
    const Upstream& upstream = problem.upstream;
    carry_into_.emplace_back(upstream.stores.size(), kNone);
    origins_.push_back(std::make_shared<Origins>(upstream.stores.size()));
    paths_.emplace_back(problem, prices_[period]);
    std::vector<int>& gates = toll_gate_.emplace_back(upstream.arcs.size(), kNone);
    for (const Store& store : upstream.stores) {
      for (int arc = upstream.first_arc[store.node]; arc < upstream.first_arc[store.node + 1]; ++arc)
        gates[arc] = toll_gate(problem, store.node, arc);
    }
  }
  for (int at = 0; at < count(horizon.carries); ++at)
    carry_into_[horizon.carries[at].to.period][horizon.carries[at].to.store] = at;
}

// In another stage the gate may be closed, on a circle the goods may pass it again, and a hub with stock would pay for
// them in the wrong period.
int StoragePaths::toll_gate(const Problem& problem, int node, int arc) const {
  const int gated = problem.upstream.gated_arc(arc);
  if (gated == kNone || count(horizon_.stages) > 1 || problem.upstream.is_on_circle(node)) return kNone;
  const int gate = problem.upstream.details_of(gated).gate;
  const auto has_stock = [&](const Problem* one) { return one->has_stock(gate); };
  return problem.facilities.status[gate] == DcStatus::kOptional && std::ranges::none_of(problems_, has_stock) ? gate
                                                                                                              : kNone;
}

bool StoragePaths::carry(const Carry& step, Effort& effort) {
  const Upstream& upstream = problems_[step.from.period]->upstream;
  const Store& store = upstream.stores[step.from.store];
  const double factor = horizon_.factor[step.from.period];
  const double next_factor = horizon_.factor[step.to.period];
  found_.clear();
  const auto offer = [&](double cost, int gate, int arc) {
    const Origin origin{(factor * cost + step.cost) / next_factor, gate, arc};
    const auto known = std::ranges::find(found_, gate, &Origin::gate);
    if (known == found_.end()) {
      found_.push_back(origin);
    } else if (arc == store.arc ? is_clearly_below(origin.cost, known->cost) : origin.cost < known->cost) {
      *known = origin;
    }
  };
  for (int arc = upstream.first_arc[store.node]; arc < upstream.first_arc[store.node + 1]; ++arc) {
    const double cost = arc == store.arc ? kInfinity : paths_[step.from.period].cost_by(store.node, arc);
    if (cost < kInfinity) offer(cost, toll_gate_[step.from.period][arc], arc);
  }
  for (const Origin& before : (*origins_[step.from.period])[step.from.store])
    offer(before.cost + worth(upstream.terms_of(store.arc), prices_[step.from.period]), before.gate, store.arc);
  if (!found_.empty()) std::swap(found_.front(), *std::ranges::min_element(found_, {}, &Origin::cost));
  effort.work += work_of::following(1 + upstream.arcs_into(store.node));

  std::vector<Origin>& origins = (*origins_[step.to.period])[step.to.store];
  const bool has_gained = std::ranges::any_of(found_, [&](const Origin& origin) {
    const auto known = std::ranges::find(origins, origin.gate, &Origin::gate);
    return known == origins.end() || is_clearly_below(origin.cost, known->cost);
  });
  origins = found_;
  return has_gained;
}

void StoragePaths::solve(std::vector<Prices> prices, const std::vector<DcStatus>& status, Effort& effort) {
  for (int period = 0; period < count(problems_); ++period) {
    prices_[period] = std::move(prices[period]);
    prices_[period].origins = origins_[period];
    for (std::vector<Origin>& origins : *origins_[period]) origins.clear();
  }
  const auto may_open = [&](const Carry::End& end) {
    const Asset& asset = horizon_.assets[problems_[end.period]->upstream.stores[end.store].asset];
    const auto own = std::span(status).subspan(horizon_.opening(horizon_.stage_of[end.period], asset.first),
                                               asset.changes.states() - 1);
    return std::ranges::count(own, DcStatus::kClosed) < count(own);
  };
  for (bool goes_round = true; std::exchange(goes_round, false);) {
    effort.deadline.throw_if_passed();
    for (Landed& paths : paths_) paths.forget();
    for (const Carry& step : horizon_.carries) {
      const bool is_to_start = std::pair(step.to.period, step.to.store) < std::pair(step.from.period, step.from.store);
      if (may_open(step.from) && may_open(step.to) && carry(step, effort) && is_to_start) goes_round = true;
    }
  }
  for (Landed& paths : paths_) effort.work += paths.take_work();
}

// Only ties between rounded costs could lead round a cycle, and a slope may leave those out.
void StoragePaths::follow_origin(Carry::End end, const Origin& origin, double quantity, int depth) {
  constexpr int kMostCarries = 4 * limits::kPeriods;
  if (depth > kMostCarries) return;
  const Carry::End before = horizon_.carries[carry_into_[end.period][end.store]].from;
  const Upstream& upstream = problems_[before.period]->upstream;
  if (origin.arc != upstream.stores[before.store].arc)
    return follow_arc(before.period, origin.arc, quantity, depth + 1);
  for (const Term& term : upstream.terms_of(origin.arc)) usage_[before.period][term.row] += quantity * term.amount;
  const std::vector<Origin>& earlier = (*origins_[before.period])[before.store];
  const auto same = std::ranges::find(earlier, origin.gate, &Origin::gate);
  ECHELON_ASSERT(same != earlier.end());
  follow_origin(before, *same, quantity, depth + 1);
}

void StoragePaths::follow_arc(int period, int arc, double quantity, int depth) {
  const Upstream& upstream = problems_[period]->upstream;
  for (const Term& term : upstream.terms_of(arc)) usage_[period][term.row] += quantity * term.amount;
  if (const int store = upstream.details_of(arc).store; store != kNone)
    return follow_origin({period, store}, (*origins_[period])[store].front(), quantity, depth);
  upstream.each_input(
      arc, [&](int input, double each) { follow_arc(period, paths_[period].arc(input), quantity * each, depth); });
}

std::vector<std::vector<double>> StoragePaths::usage(const std::vector<std::vector<Draft>>& drafts, Effort& effort) {
  usage_.clear();
  for (const Problem* problem : problems_) usage_.emplace_back(problem->rows.size());
  for (int period = 0; period < count(drafts); ++period) {
    for (const auto& [store, origin, quantity] : drafts[period])
      follow_origin({period, store}, (*origins_[period])[store][origin], quantity, 0);
    effort.work += work_of::following(4 * Work{count(drafts[period])});
  }
  return std::move(usage_);
}

}  // namespace echelon
