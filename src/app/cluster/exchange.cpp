#include "app/cluster/exchange.hpp"

#include <algorithm>
#include <cstdint>
#include <thread>

#include "echelon/error.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// Part of what ranks compare when they meet, so that none takes bounds from a release that means something else by
/// them.
constexpr std::uint64_t kProtocol = 2;
constexpr int kElitesOffered = 3;
constexpr double kPatienceSeconds = 60;

enum StatusField : std::uint8_t { kCost, kBound, kStop, kLength, kFields };

std::vector<double> encode(const Plan& plan) {
  std::vector<double> numbers;
  const auto put = [&](auto... values) { (numbers.push_back(static_cast<double>(values)), ...); };
  put(plan.open_dcs.size(), plan.assignments.size(), plan.plant_flows.size(), plan.material_flows.size(),
      plan.dc_sizes.size(), plan.open_plants.size());
  for (const auto* list : {&plan.open_dcs, &plan.dc_sizes, &plan.open_plants})
    numbers.insert(numbers.end(), list->begin(), list->end());
  for (const Assignment& row : plan.assignments) put(row.customer, row.dc, row.share, row.product, row.plant);
  for (const auto* flows : {&plan.plant_flows, &plan.material_flows}) {
    for (const Flow& flow : *flows) put(flow.origin, flow.destination, flow.item, flow.quantity);
  }
  return numbers;
}

Plan decode(const std::vector<double>& numbers) {
  std::size_t at = 0;
  const auto index = [&] { return static_cast<int>(numbers.at(at++)); };
  Plan plan;
  plan.open_dcs.resize(index());
  plan.assignments.resize(index());
  plan.plant_flows.resize(index());
  plan.material_flows.resize(index());
  plan.dc_sizes.resize(index());
  plan.open_plants.resize(index());
  for (auto* list : {&plan.open_dcs, &plan.dc_sizes, &plan.open_plants}) std::ranges::generate(*list, index);
  for (Assignment& row : plan.assignments) row = {index(), index(), numbers.at(at++), index(), index()};
  for (auto* flows : {&plan.plant_flows, &plan.material_flows}) {
    for (Flow& flow : *flows) flow = {index(), index(), index(), numbers.at(at++)};
  }
  return plan;
}

}  // namespace

void Exchange::begin_round(const Plan& offer, double cost, double bound, std::optional<StopReason> stop) {
  message_ = encode(offer);
  offered_cost_ = cost;
  status_ = {cost, bound, stop ? static_cast<double>(*stop) : kNone, static_cast<double>(message_.size())};
  world_.begin_gather(status_, statuses_);
  stage_ = Stage::kGathering;
}

void Exchange::read_statuses() {
  round_ = {};
  double cheapest = kInfinity;
  for (int rank = 0; rank < world_.size(); ++rank) {
    const double* status = &statuses_[std::size_t{kFields} * rank];
    round_.bound = std::max(round_.bound, status[kBound]);
    round_.last = round_.last && status[kStop] != kNone;
    if (!round_.stop && status[kStop] != kNone) round_.stop = static_cast<StopReason>(status[kStop]);
    if (status[kCost] >= cheapest) continue;
    cheapest = status[kCost];
    round_.sender = rank;
  }
}

bool Exchange::advance() {
  while (stage_ != Stage::kIdle && world_.step_is_done()) {
    const bool gathered = std::exchange(stage_, Stage::kIdle) == Stage::kGathering;
    if (gathered) read_statuses();
    if (!gathered || round_.sender == kNone) continue;
    message_.resize(static_cast<std::size_t>(statuses_[std::size_t{kFields} * round_.sender + kLength]));
    world_.begin_broadcast(message_, round_.sender);
    stage_ = Stage::kBroadcasting;
  }
  return stage_ == Stage::kIdle;
}

bool Exchange::wait_for_round() {
  const Clock::time_point start = Clock::now();
  while (!advance()) {
    if (seconds_since(start) > kPatienceSeconds) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

void Exchange::meet(const Fingerprint& fingerprint) {
  std::uint64_t hash = kProtocol;
  for (const auto& table : fingerprint) hash = combine(hash, table.second);
  const auto digest = static_cast<double>(hash >> 12U);
  begin_round({}, kInfinity, digest, std::nullopt);  // In the place of the bound, of which all learn the highest.
  if (!wait_for_round()) throw std::runtime_error("another rank has not answered for a minute");
  if (round_.bound != digest) throw InputError("the ranks have read different instances, or run different releases");
}

void Exchange::poll(Solver& solver) {
  if (stage_ != Stage::kIdle) {
    if (!advance()) return;
    if (round_.sender == world_.rank()) sent_costs_.insert(offered_cost_);
    if (!independent_) {
      if (round_.sender != kNone && round_.sender != world_.rank()) solver.receive_remote(decode(message_));
      solver.receive_bound(round_.bound);
      if (round_.stop) solver.stop(*round_.stop);
    }
  }
  const ElitePool::Snapshot elites = solver.elites();
  for (int at = 0; at < std::min(kElitesOffered, count(*elites)) && !independent_; ++at) {
    const Solution& solution = *(*elites)[at].solution;
    if ((*elites)[at].remote || sent_costs_.contains(solution.cost)) continue;
    // The receiver finds the flows again, with the prices that it needs.
    begin_round(without_flows(solver.plan_of(solution)), solution.cost, solver.bound(), std::nullopt);
    return;
  }
  begin_round({}, kInfinity, solver.bound(), std::nullopt);
}

bool Exchange::finish(const Verifier& verifier, Result& result) {
  if (!wait_for_round()) return false;
  const CostedPlan own = result.plans.empty() ? CostedPlan{} : result.plans.front();
  const double cost = result.plans.empty() ? kInfinity : own.cost.total();
  const double bound = result.status == Status::kInfeasible ? kInfinity : result.lower_bound.value_or(-kInfinity);
  do {
    begin_round(own.plan, cost, bound, result.stop_reason);
    if (!wait_for_round()) return false;
  } while (!round_.last);

  if (round_.sender != kNone && round_.sender != world_.rank()) {
    Plan plan = decode(message_);
    const Verdict verdict = verifier.verify(plan);
    if (verdict.violations.empty() && verdict.cost.total() < cost) {
      std::erase_if(result.plans, [&](const CostedPlan& other) { return same_sites(other.plan, plan); });
      result.plans.insert(result.plans.begin(), {std::move(plan), verdict.cost});
      result.explanation.clear();
      result.seconds_to_best = result.seconds;
    }
  }
  if (round_.bound == kInfinity) result.status = Status::kInfeasible;
  certify(result, round_.bound);
  return true;
}

}  // namespace echelon
