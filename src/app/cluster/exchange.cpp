#include "app/cluster/exchange.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <thread>

#include "echelon/error.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// Part of what ranks compare when they meet, so that none takes bounds from a release that means something else by
/// them.
constexpr std::uint64_t kProtocol = 3;
constexpr int kElitesOffered = 3;
constexpr double kPatienceSeconds = 60;
constexpr std::chrono::milliseconds kPollInterval{10};
/// Every rank spends an LP on each plan that it gets.
constexpr double kSecondsBetweenOffers = 0.05;
constexpr auto kNumberBytes = static_cast<std::int64_t>(sizeof(double));

template <class Condition>
bool comes_true(const Condition& condition) {
  for (const Clock::time_point start = Clock::now(); !condition();) {
    if (seconds_since(start) > kPatienceSeconds) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

}  // namespace

void Exchange::prepare(RunSetup& setup) {
  if (independent_) return;
  setup.division = &division_;
  setup.tick = kPollInterval;
}

void Exchange::begin_round(RankStatus status, const Plan& offer) {
  std::optional<Parcel> parcel;
  status.trees = division_.report(parcel);
  parcel_ = parcel ? pack_parcel(*parcel) : Packed{};
  plan_ = pack_plan(offer);
  status.plan_length = count(plan_);
  status.parcel_length = count(parcel_);
  status_ = pack_status(status);
  world_.begin_gather(status_, gathered_);
  stage_ = Stage::kStatuses;
}

void Exchange::read_statuses() {
  statuses_ = unpack_statuses(gathered_);
  ++traffic_.rounds;
  traffic_.status_bytes += kNumberBytes * count(gathered_);
  round_ = {};
  round_.lenient = std::ranges::any_of(statuses_, &RankStatus::lenient);
  std::vector<RankReport> reports;
  for (int rank = 0; rank < world_.size(); ++rank) {
    const RankStatus& status = statuses_[rank];
    if (status.lenient == round_.lenient) round_.bound = std::max(round_.bound, status.bound);
    round_.last = round_.last && status.stop;
    if (!round_.stop) round_.stop = status.stop;
    if (status.cost < (round_.sender == kNone ? kInfinity : statuses_[round_.sender].cost)) round_.sender = rank;
    reports.push_back(status.trees);
  }
  division_.learn(reports);
}

bool Exchange::begin_plan_step() {
  if (round_.sender == kNone) return false;
  plan_.resize(statuses_[round_.sender].plan_length);
  ++traffic_.plans;
  traffic_.plan_bytes += kNumberBytes * count(plan_);
  world_.begin_broadcast(plan_, round_.sender);
  return true;
}

bool Exchange::begin_parcel_step() {
  std::vector<int> lengths(world_.size());
  bool any = false;
  for (int rank = 0; rank < world_.size(); ++rank) {
    const RankStatus& status = statuses_[rank];
    if (status.trees.parcel_to == kNone) continue;
    any = true;
    ++traffic_.parcels;
    traffic_.parcel_bytes += kNumberBytes * status.parcel_length;
    if (status.trees.parcel_to == world_.rank()) lengths[rank] = status.parcel_length;
  }
  if (any) world_.begin_delivery(parcel_, statuses_[world_.rank()].trees.parcel_to, lengths, arrivals_);
  return any;
}

bool Exchange::advance() {
  while (stage_ != Stage::kIdle && world_.step_is_done()) {
    const Stage done = stage_;
    if (done == Stage::kStatuses) read_statuses();
    if (done == Stage::kParcels) {
      for (Parcel& parcel : unpack_parcels(arrivals_)) division_.receive(std::move(parcel));
      stage_ = Stage::kIdle;
    } else if (done == Stage::kStatuses && begin_plan_step()) {
      stage_ = Stage::kPlan;
    } else {
      stage_ = begin_parcel_step() ? Stage::kParcels : Stage::kIdle;
    }
  }
  return stage_ == Stage::kIdle;
}

bool Exchange::wait_for_round() {
  return comes_true([&] { return advance(); });
}

void Exchange::meet(const Fingerprint& fingerprint) {
  std::uint64_t hash = kProtocol;
  for (const auto& table : fingerprint) hash = combine(hash, table.second);
  const auto digest = static_cast<double>(hash >> 12U);  // As many bits as a double holds.
  // Every release meets with these four numbers, so that a mixture is told and does not garble a message.
  status_ = {kInfinity, digest, kNone, 0};
  world_.begin_gather(status_, gathered_);
  if (!comes_true([&] { return world_.step_is_done(); }))
    throw std::runtime_error("another rank has not answered for a minute");
  if (std::ranges::count(gathered_, digest) != world_.size())
    throw InputError("the ranks have read different instances, or run different releases");
}

void Exchange::apply_round(Solver& solver) {
  if (round_.sender == world_.rank()) {
    sent_costs_.insert(statuses_[round_.sender].cost);
  } else if (round_.sender != kNone) {
    solver.receive_remote(unpack_plan(plan_));
  }
  // A lenient rank has proved that the limits as written allow no plan.
  solver.receive_bound(round_.lenient ? kInfinity : round_.bound);
  if (round_.stop && round_.lenient == solver.is_lenient()) solver.stop(*round_.stop);
}

SharedSolution Exchange::unsent_elite(const Solver& solver) const {
  const ElitePool::Snapshot elites = solver.elites();
  for (int at = 0; at < std::min(kElitesOffered, count(*elites)); ++at) {
    const Elite& elite = (*elites)[at];
    if (!elite.remote && !sent_costs_.contains(elite.solution->cost)) return elite.solution;
  }
  return nullptr;
}

void Exchange::poll(Solver& solver) {
  if (stage_ != Stage::kIdle) {
    if (!advance()) return;
    if (!independent_) apply_round(solver);
  }
  RankStatus status{.bound = solver.bound(), .lenient = solver.is_lenient()};
  const bool may_offer = !independent_ && seconds_since(offered_at_) >= kSecondsBetweenOffers;
  const SharedSolution offer = may_offer ? unsent_elite(solver) : nullptr;
  if (!offer) return begin_round(status);
  offered_at_ = Clock::now();
  status.cost = offer->cost;
  // The receiver finds the flows again, with the prices that it needs.
  begin_round(status, as_start(solver.plan_of(*offer)));
}

bool Exchange::finish(const Solver& solver, const Verifier& verifier, Result& result) {
  if (!wait_for_round()) return false;
  const CostedPlan own = result.plans.empty() ? CostedPlan{} : result.plans.front();
  const RankStatus status{
      .cost = result.plans.empty() ? kInfinity : own.cost.total(),
      .bound = result.status == Status::kInfeasible ? kInfinity : result.lower_bound.value_or(-kInfinity),
      .stop = result.stop_reason,
      .lenient = solver.is_lenient()};
  do {
    begin_round(status, own.plan);
    if (!wait_for_round()) return false;
  } while (!round_.last);
  ending_ = static_cast<std::uint64_t>(traffic_.rounds);
  for (const double number : gathered_) ending_ = combine(ending_, std::bit_cast<std::uint64_t>(number));

  if (round_.sender != kNone && round_.sender != world_.rank()) {
    Plan plan = unpack_plan(plan_);
    const Verdict verdict = verifier.verify(plan);
    if (verdict.violations.empty() && verdict.cost.total() < status.cost) {
      std::erase_if(result.plans, [&](const CostedPlan& other) { return same_sites(other.plan, plan); });
      result.plans.insert(result.plans.begin(), {std::move(plan), verdict.cost});
      result.explanation.clear();
      result.seconds_to_best = result.seconds;
    }
  }
  if (round_.lenient != status.lenient) result.lower_bound.reset();
  if (round_.bound == kInfinity) result.status = Status::kInfeasible;
  certify(result, round_.bound);
  return true;
}

}  // namespace echelon
